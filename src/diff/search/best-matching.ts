import { Heap } from '../../base/heap.js';

/** A column that a row could take, and what that is worth: more than 0. */
export interface Offer {
  readonly column: number;
  readonly gain: number;
}

export const UNMATCHED = -1;

/** A column, and the length of a path to it that ends with the given row. */
interface Reach {
  readonly column: number;
  readonly row: number;
  readonly distance: number;
}

/**
 * Gives rows distinct columns so that the total gain is greatest, by successive shortest paths. Returns each row's
 * column.
 *
 * Every column has a price, which starts at 0, and every row holds the column that is best for it at those prices. Rows
 * join one at a time. Dijkstra's algorithm finds the cheapest chain "the new row takes a column, its holder takes
 * another, …" that ends at a free column or with a row going without. The chain is carried out, and the prices of the
 * columns that were searched rise just enough that every row is content again. A step's length is what a row loses by
 * it, which is therefore never negative.
 *
 * With gains A–1: 5, A–2: 4 and B–1: 5, A first takes 1. Then B takes 1 and pushes A to 2, which loses 1 and not 5.
 */
export function bestMatching(offers: readonly (readonly Offer[])[], columns: number, onState: () => void): Int32Array {
  // Column `columns + row` stands for that row going without.
  const choicesOf = (row: number): Offer[] => [...offers[row], { column: columns + row, gain: 0 }];
  const prices = new Float64Array(columns + offers.length);
  const holders = new Int32Array(prices.length).fill(UNMATCHED);
  const held = new Int32Array(offers.length).fill(UNMATCHED);

  for (let start = 0; start < offers.length; start++) {
    if (offers[start].length === 0) continue;
    const queue = new Heap<Reach>((a, b) => (a.distance - b.distance || a.column - b.column) < 0);
    const reached = new Map<number, Reach>();
    const expand = (row: number, distance: number): void => {
      const choices = choicesOf(row);
      const best = Math.max(...choices.map(({ column, gain }) => gain - prices[column]));
      for (const { column, gain } of choices) {
        if (!reached.has(column)) queue.push({ column, row, distance: distance + best - (gain - prices[column]) });
      }
      onState();
    };
    expand(start, 0);
    let end = queue.pop() as Reach;
    for (; holders[end.column] !== UNMATCHED; end = queue.pop() as Reach) {
      if (reached.has(end.column)) continue;
      reached.set(end.column, end);
      expand(holders[end.column], end.distance);
    }
    for (const { column, distance } of reached.values()) prices[column] += end.distance - distance;
    for (let step: Reach | undefined = end; step; ) {
      const given: number = held[step.row];
      holders[step.column] = step.row;
      held[step.row] = step.column;
      step = reached.get(given);
    }
  }
  return held.map((column) => (column < columns ? column : UNMATCHED));
}
