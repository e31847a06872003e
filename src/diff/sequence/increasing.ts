import { countUpTo } from '../../base/count-up-to.js';

/** Which of some distinct values form the increasing subsequence of greatest weight. O(n log n). */
export function heaviestIncreasing(values: readonly number[], weight: (index: number) => number): Uint8Array {
  const count = values.length;
  const sorted = Int32Array.from(values).sort();
  /** By index plus one: the weight of the best subsequence that ends there, and the item before its last. */
  const totals = new Float64Array(count + 1);
  const previous = new Int32Array(count + 1);
  /** A Fenwick tree over the values' ranks, of the best item so far. */
  const best = new Int32Array(count + 1);
  let last = 0;
  for (let item = 1; item <= count; item++) {
    const rank = countUpTo(sorted, values[item - 1]);
    for (let at = rank - 1; at > 0; at -= at & -at)
      if (totals[best[at]] > totals[previous[item]]) previous[item] = best[at];
    totals[item] = totals[previous[item]] + weight(item - 1);
    for (let at = rank; at <= count; at += at & -at) if (totals[item] > totals[best[at]]) best[at] = item;
    if (totals[item] > totals[last]) last = item;
  }
  const chosen = new Uint8Array(count);
  for (let item = last; item > 0; item = previous[item]) chosen[item - 1] = 1;
  return chosen;
}
