import { XupdiffError } from '../../base/error.js';
import { limitOf, PATCH_OVERHEAD } from '../../base/limits.js';
import { Optional } from '../../platform/optional.js';
import type { ReplayOptions, XmlInput } from '../../types/options.js';
import type { PatchDescription } from '../../types/results.js';
import { isNCName } from '../../xml/names.js';
import { read } from '../../xml/parse/read.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Item } from '../../xpath-eval/environment.js';
import { environmentFor } from '../../xpath-eval/options.js';
import { readRemainder } from '../remainder.js';
import {
  EXPECTATIONS,
  EXTENSION,
  type Expectations,
  type Instruction,
  type Script,
  type Select,
  XUPDATE,
} from '../script.js';
import type { Editor } from './editor.js';
import { ContentReader } from './read-content.js';
import type { Rejected } from './rejects.js';

/** A script with the tree that it was read from. The tree gives selects their prefixes, and errors their lines. */
export interface ReadScript extends Script {
  readonly tree: Tree;
  /** Whether xupdiff wrote the script for one base document, selecting nodes by position. */
  readonly isPositional: boolean;
  readonly format: PatchDescription['format'];
  /** For an RFC 5261 patch, its operations. It then has no instructions. */
  readonly operations?: readonly Operation[];
  /** If set, the edits of an anchored patch that do not fit go here, and the others are made. */
  readonly rejected?: Rejected;
}

/** An edit that runs like an instruction, but has its own rules for what it may select and do. */
export interface Operation {
  /** For messages. */
  readonly name: string;
  readonly select: Select;
  readonly defaultNamespace: string;
  perform(selected: readonly Item[], editor: Editor): void;
}

/** The reader of RFC 5261. */
export const xmlPatchReader = new Optional<(patch: Tree, options: ReplayOptions, document?: Tree) => ReadScript>(
  'BAD_SCRIPT',
);

/** Levels that a script puts around the deepest content: its root, an instruction, an attribute and an entity. */
const WRAPPING_DEPTH = 4;

const INSTRUCTION_NAME = /^(insert-before|insert-after|append|update|replace|rename|remove|variable|if)$/;

function isScript(tree: Tree): boolean {
  return tree.name(tree.root).expanded === `{${XUPDATE}}modifications`;
}

/** RFC 5261 leaves the root's name open, so such a patch is known by its operations. */
function isXmlPatch(tree: Tree): boolean {
  const children = tree.children(tree.root).filter((node) => tree.kinds[node] === ELEMENT);
  const isOperation = (node: number): boolean => /^(add|replace|remove)$/.test(tree.name(node).local);
  if (children.some((node) => isOperation(node) && tree.attributeValue(node, 'sel') !== undefined)) return true;
  return /^(diff|patch)$/i.test(tree.name(tree.root).local) && children.every(isOperation);
}

/** Whether xupdiff wrote the script. Without a fingerprint, only the exact form of its first line shows that. */
function isGenerated(tree: Tree): boolean {
  const marked = tree.names.some(({ expanded }) => [`{${EXTENSION}}base`, `{${EXTENSION}}bytes`].includes(expanded));
  const firstLine = /^<(xu\d*):modifications version="1\.0" xmlns:\1="[^\n]* xml:space="preserve">$/;
  return (
    marked || (firstLine.test(tree.startTag(tree.root)) && /^[\r\n]/.test(tree.markup(tree.firstChild(tree.root))))
  );
}

/** `document` is the one to be patched. */
export function readScript(patch: XmlInput, options: ReplayOptions, document?: Tree): ReadScript {
  const tree = read(patch, 'patch', {
    ...options,
    maxDepth: limitOf(options, 'maxDepth') + WRAPPING_DEPTH,
    maxSize: limitOf(options, 'maxSize') + PATCH_OVERHEAD,
    maxNodes: limitOf(options, 'maxNodes') * 2,
    keepRepeats: true,
  });
  const { root } = tree;
  if (tree.isFragment)
    throw new XupdiffError('BAD_SCRIPT', 'a patch has one root element, and no text beside it', tree.place(root));
  if (!isScript(tree)) {
    if (isXmlPatch(tree)) return xmlPatchReader.get('RFC 5261', tree.place(root))(tree, options, document);
    const { qname, uri } = tree.name(root);
    const reason =
      document && (isScript(document) || isXmlPatch(document))
        ? 'the document and the patch are in the wrong order; the document comes first'
        : `this is not an XUpdate script: its root is <${qname}> in ${uri ? `the namespace ${uri}` : 'no namespace'}, not <modifications> in ${XUPDATE}; nor has it the operations of RFC 5261`;
    throw new XupdiffError('BAD_SCRIPT', reason, tree.place(root));
  }
  const generated = isGenerated(tree);
  const reader = new ScriptReader(
    tree,
    environmentFor(options, document && [document]).namespace,
    generated,
    options.onWarning,
  );
  const last = tree.children(root).findLast((node) => tree.kinds[node] === ELEMENT);
  const trailer = last !== undefined && tree.name(last).expanded === `{${EXTENSION}}bytes` ? last : undefined;
  const first = tree.children(root).find((node) => tree.kinds[node] === ELEMENT);
  const marker = first !== undefined && tree.name(first).expanded === `{${EXTENSION}}anchored` ? first : undefined;
  return {
    tree,
    format: 'xupdate',
    anchored: marker !== undefined,
    isPositional: generated && marker === undefined,
    instructions: reader.instructions(root, reader.preserves(root, false), marker, trailer),
    base: tree.attributeValue(root, `{${EXTENSION}}base`),
    result: tree.attributeValue(root, `{${EXTENSION}}result`),
    remainder: trailer === undefined ? undefined : readRemainder(tree, trailer),
    portable: !generated || tree.attributeValue(root, `{${EXTENSION}}spelling`) === 'portable',
  };
}

