/**
 * The position in the base of each item of a side. A new item is midway between its old neighbours: with the base
 * `run build`, the `test` of `run test` is at 1, where `build` was, and the `prod` of `run build prod` is at 1.5.
 */
export function ranksOf<Item>(items: readonly Item[], base: readonly Item[]): number[] {
  const inBase = new Map(base.map((item, at) => [item, at]));
  const nexts: number[] = [];
  for (let at = items.length - 1; at >= 0; at--) nexts[at] = inBase.get(items[at]) ?? nexts[at + 1] ?? base.length;
  let previous = -1;
  return items.map((item, at) => {
    previous = inBase.get(item) ?? previous;
    return (previous + nexts[at]) / 2;
  });
}
