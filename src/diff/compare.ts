import { lazily } from '../platform/optional.js';
import type { MatchOptions } from '../types/options.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Match, match } from './matcher.js';
import { type Projections, projectBoth } from './project-both.js';
import { warnOfIdleRules } from './rules/idle.js';
import { Rules } from './rules/rules.js';
import { type NodeChange, nodeChangesOf } from './walk.js';

/** Two documents, matched. */
export interface Comparison extends Match, Omit<Projections, 'before' | 'after' | 'seed'> {
  readonly options: MatchOptions;
}

/** The nodes are matched when that is first needed, since `equal` alone does not need it. */
export function compare(
  oldTree: Tree,
  newTree: Tree,
  options: MatchOptions,
  given = new Rules(options, [oldTree, newTree]),
): Comparison {
  const { before, after, seed, equal, rules, names, embedded } = projectBoth(oldTree, newTree, given);
  const matched = lazily(() => match(before, after, options, seed));
  // With these options matching can throw, warn or trace. That must happen in this call, so match at once.
  if (Object.keys(options.keys ?? {}).length > 0 || options.unordered || options.exact || options.trace) matched();
  warnOfIdleRules([oldTree, newTree, ...(embedded?.trees ?? [])], options);
  return {
    equal,
    options,
    // A retry with fewer rules must not change what the others mean for the patch.
    rules: rules.options === options ? rules : given.including(rules.all),
    names,
    embedded,
    get assignment() {
      return matched().assignment;
    },
    get relations() {
      return matched().relations;
    },
    get states() {
      return matched().states;
    },
  };
}

/** Every change, in the order of the new document. */
export function changesIn({ assignment, equal, options }: Comparison): NodeChange[] {
  const { before, after } = assignment;
  // Extra attributes and elements may need declarations of their own, anywhere above them.
  const isExtra = ({ x, y, prefix }: NodeChange): boolean =>
    prefix !== undefined && [undefined, after.scope(y).lookup(prefix)].includes(before.declarations(x).get(prefix));
  const changes = equal ? [] : nodeChangesOf(assignment);
  return options.allowExtra ? changes.filter((change) => !isExtra(change)) : changes;
}
