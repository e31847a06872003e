import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { customRank, fieldsOf, labelOf, valueNode } from './fields.js';

/**
 * The share of records that may repeat or lack a value without disqualifying a field as a key. Real lists have a few.
 */
export const TOLERATED = 0.05;

/** Siblings of one kind. */
export interface List {
  readonly tree: Tree;
  readonly records: readonly number[];
}

interface Column {
  /** The `customRank` of the field's name, but finite. */
  readonly rank: number;
  /** How many records have the field. */
  count: number;
  /** By row, the node that has the value, or 0. */
  readonly values: number[];
}

/** The sampled records of one kind: a row for each record, list after list, and a column for each field. */
export class Table {
  private readonly columns = new Map<number, Column>();
  /** By list, its first row. */
  private readonly starts: number[] = [];
  private readonly rows: number;

  constructor(private readonly lists: readonly List[]) {
    this.rows = lists.reduce((sum, { records }) => sum + records.length, 0);
    let row = 0;
    for (const { tree, records } of lists) {
      this.starts.push(row);
      for (const record of records) {
        this.addRow(tree, record, row);
        row++;
      }
    }
  }

  /** The fields that nearly all records have, in order of preference. */
  commonLabels(isId: (label: number) => boolean): number[] {
    return [...this.columns]
      .filter(([, { count }]) => count >= (1 - TOLERATED) * this.rows)
      .sort(([a, one], [b, other]) => one.rank - other.rank || Number(isId(b)) - Number(isId(a)))
      .map(([label]) => label);
  }

  isCustomary(label: number): boolean {
    return (this.columns.get(label) as Column).rank < Number.MAX_VALUE;
  }

  /** Whether siblings differ in these fields. */
  isDistinct(labels: readonly number[]): boolean {
    let spare = TOLERATED * (this.rows - this.lists.length);
    for (let list = 0; list < this.lists.length && spare >= 0; list++) {
      const { length } = this.lists[list].records;
      if (length > 1) spare -= length - new Set(this.hashesIn(list, labels)).size;
    }
    return spare >= 0;
  }

  /** How many values of the oldest version the other versions still have. Repeated values are matched one for one. */
  countLasting(labels: readonly number[], oldest: Tree): number {
    const tallies = new Map<Tree, Map<number, number>>();
    for (const [list, { tree }] of this.lists.entries()) {
      const tally = tallies.get(tree) ?? new Map<number, number>();
      tallies.set(tree, tally);
      for (const hash of this.hashesIn(list, labels)) tally.set(hash, (tally.get(hash) ?? 0) + 1);
    }
    const olds = tallies.get(oldest);
    tallies.delete(oldest);
    let lasting = 0;
    for (const tally of tallies.values()) {
      olds?.forEach((count, hash) => {
        lasting += Math.min(count, tally.get(hash) ?? 0);
      });
    }
    return lasting;
  }

  /** Whether a field counts up in even steps in every list, as in 1, 2, 3 or `row10`, `row20`. */
  counts(label: number): boolean {
    const { values } = this.columns.get(label) as Column;
    return this.lists.every(({ tree, records }, list) => {
      const numberAt = (at: number): number => {
        const value = values[this.starts[list] + at];
        return value ? Number(/^\D*(\d+)\D*$/.exec(tree.value(value))?.[1]) : Number.NaN;
      };
      const first = numberAt(0);
      const step = records.length > 1 ? numberAt(1) - first : 1;
      return step > 0 && records.every((_, at) => numberAt(at) === first + at * step);
    });
  }

  private addRow(tree: Tree, record: number, row: number): void {
    for (const field of fieldsOf(tree, record)) {
      const label = labelOf(tree, field);
      let column = this.columns.get(label);
      if (!column) {
        const rank = Math.min(customRank(tree.name(field).local), Number.MAX_VALUE);
        column = { rank, count: 0, values: new Array(this.rows).fill(0) };
        this.columns.set(label, column);
      }
      column.count++;
      column.values[row] = valueNode(tree, field);
    }
  }

  /** For each record of a list, a hash of its values in some fields. */
  private hashesIn(list: number, labels: readonly number[]): number[] {
    const { tree, records } = this.lists[list];
    const hashes: number[] = new Array(records.length).fill(0);
    for (const label of labels) {
      const { values } = this.columns.get(label) as Column;
      for (let at = 0, row = this.starts[list]; at < hashes.length; at++, row++)
        hashes[at] = mix(hashes[at], tree.hashes[values[row]]);
    }
    return hashes;
  }
}
