import { Assignment, NONE } from '../../diff/assignment.js';
import { complete, keysOf } from '../../diff/compare.js';
import { isStated } from '../../diff/identity/infer.js';
import { openGaps, splitByOrder } from '../../diff/match/gaps.js';
import { areAlike, profileOf } from '../../diff/match/similarity.js';
import { project } from '../../diff/rules/projection.js';
import { sharingRareWord } from '../../diff/search/by-words.js';
import { WordIndex } from '../../diff/search/word-index.js';
import { Sureness } from '../../diff/sureness.js';
import type { MergeOptions } from '../../types/options.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { xpathOptionsOf } from '../../xpath-eval/options.js';
import { BASE, both, OURS, THEIRS, type Three, three, type Version } from '../versions.js';
import { alignChildren } from './align.js';
import { Classes, childNodes } from './classes.js';
import { doubtfulRows } from './columns.js';
import { joinAdditions } from './join.js';

/** Finds out which nodes of the three versions are the same node. Indentation is ignored. */
export function classesOf(parsed: Three<Tree>, given: MergeOptions): Classes {
  const options = { ...xpathOptionsOf(given), keys: given.keys, unordered: given.unordered, ignoreWhitespace: true };
  const trees = three((version) => project(parsed[version], [parsed[BASE], parsed[OURS], parsed[THEIRS]], options));
  const hasBase = trees[BASE].count > 1;
  // Keys are inferred from the versions in an order that does not depend on which side is called ours.
  const sides: Version[] = trees[OURS].hashes[0] <= trees[THEIRS].hashes[0] ? [OURS, THEIRS] : [THEIRS, OURS];
  const order: Version[] = hasBase ? [BASE, ...sides] : [...sides, BASE];
  const ordered = order.map((version) => trees[version]);
  const allKeys = keysOf(ordered, options);
  const keys = three((version) => allKeys[order.indexOf(version)]);
  const matches = both((side) => new Assignment(keys[BASE], keys[side]));
  if (hasBase) for (const match of matches) complete(match, options);
  const doubtful = doubtfulRows(matches);
  const successors = both((side) => keepSurePairs(matches[side], doubtful));
  const classes = new Classes(keys, matches, successors);
  joinAdditions(classes);
  return classes;
}

/**
 * Unpairs each guess, from the top down, so that it counts as a removal and an addition. Returns the successors (see
 * `Classes`).
 */
function keepSurePairs(match: Assignment, doubtful: ReadonlySet<number>): Map<number, number> {
  const { before } = match;
  const sureness = new Sureness(match);
  const successors = new Map<number, number>();
  for (let x = 0; x < before.count; x = match.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
    if (match.isIdentical(x) || before.size(x) === 1) continue;
    const isPaired = match.newOf(x) !== NONE;
    const replaced = isPaired ? alignChildren(match, x) : [];
    const unsure = childNodes(before, x).filter(
      (child) => match.newOf(child) !== NONE && (doubtful.has(child) || !sureness.isSure(child)),
    );
    const guesses = new Map(unsure.map((child) => [child, match.newOf(child)]));
    for (const child of unsure) match.release(child);
    if (!isPaired) continue;
    // A child that seemed reordered only relative to a guess now stays.
    for (const child of splitByOrder(match, x).staying) match.markReordered(child, false);
    for (const [old, fresh] of [...replaced, ...successorsIn(match, x, guesses)]) successors.set(old, fresh);
  }
  return new Map([...lookalikesElsewhere(match), ...successors]);
}

/**
 * Each removed record, with an equal or similar one that was added under another parent. The two were too short to
 * pair, but the record may have moved.
 */
function lookalikesElsewhere(match: Assignment): [number, number][] {
  const { before, after, oldKeys } = match;
  const isRecord = (x: number): boolean =>
    before.kinds[x] === ELEMENT && before.size(x) > 1 && oldKeys.scheme(x).repeats;
  const olds = match.allFreeOld().filter(isRecord);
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
function* successorsIn(match: Assignment, x: number, guesses: Map<number, number>): Generator<[number, number]> {
  const { before, after, oldKeys, newKeys } = match;
  for (const { olds, news } of openGaps(match, x)) {
    const areElements = before.kinds[olds[0]] === ELEMENT && after.kinds[news[0]] === ELEMENT;
    if (areElements && olds.length + news.length === 2 && !oldKeys.scheme(olds[0]).repeats) yield [olds[0], news[0]];
    const inGap = new Set(news);
    for (const old of olds) if (inGap.has(guesses.get(old) ?? NONE)) yield [old, guesses.get(old) as number];
  }
  // A guess outside its gap still counts, unless its key differs too.
  for (const guess of guesses) if (match.compareKeys(...guess) !== 'different') yield guess;
  const byKey = new Map(match.freeNew(match.newOf(x)).map((y) => [newKeys.hash(y, newKeys.likeliest(y)), y]));
  byKey.delete(0);
  for (const old of byKey.size > 0 ? match.freeOld(x) : []) {
    const namesake = byKey.get(oldKeys.hash(old, oldKeys.likeliest(old)));
    if (namesake !== undefined) yield [old, namesake];
  }
}
