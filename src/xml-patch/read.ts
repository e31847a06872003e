import { excerpt, XupdiffError } from '../base/error.js';
import type { ReplayOptions } from '../types/options.js';
import { XmlNode } from '../xml/edit/node.js';
import { isNCName, isQName, Name, prefixOf } from '../xml/names.js';
import { COMMENT, ELEMENT, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { isNode } from '../xpath-eval/items.js';
import { withoutLastStep } from '../xpath-eval/tokens.js';
import type { Operation, ReadScript } from '../xupdate/apply/read-script.js';
import { EXTENSION } from '../xupdate/script.js';
import { adopt } from './names.js';
import { addAttribute, addNamespace, addNodes, changeNamespace, remove, replace, type Work } from './operations.js';

/** In a patch for a DASH manifest, the names in this namespace mean those of the manifest. */
export const DASH_PATCH = 'urn:mpeg:dash:schema:mpd-patch:2020';

/** By operation, its attributes besides `sel`. */
const ATTRIBUTES: Readonly<Record<string, readonly string[]>> = { add: ['pos', 'type'], replace: [], remove: ['ws'] };

/** Reads a patch by RFC 5261, whose root may be that of RFC 7351 or of DASH. */
export function readXmlPatch(tree: Tree, options: ReplayOptions, document?: Tree): ReadScript {
  const { root } = tree;
  const manifest = tree.name(root).uri === DASH_PATCH ? document : undefined;
  if (manifest && !options.force) checkManifest(tree, manifest);
  const meant = (uri: string): string => (manifest && uri === DASH_PATCH ? manifest.name(manifest.root).uri : uri);
  const reader = new OperationReader(tree, meant, options);
  const base = tree.attributeValue(root, `{${EXTENSION}}base`);
  return {
    tree,
    format: tree.name(root).uri === DASH_PATCH ? 'dash' : 'rfc5261',
    instructions: [],
    isPositional: base !== undefined,
    operations: tree.children(root).flatMap((node) => reader.read(node) ?? []),
    base,
    result: tree.attributeValue(root, `{${EXTENSION}}result`),
    portable: base === undefined || tree.attributeValue(root, `{${EXTENSION}}spelling`) === 'portable',
  };
}

/** Checks that a DASH patch is for this manifest. It selects segments by position, so would damage any other. */
function checkManifest(patch: Tree, manifest: Tree): void {
  for (const [inPatch, inManifest] of [
    ['mpdId', 'id'],
    ['originalPublishTime', 'publishTime'],
  ]) {
    const [wanted, found] = [
      patch.attributeValue(patch.root, inPatch),
      manifest.attributeValue(manifest.root, inManifest),
    ];
    const isSameTime = inManifest === 'publishTime' && Date.parse(wanted ?? '') === Date.parse(found ?? '');
    if (wanted === undefined || wanted === found || isSameTime) continue;
    const instead = found === undefined ? 'and this one has none' : `not "${excerpt(found)}"`;
    const reason = `the patch is for a manifest whose ${inManifest} is "${excerpt(wanted)}", ${instead}; \`force\` skips this check`;
    throw new XupdiffError('WRONG_BASE', reason, { input: manifest.source.input });
  }
}

class OperationReader {
  constructor(
    private readonly tree: Tree,
    private readonly meant: (uri: string) => string,
    private readonly options: ReplayOptions,
  ) {}

  read(node: number): Operation | undefined {
    const { tree, meant } = this;
    if (tree.kinds[node] === TEXT && !tree.isBlank(node))
      this.fail(node, 'invalid-diff-format: text is not allowed between operations');
    if (tree.kinds[node] !== ELEMENT) return undefined;
    const { local, qname, uri } = tree.name(node);
    if (uri !== '' && uri !== tree.name(tree.root).uri)
      this.fail(node, `invalid-patch-directive: <${qname}> is in another namespace than the patch`);
    if (!Object.hasOwn(ATTRIBUTES, local))
      this.fail(node, `invalid-patch-directive: <${qname}> is not add, replace or remove`);
    for (const attribute of tree.attributes(node)) {
      const name = tree.name(attribute);
      if (name.uri === '' && name.local !== 'sel' && !ATTRIBUTES[local].includes(name.local))
        this.fail(attribute, `invalid-diff-format: <${qname}> has no attribute "${name.qname}"`);
    }
    if (
      local === 'remove' &&
      tree.children(node).some((child) => !tree.isBlank(child) && tree.kinds[child] !== COMMENT)
    )
      this.fail(node, `invalid-diff-format: <${qname}> takes no content`);
    const sel =
      tree.attributeValue(node, 'sel')?.trim() || this.fail(node, `invalid-diff-format: <${qname}> needs a "sel"`);
    // Our trees have no namespace nodes, so `a/namespace::p` selects `a`.
    const [xpath = sel, prefix] = withoutLastStep(sel, 'namespace') ?? [];
    const change = this.changeFor(node, prefix);
    return {
      name: `${local} sel="${excerpt(sel, 200)}"`,
      select: { xpath, at: node },
      defaultNamespace: meant(tree.scope(node).lookup('') || (this.options.defaultNamespace ?? '')),
      perform: (selected, editor) => {
        const [target] = selected;
        if (selected.length !== 1 || !isNode(target)) {
          const found =
            selected.length === 0
              ? 'nothing matches'
              : `it must give one node, not ${selected.length === 1 ? 'a value' : selected.length}`;
          throw new XupdiffError('NO_MATCH', `unlocated-node: ${found}`);
        }
        const content = tree.children(node).map((child) => XmlNode.of(tree, child));
        change({ editor, target, content, adopt: (each, parent) => adopt(each, parent, meant) });
      },
    };
  }

  private changeFor(node: number, prefix: string | undefined): (work: Work) => void {
    const { local } = this.tree.name(node);
    const ws = this.choice(node, 'ws', ['before', 'after', 'both']);
    const pos = this.choice(node, 'pos', ['before', 'after', 'prepend']);
    if (prefix !== undefined) {
      if (ws) this.fail(node, 'invalid-whitespace-directive: ws is not allowed for a namespace');
      if (local === 'add') this.fail(node, 'invalid-node-types: nothing can be added to a namespace');
      return (work) => changeNamespace(work, prefix, local === 'remove');
    }
    if (local !== 'add') return local === 'remove' ? (work) => remove(work, ws) : replace;
    const type = this.tree.attributeValue(node, 'type');
    if (type === undefined) return (work) => addNodes(work, pos);
    if (pos) this.fail(node, 'invalid-attribute-value: pos is not allowed for an attribute or a namespace');
    const [, marker, name] = /^(@|namespace::)(.*)$/.exec(type) ?? [];
    if (marker === 'namespace::' && isNCName(name)) return (work) => addNamespace(work, name);
    if (marker !== '@' || !isQName(name) || /^xmlns(:|$)/.test(name))
      this.fail(node, `invalid-attribute-value: type is @name or namespace::prefix, not "${excerpt(type)}"`);
    const own = prefixOf(name);
    const uri =
      own &&
      (this.tree.scope(node).lookup(own) ?? this.fail(node, `invalid-namespace-prefix: "${own}" is not declared`));
    return (work) => addAttribute(work, new Name(name, uri));
  }

  private choice(node: number, attribute: string, choices: readonly string[]): string | undefined {
    const value = this.tree.attributeValue(node, attribute);
    if (value === undefined || choices.includes(value)) return value;
    return this.fail(
      node,
      `invalid-attribute-value: ${attribute} is one of ${choices.join(', ')}, not "${excerpt(value)}"`,
    );
  }

  private fail(node: number, reason: string): never {
    throw new XupdiffError('BAD_SCRIPT', reason, this.tree.place(node));
  }
}
