import { heaviestIncreasing } from '../../diff/sequence/align.js';
import { hunksOf } from '../../diff/sequence/hunks.js';
import {
  BASE,
  type Both,
  both,
  changer,
  OURS,
  SIDES,
  type Side,
  THEIRS,
  type Three,
  three,
  VERSIONS,
  type Version,
} from '../versions.js';

// The merge of three sequences, be they children, attributes, the items of a value or lines. An *landmark* is an item
// that all three versions have, and a *gap* is what lies between two landmarks. A *block* is a shortest stretch in which
// the versions have the same landmarks: from `a b c d` to `a c b d`, the blocks are `a`, `b c` and `d`. Each block gets
// its order from `mergedOrder`, and each gap is interleaved.

/** Says which items are the same through the versions. */
export type Id = number | string;

/** A gap, and the landmark after it. */
export interface Segment<Item> {
  readonly gap: Three<Item[]>;
  readonly landmark?: Three<Item>;
}

export interface Shuffle<Item> {
  /** What lies before the block. */
  readonly gap: Three<Item[]>;
  /** From its first landmark to its last. */
  readonly items: Three<Item[]>;
  readonly landmarks: Three<Id[]>;
}

/** `landmarkOf` gives an item's id, or undefined if it is no landmark. The last item of each version must be a landmark. */
export function* blocksOf<Item>(
  items: Three<Item[]>,
  landmarkOf: (item: Item) => Id | undefined,
): Generator<Shuffle<Item>> {
  const indexes = three((version) =>
    [...items[version].keys()].filter((at) => landmarkOf(items[version][at]) !== undefined),
  );
  const ids = three((version) => indexes[version].map((at) => landmarkOf(items[version][at]) as Id));
  const inBase = new Map(ids[BASE].map((id, at) => [id, at]));
  for (let first = 0, last = 0, reach = 0; last < ids[BASE].length; last++) {
    for (const each of ids) reach = Math.max(reach, inBase.get(each[last]) as number);
    if (reach > last) continue;
    yield {
      gap: three((at) => items[at].slice((indexes[at][first - 1] ?? -1) + 1, indexes[at][first])),
      items: three((at) => items[at].slice(indexes[at][first], indexes[at][last] + 1)),
      landmarks: three((at) => ids[at].slice(first, last + 1)),
    };
    first = last + 1;
  }
}

/**
 * Merges three orders of the same ids: what follows each id is decided by the three-way rule. So two moves both happen
 * if they touch neither each other's items nor the items before them. Undefined for a conflict.
 */
export function mergedOrder(orders: Three<readonly Id[]>): Id[] | undefined {
  const followers = three(
    (version) => new Map(orders[version].map((id, at, ids) => [ids[at - 1] as Id | undefined, id])),
  );
  const order = new Set<Id>();
  for (let last: Id | undefined; order.size < orders[BASE].length; ) {
    const side = changer((version) => followers[version].get(last));
    last = side === undefined ? undefined : followers[side].get(last);
    if (last === undefined || order.has(last)) return undefined;
    order.add(last);
  }
  return [...order];
}

/**
 * A block with its landmarks in `order`. Items that a version has between two landmarks stay beside one of those, except
 * that a replacement goes where the side that did the reordering has the item that it `replaces`.
 */
export function arranged<Item>(
  { items }: Shuffle<Item>,
  order: readonly Id[],
  idOf: (item: Item) => Id,
  replaces: (item: Item, version: Version) => Id | undefined = () => undefined,
): Segment<Item>[] {
  const ranks = new Map(order.map((id, at) => [id, at]));
  const gaps = Array.from({ length: order.length + 1 }, () => three((): Item[] => []));
  const landmarks = order.map((): Item[] => []);
  const ranked = three((version) => items[version].flatMap((item) => ranks.get(idOf(item)) ?? []));
  const isInOrder = (version: Version): boolean => ranked[version].every((rank, at) => rank === at);
  const settled = new Map<Id | undefined, number>();
  for (const version of new Set([...VERSIONS.filter(isInOrder), ...VERSIONS])) {
    const [own, isSettled] = [ranked[version], isInOrder(version)];
    const stays = heaviestIncreasing(own, () => 1);
    let next = 0;
    for (const item of items[version]) {
      if (ranks.has(idOf(item))) {
        landmarks[own[next]][version] = item;
        next++;
        continue;
      }
      const [left, right] = [own[next - 1], own[next]];
      const beside = Math.abs(left - right) === 1 ? Math.max(left, right) : stays[next - 1] ? left + 1 : right;
      const at = (isSettled ? undefined : settled.get(replaces(item, version))) ?? beside;
      gaps[at][version].push(item);
      if (isSettled) settled.set(idOf(item), at);
    }
  }
  return gaps.map((gap, at) => ({ gap, landmark: landmarks[at] && three((version) => landmarks[at][version]) }));
}

