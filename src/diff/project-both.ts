import { isExpectation } from '../options/expecting.js';
import { isInUse } from '../options/table.js';
import { lazily } from '../platform/optional.js';
import type { MatchOptions } from '../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { sameDocument } from '../xml/tree/equal.js';
import { Tree } from '../xml/tree/tree.js';
import type { Assignment } from './assignment.js';
import { Embedded, type Inner } from './embedded/embedded.js';
import { meets } from './embedded/json.js';
import { Expectation } from './expect/expectation.js';
import { NearestMiss } from './expect/miss.js';
import { placeholderReader } from './expect/placeholders.js';
import { CommonNames } from './ids/common.js';
import { linksOf } from './ids/links.js';
import { keysOf } from './matcher.js';
import { excused, type Projecting } from './rules/agreement.js';
import type { Adjustments } from './rules/projection.js';
import type { Asked, Rules } from './rules/rules.js';
import { type Excuser, excuserFor } from './rules/values.js';

/** What counts of two documents, and whether that is the same. */
export interface Projections {
  readonly before: Tree;
  readonly after: Tree;
  readonly equal: boolean;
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
export function projectBoth(oldTree: Tree, newTree: Tree, rules: Rules, onWarning?: Asked['onWarning']): Projections {
  const projections = projectUnder(oldTree, newTree, rules, onWarning);
  for (const fewer of projections.equal ? [] : fewerRules(oldTree, newTree, projections.embedded?.rules ?? rules)) {
    const unfiltered = projectUnder(oldTree, newTree, fewer);
    if (unfiltered.equal) return unfiltered;
  }
  return projections;
}

/**
 * The rules apply in this order:
 *
 * 1. `embedded` reads the documents that are in values.
 * 2. `ids` finds out which old and new names stand for one record. It sees every record, even an ignored one.
 * 3. Each name, and each embedded document, is replaced by a code that is equal in both versions if it means the same.
 * 4. Each document is projected: what is ignored is dropped, and values get their normal forms.
 * 5. The rules that judge a pair of values excuse it: `tolerance`, `sameValue`, `placeholders` and `allowExtra`.
 *
 * `only` comes after all of these, and filters the changes.
 */
function projectUnder(oldTree: Tree, newTree: Tree, given: Rules, onWarning?: Asked['onWarning']): Projections {
  const { options } = given;
  const embedded = options.embedded?.length ? new Embedded([oldTree, newTree], given, onWarning) : undefined;
  const rules = embedded?.rules ?? given;
  const names = options.ids?.length
    ? new CommonNames(linksOf([oldTree, newTree], rules, onWarning, embedded?.mayRefer()), rules, onWarning)
    : undefined;
  if (names) embedded?.rename(names.translation(true).valueAt);
  const named = names?.renaming.values();
  const values = ([0, 1] as const).map((side) =>
    embedded ? new Map([...(named?.[side] ?? []), ...embedded.values(side)]) : named?.[side],
  );
  const project = (side: number, more?: Adjustments): Tree =>
    rules.project([oldTree, newTree][side], more || values[side] ? { values: values[side], ...more } : undefined);
  let [before, after] = [project(0), project(1)];
  const excuser = excuserFor(before, after, options, embedded && innerExcuser(before, after, embedded));
  if (isExpectation(options)) {
    const expectation = new Expectation(before, after, rules, excuser);
    const equal = before.doctype === after.doctype && expectation.meets(0, 0);
    const miss = new NearestMiss(
      expectation,
      lazily(() => keysOf([expectation.before, expectation.after], options)),
    );
    before = project(0, { without: miss.without[0], values: new Map([...(values[0] ?? []), ...miss.unfilled]) });
    after = project(1, { without: miss.without[1] });
    return { before, after, equal, seed: (assignment) => miss.seed(assignment), names, embedded };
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
    seed: names && ((assignment) => names.renaming.seed(assignment)),
    names,
    embedded,
  };
}

/** Two inner documents with different codes may still be equal, by the rules that judge pairs. */
function innerExcuser(before: Tree, after: Tree, embedded: Embedded): Excuser {
  const innerAt = (side: 0 | 1, node: number): Inner | undefined =>
    embedded.comparedAt(side, [before, after][side].origin(node));
  const { options } = embedded.rules;
  return {
    mayExcuse: (x) => innerAt(0, x) instanceof Tree || (innerAt(0, x) !== undefined && Boolean(options.placeholders)),
    excuses(x, y) {
      const [old, fresh] = [innerAt(0, x), innerAt(1, y)];
      if (old instanceof Tree && fresh instanceof Tree)
        return projectBoth(old, fresh, embedded.rulesFor(old, fresh)).equal;
      if (!old || !fresh || old instanceof Tree || fresh instanceof Tree) return false;
      return meets(
        old,
        fresh,
        placeholderReader(options, () => before.place(x)),
      );
    },
  };
}

/** The sets of fewer rules under which two documents could be equal. */
function fewerRules(oldTree: Tree, newTree: Tree, rules: Rules): Rules[] {
  const { ignore, split, textOnly, normalizeSpace, ignoreComments, unordered, allowExtra } = rules.options;
  const isUsed = (xpaths: readonly string[] | undefined): boolean =>
    [oldTree, newTree].some((tree) => rules.select(tree, xpaths).length > 0);
  // Without `textOnly`, `normalizeSpace` would trim the spaces between the words of `Press <b>Save</b> now`.
  // And `allowExtra` would take the `<b>Not </b>` before `<i>approved</i>` for an extra.
  const needsText = normalizeSpace || isInUse(allowExtra);
  const inside = { split: [], textOnly: needsText ? textOnly : [] };
  const changes: MatchOptions[] = [
    ...(isUsed(ignore) ? [{ ignore: [] }] : []),
    ...(isUsed(split) || (isUsed(textOnly) && !needsText) ? [inside] : []),
    ...(ignoreComments && unordered ? [{ ignoreComments: false }, { ignoreComments: false, ignore: [] }] : []),
  ];
  const mayBeEqual = ({ options }: Rules): boolean =>
    isExpectation(options) ||
    isUsed(options.ignore) ||
    isUsed(options.textOnly) ||
    countNamed(oldTree) === countNamed(newTree);
  return changes.map((each) => rules.with(each)).filter(mayBeEqual);
}

/** Only an XPath rule can leave out an element or an attribute. */
function countNamed({ kinds, count }: Tree): number {
  let named = 0;
  for (let node = 0; node < count; node++) if (kinds[node] === ELEMENT || kinds[node] === ATTRIBUTE) named++;
  return named;
}
