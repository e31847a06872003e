import { lazily } from '../platform/optional.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Assignment } from './assignment.js';
import { childElements } from './identity/fields.js';
import { isStated } from './identity/infer.js';
import { tallyOf } from './identity/keys.js';
import type { Pair } from './sequence/unique-pairs.js';

/** The children of `x` that are paired with a sibling at another index, although the list may be edited in place. */
export function shiftedChildren(assignment: Assignment, x: number): Set<number> {
  const pairs = sideBySide(assignment, x);
  const shifted = pairs.filter(([old, fresh]) => isShifted(assignment, old, fresh));
  return new Set(shifted.length > 0 && isEditedInPlace(assignment, x, pairs) ? shifted.map(([old]) => old) : []);
}

/** The child elements of `x` and of its partner, side by side, if edits in place explain the list; otherwise nothing. */
export function pairsInPlace(assignment: Assignment, x: number): Pair[] {
  const pairs = sideBySide(assignment, x);
  return isEditedInPlace(assignment, x, pairs) ? pairs : [];
}

export function isShifted(assignment: Assignment, old: number, atSameIndex: number): boolean {
  return assignment.keepsParent(old) && assignment.newOf(old) !== atSameIndex;
}

/** Pairs the child elements by index. Empty unless there are equally many. */
function sideBySide(assignment: Assignment, x: number): Pair[] {
  const [olds, news] = [childElements(assignment.before, x), childElements(assignment.after, assignment.newOf(x))];
  return olds.length === news.length ? olds.map((old, at) => [old, news[at]]) : [];
}

/**
 * From 60, 62, 64 to 62, 64, 66, either 60 was removed and 66 added, or each value was raised by 2.
 *
 * Edits in place count as an explanation if they are no more than the removals and additions, or if they add the same
 * amount to every number in a field. They do not explain a list that is only reordered, unless it repeats the values
 * that moved, as a row of `yes` and `no` does.
 */
function isEditedInPlace(assignment: Assignment, x: number, pairs: readonly Pair[]): boolean {
  const { before, after } = assignment;
  const changed = pairs.filter(([old, fresh]) => before.hashes[old] !== after.hashes[fresh]);
  const copies = lazily(() => tallyOf(before, x, (child) => before.hashes[child]));
  const isAmbiguous = (old: number): boolean =>
    copies().get(before.hashes[old]) !== 1 && !isStated(assignment.oldKeys.of(old));
  const replaced = changed.filter(([old, fresh]) => !isShifted(assignment, old, fresh) || isAmbiguous(old));
  if (replaced.length === 0) return false;

  let edits = 0;
  /** By a value's offset in its record, the amount that was added to the value; NaN if that differs between records. */
  const amounts = new Map<number, number>();
  for (const [oldTop, newTop] of changed) {
    if (before.name(oldTop).label !== after.name(newTop).label) return false;
    if (!haveOneShape(before, oldTop, after, newTop)) {
      // Filling or emptying an element is one edit. Any other change of shape is as good as a removal and an addition.
      edits += before.size(oldTop) === 1 || after.size(newTop) === 1 ? 1 : 2;
      amounts.set(0, Number.NaN);
      continue;
    }
    for (let offset = 0; offset < before.size(oldTop); offset++) {
      const [old, fresh] = [oldTop + offset, newTop + offset];
      if (before.size(old) > 1 || before.hashes[old] === after.hashes[fresh]) continue;
      const amount = Number((Number(after.value(fresh)) - Number(before.value(old))).toPrecision(9));
      amounts.set(offset, (amounts.get(offset) ?? amount) === amount ? amount : Number.NaN);
      edits++;
    }
  }
  const removalsAndAdditions = 2 * replaced.length;
  return edits <= removalsAndAdditions || ![...amounts.values()].some(Number.isNaN);
}

/** Whether two subtrees have nodes of the same names in the same order, whatever their values. */
function haveOneShape(before: Tree, x: number, after: Tree, y: number): boolean {
  const size = before.size(x);
  if (size !== after.size(y)) return false;
  for (let at = 0; at < size; at++) if (before.name(x + at).label !== after.name(y + at).label) return false;
  return true;
}
