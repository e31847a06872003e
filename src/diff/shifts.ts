import type { Assignment } from './assignment.js';
import { childElements } from './identity/fields.js';

/**
 * The children of `x` that are paired with a sibling at another index, although edits in place explain the list as
 * well. From 60, 62, 64 to 62, 64, 66, either 60 was removed and 66 added, or each value was raised by 2.
 *
 * Edits in place count as an explanation if they do not outnumber the removals and additions, or if they add the same
 * amount to every number in a field. A list that is only reordered has no shifted children.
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
  /** By a value's offset in its record, the amount that was added to the value; NaN if that differs between records. */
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
