import type { MatchOptions } from '../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { sameDocument, sameValue } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { Assignment, attributePairs, NONE } from './assignment.js';
import { Inference } from './identity/infer.js';
import { Keys } from './identity/keys.js';
import { openGaps } from './match/gaps.js';
import { Pinner } from './match/pin.js';
import { Leads } from './match/pin-across.js';
import { recover } from './match/recover.js';
import { order } from './match/reorder.js';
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
  /** States that the search made. */
  readonly states: number;
  readonly options: MatchOptions;
}

export function compare(oldTree: Tree, newTree: Tree, options: MatchOptions): Comparison {
  const comparison = match(...projectBoth(oldTree, newTree, options), options);
  warnOfIdleRules([oldTree, newTree], options);
  return comparison;
}

/**
 * Two trees to compare. An `ignore` XPath can select unlike nodes in documents that are equal under the other options,
 * as a position does where order is ignored. Such documents stay equal. The XPaths take prefixes from `both`.
 */
export function projectBoth(
  oldTree: Tree,
  newTree: Tree,
  options: MatchOptions,
  both = [oldTree, newTree],
): [Tree, Tree] {
  const projected = excused(oldTree, newTree, options, both);
  if (!options.ignore?.length || sameDocument(...projected)) return projected;
  const unfiltered = excused(oldTree, newTree, { ...options, ignore: [] }, both);
  return sameDocument(...unfiltered) ? unfiltered : projected;
}

/** The two projections, in which a new value that the options excuse is compared as the old one. */
function excused(oldTree: Tree, newTree: Tree, options: MatchOptions, both: readonly Tree[]): [Tree, Tree] {
  const [before, after] = [oldTree, newTree].map((tree) => project(tree, both, options));
  const excuses = excuserFor(before, after, options);
  if (!excuses || sameDocument(before, after)) return [before, after];
  const forms = new Map<number, string>();
  const agree = (x: number, y: number): boolean =>
    sameValue(before, x, after, y) || (excuses(x, y) && Boolean(forms.set(y, before.value(x))));
  const excusedSoFar = (): Tree =>
    forms.size === 0 ? after : project(newTree, both, options, (y, form) => forms.get(y) ?? form);
  if (agreeInStep(before, after, agree)) return [before, excusedSoFar()];
  forms.clear();
  const excusePairs = (oldProjection: Tree, newProjection: Tree): void => {
    const { assignment } = match(oldProjection, newProjection, { ...options, exact: false, trace: undefined });
    for (let x = 1; x < before.count; x++) {
      const y = assignment.newOf(x);
      if (before.kinds[x] !== ELEMENT && y !== NONE && !forms.has(y)) agree(x, y);
    }
  };
  const rough = (tree: Tree): Tree => project(tree, both, options, (_, form) => roughForm(form, options));
  excusePairs(rough(oldTree), rough(newTree));
  // Numbers that are roughly alike may have been paired crosswise. Their true values can pair them better.
  const partly = excusedSoFar();
  if (!options.tolerance || sameDocument(before, partly)) return [before, partly];
  const { size } = forms;
  excusePairs(before, partly);
  return [before, forms.size === size ? partly : excusedSoFar()];
}

/** Whether two trees have one shape, and all their values agree where they stand. That needs no match. */
function agreeInStep(before: Tree, after: Tree, agree: (x: number, y: number) => boolean): boolean {
  if (before.count !== after.count) return false;
  for (let node = 1; node < before.count; node++) {
    const kind = before.kinds[node];
    if (kind !== after.kinds[node] || before.subtreeEnds[node] !== after.subtreeEnds[node]) return false;
    if (kind === ATTRIBUTE) continue;
    const pairs = kind === ELEMENT ? attributePairs(before, node, after, node) : [[node, node]];
    if (
      before.name(node).identity !== after.name(node).identity ||
      !pairs.every(([x, y]) => x !== NONE && y !== NONE && agree(x, y))
    )
      return false;
  }
  return true;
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
  leads?.releaseIncidental();
}

/** Visits the paired elements that differ from their partners. Parents come first, so new pairs get their turn too. */
function forEachChanged(assignment: Assignment, visit: (x: number) => void): void {
  const { before } = assignment;
  for (let x = 0; x < before.count; x = assignment.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
    const isContainer = x === 0 || before.kinds[x] === ELEMENT;
    if (isContainer && assignment.newOf(x) !== NONE && !assignment.isIdentical(x)) visit(x);
  }
}
