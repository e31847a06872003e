import { Tally } from '../../base/tally.js';
import { lazily } from '../../platform/optional.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Pair } from '../sequence/unique-pairs.js';
import type { Keys } from './keys.js';

/**
 * The child elements of `x` and `y` side by side, if edits in place explain the list; otherwise nothing. From
 * `no no yes` to `yes no yes`, a cell is then known by its position, and not by its value. A record with a name is not.
 */
export function pairsInPlace(oldKeys: Keys, x: number, newKeys: Keys, y: number): Pair[] {
  const [olds, news] = [childElements(oldKeys.tree, x), childElements(newKeys.tree, y)];
  if (olds.length !== news.length) return [];
  const changed: Pair[] = [];
  for (let at = 0; at < olds.length; at++) {
    if (oldKeys.tree.hashes[olds[at]] === newKeys.tree.hashes[news[at]]) continue;
    const key = oldKeys.of(olds[at]);
    if (key && !key.isNumber) return [];
    changed.push([olds[at], news[at]]);
  }
  return isEditedInPlace(oldKeys, newKeys, changed) ? olds.map((old, at) => [old, news[at]]) : [];
}

/**
 * From 60, 62, 64 to 62, 64, 66, either 60 was removed and 66 added, or each value was raised by 2.
 *
 * Edits in place count as an explanation if they are no more than the removals and additions, or if they add the same
 * amount to every number in a field. They do not explain a list that is only reordered, unless it repeats the values
 * that moved, as a row of `yes` and `no` does.
 */
function isEditedInPlace(oldKeys: Keys, newKeys: Keys, changed: readonly Pair[]): boolean {
  if (changed.length === 0) return false;
  const [before, after] = [oldKeys.tree, newKeys.tree];
  const identityOf = (keys: Keys, record: number): number => keys.hash(record) || keys.tree.hashes[record];
  const places = new Map(changed.map(([, fresh]) => [identityOf(newKeys, fresh), fresh]));
  const copies = lazily(() =>
    Tally.of(childElements(before, before.parents[changed[0][0]]).map((child) => before.hashes[child])),
  );
  const hasMoved = ([old, fresh]: Pair): boolean =>
    (places.get(identityOf(oldKeys, old)) ?? fresh) !== fresh && copies().count(before.hashes[old]) === 1;
  const replaced = changed.filter((pair) => !hasMoved(pair));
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
