import type { MatchOptions } from '../types/options.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { Assignment, NONE } from './assignment.js';
import { Keys } from './identity/keys.js';
import { Shapes } from './identity/shapes.js';
import { openGaps } from './match/gaps.js';
import { Pinner } from './match/pin.js';
import { Hints } from './match/pin-across.js';
import { recover } from './match/recover.js';
import { order } from './match/reorder.js';
import { type Relations, relationOf } from './search/relation.js';
import { Search } from './search/search.js';

export interface Match {
  /** Its trees hold only what counts under the options. */
  readonly assignment: Assignment;
  readonly relations: Relations;
  /** How many states the search made. */
  readonly states: number;
}

/** Matches trees that are projected already. `seed` makes the pairs that are known beforehand. */
export function match(before: Tree, after: Tree, options: MatchOptions, seed?: (known: Assignment) => void): Match {
  const [oldKeys, newKeys] = keysOf([before, after], options);
  const assignment = new Assignment(oldKeys, newKeys);
  seed?.(assignment);
  return complete(assignment, options);
}

/** The keys of each version, inferred from all of them. The oldest comes first. */
export function keysOf(trees: readonly Tree[], options: MatchOptions): Keys[] {
  const shapes = new Shapes(trees);
  const originals = trees.map(({ original }) => original);
  return trees.map((tree) => new Keys(tree, shapes, originals, options));
}

/** Pairs the nodes that are still free in an assignment. */
export function complete(assignment: Assignment, options: MatchOptions): Match {
  const { before, after } = assignment;
  const both = [before.original, after.original];
  const relations: Relations = [relationOf(before, both, options), relationOf(after, both, options)];
  const search = new Search(assignment, relations, options);
  if (!assignment.isIdentical(0) && !assignment.pinIdentical(0, 0)) assign(assignment, search, options.exact ?? false);
  return { assignment, relations, states: search.states };
}

function assign(assignment: Assignment, search: Search, exact: boolean): void {
  const pinner = new Pinner(assignment, (x) => (exact ? [] : search.amongChildren(x)));
  let hints: Hints | undefined;
  let searched = true;
  if (exact) search.exactly();
  else {
    pinner.descend(0);
    hints = new Hints(assignment);
    hints.follow(pinner);
    forEachChanged(assignment, (x) => {
      pinner.descend(x);
      search.afterMoves(x);
    });
    searched = search.everywhere();
  }
  forEachChanged(assignment, (x) => {
    pinner.descend(x);
    search.afterMoves(x);
    if (!searched) for (const gap of openGaps(assignment, x)) search.within(gap);
    for (const gap of openGaps(assignment, x)) recover(assignment, gap);
    assignment.pairAttributes(x, assignment.newOf(x));
    order(assignment, x);
  });
  hints?.followRest();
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
