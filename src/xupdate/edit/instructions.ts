import { Fault, XupdiffError } from '../../base/error.js';
import type { Atom, Edit } from '../../types/options.js';
import { checkCharacters } from '../../xml/characters.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { NCNAME } from '../../xml/names.js';
import { read } from '../../xml/parse/read.js';
import { type Declarations, declarationsMarkup, sameDeclarations } from '../../xml/scope.js';
import type { Tree } from '../../xml/tree/tree.js';
import { constructedName } from '../apply/construct.js';
import { type Content, type Instruction, type Select, XUPDATE } from '../script.js';
import type { Draft } from './draft.js';

/** The XUpdate instruction for each action of an edit. */
export const INSTRUCTIONS = {
  setAttribute: 'append',
  replace: 'replace',
  insertBefore: 'insert-before',
  insertAfter: 'insert-after',
  append: 'append',
  prepend: 'append',
  set: 'update',
  setFrom: 'update',
  rename: 'rename',
  remove: 'remove',
} as const;

type Action = keyof typeof INSTRUCTIONS;

export function actionsOf(edit: Edit): Action[] {
  const isGiven = (action: Action): boolean =>
    action === 'remove' ? Boolean(edit.remove) : (edit[action] ?? null) !== null;
  return (Object.keys(INSTRUCTIONS) as Action[]).filter(isGiven);
}

/** What an action puts at one match. */
interface Filling {
  /** The meanings, at that match, of the prefixes in the action's argument. */
  readonly namespaces: Declarations;
  readonly content: readonly Content[];
}

/**
 * The instructions for an edit with one action. Usually that is one, with the edit's select. If the matches need
 * different content, as where a prefix has two meanings, a variable holds them and each gets its own instruction.
 */
export function instructionsFor(draft: Draft, edit: Edit): Instruction[] {
  const [action] = actionsOf(edit);
  const xpath = edit.nth ? `(${edit.select})[${edit.nth}]` : edit.select;
  const forSelect = draft.namespacesFor(prefixesIn(xpath));
  const instruction = (select: Select, { content }: Filling): Instruction => {
    const kind = INSTRUCTIONS[action];
    if (kind === 'remove') return { kind, select };
    return kind === 'append' && action === 'prepend'
      ? { kind, select, child: '1', content }
      : { kind, select, content };
  };
  const fillings = fillingsOf(draft, edit, xpath);
  const [first] = fillings;
  const together = new Map([...first.namespaces, ...forSelect]);
  const agrees = [...first.namespaces].every(([prefix, uri]) => together.get(prefix) === uri);
  if (agrees && fillings.every((each) => each === first)) return [instruction({ xpath, namespaces: together }, first)];
  const name = draft.spareVariable;
  return [
    { kind: 'variable', name, content: [], select: { xpath, namespaces: forSelect } },
    ...fillings.map((each, at) => instruction({ xpath: `$${name}[${at + 1}]`, namespaces: each.namespaces }, each)),
  ];
}

/** One for each match, or just one if no match matters. Matches that need the same content share the object. */
function fillingsOf(draft: Draft, edit: Edit, xpath: string): Filling[] {
  const [action] = actionsOf(edit);
  const plain = (content: readonly Content[]): Filling => ({ namespaces: new Map(), content });
  if (action === 'remove') return [plain([])];
  if (action === 'set') return [plain(text(action, edit.set as Atom))];
  if (action === 'setFrom') {
    const values = draft.valuesAt(xpath, edit.setFrom as string);
    return values.length === 0 ? [plain([])] : values.map((value) => plain(text(action, value)));
  }
  const argument =
    action === 'setAttribute' ? Object.keys(edit.setAttribute ?? {}).join(' ') : (edit[action] as string);
  const isXml = action !== 'setAttribute' && action !== 'rename';
  const prefixes = [...prefixesIn(argument), ...(isXml && draft.hasDefaultNamespace ? [''] : [])];
  const isBeside = isXml && INSTRUCTIONS[action] !== 'append';
  const places = prefixes.length === 0 ? [] : draft.nodesAt(xpath).map((node) => (isBeside ? node.parentNode : node));
  let last: Filling | undefined;
  const fillingAt = (place: XmlNode | null): Filling => {
    const namespaces = draft.namespacesFor(prefixes, place);
    if (!last || !sameDeclarations(last.namespaces, namespaces))
      last = {
        namespaces,
        content: isXml ? fragment(draft, action, argument, namespaces) : named(draft, edit, namespaces),
      };
    return last;
  };
  return (places.length === 0 ? [null] : places).map(fillingAt);
}

function text(action: Action, value: Atom): Content[] {
  return refusing(action, () => {
    // What `setFrom` gives may have a control that the document refers to.
    if (action !== 'setFrom') checkCharacters(String(value));
    return value === '' ? [] : [{ kind: 'string', value: String(value) }];
  });
}

/** The content for `rename` or `setAttribute`. */
function named(draft: Draft, { rename, setAttribute = {} }: Edit, namespaces: Declarations): Content[] {
  if (rename !== undefined) return text('rename', rename);
  const lookup = (prefix: string): string | undefined => namespaces.get(prefix) ?? draft.outermost.lookup(prefix);
  return Object.entries(setAttribute).map(([written, value]) => ({
    kind: 'attribute',
    name: refusing('setAttribute', () => constructedName('attribute', written, lookup)),
    content: text('setAttribute', value),
  }));
}

function fragment(draft: Draft, action: Action, xml: string, namespaces: Declarations): Content[] {
  const { maxDepth, lenient } = draft.options;
  const unbalanced = 'its start and end tags do not match';
  const refuse = (reason: string): never => {
    throw new XupdiffError('BAD_OPTION', `\`${action}\` takes well-formed XML: ${reason}`);
  };
  let tree: Tree;
  try {
    const source = `<fragment${declarationsMarkup(namespaces)}>${xml}</fragment>`;
    tree = read(source, 'fragment', { maxDepth, lenient, keepRepeats: true });
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    return refuse(/<\/?fragment>/.test(error.reason) ? unbalanced : error.reason);
  }
  if (tree.isFragment) refuse(unbalanced);
  if (tree.names.some(({ uri }) => uri === XUPDATE)) refuse("it has XUpdate's own names, which a script would run");
  draft.noteDeclarations(tree);
  return tree.children(tree.root).map((node) => ({ kind: 'literal', tree, node }));
}

/** Whatever looks like a prefix in a text. */
function prefixesIn(source: string): string[] {
  const found = source.includes(':') ? source.matchAll(new RegExp(`(${NCNAME}):(?![:/])`, 'gu')) : [];
  return [...new Set(Array.from(found, ([, prefix]) => prefix))].filter((prefix) => prefix !== 'xml');
}

function refusing<Result>(action: Action, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw error instanceof Fault ? new XupdiffError('BAD_OPTION', `in \`${action}\`, ${error.message}`) : error;
  }
}
