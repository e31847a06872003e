import { countUpTo } from '../../base/collections.js';
import { lazily } from '../../platform/optional.js';
import { type Assignment, NONE } from '../assignment.js';
import { Records } from '../identity/census.js';
import { isStated } from '../identity/scheme.js';
import { CHANGE, IN_PLACE, type Weight, Weights } from '../identity/weights.js';
import { bestMatching, type Offer } from '../sequence/best-matching.js';

/** Breaks ties in favour of the same order. */
const SAME_ORDER = 1e-6;

/** Old and new elements of one name that may be each other's partners, and others that show which values are common. */
export interface Entrants {
  readonly olds: number[];
  readonly news: number[];
  readonly unchanged: number[];
}

/** What a pair starts at, by the indexes of its old and its new element. */
export interface Priors {
  startOf(row: number, column: number): number;
  /** The new element that stands just where the old one stood, or `NONE`. */
  facing(row: number): number;
}

/** Places that say nothing, as for records that may be anywhere among `count` others, or have moved as well. */
export function anywhere(count: number, hasMoved: boolean): Priors {
  return { startOf: () => IN_PLACE - Math.log2(count) - (hasMoved ? CHANGE : 0), facing: () => NONE };
}

/** Weighs old elements against new ones. It finds the best pairs, and how far a pair is ahead of its rivals. */
export class Contest {
  private readonly weights: Weights;
  private readonly olds: readonly number[];
  private readonly news: readonly number[];

  constructor(
    private readonly assignment: Assignment,
    { olds, news, unchanged }: Entrants,
    private readonly places: Priors,
  ) {
    this.olds = olds;
    this.news = news;
    this.weights = new Weights(new Records(assignment.oldKeys, olds), new Records(assignment.newKeys, news), unchanged);
  }

  /** The pairs with the greatest total weight. Each weighs more than 0. */
  bestPairs(onState: () => void = () => {}): { x: number; y: number; bits: number }[] {
    const offers = this.offers();
    const columns = bestMatching(offers, this.news.length, onState);
    return this.olds.flatMap((x, row) => {
      const offer = offers[row].find(({ column }) => column === columns[row]);
      return offer ? { x, y: this.news[offer.column], bits: offer.gain } : [];
    });
  }

  /** `start` is given where more is known about the pair's place. */
  weigh(x: number, y: number, start?: number): Weight {
    const [row, column] = [indexIn(this.olds, x), indexIn(this.news, y)];
    return this.weights.weigh(row, column, start ?? this.places.startOf(row, column));
  }

  /**
   * How far the pair of `x` is ahead of the best other way to pair its two elements, given all other pairs. A rival that
   * is worth something by itself counts twice, since it may be a copy, unless an `id` shows which is the original.
   */
  leadOf(x: number): number {
    const { assignment, olds, news } = this;
    const columnOf = (row: number): number => indexIn(news, assignment.newOf(olds[row]));
    const rowOf = (column: number): number => indexIn(olds, assignment.oldOf(news[column]));
    const bitsOf = (row: number, column: number): number =>
      row === NONE || column === NONE ? 0 : Math.max(0, this.weigh(olds[row], news[column]).bits);
    const row = indexIn(olds, x);
    const column = columnOf(row);
    const rivals = [
      ...this.offers()[row].map((offer) => [rowOf(offer.column), offer.column]),
      ...this.suitors()[column].map((other) => [other, columnOf(other)]),
    ].filter(([other]) => other !== row);
    if (rivals.length === 0) return Number.POSITIVE_INFINITY;
    const gain = Math.max(
      ...rivals.map(([other, its]) => bitsOf(row, its) + bitsOf(other, column) - bitsOf(other, its)),
    );
    const keepsId = isStated(assignment.oldKeys.of(x)) && assignment.compareKeys(x, news[column]) === 'same';
    return this.weigh(x, news[column]).firm - (gain > 0 && !keepsId ? 2 * gain : gain);
  }

  /** Of the new elements that pass a test, the one that `x` would best pair with if that were in its place. */
  likest(x: number, passes: (y: number) => boolean): number | undefined {
    const row = indexIn(this.olds, x);
    const columns = row === NONE ? [] : this.weights.candidatesFor(row);
    const offers = this.ranked(
      row,
      columns.filter((column) => passes(this.news[column])),
      () => IN_PLACE,
    );
    return this.news[offers[0]?.column];
  }

  private readonly offers = lazily(() =>
    this.olds.map((_, row) => {
      const columns = this.weights.candidatesFor(row);
      const facing = this.places.facing(row);
      if (facing !== NONE && !columns.includes(facing)) columns.push(facing);
      return this.ranked(row, columns, (column) => this.places.startOf(row, column));
    }),
  );

  /** By column, the rows that have an offer for it. */
  private readonly suitors = lazily(() => {
    const rows = this.news.map((): number[] => []);
    for (const [row, offers] of this.offers().entries()) for (const { column } of offers) rows[column].push(row);
    return rows;
  });

  private ranked(row: number, columns: readonly number[], startOf: (column: number) => number): Offer[] {
    const { olds, news } = this;
    const offers: Offer[] = [];
    for (const column of columns) {
      if (!this.assignment.mayPair(olds[row], news[column])) continue;
      const disorder = (row / olds.length - column / news.length) ** 2;
      const gain = this.weights.weigh(row, column, startOf(column)).bits - SAME_ORDER * disorder;
      if (gain > 0) offers.push({ column, gain });
    }
    // A copy, since an array that has grown keeps spare room, and a list may have millions of rows.
    return offers.toSorted((a, b) => b.gain - a.gain);
  }
}

function indexIn(nodes: readonly number[], node: number): number {
  const at = countUpTo(nodes, node) - 1;
  return nodes[at] === node ? at : NONE;
}
