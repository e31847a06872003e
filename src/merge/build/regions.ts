import { type Hunk, hunksOf } from '../../diff/sequence/hunks.js';
import { BASE, type Both, both, OURS, opposite, SIDES, type Side, THEIRS, type Three, three } from '../versions.js';

/** A stretch of the base's tokens that one side or both have changed, and what each version has there. */
export interface Region {
  readonly hunks: Both<Hunk[]>;
  readonly starts: Three<number>;
  readonly ends: Three<number>;
}

/** Whether a hunk is so near the other side's previous hunk that they form one region. Hunks that touch always do. */
export type AreNear = (last: Hunk, next: Hunk, nextSide: Side) => boolean;

/** The three-way comparison of lists of words or lines. */
export function regionsOf(tokens: Three<readonly string[]>, areNear: AreNear = () => false): Region[] {
  const changes = SIDES.flatMap((side) => slid(tokens[BASE], tokens[side]).map((hunk) => ({ side, hunk })));
  const regions: Region[] = [];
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
export function fullerSide(tokens: Three<readonly string[]>, region?: Region): Side | undefined {
  const texts = both((side) => JSON.stringify(tokens[side].slice(region?.starts[side], region?.ends[side])));
  if (texts[OURS] === texts[THEIRS]) return OURS;
  const changes = both((side) => {
    const hunks = region?.hunks[side] ?? slid(tokens[BASE], tokens[side]);
    return new Set(
      hunks.map((at) => [at.oldStart, at.oldEnd, ...tokens[side].slice(at.newStart, at.newEnd)].join('\0')),
    );
  });
  return SIDES.find((side) => [...changes[opposite(side)]].every((change) => changes[side].has(change)));
}

/**
 * Merges by lines, for comments, attributes and the DOCTYPE. Undefined if the sides change the same line or adjacent
 * lines. With `isList`, lines that both sides add at the same point are all kept.
 */
export function mergedLines(texts: Three<string>, { isList = false, lineEnd = /(?<=\n)/ } = {}): string | undefined {
  const lines = three((version) => texts[version].split(lineEnd));
  let [merged, done] = ['', 0];
  for (const region of regionsOf(lines)) {
    const { starts, ends } = region;
    const side = fullerSide(lines, region);
    if (side === undefined && !(isList && starts[BASE] === ends[BASE])) return undefined;
    merged += lines[BASE].slice(done, starts[BASE]).join('');
    for (const each of side === undefined ? SIDES : [side])
      merged += lines[each].slice(starts[each], ends[each]).join('');
    done = region.ends[BASE];
  }
  return merged + lines[BASE].slice(done).join('');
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
