import type { Census, Records } from './census.js';
import { bitsOfValue, MOST_BITS } from './chance.js';
import type { Column } from './column.js';
import type { Field } from './fields.js';
import type { Joint } from './joint.js';
import type { Steadiness } from './scheme.js';

// How the fields of one list behave: the m and the u of weights.ts. It starts from the list's scheme, and learns from the
// *evident* pairs: those that share a code, or so much that no accident explains it. If all of them differ in `<updated>`, then a
// changed `<updated>` costs nothing.

/** 1 - m, before any pair is seen. */
export const CHANGES = { value: 0.15, likelyKey: 0.05, key: 0.01 };
/** It takes this many evident pairs to outweigh `CHANGES`. */
const PRIOR_PAIRS = 8;
/** An equal code is worth at least this many bits, an equal date or price at most, and an evident pair this many to spare. */
const CODE_BITS = 8;

const STEADY: Record<Steadiness, readonly [changes: number, leastBits: number]> = {
  stated: [CHANGES.key, MOST_BITS],
  code: [CHANGES.key, CODE_BITS],
  likely: [CHANGES.likelyKey, 0],
  group: [CHANGES.value, CODE_BITS],
  position: [CHANGES.value, 0],
};

export class Habit {
  /** Whether a record is likelier to keep the field than its others. */
  readonly isSteady: boolean;
  /** Whether it is as steady as an `id` or a code. */
  readonly isKey: boolean;
  /** Whether it never repeats, and is no number or flag. */
  readonly isName: boolean;
  /** Whether it is a number that rises along the list from a low start, and whether that may be no more than the position. */
  readonly rises: boolean;
  readonly isPosition: boolean;
  /** Whether someone may renumber it: it `rises`, or runs on in equal steps from any start, as 1001, 1002, 1003 does. */
  readonly isSerial: boolean;
  /** Whether someone has. Then it says nothing about which record is which. */
  isRenumbered = false;
  /** How many evident pairs have the field, and in how many it differs. */
  seen = 0;
  changed = 0;
  private readonly priorChanges: number;
  private readonly leastBits: number;
  private readonly mostBits: number;
  /** The share of its values that repeat another. */
  private readonly repeats: number;
  private readonly prefix: number;

  constructor(
    column?: Column,
    readonly steadiness?: Steadiness,
  ) {
    const telling = column?.isDistinct() ? column : undefined;
    const sort = telling?.sort();
    [this.priorChanges, this.leastBits] = steadiness ? STEADY[steadiness] : [CHANGES.value, 0];
    this.isSteady = this.priorChanges < CHANGES.value;
    this.isKey = this.priorChanges === CHANGES.key;
    this.isName = sort !== undefined && sort !== 'number' && sort !== 'flag';
    this.rises = telling?.numbers() ?? false;
    this.isPosition = this.rises && steadiness !== 'stated' && (telling?.isEven() ?? false);
    this.isSerial = this.rises || (telling?.isRegular() ?? false);
    this.mostBits = sort === 'number' ? CODE_BITS : Number.POSITIVE_INFINITY;
    // Two flags differ just by chance.
    this.repeats = sort === 'flag' ? 1 : (column?.repeats() ?? 0);
    this.prefix = telling?.prefix() ?? 0;
  }

  /** 1 - m. One of the changes seen may be in the very pair that is being weighed, and so is left out. */
  get changes(): number {
    return (Math.max(0, this.changed - 1) + PRIOR_PAIRS * this.priorChanges) / (this.seen + PRIOR_PAIRS);
  }

  /** u. If none of n records repeats a value, then each of their n² pairs agrees with a chance below 1 / n². */
  chanceOf(field: Field, olds: Records, census: Census): number {
    const typed = Math.max(this.leastBits, Math.min(this.mostBits, bitsOfValue(olds.keys.tree, field, this.prefix)));
    const byAccident = Math.max(Number.EPSILON ** 16, Math.min(2 ** -typed, census.size ** -2));
    const repeats = this.steadiness === 'stated' ? 0 : Math.max(this.repeats, census.repeatsIn(field.path));
    return Math.min(1, census.shareWithValue(field.hash) + repeats / Math.max(1, census.size - 1) + byAccident);
  }
}

export class Habits {
  /** By old record, the index of its evident partner, or -1. */
  readonly evident: readonly number[];
  /** By old record, 1 if that partner shares its `id` or code. */
  readonly keepsKey: Uint8Array;
  private readonly byPath = new Map<number, Habit>();
  /** The fields that only some records have are taken together. */
  private readonly others = new Habit();

