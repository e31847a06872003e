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
