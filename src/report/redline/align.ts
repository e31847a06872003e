import { NONE } from '../../diff/assignment.js';
import { heaviestIncreasing } from '../../diff/sequence/align.js';
import { hunksOf } from '../../diff/sequence/hunks.js';
import { wordsOf } from '../../diff/sequence/tokens.js';

/** Two paragraphs are versions of one if they share this much of their words. Less would mark words all over both. */
const LEAST_ALIKE = 0.4;
const FEW_WORDS = 8;
/** How many paragraphs on each side of its own place are tried as a paragraph's new version. */
const REACH = 25;

/** A paragraph, a table, a row or a column. Two with the same `name` are alike, even if all their figures differ. */
export interface Worded {
  readonly words: string;
  readonly name?: string;
  readonly kind?: string;
}

export type Versions<Item> = readonly [old: Item | undefined, fresh: Item | undefined];

/** Aligns by words and not by the tree, so that a paragraph is found again whatever became of the markup around it. */
export function aligned<Item extends Worded>(olds: readonly Item[], news: readonly Item[]): Versions<Item>[] {
  const pairs: Versions<Item>[] = [];
  let [old, fresh] = [0, 0];
  const keepUpTo = (end: number): void => {
    for (; old < end; old++, fresh++) pairs.push([olds[old], news[fresh]]);
  };
  const dropUpTo = (oldEnd: number, newEnd: number): void => {
    for (; old < oldEnd; old++) pairs.push([olds[old], undefined]);
    for (; fresh < newEnd; fresh++) pairs.push([undefined, news[fresh]]);
  };
  const wordsIn = (items: readonly Item[]): string[] => items.map(({ words }) => words);
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksOf(wordsIn(olds), wordsIn(news))) {
    keepUpTo(oldStart);
    for (const [x, y] of alike(olds.slice(oldStart, oldEnd), news.slice(newStart, newEnd))) {
      dropUpTo(oldStart + x, newStart + y);
      keepUpTo(old + 1);
    }
    dropUpTo(oldEnd, newEnd);
  }
  keepUpTo(olds.length);
  return pairs;
}

/** The indexes of the old and new items that are versions of one another, in order. */
function alike(olds: readonly Worded[], news: readonly Worded[]): [number, number][] {
  if (olds.length === 0 || news.length === 0) return [];
  const [oldWords, newWords] = [olds, news].map((items) =>
    items.map(({ words }) => new Set(wordsOf(words.toLowerCase()).filter((word) => /[\p{L}\p{N}]/u.test(word)))),
  );
  // A title or a cell that is replaced has too few words to tell.
  const isShort = olds.length + news.length === 2 && oldWords[0].size + newWords[0].size <= FEW_WORDS;
  if (isShort && olds[0].kind === news[0].kind) return [[0, 0]];
  /** By new item, the old one that likes it best. */
  const best = new Map<number, { x: number; likeness: number }>();
  for (const [x, words] of oldWords.entries()) {
    const place = Math.floor((x * news.length) / olds.length);
    let [y, likeness] = [NONE, LEAST_ALIKE];
    for (let at = Math.max(0, place - REACH); at <= place + REACH && at < news.length; at++) {
      if (olds[x].kind !== news[at].kind) continue;
      let common = 0;
      for (const word of words) if (newWords[at].has(word)) common++;
      const byName = Number(Boolean(olds[x].name) && olds[x].name === news[at].name);
      const own = byName + (2 * common) / (words.size + newWords[at].size) - 2 * Math.abs(at - place) * Number.EPSILON;
      if (own > likeness) [y, likeness] = [at, own];
    }
    if (y !== NONE && likeness > (best.get(y)?.likeness ?? 0)) best.set(y, { x, likeness });
  }
  const candidates = [...best].sort(([a], [b]) => a - b);
  const chosen = heaviestIncreasing(
    candidates.map(([, { x }]) => x),
    (at) => candidates[at][1].likeness,
  );
  return candidates.flatMap(([y, { x }], at) => (chosen[at] ? [[x, y]] : []));
}
