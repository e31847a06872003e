import { XmlNode } from '../../xml/edit/node.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import { joinAround, lineLead } from './projection.js';

// A projection drops the ignored nodes and joins the text around them. To put them back, a patch needs the way from
// each compared child to the parsed nodes. With comments ignored, `<!--1--><a/>x<!--2-->y` has two compared children:
//
//     <a/>    leading: <!--1-->    own: <a/>
//     xy      leading: nothing     own: x <!--2--> y

/** The parsed nodes that belong to one compared child. */
export interface Parts {
  /** The ignored nodes between this child and the previous compared child. */
  readonly leading: number[];
  /** The child itself; for a joined text, its pieces and the ignored nodes between them. */
  readonly own: number[];
}

/** By compared child, in order. The ignored nodes after the last one are under `NONE`. */
export function partsOf(tree: Tree, parent: number): Map<number, Parts> {
  const { original } = tree;
  const parsed = original.children(tree.origin(parent));
  const parts = new Map<number, Parts>();
  let at = 0;
  for (const child of tree.children(parent)) {
    const from = at;
    while (parsed[at] !== tree.origin(child)) at++;
    const first = at;
    // The span of a joined text covers all of its pieces.
    while (at < parsed.length && original.sourceEnds[parsed[at]] <= tree.sourceEnds[child]) at++;
    parts.set(child, { leading: parsed.slice(from, first), own: parsed.slice(first, at) });
  }
  return parts.set(NONE, { leading: parsed.slice(at), own: [] });
}

/** Removes from `parts.leading`, and returns, the nodes before its first line break, if it has one. */
export function takeRestOfLine(original: Tree, parts: Parts | undefined): number[] {
  const breaksLine = (parsed: number): boolean => original.isBlank(parsed) && original.value(parsed).includes('\n');
  return parts?.leading.splice(0, Math.max(0, parts.leading.findIndex(breaksLine))) ?? [];
}

/**
 * Gives a joined text a new value. Pieces that the new value still starts or ends with stay, with the ignored nodes
 * beside them. The pieces between become one new text, and their ignored nodes go before it. So with the value `aze`,
 * `a<!--1-->b<!--2-->e` becomes `a<!--1-->z<!--2-->e`; with `z`, it becomes `<!--1--><!--2-->z`.
 */
export function editedAround(original: Tree, own: number[], value: string): XmlNode[] {
  const texts = own.filter((parsed) => original.kinds[parsed] === TEXT);
  const values = texts.map((parsed) => original.value(parsed));
  const shares = values.map((each, at) => shareOf(each, values[at + 1] ?? ''));
  let rest = value;
  let first = 0;
  let last = texts.length - 1;
  for (; first < last && rest.startsWith(shares[first]); first++) {
    // `joinAround` drops the indentation at a piece's end only if a line break follows. So the piece can stay only if
    // the new value has a line break after it exactly where the old one had.
    if ((rest[shares[first].length] === '\n') !== values[first + 1].startsWith('\n')) break;
    rest = rest.slice(shares[first].length);
  }
  for (; last > first && rest.endsWith(shares[last]); last--) rest = withoutEnd(rest, shares[last]);

  const copies = (nodes: number[]): XmlNode[] => nodes.map((parsed) => XmlNode.of(original, parsed));
  const [from, to] = [own.indexOf(texts[first]), own.indexOf(texts[last]) + 1];
  const nextNodesIndentation = values[last].slice(shares[last].length);
  return [
    ...copies(own.slice(0, from)),
    ...ignoredAmong(original, own.slice(from, to), rest.startsWith('\n')),
    XmlNode.text(rest + nextNodesIndentation),
    ...copies(own.slice(to)),
  ];
}

/** A piece's part of the joined text: the piece without the indentation of the ignored node after it. */
function shareOf(piece: string, next: string): string {
  return withoutEnd(joinAround(piece, next), next);
}

function withoutEnd(text: string, end: string): string {
  return text.slice(0, text.length - end.length);
}

/** The ignored nodes among the pieces of a text. With `onOwnLines`, each that started a line still does. */
export function ignoredAmong(original: Tree, own: number[], onOwnLines = false): XmlNode[] {
  return own.flatMap((parsed, at) => {
    // The first node is the compared child itself, so is never ignored.
    if (at === 0 || original.kinds[parsed] === TEXT) return [];
    const lead = onOwnLines && original.kinds[own[at - 1]] === TEXT ? lineLead(original.value(own[at - 1])) : '';
    return [...(lead.startsWith('\n') ? [XmlNode.text(lead)] : []), XmlNode.of(original, parsed)];
  });
}
