const MANY = -1;

/** Finds the hashes that exactly one old node and exactly one new node have. A `Map` would be slower, and is capped. */
export class TwinTable {
  /** Three numbers a slot: the hash, the old node and the new node. 0 is no node. */
  private slots = new Int32Array(0);
  private mask = 0;

  /** Empties the table and makes room for this many old nodes. */
  reset(olds: number): void {
    const size = 2 ** (32 - Math.clz32(olds + (olds >> 1) + 1));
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

  /** The one new node with this hash, if the old one is alone too; else 0. */
  twin(hash: number): number {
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
