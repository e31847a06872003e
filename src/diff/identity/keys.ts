import type { MatchOptions } from '../../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { hashText, mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { stringOf } from '../../xpath-eval/items.js';
import { noteUse } from '../rules/idle.js';
import { Selector } from '../rules/selector.js';
import { normalForm } from '../rules/values.js';
import { customRank, fieldsOf, hashOfFields, labelOf, textOfFields, valueNode } from './fields.js';
import type { Candidate, Inference, Scheme } from './infer.js';

/**
 * What identifies the elements of one document. The user's key binds. Without one, an element has its `id`, the key
 * inferred for its kind, or else an attribute with a customary name; those only guide, and can change.
 */
export class Keys {
  private readonly declared = new Map<number, string>();
  private readonly xpaths: ReadonlyMap<string, string>;
  /** By tag, the `customRank` of the name. */
  private readonly ranks: number[];

  constructor(
    readonly tree: Tree,
    readonly inference: Inference,
    all: readonly Tree[],
    options: MatchOptions,
  ) {
    this.ranks = tree.names.map(({ local }) => customRank(local));
    this.xpaths = new Map(Object.entries(options.keys ?? {}));
    if (this.xpaths.size === 0) return;
    const selector = new Selector(tree.original, all, options);
    const used = new Set<string>();
    for (let node = 1; node < tree.count; node++) {
      const xpath = tree.kinds[node] === ELEMENT ? this.declaredXPath(node) : undefined;
      const items = xpath === undefined ? [] : selector.evaluate(xpath, tree.origin(node));
      if (items.length === 0) continue;
      const key = items.map((item) => normalForm(stringOf(item), options)).join('\0');
      this.declared.set(node, key);
      if (key !== '') used.add(tree.name(node).qname).add(tree.name(node).local);
    }
    for (const name of this.xpaths.keys()) noteUse(tree.original, `${name}=`, used.has(name));
  }

  declaredXPath(element: number): string | undefined {
    const { qname, local } = this.tree.name(element);
    return this.xpaths.get(qname) ?? this.xpaths.get(local);
  }

  /** The user's key. */
  declaredKey(node: number): string | undefined {
    return this.declared.size === 0 ? undefined : this.declared.get(node);
  }

  scheme(element: number): Scheme {
    return this.inference.schemeOf(this.tree, element);
  }

  /** The attribute with the most customary name, or 0. */
  customary(element: number): number {
    const { tree, ranks } = this;
    let best = 0;
    for (let node = element + 1; node < tree.subtreeEnds[element] && tree.kinds[node] === ATTRIBUTE; node++) {
      if (ranks[tree.tags[node]] < ranks[tree.tags[best]] && valueNode(tree, node) !== 0) best = node;
    }
    return best;
  }

  /** The fields of an element's key, unless it has none or has the user's. */
  fields(element: number): Candidate | undefined {
    const { tree } = this;
    if (tree.kinds[element] !== ELEMENT || this.declaredKey(element) !== undefined) return undefined;
    const attribute = this.customary(element);
    const key = this.ranks[tree.tags[attribute]] === 0 ? undefined : this.scheme(element).key;
    if (key && hashOfFields(tree, element, key) !== 0) return key;
    return attribute ? [labelOf(tree, attribute)] : undefined;
  }

  /** The user's key or an `id`, as text. Those identify an element anywhere, and other keys only among its siblings. */
  global(element: number): string | undefined {
    const { tree } = this;
    const attribute = this.customary(element);
    const key =
      this.declaredKey(element) ?? (this.ranks[tree.tags[attribute]] === 0 ? tree.value(attribute) : undefined);
    return key === undefined ? undefined : `${tree.name(element).expanded}\0${key}`;
  }

  /**
   * A hash of the element's name and of the field that is most like an `id`, or 0. Only some elements of a kind may have
   * one. It is evidence where two elements share it, and none where they do not.
   */
  hint(element: number): number {
    const { tree, inference } = this;
    if (tree.kinds[element] !== ELEMENT) return 0;
    const global = this.global(element);
    if (global !== undefined) return hashText(global);
    const labels = fieldsOf(tree, element).map((field) => labelOf(tree, field));
    const counts = labels.map((label) => inference.countAsId(label));
    const most = Math.max(0, ...counts);
    return most === 0 ? 0 : hashOfFields(tree, element, [labels[counts.indexOf(most)]]);
  }

  /** The element's name and key as text. With `fields`, those stand for any key but the user's. */
  text(element: number, fields = this.fields(element)): string | undefined {
    if (this.declaredKey(element) !== undefined) return this.global(element);
    return fields && textOfFields(this.tree, element, fields);
  }

  /** The same as a hash; 0 without a key. */
  hash(element: number, fields = this.fields(element)): number {
    const declared = this.declaredKey(element);
    if (declared !== undefined) return mix(this.tree.name(element).label, hashText(declared));
    return fields ? hashOfFields(this.tree, element, fields) : 0;
  }

  /** Where children take turns, the leader of the record that a child belongs to: itself, or the one before. Else 0. */
  leaderOf(child: number): number {
    const { tree } = this;
    const parent = tree.parents[child];
    const leader = tree.kinds[child] === ELEMENT && parent !== 0 ? this.inference.leaderIn(tree, parent) : 0;
    if (leader === 0) return 0;
    if (tree.name(child).label === leader) return child;
    let previous = tree.childBefore(parent, child);
    while (previous !== 0 && tree.kinds[previous] !== ELEMENT) previous = tree.childBefore(parent, previous);
    return previous !== 0 && tree.name(previous).label === leader ? previous : 0;
  }

  /** The other half of such a record, or 0. */
  mateOf(child: number): number {
    const { tree } = this;
    const leader = this.leaderOf(child);
    if (leader !== child) return leader;
    const end = tree.subtreeEnds[tree.parents[child]];
    let next = tree.subtreeEnds[child];
    while (next < end && tree.kinds[next] !== ELEMENT) next = tree.subtreeEnds[next];
    return next < end && this.leaderOf(next) === child ? next : 0;
  }
}
