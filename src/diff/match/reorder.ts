import { TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { sameValue } from '../../xml/tree/equal.js';
import type { Assignment } from '../assignment.js';
import { splitByOrder, twinsInTurn } from './gaps.js';

/** Step 4: marks the children that moved among their siblings, then pairs the indentation beside those that stay. */
export function order(assignment: Assignment, x: number): void {
  const { before, after } = assignment;
  const y = assignment.newOf(x);
  // Even where order does not count, a value that follows another leader has moved.
  for (const child of before.verbatim ? [] : assignment.keptChildren(x))
    if (assignment.newOf(before.leaderOf(child)) !== after.leaderOf(assignment.newOf(child)))
      assignment.markReordered(child);
  if (before.has(x, UNORDERED)) {
    pairBlanksInAnyOrder(assignment, x, y);
    return;
  }
  const { staying, reordered } = splitByOrder(assignment, x);
  for (const child of reordered) assignment.markReordered(child);
  let oldStart = before.firstChild(x);
  let newStart = after.firstChild(y);
  for (let at = 0; at < staying.length; at++) {
    const kept = staying[at];
    pairEnds(assignment, oldStart, kept, newStart, assignment.newOf(kept));
    oldStart = before.subtreeEnds[kept];
    newStart = after.subtreeEnds[assignment.newOf(kept)];
  }
  pairEnds(assignment, oldStart, before.subtreeEnds[x], newStart, after.subtreeEnds[y]);
}

/** Pairs the free text at either end of a gap: equal text first, then any, as an update. */
function pairEnds(assignment: Assignment, oldStart: number, oldEnd: number, newStart: number, newEnd: number): void {
  if (oldStart === oldEnd || newStart === newEnd) return;
  const { before, after } = assignment;
  if (oldEnd === oldStart + 1 && newEnd === newStart + 1) {
    pairText(assignment, oldStart, newStart, false);
    return;
  }
  const oldLast = before.childBefore(before.parents[oldStart], oldEnd);
  const newLast = after.childBefore(after.parents[newStart], newEnd);
  pairText(assignment, oldLast, newLast, true);
  pairText(assignment, oldStart, newStart, true);
  pairText(assignment, oldLast, newLast, false);
  pairText(assignment, oldStart, newStart, false);
}

function pairText(assignment: Assignment, x: number, y: number, onlyIfEqual: boolean): void {
  const { before, after } = assignment;
  if (!assignment.bothFree(x, y) || before.kinds[x] !== TEXT || after.kinds[y] !== TEXT) return;
  if (!onlyIfEqual || sameValue(before, x, after, y)) assignment.pair(x, y);
}

function pairBlanksInAnyOrder(assignment: Assignment, x: number, y: number): void {
  const { before, after } = assignment;
  const olds = before.children(x).filter((old) => before.isBlank(old));
  const news = after.children(y).filter((fresh) => after.isBlank(fresh));
  for (const [old, fresh] of twinsInTurn(assignment, { olds, news })) pairText(assignment, old, fresh, true);
}
