import { isExpectation } from '../base/expectation.js';
import { lazily } from '../platform/optional.js';
import type { MatchOptions } from '../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { sameDocument } from '../xml/tree/equal.js';
import { Tree } from '../xml/tree/tree.js';
import type { Assignment } from './assignment.js';
import { Embedded } from './embedded/embedded.js';
import { Fit } from './expect/fit.js';
import { NearestMiss } from './expect/miss.js';
import { CommonNames } from './ids/common.js';
import { keysOf } from './matcher.js';
import { excused, type Projecting } from './rules/excuse.js';
import type { Adjustments } from './rules/projection.js';
import type { Rules } from './rules/rules.js';
import { type Excuser, excuserFor } from './rules/values.js';

/** What counts of two documents, and the verdict on them. */
export interface Projections {
  readonly before: Tree;
  readonly after: Tree;
  readonly equal: boolean;
  /** The first two of their documents are the old and the new one. */
  readonly rules: Rules;
  /** Makes the pairs that the rules have found already. */
  readonly seed?: ((assignment: Assignment) => void) | undefined;
  readonly names?: CommonNames | undefined;
  readonly embedded?: Embedded | undefined;
}

/**
 * Adding an ignore rule must never make equal documents differ, yet it could: where order is ignored,
 * `ignore: ['//a[1]']` may drop a different element from each, and dropping a comment joins the texts around it. So if
 * the projections differ, they are tried again with fewer rules.
 */
export function projectBoth(oldTree: Tree, newTree: Tree, rules: Rules): Projections {
  const projections = projectUnder(oldTree, newTree, rules);
  for (const fewer of projections.equal ? [] : fewerRules(oldTree, newTree, projections.rules)) {
    const unfiltered = projectUnder(oldTree, newTree, fewer);
    if (unfiltered.equal) return unfiltered;
  }
  return projections;
}

/** The rules that must see both documents replace some values by codes first. Those that judge pairs come last. */
function projectUnder(oldTree: Tree, newTree: Tree, given: Rules): Projections {
  const { options } = given;
  const embedded = options.embedded?.length ? new Embedded([oldTree, newTree], given) : undefined;
  const rules = embedded?.rules ?? given;
  const names = options.ids?.length ? new CommonNames(oldTree, newTree, rules) : undefined;
  const named = names?.renaming.values();
  const values = ([0, 1] as const).map((side) =>
    embedded ? new Map([...(named?.[side] ?? []), ...embedded.values(side)]) : named?.[side],
  );
  const project = (side: number, more?: Adjustments): Tree =>
    rules.project([oldTree, newTree][side], more || values[side] ? { values: values[side], ...more } : undefined);
  let [before, after] = [project(0), project(1)];
  const excuser = excuserFor(before, after, options, embedded && innerExcuser(before, after, embedded));
  if (isExpectation(options)) {
    const fit = new Fit(before, after, options, excuser);
    const equal = before.doctype === after.doctype && fit.fits(0, 0);
    const miss = new NearestMiss(
      fit,
      lazily(() => keysOf([fit.before, fit.after], options)),
    );
    before = project(0, { without: miss.without[0], values: new Map([...(values[0] ?? []), ...miss.unfilled]) });
    after = project(1, { without: miss.without[1] });
    return { before, after, equal, rules, seed: (assignment) => miss.seed(assignment), names, embedded };
  }
  const projecting = [0, 1].map(
    (side): Projecting =>
      (override) =>
        project(side, { override }),
  );
  if (excuser) [before, after] = excused([before, after], projecting, excuser, options);
  return {
    before,
    after,
    equal: sameDocument(before, after),
    rules,
    seed: names && ((assignment) => names.renaming.seed(assignment)),
    names,
    embedded,
  };
}

/** Two inner documents with different codes may still be equal, by the rules that judge pairs. */
function innerExcuser(before: Tree, after: Tree, embedded: Embedded): Excuser {
  const xmlAt = (side: 0 | 1, node: number): Tree | undefined => {
    const inner = embedded.at(side, [before, after][side].origin(node));
    return inner instanceof Tree && !embedded.isIgnored(inner) ? inner : undefined;
  };
  return {
    mayExcuse: (x) => xmlAt(0, x) !== undefined,
    excuses(x, y) {
      const [old, fresh] = [xmlAt(0, x), xmlAt(1, y)];
      return old !== undefined && fresh !== undefined && projectBoth(old, fresh, embedded.rulesFor(old, fresh)).equal;
    },
  };
}

/** The sets of fewer rules under which two documents could be equal. */
function fewerRules(oldTree: Tree, newTree: Tree, rules: Rules): Rules[] {
  const { ignore, split, textOnly, normalizeSpace, ignoreComments, unordered, ids, allowExtra } = rules.options;
  const isUsed = (xpaths: readonly string[] | undefined): boolean =>
    [oldTree, newTree].some((tree) => rules.select(tree, xpaths).length > 0);
  // Without `textOnly`, `normalizeSpace` would trim the spaces between the words of `Press <b>Save</b> now`.
  // And `allowExtra` would take the `<b>Not </b>` before `approved` for an extra.
  const needsText = normalizeSpace || allowExtra;
  const inside = { split: [], textOnly: needsText ? textOnly : [] };
  const changes: MatchOptions[] = [
    ...(isUsed(ignore) ? [{ ignore: [] }] : []),
    ...(isUsed(ids) && unordered ? [{ ids: [] }] : []),
    ...(isUsed(split) || (isUsed(textOnly) && !needsText) ? [inside] : []),
    ...(ignoreComments && unordered ? [{ ignoreComments: false }, { ignoreComments: false, ignore: [] }] : []),
  ];
  const mayBeEqual = ({ options }: Rules): boolean =>
    isExpectation(options) ||
    isUsed(options.ignore) ||
    isUsed(options.textOnly) ||
    countNamed(oldTree) === countNamed(newTree);
  return changes.map((each) => rules.silent().with(each)).filter(mayBeEqual);
}

/** Only an XPath rule can leave out an element or an attribute. */
function countNamed({ kinds, count }: Tree): number {
  let named = 0;
  for (let node = 0; node < count; node++) if (kinds[node] === ELEMENT || kinds[node] === ATTRIBUTE) named++;
  return named;
}
