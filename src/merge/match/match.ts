import { Assignment } from '../../diff/assignment.js';
import { complete, keysOf } from '../../diff/matcher.js';
import { Rules } from '../../diff/rules/rules.js';
import { surePairsOf } from '../../diff/sure-pairs.js';
import type { MergeOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';
import { xpathOptionsOf } from '../../xpath-eval/options.js';
import { BASE, both, inFixedOrder, OURS, THEIRS, type Three, three, type Version } from '../versions.js';
import { Classes } from './classes.js';
import { doubtfulRows } from './columns.js';
import { joinAdditions } from './join.js';
import { successorsOf } from './successors.js';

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
