import type { Bytes } from '../../platform/index.js';
import { isSpace } from '../bytes.js';
import type { XmlNode } from '../edit/node.js';
import type { Doctype } from '../parse/doctype.js';
import { Entities } from '../parse/entities.js';
import { Scope } from '../scope.js';
import { ELEMENT } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import { Output } from './output.js';
import { Repertoire } from './repertoire.js';
import { writeNode } from './serialize.js';
import { type Style, spellVerbatim } from './spelling.js';

/**
 * Writes an edited document as UTF-8, with the DOCTYPE given. Its declaration, line ends and the space between its
 * top-level nodes are those of `base`, and it holds only characters of the repertoire.
 */
export function serializeDocument(
  document: XmlNode,
  base: Tree,
  doctype: Doctype | undefined,
  { repertoire = Repertoire.of(base), keepsAttributePlaces }: Partial<Style> = {},
): Bytes {
  const { prolog, source } = base;
  const keepsDoctype = doctype?.text === base.doctype;
  if (keepsDoctype && !document.changed && document.tree === base) return source.original;
  const entities = keepsDoctype ? prolog.entities : new Entities(doctype, prolog.standalone);
  const output = new Output({ repertoire, lineEnd: source.lineEnd, entities, keepsAttributePlaces }, base);
  const scope = new Scope();
  const firstStart =
    prolog.doctypeStop > 0 ? Math.min(base.sourceStarts[1], prolog.doctypeStart) : base.sourceStarts[1];
  let isFirst = true;
  /** Writes the space that stood before offset `start`; new items get a line of their own. */
  const separate = (start: number | undefined): void => {
    const at = isFirst ? firstStart : start;
    if (at === undefined || (at === firstStart && !isFirst)) output.text(source.lineEnd);
    else output.span(base, spaceBefore(base, at), at);
    isFirst = false;
  };

  output.span(base, 0, prolog.declarationStop);
  let doctypeDue = doctype;
  for (const child of document.children()) {
    const start = child.tree === base && base.parents[child.index] === 0 ? base.sourceStarts[child.index] : undefined;
    if (doctypeDue && (child.nodeType === ELEMENT || (prolog.doctypeStop > 0 && (start ?? 0) >= prolog.doctypeStop))) {
      separate(prolog.doctypeStop > 0 ? prolog.doctypeStart : undefined);
      if (keepsDoctype) output.span(base, prolog.doctypeStart, prolog.doctypeStop);
      else output.text(spellVerbatim(doctypeDue.text, output.style, 'the DOCTYPE'));
      doctypeDue = undefined;
    }
    separate(child.nodeType === ELEMENT ? base.sourceStarts[base.root] : start);
    writeNode(child, scope, output);
  }
  output.span(base, spaceBefore(base, base.bytes.length), base.bytes.length);
  return output.bytes();
}

function spaceBefore(tree: Tree, stop: number): number {
  let start = stop;
  while (start > 0 && isSpace(tree.bytes[start - 1])) start--;
  return start;
}
