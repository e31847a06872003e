import { type Assignment, NONE } from '../../diff/assignment.js';
import { isStated } from '../../diff/identity/infer.js';
import { openGaps } from '../../diff/match/gaps.js';
import { sharingRareWord } from '../../diff/search/by-words.js';
import { areAlike, profileOf } from '../../diff/sequence/similarity.js';
import { WordIndex } from '../../diff/sequence/word-index.js';
import type { SurePairs } from '../../diff/sure-pairs.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';

/** Maps each base node that counts as removed to its *successor*, if it has one: a new node that may be an edit of it. */
export function successorsOf(pairs: SurePairs): Map<number, number> {
  const { sure } = pairs;
  const removed = sure.allFreeOld();
  const parents = [...new Set(removed.map((x) => sure.before.parents[x]))].filter((x) => sure.newOf(x) !== NONE);
  return new Map([...lookalikesElsewhere(sure, removed), ...parents.flatMap((x) => [...successorsIn(pairs, x)])]);
}

/**
 * Each removed record, with an equal or similar one that was added under another parent. The two were too short to
 * pair, but the record may have moved.
 */
function lookalikesElsewhere(match: Assignment, removed: readonly number[]): [number, number][] {
  const { before, after, oldKeys } = match;
  const isRecord = (x: number): boolean => before.kinds[x] === ELEMENT && before.size(x) > 1 && oldKeys.repeats(x);
  const olds = removed.filter(isRecord);
  if (olds.length === 0) return [];
  const labels = new Set(olds.map((x) => before.name(x).label));
  const news = match.allFreeNew().filter((y) => after.kinds[y] === ELEMENT && labels.has(after.name(y).label));
  if (news.length === 0) return [];
  const twins = new Map(news.map((y) => [after.hashes[y], y]));
  const oldWords = olds.map((x) => profileOf(before, x));
  const [oldIndex, newIndex] = [new WordIndex(oldWords), new WordIndex(news.map((y) => profileOf(after, y)))];
  const isOtherRecord = (x: number, y: number): boolean =>
    isStated(oldKeys.of(x)) && match.compareKeys(x, y) === 'different';
  const mayBe = (x: number, y: number): boolean =>
    !match.areSiblings(x, y) && match.sameLabel(x, y) && !isOtherRecord(x, y) && areAlike(before, x, after, y);
  return olds.flatMap((x, at) => {
    const offered = Array.from(sharingRareWord(oldWords[at], oldIndex, newIndex), (column) => news[column]);
    const lookalike = twins.get(before.hashes[x]) ?? offered.find((y) => mayBe(x, y));
    return lookalike === undefined ? [] : [[x, lookalike]];
  });
}

/**
 * The removed children of `x`, each with a new node that may be an edit of it. Likelier pairs come later, and so
 * override.
 */
function* successorsIn({ sure: match, guesses, sureness }: SurePairs, x: number): Generator<[number, number]> {
  const { before, after, oldKeys, newKeys } = match;
  const removed = match.freeOld(x).filter((old) => before.kinds[old] !== TEXT);
  if (removed.length === 0) return;
  for (const [old, fresh] of sureness.rowOf(x)) if (match.bothFree(old, fresh)) yield [old, fresh];
  for (const { olds, news } of openGaps(match, x)) {
    const areElements = before.kinds[olds[0]] === ELEMENT && after.kinds[news[0]] === ELEMENT;
    if (areElements && olds.length + news.length === 2 && !oldKeys.repeats(olds[0])) yield [olds[0], news[0]];
    const inGap = new Set(news);
    for (const old of olds) if (inGap.has(guesses.get(old) ?? NONE)) yield [old, guesses.get(old) as number];
  }
  // A guess outside its gap still counts, unless its key differs too.
  for (const old of removed) {
    const guess = guesses.get(old);
    if (guess !== undefined && match.compareKeys(old, guess) !== 'different') yield [old, guess];
  }
  const byKey = new Map(match.freeNew(match.newOf(x)).map((y) => [newKeys.hash(y), y]));
  byKey.delete(0);
  for (const old of removed) {
    const namesake = byKey.get(oldKeys.hash(old));
    if (namesake !== undefined) yield [old, namesake];
  }
}