/** One item of a gap, or several that must stay together. */
export interface Unit {
  /** A unit of ours and a unit of theirs with the same label are written once, in one place. */
  readonly label: string;
  /** See `ranksOf`. */
  readonly rank: number;
}

/** Either one unit that both sides have, or the runs that the two sides have at one point. */
export interface Point<Each extends Unit> {
  readonly runs: Both<Each[]>;
  readonly isShared: boolean;
}

/** Interleaves the two sides of a gap. Each side's run of new items stays together. */
export function* pointsOf<Each extends Unit>(units: Both<Each[]>): Generator<Point<Each>> {
  const done = [0, 0];
  const end = { oldStart: units[OURS].length, oldEnd: units[OURS].length, newEnd: units[THEIRS].length };
  for (const hunk of [...hunksOf(...both((side) => units[side].map(({ label }) => label))), end]) {
    for (; done[OURS] < hunk.oldStart; done[OURS]++, done[THEIRS]++)
      yield { runs: both((side) => [units[side][done[side]]]), isShared: true };
    const ends = [hunk.oldEnd, hunk.newEnd];
    const nextRank = (side: Side): number => (done[side] < ends[side] ? units[side][done[side]].rank : Infinity);
    while (SIDES.some((side) => done[side] < ends[side])) {
      const rank = Math.min(...both(nextRank));
      const runs = both((side) => {
        const start = done[side];
        while (nextRank(side) === rank) done[side]++;
        return units[side].slice(start, done[side]);
      });
      yield { runs, isShared: false };
    }
  }
}

/**
 * The position in the base of each item of a side. A new item is midway between its old neighbours: with the base
 * `run build`, the `test` of `run test` is at 1, where `build` was, and the `prod` of `run build prod` is at 1.5.
 */
export function ranksOf(items: readonly Id[], base: readonly Id[]): number[] {
  const inBase = new Map(base.map((item, at) => [item, at]));
  const nexts: number[] = [];
  for (let at = items.length - 1; at >= 0; at--) nexts[at] = inBase.get(items[at]) ?? nexts[at + 1] ?? base.length;
  let previous = -1;
  return items.map((item, at) => {
    previous = inBase.get(item) ?? previous;
    return (previous + nexts[at]) / 2;
  });
}

/** No name is empty, so this can stand for the end of a list. */
const LAST = '';

/** The names that either side has, in their merged order. Where the sides' orders conflict, ours is taken. */
export function mergedNames(names: Three<readonly string[]>): { order: string[]; hasConflict: boolean } {
  const sets = three((version) => new Set([...names[version], LAST]));
  const landmarkOf = (name: string): string | undefined => (sets.every((each) => each.has(name)) ? name : undefined);
  const order = new Set<string>();
  let hasConflict = false;
  for (const block of blocksOf(
    three((version) => [...sets[version]]),
    landmarkOf,
  )) {
    const landmarks = mergedOrder(block.landmarks);
    hasConflict ||= !landmarks;
    const stretches: Segment<string>[] = [
      block,
      ...arranged(block, landmarks ?? block.landmarks[OURS], (name) => name),
    ];
    for (const { gap, landmark } of stretches) {
      const units = both((side) => ranksOf(gap[side], gap[BASE]).map((rank, at) => ({ label: gap[side][at], rank })));
      for (const { runs } of pointsOf(units)) for (const { label } of runs.flat()) order.add(label);
      if (landmark) order.add(landmark[OURS]);
    }
  }
  order.delete(LAST);
  return { order: [...order], hasConflict };
}