class ScriptReader extends ContentReader {
  private isAnchored = false;

  instructions(parent: number, preserving: boolean, marker?: number, trailer?: number): Instruction[] {
    const { tree } = this;
    this.isAnchored ||= marker !== undefined;
    const instructions: Instruction[] = [];
    for (const node of tree.children(parent)) {
      if (tree.kinds[node] === TEXT && !tree.isBlank(node)) this.fail(node, 'text is not allowed between instructions');
      if (tree.kinds[node] === ELEMENT && !this.isOurs(node)) this.noticeSkipped(node);
      // The XUpdate draft allows `value-of` between instructions, where it has no effect.
      if (
        node === marker ||
        node === trailer ||
        !this.isOurs(node) ||
        tree.name(node).expanded === `{${XUPDATE}}value-of`
      )
        continue;
      const instruction = this.instruction(node, this.preserves(node, preserving));
      const expects = this.expectations(node);
      instructions.push(expects ? { ...instruction, expects } : instruction);
    }
    return instructions;
  }

  /**
   * Reads an instruction's expectations. An unknown one is an error, since ignoring it could let a wrong edit through.
   */
  private expectations(element: number): Expectations | undefined {
    const { tree } = this;
    let expects: Expectations | undefined;
    for (const attribute of tree.attributes(element)) {
      const { uri, local, qname } = tree.name(attribute);
      if (uri !== EXTENSION || local === 'declare') continue;
      const name = EXPECTATIONS.find((each) => each === local);
      if (name && !this.isAnchored)
        this.fail(attribute, `${qname} needs the element "anchored" at the start of the patch`);
      if (name) expects = { ...expects, [name]: tree.value(attribute) };
      else if (this.isAnchored) this.fail(attribute, `${qname} is not known to this version of xupdiff`);
    }
    return expects;
  }

  /**
   * The XUpdate draft says to skip foreign elements. This warns if one looks like an instruction that lacks its prefix.
   */
  private noticeSkipped(element: number): void {
    const { tree } = this;
    const { local, qname } = tree.name(element);
    if (!INSTRUCTION_NAME.test(local) && tree.attributeValue(element, 'select') === undefined) return;
    const reason = `<${qname}> is skipped, because it is not in the namespace ${XUPDATE}; give it a prefix that is bound to that namespace`;
    this.onWarning?.({ reason, ...tree.place(element) });
  }

  private instruction(node: number, preserving: boolean): Instruction {
    const { tree } = this;
    const { uri, local: kind, qname } = tree.name(node);
    if (uri === EXTENSION) return this.extension(node);
    this.checkAttributes(node);
    switch (kind) {
      case 'insert-before':
      case 'insert-after':
      case 'update':
      case 'replace':
      case 'rename':
        return { kind, select: this.select(node), content: this.content(node, preserving) };
      case 'append': {
        const child = tree.attributeValue(node, 'child');
        return { kind, select: this.select(node), child, content: this.content(node, preserving) };
      }
      case 'remove':
        return { kind, select: this.select(node) };
      case 'variable':
        return this.variable(node, preserving);
      case 'if':
        return { kind, select: this.select(node, 'test'), instructions: this.instructions(node, preserving) };
      default:
        return this.fail(node, `<${qname}> is not an instruction that can stand here`);
    }
  }

  private variable(node: number, preserving: boolean): Instruction {
    const name = this.required(node, 'name').trim();
    if (!isNCName(name)) this.fail(node, `"${name}" is not a valid name for a variable`);
    const selects = this.tree.attributeValue(node, 'select') !== undefined;
    const content = this.content(node, preserving && !selects);
    if (selects && content.length > 0) this.fail(node, 'a variable takes a select or content, not both');
    return { kind: 'variable', name, content, select: selects ? this.select(node) : undefined, at: node };
  }

  private extension(node: number): Instruction {
    const { local: kind, qname } = this.tree.name(node);
    if (kind === 'doctype' || kind === 'document') return { kind, text: this.tree.stringValue(node), at: node };
    if (kind === 'namespaces') return { kind, select: this.select(node), declarations: this.declared(node) };
    return this.fail(
      node,
      kind === 'bytes' ? `<${qname}> must come last` : `<${qname}> is not known to this version of xupdiff`,
    );
  }
}
