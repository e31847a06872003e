import { type Hunk, hunksOf } from '../../diff/sequence/hunks.js';
import { BASE, type Both, both, OURS, opposite, SIDES, type Side, THEIRS, type Three, three } from '../versions.js';
import { blocksOf } from './sequence.js';

/** A stretch of the base's tokens that one side or both have changed, and what each version has there. */
export interface ChangedRegion {
  readonly hunks: Both<Hunk[]>;
  readonly starts: Three<number>;
  readonly ends: Three<number>;
}

/** Whether a hunk is so near the other side's previous hunk that they form one region. Hunks that touch always do. */
export type AreNear = (last: Hunk, next: Hunk, nextSide: Side) => boolean;

/** The three-way comparison of lists of words. */
export function regionsOf(tokens: Three<readonly string[]>, areNear: AreNear = () => false): ChangedRegion[] {
  const changes = SIDES.flatMap((side) => slid(tokens[BASE], tokens[side]).map((hunk) => ({ side, hunk })));
  const regions: ChangedRegion[] = [];
  /** By version, how many more tokens it has so far than the base. */
  const growth = [0, 0, 0];
  for (const { side, hunk } of changes.sort((a, b) => a.hunk.oldStart - b.hunk.oldStart)) {
    const last = regions.at(-1);
    const other = last?.hunks[opposite(side)].at(-1);
    const joined =
      last && (hunk.oldStart <= last.ends[BASE] || (other && areNear(other, hunk, side))) ? regions.pop() : undefined;
    const { hunks = both((): Hunk[] => []), starts = three((version) => hunk.oldStart + growth[version]) } =
      joined ?? {};
    hunks[side].push(hunk);
    growth[side] = hunk.newEnd - hunk.oldEnd;
    regions.push({
      hunks,
      starts,
      ends: three((version) => Math.max(hunk.oldEnd, joined?.ends[BASE] ?? 0) + growth[version]),
    });
  }
  return regions;
}

/** The side whose changes include all of the other side's, within `region` if that is given. */
export function fullerSide(tokens: Three<readonly string[]>, region?: ChangedRegion): Side | undefined {
  const texts = both((side) => JSON.stringify(tokens[side].slice(region?.starts[side], region?.ends[side])));
  if (texts[OURS] === texts[THEIRS]) return OURS;
  const changes = both((side) => {
    const hunks = region?.hunks[side] ?? slid(tokens[BASE], tokens[side]);
    return hunks.map(({ oldStart, oldEnd, newStart, newEnd }) => {
      const [old, fresh] = [
        tokens[BASE].slice(oldStart, oldEnd).join('\0'),
        tokens[side].slice(newStart, newEnd).join('\0'),
      ];
      return { old, fresh, whole: `${oldStart} ${oldEnd} ${fresh}` };
    });
  });
  return SIDES.find((side) => {
    const wholes = new Set(changes[side].map(({ whole }) => whole));
    const removed = new Set(changes[opposite(side)].flatMap(({ old, fresh }) => (fresh === '' ? old : [])));
    // From `a b c`, the move to `c a b` does not include the removal that gives `a b`.
    const revives = changes[side].some(({ fresh }) => removed.has(fresh));
    return !revives && changes[opposite(side)].every(({ whole }) => wholes.has(whole));
  });
}

/**
 * Merges by lines, for comments, attributes and the DOCTYPE. Undefined if the sides change the same line or adjacent
 * lines. With `isList`, lines that both sides add at the same point are all kept.
 */
export function mergedLines(texts: Three<string>, { isList = false, lineEnd = /(?<=\n)/ } = {}): string | undefined {
  const lines = three((version) => texts[version].split(lineEnd));
  const items = three((version) => {
    const ids = baseIndexes(lines[BASE], lines[version]);
    return [...lines[version], ''].map((line, at) => ({ line, id: ids[at] }));
  });
  const kept = both((side) => new Set(items[side].map(({ id }) => id)));
  let merged = '';
  for (const block of blocksOf(items, ({ id }) => (kept.every((ids) => ids.has(id)) ? id : undefined))) {
    const gap = three((version) => block.gap[version].map(({ line }) => line));
    const side = fullerSide(gap);
    if (side === undefined && !(isList && gap[BASE].length === 0)) return undefined;
    merged += (side === undefined ? gap.flat() : gap[side]).join('') + block.items[BASE][0].line;
  }
  return merged;
}

/** For each new line, and for the end of the text, the index that it has among the old lines, if any. */
function baseIndexes(olds: readonly string[], news: readonly string[]): (number | undefined)[] {
  const indexes: (number | undefined)[] = [];
  let old = 0;
  for (const { oldStart, oldEnd, newEnd } of slid(olds, news)) {
    for (; old < oldStart; old++) indexes.push(old);
    indexes.length = newEnd;
    old = oldEnd;
  }
  for (; old <= olds.length; old++) indexes.push(old);
  return indexes;
}

/**
 * The hunks, each slid as far right as possible. From `a a` to `a a a`, any `a` may be the new one, and both sides must
 * pick the same.
 */
function slid(olds: readonly string[], news: readonly string[]): Hunk[] {
  const hunks = hunksOf(olds, news);
  for (const [at, hunk] of hunks.entries()) {
    const isOneWay = hunk.oldStart === hunk.oldEnd || hunk.newStart === hunk.newEnd;
    const limit = hunks[at + 1]?.oldStart ?? olds.length;
    while (isOneWay && hunk.oldEnd < limit && olds[hunk.oldStart] === news[hunk.newStart]) {
      for (const edge of ['oldStart', 'oldEnd', 'newStart', 'newEnd'] as const) hunk[edge]++;
    }
  }
  return hunks;
}
