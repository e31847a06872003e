import { XupdiffError } from '../../base/error.js';
import { limitOf, PATCH_OVERHEAD } from '../../base/limits.js';
import type { RunOptions, XmlInput } from '../../types/options.js';
import { isNCName } from '../../xml/names.js';
import { read } from '../../xml/parse/read.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { environmentFor } from '../../xpath-eval/options.js';
import { readRemainder } from '../remainder.js';
import { EXTENSION, type Instruction, type Script, XUPDATE } from '../script.js';
import { ContentReader } from './read-content.js';

/** A script with the tree that it was read from, where its selects find their prefixes and errors their lines. */
export interface ReadScript extends Script {
  readonly tree: Tree;
}

/** Levels that a script puts around the deepest content: its root, an instruction, an attribute and an entity. */
const WRAPPING_DEPTH = 4;

const INSTRUCTION_NAME = /^(insert-before|insert-after|append|update|replace|rename|remove|variable|if)$/;

function isScript(tree: Tree): boolean {
  return tree.name(tree.root).expanded === `{${XUPDATE}}modifications`;
}

/** Whether xupdiff wrote the script. Without a fingerprint, only the exact form of its first line shows that. */
function isGenerated(tree: Tree): boolean {
  const marked = tree.names.some(({ expanded }) => [`{${EXTENSION}}base`, `{${EXTENSION}}bytes`].includes(expanded));
  const firstLine = /^<(xu\d*):modifications version="1\.0" xmlns:\1="[^\n]* xml:space="preserve">$/;
  return (
    marked || (firstLine.test(tree.startTag(tree.root)) && /^[\r\n]/.test(tree.markup(tree.firstChild(tree.root))))
  );
}

/** `document` is the one to be patched; it is only consulted to explain a mistake. */
export function readScript(patch: XmlInput, options: RunOptions, document?: Tree): ReadScript {
  const tree = read(patch, 'patch', {
    ...options,
    maxDepth: limitOf(options, 'maxDepth') + WRAPPING_DEPTH,
    maxSize: limitOf(options, 'maxSize') + PATCH_OVERHEAD,
    maxNodes: limitOf(options, 'maxNodes') * 2,
    keepRepeats: true,
  });
  const { root } = tree;
  if (!isScript(tree)) {
    const reason =
      document && isScript(document)
        ? 'the document and the patch are in the wrong order; the document comes first'
        : `this is not an XUpdate script: its root is <${tree.name(root).qname}>, not <modifications> in the namespace ${XUPDATE}`;
    throw new XupdiffError('BAD_SCRIPT', reason, tree.place(root));
  }
  const generated = isGenerated(tree);
  const reader = new ScriptReader(tree, environmentFor(options).namespace, generated, options.onWarning);
  const last = tree.children(root).findLast((node) => tree.kinds[node] === ELEMENT);
  const trailer = last !== undefined && tree.name(last).expanded === `{${EXTENSION}}bytes` ? last : undefined;
  return {
    tree,
    instructions: reader.instructions(root, reader.preserves(root, false), trailer),
    base: tree.attributeValue(root, `{${EXTENSION}}base`),
    result: tree.attributeValue(root, `{${EXTENSION}}result`),
    remainder: trailer === undefined ? undefined : readRemainder(tree, trailer),
    portable: !generated || tree.attributeValue(root, `{${EXTENSION}}spelling`) === 'portable',
  };
}

class ScriptReader extends ContentReader {
  instructions(parent: number, preserving: boolean, trailer?: number): Instruction[] {
    const { tree } = this;
    const instructions: Instruction[] = [];
    for (const node of tree.children(parent)) {
      if (tree.kinds[node] === TEXT && !tree.isBlank(node)) this.fail(node, 'text is not allowed between instructions');
      if (tree.kinds[node] === ELEMENT && !this.isOurs(node)) this.noticeSkipped(node);
      // The draft allows value-of here, where its value has nowhere to go.
      if (node === trailer || !this.isOurs(node) || tree.name(node).expanded === `{${XUPDATE}}value-of`) continue;
      instructions.push(this.instruction(node, this.preserves(node, preserving)));
    }
    return instructions;
  }

  /** The draft has foreign elements skipped, but one that looks like an instruction was surely meant as one. */
  private noticeSkipped(element: number): void {
    const { tree } = this;
    const { local, qname } = tree.name(element);
    if (!INSTRUCTION_NAME.test(local) && tree.attributeValue(element, 'select') === undefined) return;
    const reason = `<${qname}> is skipped, because it is not in the namespace ${XUPDATE}; give it the prefix of that`;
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
