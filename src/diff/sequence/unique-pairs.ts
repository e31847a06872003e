const MANY = -1;

/** Finds the hashes that exactly one old node and exactly one new node have. A `Map` is slower, and limited in size. */
export class UniqueHashes {
  /** Three numbers a slot: the hash, the old node and the new node. 0 is no node. */
  private slots = new Int32Array(0);
  private mask = 0;

  /** Empties the table and makes room for this many old nodes. */
  reset(olds: number): void {
    const size = 1 << (32 - Math.clz32(olds + (olds >> 1) + 1));
    if (this.slots.length < size * 3) this.slots = new Int32Array(size * 3);
    else this.slots.fill(0, 0, size * 3);
    this.mask = size - 1;
  }

  addOld(hash: number, x: number): void {
    const at = this.find(hash);
    this.slots[at] = hash;
    this.slots[at + 1] = this.slots[at + 1] === 0 ? x : MANY;
  }

  /** Call after all old nodes are in. Returns whether any of them has this hash. */
  addNew(hash: number, y: number): boolean {
    const at = this.find(hash);
    if (this.slots[at + 1] === 0) return false;
    this.slots[at + 2] = this.slots[at + 2] === 0 ? y : MANY;
    return true;
  }

  /** The new node with this hash, if exactly one old and one new node have it; otherwise 0. */
  onlyNew(hash: number): number {
    const at = this.find(hash);
    return this.slots[at + 1] > 0 ? Math.max(0, this.slots[at + 2]) : 0;
  }

  private find(hash: number): number {
    const { slots, mask } = this;
    let slot = hash & mask;
    while (slots[slot * 3 + 1] !== 0 && slots[slot * 3] !== hash) slot = (slot + 1) & mask;
    return slot * 3;
  }
}

export type Pair = readonly [x: number, y: number];

/**
 * Reused, since most calls are for a handful of nodes. A large list gets its own table, so that the memory is freed.
 */
const shared = new UniqueHashes();
const MOST_IN_SHARED = 1000;

/** Pairs the nodes whose hash occurs exactly once on each side, in the order of `olds`. A hash of 0 never pairs. */
export function uniquePairs(
  olds: readonly number[],
  news: readonly number[],
  oldHash: (x: number) => number,
  newHash: (y: number) => number,
): Pair[] {
  const hashes = hashesOf(olds, oldHash);
  const newHashes = hashesOf(news, newHash);
  const table = olds.length > MOST_IN_SHARED ? new UniqueHashes() : shared;
  table.reset(olds.length);
  for (let at = 0; at < olds.length; at++) table.addOld(hashes[at], olds[at]);
  for (let at = 0; at < news.length; at++) if (newHashes[at] !== 0) table.addNew(newHashes[at], news[at]);
  const pairs: Pair[] = [];
  for (let at = 0; at < olds.length; at++) {
    const fresh = table.onlyNew(hashes[at]);
    if (fresh !== 0) pairs.push([olds[at], fresh]);
  }
  return pairs;
}

/** Avoids `map`: V8 changes the element kind of its result once optimized, which deoptimizes the code that reads it. */
function hashesOf(nodes: readonly number[], hashOf: (node: number) => number): number[] {
  const hashes: number[] = [];
  for (let at = 0; at < nodes.length; at++) hashes.push(hashOf(nodes[at]));
  return hashes;
}
