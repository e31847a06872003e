import { entryOf } from '../../base/collections.js';
import { ATTRIBUTE, ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import { hashText, mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import type { Rules } from '../rules/rules.js';
import { codeFor } from '../rules/values.js';
import type { Links } from './links.js';

/** One version with its ids left out and its references blanked, so that the names cannot influence a match. */
export class Blanked {
  readonly tree: Tree;
  readonly elements: Int32Array;
  private readonly tallies = new Map<number, Map<number, number>>();

  constructor(
    readonly links: Links,
    rules: Rules,
  ) {
    const values = links.values(() => codeFor('', 0));
    this.tree = links.projected(rules, values, links.ids.values());
    this.elements = elementsByOrigin(this.tree);
  }

  recordOf(name: string): number {
    return this.elements[this.links.recordOf(name)];
  }

  /** The element whose attribute or text a site is. */
  holderOf(site: number): number {
    return this.elements[this.links.tree.parents[site]];
  }

  /** A hash of where in its element a site is, such as `image/@id`. */
  fieldOf(site: number): number {
    const { tree } = this.links;
    const { local } = tree.name(tree.parents[site]);
    return hashText(tree.kinds[site] === ATTRIBUTE ? `${local}@${tree.name(site).local}` : local);
  }

  /** A hash of all that a name's record holds, apart from names. */
  contentOf(name: string): number {
    return mix(this.fieldOf(this.links.ids.get(name) as number), this.tree.hashes[this.recordOf(name)] ?? 0);
  }

  /** How many children of an element have this hash. */
  count(parent: number, hash: number): number {
    const tally = entryOf(this.tallies, parent, () => {
      const counts = new Map<number, number>();
      for (const child of parent === NONE ? [] : this.tree.children(parent))
        counts.set(this.tree.hashes[child], (counts.get(this.tree.hashes[child]) ?? 0) + 1);
      return counts;
    });
    return tally.get(hash) ?? 0;
  }

  /**
   * The outermost *twin* at or above an element, or `NONE`. Twins are equal siblings that their order does not tell
   * apart either, because it is ignored or because the other version has more or fewer of them.
   */
  twinAround(element: number, other: Blanked, partnerOf: (node: number) => number): number {
    const { tree } = this;
    let twin = NONE;
    for (let node = element; node > 0; node = tree.parents[node]) {
      const [parent, hash] = [tree.parents[node], tree.hashes[node]];
      const [here, there] = [this.count(parent, hash), other.count(partnerOf(parent), hash)];
      if (Math.max(here, there) > 1 && (here !== there || tree.has(parent, UNORDERED))) twin = node;
    }
    return twin;
  }
}

/** By parsed element, its number in a projection; `NONE` if it is ignored. */
export function elementsByOrigin(tree: Tree): Int32Array {
  const elements = new Int32Array(tree.original.count).fill(NONE);
  for (let node = 1; node < tree.count; node++) if (tree.kinds[node] === ELEMENT) elements[tree.origin(node)] = node;
  return elements;
}
