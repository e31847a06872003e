import { excerpt, excerpts } from '../../base/error.js';
import { opaqueReference, readable, splitOpaque } from '../../xml/characters.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { markupOf } from '../../xml/serialize/serialize.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { withoutLastStep } from '../../xpath-eval/tokens.js';
import { countReferences, digestOfText, isLayout, isPreserved, sortedMarkup, unindented } from '../digest.js';
import type { Content, Expectations, Instruction, Select } from '../script.js';

/** What to do with an edit of an anchored patch: make it, skip it as not needed (`pass`), or refuse the patch. */
export type Fitting = 'make' | 'pass' | { readonly expected: string; readonly found: string };

/** The document as it is before the first edit, with functions that evaluate selects and content against it. */
export interface Scene {
  readonly base: Tree;
  find(select: Select): readonly XmlNode[];
  build(content: readonly Content[]): XmlNode[];
}

/** Judges an instruction by its own expectations. */
export function valueVerdict(scene: Scene, instruction: Instruction, targets: readonly XmlNode[]): Fitting {
  const { expects = {} } = instruction;
  if (instruction.kind === 'doctype') return doctypeVerdict(expects, scene.base, instruction.text);
  if (!('select' in instruction) || !instruction.select) return 'make';
  const nodes =
    'content' in instruction && /^(update|rename|append)$/.test(instruction.kind)
      ? scene.build(instruction.content)
      : [];
  const fresh = instruction.kind === 'append' ? '' : resolved(scene.base, nodes.map(({ value }) => value).join(''));
  const [target] = targets;
  const isExact =
    expects.code === '' ||
    target?.nodeType === ATTRIBUTE ||
    (target !== undefined && isPreserved(scene.base, target.index));
  const isIndentation = !isExact && isLayout(expects.was ?? '') && (fresh === '' || isLayout(fresh));
  if (targets.length !== 1) {
    const { xpath, at } = instruction.select;
    const owner = instruction.kind === 'remove' ? withoutLastStep(xpath, '@')?.[0] : undefined;
    if (isIndentation || (owner && targets.length === 0 && scene.find({ xpath: owner, at }).length === 1))
      return 'pass';
    return { expected: 'one such node', found: targets.length === 0 ? 'none' : String(targets.length) };
  }
  if (instruction.kind === 'append') return attributesVerdict(scene.base, expects, target, nodes);
  if (expects.was === undefined && expects.digest === undefined) return 'make';
  // Rename even if the name reads the same, since its namespace may be what changes.
  if (instruction.kind === 'rename')
    return target.xmlName.qname === fresh ? 'make' : compared(expects, target.xmlName.qname, fresh, true);
  if (instruction.kind === 'namespaces')
    return compared(expects, sortedMarkup(target.declarations), sortedMarkup(instruction.declarations), true);
  const hasItems = target.nodeType === ELEMENT && target.children().some(({ nodeType }) => nodeType !== TEXT);
  if (isIndentation) return !hasItems && target.value === expects.was ? 'make' : 'pass';
  if (hasItems) return { expected: expectedOf(expects), found: shownNodes([target]) };
  return compared(expects, target.value, instruction.kind === 'remove' ? undefined : fresh, isExact);
}

function doctypeVerdict(expects: Expectations, base: Tree, text: string): Fitting {
  const verdict = compared(expects, base.doctype ?? '', expects.kept === undefined ? text : undefined, false);
  if (verdict !== 'make' || expects.kept !== undefined) return verdict === 'make' ? 'pass' : verdict;
  if (expects.uses === undefined || expects.uses === countReferences(base)) return 'make';
  return {
    expected: `${expects.uses} references to entities, of which it redefines some`,
    found: countReferences(base),
  };
}

/** A new value, with the text of the internal entities that it refers to. */
function resolved({ prolog: { entities } }: Tree, value: string): string {
  const textOf = (name: string): string =>
    entities.replacement(name) === undefined ? opaqueReference(name) : entities.text(`&${name};`);
  return splitOpaque(value)
    .map((piece, at) => (at % 2 === 0 ? piece : textOf(piece)))
    .join('');
}

function attributesVerdict(base: Tree, expects: Expectations, element: XmlNode, nodes: readonly XmlNode[]): Fitting {
  for (const { nodeType, xmlName, value } of nodes) {
    const found = nodeType === ATTRIBUTE ? element.attributeMap.get(xmlName.expanded)?.value : undefined;
    if (found === undefined || found === resolved(base, value) || isExpected(expects, found, true)) continue;
    return { expected: `no @${xmlName.qname}`, found: quoted(found) };
  }
  return 'make';
}

function compared(expects: Expectations, found: string, fresh: string | undefined, isExact: boolean): Fitting {
  if (isExpected(expects, found, isExact)) return 'make';
  if (found === fresh) return 'pass';
  if (!isExact && fresh !== undefined && unindented(found) === unindented(fresh)) return 'pass';
  if (expects.was === undefined) return { expected: expectedOf(expects), found: quoted(found) };
  const [was, now] = excerpts(readable(expects.was), readable(found), 200);
  return { expected: JSON.stringify(was), found: JSON.stringify(now) };
}

function isExpected({ was, digest }: Expectations, found: string, isExact: boolean): boolean {
  const form = isExact ? (text: string): string => text : unindented;
  return was === undefined ? digest === digestOfText(form(found)) : form(was) === form(found);
}

function expectedOf({ was }: Expectations): string {
  return was === undefined ? 'the value that the patch was made for' : quoted(was);
}

function quoted(value: string): string {
  return JSON.stringify(excerpt(readable(value), 200));
}

export function shownNodes(nodes: readonly XmlNode[]): string {
  const markup = nodes.slice(0, 20).map(markupOf).join('');
  return excerpt(markup.replace(/\s*\n\s*/g, ' ').trim(), 200) || 'nothing';
}
