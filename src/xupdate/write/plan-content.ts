import { type Assignment, NONE } from '../../diff/assignment.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { sameSubtree } from '../../xml/tree/equal.js';
import { COST, constructionCost } from './dialect.js';
import type { Move, PairPlanner, PlannedEdit } from './edit.js';

/** The most moves into one place. More would shorten a huge script a little, but need more than the default heap. */
const MOST_MOVES = 500_000;

/** The cost of writing some new siblings as content, and the moves that are cheaper than writing their nodes out. */
export function planContent(planner: PairPlanner, start: number, end: number): { cost: number; moves: Move[] } {
  const { after } = planner.assignment;
  const { canMove, literalCost } = planner.dialect;
  const moves: Move[] = [];
  let cost = 0;
  for (let y = start; y < end; ) {
    const run = canMove ? movedRun(planner, y, end) : undefined;
    const next = run ? after.subtreeEnds[run.lastNew] : after.subtreeEnds[y];
    const literal = run ? after.sourceEnds[run.lastNew] - after.sourceStarts[y] : literalCost(after, y);
    let cheaper: { cost: number; moves: Move[] } | undefined;
    if (canMove && literal > COST.move && moves.length < MOST_MOVES)
      cheaper = run ? planMove(planner, run, y) : planAround(planner, y);
    if (cheaper && cheaper.cost < literal) for (const move of cheaper.moves) moves.push(move);
    cost += Math.min(literal, cheaper?.cost ?? literal);
    y = next;
  }
  return { cost, moves };
}

/** Plans a new element as an `xu:element` constructor, so that old nodes can be moved into it. */
function planAround(planner: PairPlanner, y: number): { cost: number; moves: Move[] } | undefined {
  const { after } = planner.assignment;
  if (after.kinds[y] !== ELEMENT) return undefined;
  // Other processors cannot construct an element that declares a default namespace.
  if (after.declarations(y).has('') && after.parents[y] !== 0) return undefined;
  const { cost, moves } = planContent(planner, after.firstChild(y), after.subtreeEnds[y]);
  return moves.length > 0
    ? { cost: cost + constructionCost(after, y) + after.contentStart(y) - after.sourceStarts[y], moves }
    : undefined;
}

interface MovedRun {
  readonly first: number;
  readonly last: number;
  readonly lastNew: number;
}

/** The longest run of siblings from `y` on that moved together, with the same text between them. */
function movedRun(planner: PairPlanner, y: number, end: number): MovedRun | undefined {
  const { assignment } = planner;
  const { before, after } = assignment;
  const first = assignment.oldOf(y);
  if (first === NONE || !travels(assignment, first, y)) return undefined;
  const oldEnd = before.subtreeEnds[before.parents[first]];
  let last = first;
  let lastNew = y;
  for (let old = before.subtreeEnds[first], fresh = after.subtreeEnds[y]; old < oldEnd && fresh < end; ) {
    if (travels(assignment, old, fresh)) {
      last = old;
      lastNew = fresh;
    } else if (
      after.kinds[fresh] !== TEXT ||
      !assignment.bothFree(old, fresh) ||
      !sameSubtree(before, old, after, fresh)
    )
      break;
    old = before.subtreeEnds[old];
    fresh = after.subtreeEnds[fresh];
  }
  return { first, last, lastNew };
}

/**
 * Whether `x` can be moved to `y`. Not if it is renamed: it is edited in its old place, where a new name would shift
 * its siblings' paths.
 */
function travels(assignment: Assignment, x: number, y: number): boolean {
  const { before, after } = assignment;
  if (assignment.oldOf(y) !== x) return false;
  return after.kinds[y] === ELEMENT
    ? before.name(x).identity === after.name(y).identity
    : sameSubtree(before, x, after, y);
}

function planMove(
  planner: PairPlanner,
  { first, last, lastNew }: MovedRun,
  start: number,
): { cost: number; moves: Move[] } {
  const { before, after } = planner.assignment;
  const edits: PlannedEdit[] = [];
  let path = 0;
  for (let above = first; above !== 0; above = before.parents[above]) path = planner.pathLength(above, path);
  let cost = COST.move + path + (first === last ? 0 : COST.range);
  for (let old = first; old <= last; old = before.subtreeEnds[old]) {
    if (before.kinds[old] !== ELEMENT) continue;
    const plan = planner.pair(old, 0);
    edits.push(...plan.edits);
    cost += plan.cost;
  }
  return { cost, moves: [{ first, last, start, end: after.subtreeEnds[lastNew], edits }] };
}
