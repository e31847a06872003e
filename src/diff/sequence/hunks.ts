import { diffArrays } from 'diff/lib/diff/array.js';
import { hashText } from '../../xml/tree/hash.js';
import { heaviestIncreasing } from './align.js';
import { UniqueHashes } from './unique-pairs.js';

/**
 * The old tokens from `oldStart` to before `oldEnd` are replaced by the new ones from `newStart` to before `newEnd`.
 */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** The search is quadratic in the number of edits. Past this many, the lists are cut up at tokens that are unique. */
const MOST_EDITS = 400;

/** How two lists of words or lines differ. Two hunks are joined if a single token that `isGlue` lies between them. */
export function hunksOf(olds: readonly string[], news: readonly string[], isGlue?: (token: string) => boolean): Hunk[] {
  const hunks: Hunk[] = [];
  const add = (hunk: Hunk): void => {
    const last = hunks.at(-1);
    const apart = last ? hunk.oldStart - last.oldEnd : Number.POSITIVE_INFINITY;
    if (last && (apart === 0 || (apart === 1 && isGlue?.(olds[last.oldEnd])))) {
      last.oldEnd = hunk.oldEnd;
      last.newEnd = hunk.newEnd;
    } else hunks.push(hunk);
  };
  const whole = { oldStart: 0, oldEnd: olds.length, newStart: 0, newEnd: news.length };
  if (refine(olds, news, whole, add)) return hunks;
  for (const part of cutAtUniqueTokens(olds, news)) if (!refine(olds, news, part, add)) add(part);
  return hunks;
}

/** Trims the equal ends off `part`, and adds the hunks within the rest. False if there are too many edits. */
function refine(olds: readonly string[], news: readonly string[], part: Hunk, add: (hunk: Hunk) => void): boolean {
  const hasBoth = (): boolean => part.oldStart < part.oldEnd && part.newStart < part.newEnd;
  for (; hasBoth() && olds[part.oldStart] === news[part.newStart]; part.newStart++) part.oldStart++;
  for (; hasBoth() && olds[part.oldEnd - 1] === news[part.newEnd - 1]; part.newEnd--) part.oldEnd--;
  const longer = Math.max(part.oldEnd - part.oldStart, part.newEnd - part.newStart);
  if (!hasBoth() || longer === 1) {
    if (longer > 0) add(part);
    return true;
  }
  const sides = [olds.slice(part.oldStart, part.oldEnd), news.slice(part.newStart, part.newEnd)] as const;
  const changes = diffArrays(...sides, { maxEditLength: MOST_EDITS });
  let { oldStart, newStart } = part;
  for (const { added, removed, count } of changes ?? []) {
    const [oldEnd, newEnd] = [oldStart + (added ? 0 : count), newStart + (removed ? 0 : count)];
    if (added || removed) add({ oldStart, oldEnd, newStart, newEnd });
    [oldStart, newStart] = [oldEnd, newEnd];
  }
  return changes !== undefined;
}

/**
 * Cuts both lists at the tokens that occur once in each and keep their order. Returns the stretches between the cuts.
 */
function cutAtUniqueTokens(olds: readonly string[], news: readonly string[]): Hunk[] {
  const table = new UniqueHashes();
  table.reset(olds.length);
  const hashes = olds.map(hashText);
  for (const [at, hash] of hashes.entries()) table.addOld(hash, at + 1);
  for (const [at, token] of news.entries()) table.addNew(hashText(token), at + 1);
  const newIndexes = hashes.map((hash) => table.onlyNew(hash) - 1);
  const unique = [...olds.keys()].filter((at) => news[newIndexes[at]] === olds[at]);
  const inOrder = heaviestIncreasing(
    unique.map((at) => newIndexes[at]),
    () => 1,
  );
  const cuts = unique.filter((_, at) => inOrder[at]);
  return [...cuts, olds.length].map((oldEnd, at) => ({
    oldStart: at === 0 ? 0 : cuts[at - 1] + 1,
    oldEnd,
    newStart: at === 0 ? 0 : newIndexes[cuts[at - 1]] + 1,
    newEnd: newIndexes[oldEnd] ?? news.length,
  }));
}
