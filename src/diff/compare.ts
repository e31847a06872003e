import type { MatchOptions } from '../types/options.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { Assignment, NONE } from './assignment.js';
import { Inference } from './identity/infer.js';
import { Keys } from './identity/keys.js';
import { openGaps } from './match/gaps.js';
import { Pinner } from './match/pin.js';
import { Leads } from './match/pin-across.js';
import { recover } from './match/recover.js';
import { order } from './match/reorder.js';
import { projectBoth } from './rules/projection.js';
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
  return match(...projectBoth(oldTree, newTree, options), options);
}

/** Matches trees that are projected already. A merge infers keys from all three of its versions. */
export function match(
  before: Tree,
  after: Tree,
  options: MatchOptions,
  inference = new Inference([before, after]),
): Comparison {
  const both = [before.original, after.original];
  const keysOf = (tree: Tree): Keys => new Keys(tree, inference, both, options);
  const assignment = new Assignment(before, after, keysOf(before), keysOf(after));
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
