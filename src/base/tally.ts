import { zeros } from './collections.js';
/** Counts hashes. It is a hash table in a typed array, since a `Map` takes several times as long to fill. */
export class Tally {
  /** Two numbers a slot: the hash and its count. */
  private readonly slots: Int32Array;
  private readonly mask: number;

  /** `most` is how many different hashes it must have room for. */
  constructor(most: number) {
    this.mask = (1 << (32 - Math.clz32(most + (most >> 1) + 1))) - 1;
    this.slots = zeros(2 * (this.mask + 1));
  }

  static of(hashes: ArrayLike<number>): Tally {
    const tally = new Tally(hashes.length);
    for (let at = 0; at < hashes.length; at++) tally.add(hashes[at]);
    return tally;
  }

  add(hash: number): void {
    const at = this.find(hash);
    this.slots[at] = hash;
    this.slots[at + 1]++;
  }

  count(hash: number): number {
    return this.slots[this.find(hash) + 1];
  }

  private find(hash: number): number {
    const { slots, mask } = this;
    let slot = (Math.imul(hash, 0x9e3779b1) >>> 3) & mask;
    while (slots[2 * slot + 1] !== 0 && slots[2 * slot] !== hash) slot = (slot + 1) & mask;
    return 2 * slot;
  }
}
