import type { MatchOptions } from '../../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { hashText, mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { stringOf } from '../../xpath-eval/items.js';
import { Selector } from '../rules/selector.js';

/** Local names of the attributes that identify an element by custom, the surest first. */
const CUSTOMARY = ['id', 'key', 'name'];

/** What identifies the elements of one document: the user's keys, which bind, and else customary ones, which guide. */
export class Keys {
  private readonly declared = new Map<number, string>();
  /** By tag, the rank of an attribute's name in `CUSTOMARY`, or -1. */
  private readonly ranks: Int8Array;

  constructor(
    private readonly tree: Tree,
    all: readonly Tree[],
    options: MatchOptions,
  ) {
    this.ranks = Int8Array.from(tree.names, (name) => CUSTOMARY.indexOf(name.local.toLowerCase()));
    const xpaths = new Map(Object.entries(options.keys ?? {}));
    if (xpaths.size === 0) return;
    const selector = new Selector(tree.original, all, options);
    for (let node = 1; node < tree.count; node++) {
      const { qname, local } = tree.name(node);
      const xpath = tree.kinds[node] === ELEMENT ? (xpaths.get(qname) ?? xpaths.get(local)) : undefined;
      const items = xpath === undefined ? [] : selector.evaluate(xpath, tree.origin(node));
      if (items.length > 0) this.declared.set(node, items.map(stringOf).join('\0'));
    }
  }

  /** The user's key. */
  declaredKey(node: number): string | undefined {
    return this.declared.size === 0 ? undefined : this.declared.get(node);
  }

  /** The customary key attribute, or 0. */
  attribute(element: number): number {
    const { tree, ranks } = this;
    let best = 0;
    for (let node = element + 1; node < tree.subtreeEnds[element] && tree.kinds[node] === ATTRIBUTE; node++) {
      const rank = ranks[tree.tags[node]];
      if (rank >= 0 && (best === 0 || rank < ranks[tree.tags[best]])) best = node;
    }
    return best;
  }

  /** The user's key and an `id` identify an element anywhere; a `key` or `name` only among its siblings. */
  isGlobal(element: number): boolean {
    return this.declaredKey(element) !== undefined || this.ranks[this.tree.tags[this.attribute(element)]] === 0;
  }

  /** The element's name and key as text, if it has a key of either sort. */
  text(element: number): string | undefined {
    const { tree } = this;
    const attribute = this.attribute(element);
    const key = this.declaredKey(element) ?? (attribute ? tree.value(attribute) : undefined);
    return key === undefined ? undefined : `${tree.name(element).expanded}\0${key}`;
  }

  /** Hash of the element's name and key; 0 without a key. */
  hash(element: number): number {
    const declared = this.declaredKey(element);
    if (declared !== undefined) return mix(this.tree.name(element).label, hashText(declared));
    const attribute = this.attribute(element);
    return attribute && mix(this.tree.name(element).label, this.tree.hashes[attribute]);
  }
}
