import { lazily } from '../platform/optional.js';
import type { MatchOptions } from '../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { sameDocument } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { CommonNames } from './ids/common.js';
import { type Match, match } from './matcher.js';
import { excused, type Projecting } from './rules/excuse.js';
import { warnOfIdleRules } from './rules/idle.js';
import { Rules } from './rules/rules.js';

/** Two documents, matched. */
export interface Comparison extends Match {
  readonly equal: boolean;
  readonly options: MatchOptions;
  readonly rules: Rules;
  readonly names?: CommonNames;
}

/** What counts of two documents. */
export interface Projections {
  readonly before: Tree;
  readonly after: Tree;
  readonly equal: boolean;
  /** With the option `ids`. */
  readonly names?: CommonNames;
}

/** The nodes are matched when that is first needed, since `equal` alone does not need it. */
export function compare(oldTree: Tree, newTree: Tree, options: MatchOptions): Comparison {
  const rules = new Rules(options, [oldTree, newTree]);
  const { before, after, equal, names } = projectBoth(oldTree, newTree, rules);
  const matched = lazily(() => match(before, after, options, (known) => names?.seed(known)));
  // With these options matching can throw, warn or trace. That must happen in this call, so match at once.
  if (Object.keys(options.keys ?? {}).length > 0 || options.unordered || options.exact || options.trace) matched();
  warnOfIdleRules([oldTree, newTree], options);
  return {
    equal,
    options,
    rules,
    names,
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

/**
 * Adding an ignore rule must never make equal documents differ, yet it could: where order is ignored,
 * `ignore: ['//a[1]']` may drop a different element from each, and dropping a comment joins the texts around it. So if
 * the projections differ, they are tried again with fewer rules.
 */
export function projectBoth(oldTree: Tree, newTree: Tree, rules: Rules): Projections {
  const projections = projectUnder(oldTree, newTree, rules);
  for (const fewer of projections.equal ? [] : fewerRules(oldTree, newTree, rules)) {
    const unfiltered = projectUnder(oldTree, newTree, fewer);
    if (unfiltered.equal) return unfiltered;
  }
  return projections;
}

function projectUnder(oldTree: Tree, newTree: Tree, rules: Rules): Projections {
  const names = rules.options.ids?.length ? new CommonNames(oldTree, newTree, rules) : undefined;
  const adjustments = names?.adjustments() ?? [];
  const [projectOld, projectNew] = [oldTree, newTree].map(
    (tree, at): Projecting =>
      (override) =>
        rules.project(tree, override ? { ...adjustments[at], override } : adjustments[at]),
  );
  const [before, after] = excused(projectOld, projectNew, rules.options);
  return { before, after, equal: sameDocument(before, after), names };
}

/** The sets of fewer rules under which two documents could be equal. */
function fewerRules(oldTree: Tree, newTree: Tree, rules: Rules): Rules[] {
  const { ignore, split, textOnly, normalizeSpace, ignoreComments, unordered, ids } = rules.options;
  const isUsed = (xpaths: readonly string[] | undefined): boolean =>
    [oldTree, newTree].some((tree) => rules.select(tree, xpaths).length > 0);
  // Without `textOnly`, `normalizeSpace` would trim the spaces between the words of `Press <b>Save</b> now`.
  const inside = { split: [], textOnly: normalizeSpace ? textOnly : [] };
  const changes: MatchOptions[] = [
    ...(isUsed(ignore) ? [{ ignore: [] }] : []),
    ...(isUsed(ids) && unordered ? [{ ids: [] }] : []),
    ...(isUsed(split) || (isUsed(textOnly) && !normalizeSpace) ? [inside] : []),
    ...(ignoreComments && unordered ? [{ ignoreComments: false }, { ignoreComments: false, ignore: [] }] : []),
  ];
  const mayBeEqual = ({ options }: Rules): boolean =>
    isUsed(options.ignore) || isUsed(options.textOnly) || countNamed(oldTree) === countNamed(newTree);
  return changes.map((each) => rules.silent().with(each)).filter(mayBeEqual);
}

/** Only an XPath rule can leave out an element or an attribute. */
function countNamed({ kinds, count }: Tree): number {
  let named = 0;
  for (let node = 0; node < count; node++) if (kinds[node] === ELEMENT || kinds[node] === ATTRIBUTE) named++;
  return named;
}