  constructor(
    private readonly olds: Records,
    private readonly news: Records,
    private readonly census: Census,
    joint: Joint | undefined,
  ) {
    const { columns, steady } = olds.keys.scheme(olds.nodes[0]);
    for (const [path, column] of columns) this.byPath.set(path, new Habit(column, steady.get(path)));
    for (const habit of this.byPath.values()) habit.isRenumbered = habit.isSerial && this.showsRenumbering(habit);
    const byJoint = census.size ** 2 >= 2 ** CODE_BITS ? joint?.partners : undefined;
    const byValues = this.partnersBy(CODE_BITS + Math.log2(news.nodes.length), (habit) => habit.isRenumbered);
    this.evident = byJoint ? byValues.map((column, row) => (byJoint[row] < 0 ? column : byJoint[row])) : byValues;
    this.keepsKey = new Uint8Array(olds.nodes.length);
    for (let row = 0; row < this.evident.length; row++) {
      if (this.evident[row] < 0) continue;
      olds.compare(row, news, this.evident[row], (old, fresh) => {
        const habit = this.byPath.get(old.path);
        if (!habit) return;
        habit.seen++;
        if (old.hash !== fresh.hash) habit.changed++;
        else if (habit.isKey) this.keepsKey[row] = 1;
      });
    }
  }

  of({ path }: Field): Habit {
    return this.byPath.get(path) ?? this.others;
  }

  /** By old record, the new one with which it shares values that no other has, if those are worth `least`; else -1. */
  private partnersBy(least: number, isLeftOut: (habit: Habit) => boolean): number[] {
    const { olds, news, census } = this;
    const partners: number[] = [];
    for (const fields of olds.fields) {
      let [best, bits] = [-1, 0];
      for (let at = 0; at < fields.length; at++) {
        const field = fields[at];
        if (news.values.count(field.hash) !== 1 || census.shareWithValue(field.hash) > 0) continue;
        const habit = this.of(field);
        if (habit.isPosition || isLeftOut(habit)) continue;
        const column = news.values.owners(field.hash)[0];
        const own = Math.max(habit.isKey ? least : 0, -Math.log2(habit.chanceOf(field, olds, census)));
        if (column === best) bits += own;
        else if (own > bits) [best, bits] = [column, own];
      }
      partners.push(bits >= least ? best : -1);
    }
    return partners;
  }

  /**
   * Whether a quarter of the changed records have taken over each other's numbers, as after an insertion. If none was added
   * or removed, it takes evident pairs to show that: three quantities may just have rotated. Out of their old order, records
   * must bring two values that no other has, as an invoice's line brings its item and its price.
   */
  private showsRenumbering(serial: Habit): boolean {
    const { olds, news } = this;
    const least = olds.nodes.length === news.nodes.length ? CODE_BITS : 0;
    const partners = this.partnersBy(least, (habit) => habit.rises || habit === serial);
    const pairs = [...partners.entries()].filter(([, column]) => column >= 0);
    const shifted = pairs.filter(([row, column], at) => {
      const keepsOrder = (pairs[at - 1]?.[1] ?? -1) < column && column <= (pairs[at + 1]?.[1] ?? column);
      return this.isShifted(serial, row, column, keepsOrder ? 0 : 2);
    });
    return 4 * shifted.length >= Math.min(olds.nodes.length, news.nodes.length);
  }

  /** Whether a pair has another record's number, and is one record by its other fields. */
  private isShifted(serial: Habit, row: number, column: number, leastRare: number): boolean {
    const { olds, news, census } = this;
    let [takesNumber, balance, rare] = [false, 0, 0];
    olds.compare(row, news, column, (old, fresh) => {
      const habit = this.of(old);
      const agrees = old.hash === fresh.hash;
      if (!habit.rises && habit !== serial) balance += agrees ? 1 : -1;
      if (agrees) rare += Number(census.shareWithValue(old.hash) === 0);
      else if (habit === serial) takesNumber ||= news.values.count(old.hash) + olds.values.count(fresh.hash) > 0;
    });
    return takesNumber && balance >= 0 && rare >= leastRare && !this.sharesOnlyPart(row, column);
  }

  /**
   * Whether either record of a pair has a name or a list item that the other version has in a third record. When a line goes
   * from order 1 to order 2, the new order 2 still has lines of the old one.
   */
  sharesOnlyPart(row: number, column: number): boolean {
    const { olds, news } = this;
    const isElsewhere = (field: Field, { values }: Records, partner: number): boolean => {
      const habit = this.of(field);
      const isPart = habit === this.others || (habit.isName && !habit.isSerial && !habit.isKey);
      const isRare = isPart && values.count(field.hash) === 1 && this.census.shareWithValue(field.hash) === 0;
      return isRare && values.owners(field.hash)[0] !== partner;
    };
    return (
      olds.fields[row].some((field) => isElsewhere(field, news, column)) ||
      news.fields[column].some((field) => isElsewhere(field, olds, row))
    );
  }
}
