import type { Bytes } from '../../platform/index.js';
import { isSpace } from '../bytes.js';
import { isBlank } from '../characters.js';
import type { XmlNode } from '../edit/node.js';
import type { Doctype } from '../parse/doctype.js';
import { Entities } from '../parse/entities.js';
import type { Copy } from '../parse/model.js';
import { outermostScope } from '../scope.js';
import { ELEMENT, TEXT } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import { Output } from './output.js';
import { Repertoire } from './repertoire.js';
import { writeNode } from './serialize.js';
import { type Style, spellText, spellVerbatim } from './spelling.js';

/**
 * Writes an edited document as UTF-8, with the DOCTYPE given. Its declaration, line ends and the space between its
 * top-level nodes are those of `base`, and it holds only characters of the repertoire.
 */
export function serializeDocument(
  document: XmlNode,
  base: Tree,
  doctype: Doctype | undefined,
  {
    repertoire = Repertoire.of(base),
    keepsOuterSpace = false,
    growth,
    raisesVersion = false,
    copies,
  }: Partial<Style> & { keepsOuterSpace?: boolean; growth?: number; raisesVersion?: boolean; copies?: Copy[] } = {},
): Bytes {
  const { prolog, source } = base;
  const keepsDoctype = doctype?.text === base.doctype;
  if (keepsDoctype && !document.changed && document.tree === base) return source.original;
  const entities = keepsDoctype ? prolog.entities : new Entities(doctype, prolog.standalone, base.isLenient);
  const output = new Output({ repertoire, lineEnd: source.lineEnd, entities }, base, growth, copies);
  const scope = outermostScope(base.isLenient);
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

  const declaration = base.bytes.toString('latin1', 0, prolog.declarationStop);
  output.text(raisesVersion ? declaration.replace(/1\.\d+/, '1.1') || '<?xml version="1.1"?>' : declaration);
  let doctypeDue = doctype;
  const children = document.children();
  // In a fragment, the whitespace between the first and the last element or text consists of text nodes.
  const isContent = (node: XmlNode): boolean =>
    node.nodeType === ELEMENT || (node.nodeType === TEXT && (keepsOuterSpace || !isBlank(node.value)));
  const [first, last] = [children.findIndex(isContent), children.findLastIndex(isContent)];
  const contentStart = base.sourceStarts[base.kinds.findIndex((kind) => kind === ELEMENT || kind === TEXT)];
  for (const [at, child] of children.entries()) {
    if (child.nodeType === TEXT && (at < first || at > last)) continue;
    const start = child.tree === base && base.parents[child.index] === 0 ? base.sourceStarts[child.index] : undefined;
    if (doctypeDue && (at === first || (prolog.doctypeStop > 0 && (start ?? 0) >= prolog.doctypeStop))) {
      separate(prolog.doctypeStop > 0 ? prolog.doctypeStart : undefined);
      if (keepsDoctype) output.span(base, prolog.doctypeStart, prolog.doctypeStop);
      else output.text(spellVerbatim(doctypeDue.text, output.style, 'the DOCTYPE'));
      doctypeDue = undefined;
    }
    if (at <= first || at > last) separate(at === first ? contentStart : start);
    const isOuterText = keepsOuterSpace && child.nodeType === TEXT && (at === first || at === last);
    if (isOuterText && /^\s|\s$/.test(child.value)) writeOuterText(child, [at === first, at === last], output);
    else writeNode(child, scope, output);
  }
  output.span(base, spaceBefore(base, base.bytes.length), base.bytes.length);
  return output.bytes();
}

/** Whitespace at the outer end of a fragment is content only if it is written as a reference. */
function writeOuterText(text: XmlNode, [isFirst, isLast]: boolean[], output: Output): void {
  const { value } = text;
  const lead = isFirst && isBlank(value[0]) ? value[0] : '';
  const trail = isLast && value.length > lead.length && isBlank(value.slice(-1)) ? value.slice(-1) : '';
  const reference = (space: string): string => space && `&#${space.charCodeAt(0)};`;
  output.text(reference(lead));
  if (lead || trail) output.text(spellText(value.slice(lead.length, value.length - trail.length), output.style));
  else writeNode(text, outermostScope(true), output);
  output.text(reference(trail));
}

function spaceBefore(tree: Tree, stop: number): number {
  let start = stop;
  while (start > 0 && isSpace(tree.bytes[start - 1])) start--;
  return start;
}
