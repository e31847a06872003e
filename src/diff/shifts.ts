import type { Assignment } from './assignment.js';
import { childElements } from './identity/fields.js';

/**
 * The children of `x` that are paired with a sibling in another position, although "all were edited in place" explains
 * the list as well. From 60, 62, 64 to 62, 64, 66, one note may have gone and one come, or all three be transposed.
 *
 * That reading counts if it takes no more edits, or if it adds one amount to all the numbers in a field. It never beats
 * a mere reordering.
 */
export function shiftedChildren(assignment: Assignment, x: number): Set<number> {
  const { before, after } = assignment;
  const [olds, news] = [childElements(before, x), childElements(after, assignment.newOf(x))];
  if (olds.length !== news.length) return new Set();
  const changed = [...olds.keys()].filter((at) => before.hashes[olds[at]] !== after.hashes[news[at]]);
  const isShifted = (at: number): boolean =>
    assignment.keepsParent(olds[at]) && assignment.newOf(olds[at]) !== news[at];
  const shifted = changed.filter(isShifted);
  if (shifted.length === 0 || shifted.length === changed.length) return new Set();

  let edits = 0;
  /** By a value's place in its record, the amount that is added to it; NaN where that varies. */
  const amounts = new Map<number, number>();
  for (const at of changed) {
    const size = before.size(olds[at]);
    if (size !== after.size(news[at])) return new Set();
    for (let offset = 0; offset < size; offset++) {
      const [old, fresh] = [olds[at] + offset, news[at] + offset];
      if (before.name(old).label !== after.name(fresh).label) return new Set();
      if (before.size(old) > 1 || before.hashes[old] === after.hashes[fresh]) continue;
      const amount = Number((Number(after.value(fresh)) - Number(before.value(old))).toPrecision(9));
      amounts.set(offset, (amounts.get(offset) ?? amount) === amount ? amount : Number.NaN);
      edits++;
    }
  }
  const removalsAndAdditions = 2 * (changed.length - shifted.length);
  const isAsGood = edits <= removalsAndAdditions || ![...amounts.values()].some(Number.isNaN);
  return new Set(isAsGood ? shifted.map((at) => olds[at]) : []);
}
