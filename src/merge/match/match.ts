import { Assignment, NONE } from '../../diff/assignment.js';
import { isStated } from '../../diff/identity/scheme.js';
import { openGaps } from '../../diff/match/gaps.js';
import { complete, keysOf } from '../../diff/matcher.js';
import { Rules } from '../../diff/rules/rules.js';
import type { SurePairs } from '../../diff/sure-pairs.js';
import { surePairsOf } from '../../diff/sure-pairs.js';
import type { MergeOptions } from '../../types/options.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { xpathOptionsOf } from '../../xpath-eval/options.js';
import { BASE, both, inFixedOrder, OURS, THEIRS, type Three, three, type Version } from '../versions.js';
import { Classes } from './classes.js';
import { doubtfulRows } from './columns.js';
import { joinAdditions } from './join.js';

/** Finds out which nodes of the three versions are the same node. Indentation is ignored. */
export function classesOf(parsed: Three<Tree>, given: MergeOptions): Classes {
  const options = { ...xpathOptionsOf(given), keys: given.keys, unordered: given.unordered, ignoreWhitespace: true };
  const rules = new Rules(options, [parsed[BASE], parsed[OURS], parsed[THEIRS]]);
  const trees = three((version) => rules.project(parsed[version]));
  const hasBase = trees[BASE].count > 1;
  const sides = inFixedOrder(trees);
  const order: Version[] = hasBase ? [BASE, ...sides] : [...sides, BASE];
  const ordered = order.map((version) => trees[version]);
  const allKeys = keysOf(ordered, options);
  const keys = three((version) => allKeys[order.indexOf(version)]);
  const matches = both((side) => new Assignment(keys[BASE], keys[side]));
  if (hasBase) for (const match of matches) complete(match, options);
  const doubtful = doubtfulRows(matches);
  const sorted = both((side) => surePairsOf(matches[side], doubtful));
  const classes = new Classes(
    keys,
    both((side) => sorted[side].sure),
    both((side) => successorsOf(sorted[side])),
  );
  joinAdditions(classes);
  return classes;
}

/**
 * Maps each base node that counts as removed to its *successor*, if it has one: a new node that may be an edit of it.
 * Likelier successors are set later, and so override.
 */
function successorsOf({ sure, guesses, sureness }: SurePairs): Map<number, number> {
  const { before, after, oldKeys, newKeys } = sure;
  const successors = new Map<number, number>();
  const removed = sure.allFreeOld();
  // An element such as `<gap size="2"/>` may have moved to another parent, although it is too small to show that.
  for (const x of removed.filter((each) => before.kinds[each] === ELEMENT && before.size(each) > 1)) {
    const lookalike = sureness
      .contestAcross(x)
      ?.likest(
        x,
        (y) =>
          sure.oldOf(y) === NONE &&
          !sure.areSiblings(x, y) &&
          !(isStated(oldKeys.of(x)) && sure.compareKeys(x, y) === 'different'),
      );
    if (lookalike !== undefined) successors.set(x, lookalike);
  }
  for (const parent of new Set(removed.map((x) => before.parents[x]))) {
    if (sure.newOf(parent) === NONE) continue;
    for (const [x, y] of sureness.rowOf(parent)) if (sure.bothFree(x, y)) successors.set(x, y);
    for (const { olds, news } of openGaps(sure, parent)) {
      const areElements = before.kinds[olds[0]] === ELEMENT && after.kinds[news[0]] === ELEMENT;
      if (areElements && olds.length + news.length === 2 && !oldKeys.repeats(olds[0])) successors.set(olds[0], news[0]);
    }
    for (const x of sure.freeOld(parent)) if (guesses.has(x)) successors.set(x, guesses.get(x) as number);
    // Whatever else differs, a record cannot come back beside one that has taken its `id`.
    const holders = new Map(sure.freeNew(sure.newOf(parent)).map((y) => [newKeys.hash(y), y]));
    for (const x of sure.freeOld(parent)) {
      const holder = isStated(oldKeys.of(x)) ? holders.get(oldKeys.hash(x)) : undefined;
      if (holder !== undefined) successors.set(x, holder);
    }
  }
  return successors;
}
