import type { MatchOptions } from '../types/options.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { Assignment, NONE } from './assignment.js';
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

/** Matches trees that are projected already. */
export function match(before: Tree, after: Tree, options: MatchOptions): Comparison {
  const both = [before.original, after.original];
  const assignment = new Assignment(before, after, new Keys(before, both, options), new Keys(after, both, options));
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
    searched = search.everywhere();
  }
  // Parents come first, so each pair that is made here is visited in its turn.
  const { before } = assignment;
  for (let x = 0; x < before.count; x = assignment.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
    if ((x > 0 && before.kinds[x] !== ELEMENT) || assignment.newOf(x) === NONE || assignment.isIdentical(x)) continue;
    pinner.descend(x);
    if (!searched) for (const gap of openGaps(assignment, x)) search.within(gap);
    for (const gap of openGaps(assignment, x)) recover(assignment, gap);
    assignment.pairAttributes(x, assignment.newOf(x));
    order(assignment, x);
  }
  leads?.followRest();
  leads?.releaseIncidental();
}
