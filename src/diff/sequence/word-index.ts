import { zeros } from '../../base/collections.js';
/**
 * Which of some profiles have each word. It is a hash table in typed arrays, since lists can have millions of words.
 */
export class WordIndex {
  /** Three numbers a slot: the word, how many profiles have it, and its last entry. */
  private readonly slots: Int32Array;
  private readonly mask: number;
  /** Linked lists of two numbers an entry, from index 2 on: a profile, and the previous entry for the same word. */
  private readonly entries: Int32Array;

  constructor(profiles: readonly ArrayLike<number>[]) {
    const total = profiles.reduce((sum, { length }) => sum + length, 1);
    this.mask = (1 << (32 - Math.clz32(total + (total >> 2)))) - 1;
    this.slots = zeros(3 * (this.mask + 1));
    this.entries = zeros(2 * total);
    const { slots, entries } = this;
    let entry = 2;
    for (let owner = 0; owner < profiles.length; owner++) {
      const words = profiles[owner];
      for (let at = 0; at < words.length; at++) {
        if (at > 0 && words[at] === words[at - 1]) continue;
        const slot = this.find(words[at]);
        entries[entry] = owner;
        entries[entry + 1] = slots[slot + 2];
        slots[slot] = words[at];
        slots[slot + 1]++;
        slots[slot + 2] = entry;
        entry += 2;
      }
    }
  }

  count(word: number): number {
    return this.slots[this.find(word) + 1];
  }

  /** The indexes of the profiles that have a word. */
  owners(word: number): number[] {
    const { entries } = this;
    const owners: number[] = [];
    for (let entry = this.slots[this.find(word) + 2]; entry !== 0; entry = entries[entry + 1])
      owners.push(entries[entry]);
    return owners;
  }

  private find(word: number): number {
    const { slots, mask } = this;
    let slot = (Math.imul(word, 0x9e3779b1) >>> 3) & mask;
    while (slots[3 * slot + 1] !== 0 && slots[3 * slot] !== word) slot = (slot + 1) & mask;
    return 3 * slot;
  }
}
