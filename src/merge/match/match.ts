import { Assignment, NONE } from '../../diff/assignment.js';
import { complete, keysOf } from '../../diff/compare.js';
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
import { Classes, childNodes } from './classes.js';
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
  const successors = both((side) => keepSurePairs(matches[side]));
  const classes = new Classes(keys, matches, successors);
  joinAdditions(classes);
  return classes;
}

/**
 * Unpairs each guess, from the top down, so that it counts as a removal and an addition. Returns the successors (see
 * `Classes`).
 */
function keepSurePairs(match: Assignment): Map<number, number> {
  const { before } = match;
  const sureness = new Sureness(match);
  const successors = new Map<number, number>();
  for (let x = 0; x < before.count; x = match.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
    if (match.isIdentical(x) || before.size(x) === 1) continue;
    const isPaired = match.newOf(x) !== NONE;
    if (isPaired) alignTwins(match, x);
    const unsure = childNodes(before, x).filter((child) => match.newOf(child) !== NONE && !sureness.isSure(child));
    const guesses = new Map(unsure.map((child) => [child, match.newOf(child)]));
    for (const child of unsure) match.release(child);
    if (!isPaired) continue;
    // A child that seemed reordered only relative to a guess now stays.
    if (unsure.length > 0) for (const child of splitByOrder(match, x).staying) match.markReordered(child, false);
    for (const [old, fresh] of successorsIn(match, x, guesses)) successors.set(old, fresh);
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
  const twins = new Map(news.map((y) => [after.hashes[y], y]));
  const oldWords = olds.map((x) => profileOf(before, x));
  const [oldIndex, newIndex] = [new WordIndex(oldWords), new WordIndex(news.map((y) => profileOf(after, y)))];
  // In a short list, an edited field can pass for the key by chance. So only a key such as `id` rules out a move.
  const isOtherRecord = (x: number, y: number): boolean =>
    match.compareKeys(x, y) === 'different' && ['declared', 'customary'].includes(oldKeys.of(x)?.evidence ?? '');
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

/**
 * From `<t/><t/>` to `<t/>`, either twin may be the one removed. This makes the removed or added twin always the last,
 * so that the same change on both sides is made only once.
 */
function alignTwins(match: Assignment, x: number): void {
  const { before, after } = match;
  const align = (tree: Tree, parent: number, partnerOf: (node: number) => number): void => {
    const inOrder = (own: number, partner: number): [number, number] =>
      tree === before ? [own, partner] : [partner, own];
    const isKept = (node: number): boolean => {
      const [old] = inOrder(node, partnerOf(node));
      return match.stays(old) && match.isIdentical(old);
    };
    const isFree = (top: number): boolean =>
      tree.kinds.subarray(top, tree.subtreeEnds[top]).every((_, at) => partnerOf(top + at) === NONE);
    for (const twins of runsOfTwins(tree, parent)) {
      if (twins.every(isKept) || !twins.every((twin) => isKept(twin) || isFree(twin))) continue;
      const kept = twins.filter(isKept);
      const partners = kept.map(partnerOf);
      for (const [at, twin] of kept.entries()) match.release(inOrder(twin, partners[at])[0]);
      for (const [at, partner] of partners.entries()) match.pinIdentical(...inOrder(twins[at], partner));
    }
  };
  align(before, x, (node) => match.newOf(node));
  align(after, match.newOf(x), (node) => match.oldOf(node));
}

function runsOfTwins(tree: Tree, parent: number): number[][] {
  const children = tree.children(parent);
  const runs: number[][] = [];
  for (let start = 0, end = 1; start < children.length; start = end++) {
    while (end < children.length && tree.hashes[children[end]] === tree.hashes[children[start]]) end++;
    if (end - start > 1) runs.push(children.slice(start, end));
  }
  return runs;
}
