import { ELEMENT } from '../../xml/tree/columns.js';
import type { Assignment } from '../assignment.js';
import { openGaps } from '../match/gaps.js';
import { commonWeight, type Profile, profileOf, weightAmong, weightOf } from '../sequence/similarity.js';
import type { Pair } from '../sequence/unique-pairs.js';
import { WordIndex } from '../sequence/word-index.js';
import { bestMatching, type Offer, UNMATCHED } from './best-matching.js';

// Pairs free siblings by the words in their values. Each old element is offered the new ones of its name with which it
// shares a rare word. A pair is worth its share of words in common, where a word weighs less the more siblings have it.
// The best total wins, so `Call the garage tomorrow` goes to `Call the garage today` wherever `Buy milk` stands.

/**
 * A word that more siblings than this contain proposes no pair. A higher limit would find weaker pairs, at more cost.
 */
const RARE = 6;
/** An old element keeps its best few offers, which bounds the search's work. */
const MOST_OFFERS = 4;
/**
 * The least share of words for two elements in the same gap. Weaker pairs are left to `recover`, which goes by order.
 */
const LEAST_IN_PLACE = 0.35;
/** The least share for a pair that would be a move, or whose keys differ. */
const LEAST_OTHERWISE = 0.5;
/** A bonus for a pair in the same gap, so that a move needs better evidence. */
const IN_PLACE = 0.3;
/** Breaks ties in favour of the same order. */
const SAME_ORDER = 1e-6;

/** The best pairs among the free child elements of `x` and its partner. */
export function pairByWords(assignment: Assignment, x: number, onState: () => void): Pair[] {
  const { before, after } = assignment;
  const olds = assignment.freeOld(x).filter((old) => before.kinds[old] === ELEMENT);
  const news =
    olds.length > 0 ? assignment.freeNew(assignment.newOf(x)).filter((fresh) => after.kinds[fresh] === ELEMENT) : [];
  if (news.length === 0) return [];
  const oldWords = olds.map((old) => profileOf(before, old));
  const newWords = news.map((fresh) => profileOf(after, fresh));
  const [oldIndex, newIndex] = [new WordIndex(oldWords), new WordIndex(newWords)];
  const rarity = (word: number): number => weightAmong(Math.max(oldIndex.count(word), newIndex.count(word)), word);
  const isInPlace = placeTest(assignment, x);
  const oldWeights: number[] = new Array(olds.length);
  const newWeights: number[] = new Array(news.length);

  const offerFor = (row: number, column: number): Offer | [] => {
    const old = olds[row];
    const fresh = news[column];
    if (!assignment.sameLabel(old, fresh) || !assignment.mayPair(old, fresh)) return [];
    oldWeights[row] ??= weightOf(oldWords[row], rarity);
    newWeights[column] ??= weightOf(newWords[column], rarity);
    const common = commonWeight(oldWords[row], newWords[column], rarity);
    const share = (2 * common) / (oldWeights[row] + newWeights[column]);
    if (share < LEAST_IN_PLACE) return [];
    const inPlace = isInPlace(old, fresh);
    const clash = assignment.compareKeys(old, fresh) === 'different';
    if (share < LEAST_OTHERWISE && (!inPlace || clash)) return [];
    if (clash && !inPlace && hasOnlyItsKey(assignment, old)) return [];
    const disorder = (row / olds.length - column / news.length) ** 2;
    return { column, gain: share + (inPlace ? IN_PLACE : 0) - SAME_ORDER * disorder };
  };
  const offers = oldWords.map((words, row) =>
    [...sharingRareWord(words, oldIndex, newIndex)]
      .flatMap((column) => offerFor(row, column))
      .sort((a, b) => b.gain - a.gain)
      .slice(0, MOST_OFFERS),
  );
  const columns = bestMatching(offers, news.length, onState);
  return olds.flatMap((old, row): Pair[] => (columns[row] === UNMATCHED ? [] : [[old, news[columns[row]]]]));
}

/** The indexes of the new profiles that have one of `words`, counting only words that are rare in both versions. */
export function sharingRareWord(words: Profile, oldIndex: WordIndex, newIndex: WordIndex): Set<number> {
  const columns = new Set<number>();
  for (let at = 0; at < words.length && columns.size < RARE * MOST_OFFERS; at++) {
    const count = newIndex.count(words[at]);
    if (count > 0 && count <= RARE && oldIndex.count(words[at]) <= RARE) newIndex.addOwners(words[at], columns);
  }
  return columns;
}

/**
 * A test of whether an old and a new free child lie in the same gap. If the gap has equally many children in both
 * versions, each was probably edited in place, so the two must also have the same index.
 */
function placeTest(assignment: Assignment, x: number): (old: number, fresh: number) => boolean {
  const ranges = new Map<number, readonly [first: number, last: number]>();
  for (const { olds, news } of openGaps(assignment, x)) {
    const whole = [news[0], news[news.length - 1]] as const;
    for (const [at, old] of olds.entries()) ranges.set(old, olds.length === news.length ? [news[at], news[at]] : whole);
  }
  return (old, fresh) => {
    const [first, last] = ranges.get(old) ?? [0, 0];
    return fresh >= first && fresh <= last;
  };
}

/**
 * Whether an element holds at most one value. It can then share only words of its key, as `src/util.c` and
 * `src/cache.c` do, and that is no evidence.
 */
function hasOnlyItsKey({ before }: Assignment, element: number): boolean {
  return before.size(element) <= 2;
}
