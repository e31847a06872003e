import type { Hunk } from '../../diff/sequence/hunks.js';
import { type Both, both, SIDES, type Side } from '../sides.js';

/** A range of tokens: the first, and the one after the last. */
export type Range = readonly [start: number, end: number];

/** A stretch of the base that one side changes, or both, and what each has in its place. */
export interface Region {
  readonly base: Range;
  readonly sides: Both<Range>;
  /** The side to take it from: the one that changes it, or either if they agree. Undefined for a conflict. */
  readonly changer: Side | undefined;
}

/** The heart of any three-way merge of lists. Hunks that overlap or touch form one region. */
export function regionsOf(versions: Both<readonly string[]>, hunks: Both<readonly Hunk[]>): Region[] {
  const all = SIDES.flatMap((side) => hunks[side].map((hunk) => ({ ...hunk, side }))).sort(
    (a, b) => a.oldStart - b.oldStart,
  );
  const regions: Region[] = [];
  /** By side: how far its list is ahead of the base. */
  const shifts = [0, 0];
  for (let at = 0; at < all.length; ) {
    const { oldStart: start, side: first } = all[at];
    const starts = both((side) => start + shifts[side]);
    let end = start;
    let isOneSided = true;
    for (; at < all.length && all[at].oldStart <= end; at++) {
      const { oldStart, oldEnd, newStart, newEnd, side } = all[at];
      end = Math.max(end, oldEnd);
      shifts[side] += newEnd - newStart - (oldEnd - oldStart);
      isOneSided &&= side === first;
    }
    const sides = both((side): Range => [starts[side], end + shifts[side]]);
    const [ours, theirs] = both((side) => (isOneSided ? '' : versions[side].slice(...sides[side]).join('\0')));
    regions.push({ base: [start, end], sides, changer: ours === theirs ? first : undefined });
  }
  return regions;
}
