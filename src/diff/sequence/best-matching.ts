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
 * Every column has a price, which starts at 0, and every row holds the column with its best gain minus price. Rows join
 * one at a time. Dijkstra's algorithm finds the cheapest chain "the new row takes a column, its holder takes another,
 * …" that ends at a free column or leaves a row unmatched. The chain is carried out, and the prices of the searched
 * columns rise just enough that every row again holds its best column. A step's length is what a row loses by that
 * step, which is therefore never negative.
 *
 * Say row A gains 5 from column P and 4 from Q, and row B gains 5 from P. A first takes P. Then B takes P and pushes A
 * to Q, which loses 1, whereas leaving B unmatched would lose 5.
 */
export function bestMatching(offers: readonly (readonly Offer[])[], columns: number, onState: () => void): Int32Array {
  // Column `columns + row` stands for that row staying unmatched.
  const choicesOf = (row: number): Offer[] => [...offers[row], { column: columns + row, gain: 0 }];
  const prices = new Float64Array(columns + offers.length);
  const holders = new Int32Array(prices.length).fill(UNMATCHED);
  const held = new Int32Array(offers.length).fill(UNMATCHED);

  for (let start = 0; start < offers.length; start++) {
    if (offers[start].length === 0) continue;
    const { column: first } = offers[start].reduce((best, offer) => (offer.gain > best.gain ? offer : best));
    if (holders[first] === UNMATCHED) {
      // The best offer is free, so no other row need move.
      holders[first] = start;
      held[start] = first;
      onState();
      continue;
    }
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
