import { lazily } from '../platform/optional.js';
import type { MatchOptions } from '../types/options.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { sameDocument, sameValue } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { Assignment, NONE } from './assignment.js';
import { Inference } from './identity/infer.js';
import { Keys } from './identity/keys.js';
import { openGaps } from './match/gaps.js';
import { Pinner } from './match/pin.js';
import { Leads } from './match/pin-across.js';
import { recover } from './match/recover.js';
import { order } from './match/reorder.js';
import { agreeingValues } from './rules/agreement.js';
import { warnOfIdleRules } from './rules/idle.js';
import { project } from './rules/projection.js';
import { excuserFor, roughForm } from './rules/values.js';
import { type Relations, relationOf } from './search/relation.js';
import { Search } from './search/search.js';

/** Two documents, matched. */
export interface Comparison {
  /** Its trees hold only what counts under the options. */
  readonly assignment: Assignment;
  readonly equal: boolean;
  readonly relations: Relations;
  /** How many states the search made. */
  readonly states: number;
  readonly options: MatchOptions;
}

/** The nodes are matched when that is first needed, since `equal` alone does not need it. */
export function compare(oldTree: Tree, newTree: Tree, options: MatchOptions): Comparison {
  const [before, after] = projectBoth(oldTree, newTree, options);
  const matched = lazily(() => match(before, after, options));
  // With these options matching can throw, warn or trace. That must happen in this call, so match at once.
  if (Object.keys(options.keys ?? {}).length > 0 || options.unordered || options.exact || options.trace) matched();
  warnOfIdleRules([oldTree, newTree], options);
  return {
    equal: sameDocument(before, after),
    options,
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
 * Projects both documents for comparison. XPaths in the options take their prefixes from `both`.
 *
 * Adding an ignore rule must never make equal documents differ, yet it could: where order is ignored,
 * `ignore: ['//a[1]']` may drop a different element from each, and dropping a comment joins the texts around it. So if
 * the projections differ, they are tried again with fewer rules.
 */
export function projectBoth(
  oldTree: Tree,
  newTree: Tree,
  options: MatchOptions,
  both = [oldTree, newTree],
): [Tree, Tree] {
  const projected = excused(oldTree, newTree, options, both);
  // Without `textOnly`, `normalizeSpace` would trim the spaces between the words of `Press <b>Save</b> now`.
  const textOnly = options.normalizeSpace ? options.textOnly : [];
  const fewer = [
    ...(options.ignore?.length ? [{ ignore: [] }] : []),
    ...(options.split?.length || options.textOnly?.length ? [{ split: [], textOnly }] : []),
    ...(options.ignoreComments && options.unordered
      ? [{ ignoreComments: false }, { ignoreComments: false, ignore: [] }]
      : []),
  ];
  if (fewer.length === 0 || sameDocument(...projected)) return projected;
  for (const rules of fewer) {
    const unfiltered = excused(oldTree, newTree, { ...options, ...rules }, both);
    if (sameDocument(...unfiltered)) return unfiltered;
  }
  return projected;
}

/**
 * Projects both documents. Where `tolerance` or `sameValue` excuses a changed value, the new projection gets the old
 * value.
 */
function excused(oldTree: Tree, newTree: Tree, options: MatchOptions, both: readonly Tree[]): [Tree, Tree] {
  const [before, after] = [oldTree, newTree].map((tree) => project(tree, both, options));
  const excuses = excuserFor(before, after, options);
  if (!excuses || sameDocument(before, after)) return [before, after];
  const forms = new Map<number, string>();
  const agree = (x: number, y: number): boolean =>
    sameValue(before, x, after, y) || (excuses(x, y) && Boolean(forms.set(y, before.value(x))));
  const excusedSoFar = (): Tree =>
    forms.size === 0 ? after : project(newTree, both, options, (y, form) => forms.get(y) ?? form);
  const agreeing = agreeingValues(before, after, agree);
  forms.clear();
  for (const [x, y] of agreeing ?? []) if (!sameValue(before, x, after, y)) forms.set(y, before.value(x));
  if (agreeing) return [before, excusedSoFar()];
  const excusePairs = (oldProjection: Tree, newProjection: Tree): void => {
    const { assignment } = match(oldProjection, newProjection, { ...options, exact: false, trace: undefined });
    for (let x = 1; x < before.count; x++) {
      const y = assignment.newOf(x);
      if (before.kinds[x] !== ELEMENT && y !== NONE && !forms.has(y)) agree(x, y);
    }
  };
  const rough = (tree: Tree): Tree => project(tree, both, options, (_, form) => roughForm(form, options));
  excusePairs(rough(oldTree), rough(newTree));
  // Rounding may have paired close numbers with the wrong partners, so match again by the exact values.
  const partly = excusedSoFar();
  if (!options.tolerance || sameDocument(before, partly)) return [before, partly];
  const { size } = forms;
  excusePairs(before, partly);
  return [before, forms.size === size ? partly : excusedSoFar()];
}

/** Matches trees that are projected already. */
function match(before: Tree, after: Tree, options: MatchOptions): Comparison {
  const [oldKeys, newKeys] = keysOf([before, after], options);
  return complete(new Assignment(oldKeys, newKeys), options);
}

/** The keys of each version, inferred from all of them. The oldest comes first. */
export function keysOf(trees: readonly Tree[], options: MatchOptions): Keys[] {
  const inference = new Inference(trees);
  const originals = trees.map(({ original }) => original);
  return trees.map((tree) => new Keys(tree, inference, originals, options));
}

/** Pairs the nodes that are still free in an assignment. */
export function complete(assignment: Assignment, options: MatchOptions): Comparison {
  const { before, after } = assignment;
  const both = [before.original, after.original];
  const relations: Relations = [relationOf(before, both, options), relationOf(after, both, options)];
  const search = new Search(assignment, relations, options);
  const sameContent = assignment.pinIdentical(0, 0);
  if (!sameContent) assign(assignment, search, options.exact ?? false);
  return {
    assignment,
    equal: sameContent && before.doctype === after.doctype,
    relations,
    states: search.states,
    options,
  };
}

function assign(assignment: Assignment, search: Search, exact: boolean): void {
  const pinner = new Pinner(assignment);
  let leads: Leads | undefined;
  let searched = true;
  if (exact) search.exactly();
  else {
    pinner.descend(0);
    leads = new Leads(assignment);
    leads.follow(pinner);
    forEachChanged(assignment, (x) => {
      pinner.descend(x);
      search.amongChildren(x);
    });
    searched = search.everywhere();
  }
  forEachChanged(assignment, (x) => {
    pinner.descend(x);
    search.amongChildren(x);
    if (!searched) for (const gap of openGaps(assignment, x)) search.within(gap);
    for (const gap of openGaps(assignment, x)) recover(assignment, gap);
    assignment.pairAttributes(x, assignment.newOf(x));
    order(assignment, x);
  });
  leads?.followRest();
}

/**
 * Visits the paired elements that differ from their partners. Parents come first, so children that `visit` pairs are
 * visited too.
 */
function forEachChanged(assignment: Assignment, visit: (x: number) => void): void {
  const { before } = assignment;
  for (let x = 0; x < before.count; x = assignment.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
    const isContainer = x === 0 || before.kinds[x] === ELEMENT;
    if (isContainer && assignment.newOf(x) !== NONE && !assignment.isIdentical(x)) visit(x);
  }
}
