import { CR } from '../bytes.js';
import { TEXT } from '../tree/columns.js';
import type { XmlNode } from './node.js';

/**
 * Joins a text node and all that directly follow it into one, as XPath's data model requires. Returns the joined nodes.
 */
export function joinText(first: XmlNode): XmlNode[] {
  const run = [first];
  for (let next = first.nextSibling; next?.nodeType === TEXT; next = next.nextSibling) run.push(next);
  if (first.nodeType !== TEXT || run.length === 1) return [];
  setText(first, run);
  for (const joined of run.slice(1)) joined.remove();
  return run;
}

/** Sets a text node to the concatenated values of `pieces`. Keeps their spelling, such as CDATA, where that is safe. */
export function setText(node: XmlNode, pieces: readonly XmlNode[]): void {
  const spelling = pieces.flatMap((piece) => piece.spelling ?? piece.clone());
  const reusable =
    spelling.length <= MOST_PIECES && spelling.some((piece) => piece.tree) && !spelling.slice(0, -1).some(endsOpen);
  node.setValue(
    pieces.reduce((value, piece) => value + piece.value, ''),
    reusable ? spelling : undefined,
  );
}

/** Past this many pieces the text is spelled afresh, so that appending to it again and again stays linear. */
const MOST_PIECES = 64;

/** Whether a piece ends in `]` or CR, which could form `]]>` or a CRLF with the next piece. */
function endsOpen({ value, tree, index }: XmlNode): boolean {
  return value.endsWith(']') || tree?.bytes[tree.sourceEnds[index] - 1] === CR;
}
