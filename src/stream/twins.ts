import type { ReadOptions } from '../types/options.js';
import { Numbers, SmallNumbers } from './numbers.js';
import { readUnits, type Scanned, type Sizes } from './read.js';
import type { TextReader } from './text.js';
import { Groups, type Held, type Unit } from './units.js';

// Pairs each unit of the new document with its *twin*: a unit of the old one with the same bytes, in the same group. It keeps
// about 25 bytes for each pair.

export const NO_TWIN = -1;

/** Where the units of one document are. */
export class Outline {
  count = 0;
  /** By unit: its bytes, and those before it that belong to no unit. */
  readonly lengths = new SmallNumbers();
  readonly gaps = new SmallNumbers();
  readonly sampled = new Set<number>();
  scanned: Scanned = { length: 0, kinds: new Map() };
  private reached = 0;

  constructor(readonly text: TextReader) {}

  /** Returns the unit's number. */
  add({ start, stop, isSampled }: Unit): number {
    const unit = this.count++;
    this.lengths.set(unit, stop - start);
    this.gaps.set(unit, start - this.reached);
    this.reached = stop;
    if (isSampled) this.sampled.add(unit);
    return unit;
  }
}

export class Twins {
  readonly groups = new Groups();
  readonly olds: Outline;
  readonly news: Outline;
  /** By new unit. */
  readonly groupOf = new SmallNumbers();
  readonly nodesOf = new SmallNumbers();
  private readonly twins = new Numbers();

  constructor(oldText: TextReader, newText: TextReader) {
    [this.olds, this.news] = [new Outline(oldText), new Outline(newText)];
  }

  /** The old twin of a new unit. */
  of(unit: number): number {
    return unit < 0 ? NO_TWIN : this.twins.get(unit) - 1;
  }

  async find(options: ReadOptions & Sizes): Promise<void> {
    const { olds, news, groups } = this;
    const index = new UnitIndex();
    olds.scanned = await readUnits(olds.text, groups, options, (unit, group, held) =>
      index.add(olds.add(unit), unit, group, held),
    );
    index.seal(olds.count);
    news.scanned = await readUnits(news.text, groups, options, (unit, group, held) => {
      const number = news.add(unit);
      this.groupOf.set(number, group);
      this.nodesOf.set(number, unit.nodes);
      this.twins.set(number, index.take(unit, group, held, this.of(number - 1) + 1) + 1);
    });
  }
}

/**
 * The old units by a hash of 64 bits. With a million changes among ten million units, the chance that one is taken for
 * another is below one in a million. The seed is new in each run, so that no two documents collide every time.
 */
class UnitIndex {
  private readonly seeds = crypto.getRandomValues(new Int32Array(2));
  private readonly lows = new Numbers();
  private readonly highs = new Numbers();
  /** A hash table of units plus one, with one entry for each hash. The entry is negative if several units have it. */
  private slots = new Int32Array(0);
  private taken = new Uint8Array(0);
  /** The result of `hash`. */
  private low = 0;
  private high = 0;
  private view: DataView<ArrayBufferLike> = new DataView(new ArrayBuffer(0));

  add(number: number, unit: Unit, group: number, held: Held): void {
    this.hash(unit, group, held);
    this.lows.set(number, this.low);
    this.highs.set(number, this.high);
  }

  seal(count: number): void {
    this.slots = new Int32Array(Math.ceil(1.3 * count) + 1);
    this.taken = new Uint8Array(count);
    for (let unit = count - 1; unit >= 0; unit--) {
      this.low = this.lows.get(unit);
      this.high = this.highs.get(unit);
      const slot = this.find();
      this.slots[slot] = this.slots[slot] === 0 ? unit + 1 : -(unit + 1);
    }
  }

  /**
   * A free old unit with the same hash: `likeliest` if it has, and otherwise the only one. To choose among identical units
   * is left to the match, which sees their places.
   */
  take(unit: Unit, group: number, held: Held, likeliest: number): number {
    const { slots, taken } = this;
    this.hash(unit, group, held);
    const twin = taken[likeliest] === 0 && this.isSame(likeliest) ? likeliest : slots[this.find()] - 1;
    if (twin < 0 || taken[twin]) return NO_TWIN;
    taken[twin] = 1;
    return twin;
  }

  private isSame(unit: number): boolean {
    return this.lows.get(unit) === this.low && this.highs.get(unit) === this.high;
  }

  private find(): number {
    const { slots } = this;
    let slot = (this.low >>> 1) % slots.length;
    while (slots[slot] !== 0 && !this.isSame(Math.abs(slots[slot]) - 1)) slot = (slot + 1) % slots.length;
    return slot;
  }

  /** Each word goes into a state of two halves that stir each other, so that a difference in it soon reaches all 64 bits. */
  private hash({ start, stop, hash }: Unit, group: number, held: Held): void {
    const { bytes } = held;
    if (this.view.buffer !== bytes.buffer) this.view = new DataView(bytes.buffer);
    const { view } = this;
    let low = this.seeds[0] ^ hash;
    let high = this.seeds[1] ^ group;
    const end = bytes.byteOffset + stop - held.start;
    for (let at = bytes.byteOffset + start - held.start; at < end + 8; at += 4) {
      let word = 0;
      if (at + 4 <= end) word = view.getInt32(at, true);
      else for (let byte = at; byte < end; byte++) word = (word << 8) | view.getUint8(byte);
      low = Math.imul(low ^ word, 0x9e3779b1);
      high = Math.imul(high ^ (low >>> 15) ^ (low << 17), 0x85ebca6b);
      low ^= (high >>> 13) | (high << 19);
    }
    this.low = low;
    this.high = high;
  }
}
