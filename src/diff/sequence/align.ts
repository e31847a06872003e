import { countUpTo } from '../../base/collections.js';
/**
 * The pairing of two short lists that keeps their order and has the highest total score. A score of 0 forbids a pair.
 * Ties go to the earliest items. Quadratic, so callers bound the lengths.
 */
export function align<Item>(
  olds: readonly Item[],
  news: readonly Item[],
  score: (old: Item, fresh: Item) => number,
): [Item, Item][] {
  const width = news.length + 1;
  /** By cell, the best total for the rest of both lists, and whether that starts by pairing the two. */
  const best: number[] = new Array((olds.length + 1) * width).fill(0);
  const taken: boolean[] = new Array(best.length).fill(false);
  for (let row = olds.length - 1; row >= 0; row--) {
    for (let column = news.length - 1; column >= 0; column--) {
      const at = row * width + column;
      const gain = score(olds[row], news[column]);
      const skipping = Math.max(best[at + width], best[at + 1]);
      taken[at] = gain > 0 && gain + best[at + width + 1] >= skipping;
      best[at] = taken[at] ? gain + best[at + width + 1] : skipping;
    }
  }
  const pairs: [Item, Item][] = [];
  for (let row = 0, column = 0; row < olds.length && column < news.length; ) {
    const at = row * width + column;
    if (taken[at]) pairs.push([olds[row++], news[column++]]);
    else if (best[at + width] >= best[at + 1]) row++;
    else column++;
  }
  return pairs;
}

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
