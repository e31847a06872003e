import { entryOf } from '../../base/entry-of.js';
import { ATTRIBUTE } from '../../xml/tree/columns.js';
import { isMixed } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { customRank, echoes, fieldsOf, INNER, labelOf, valueNode, wrappedBy } from './fields.js';

/**
 * The share of records that may repeat or lack a value without disqualifying a field as a key. Real lists have a few.
 */
export const TOLERATED = 0.05;
/** Besides, a list may repeat one name for this many of its records, and `MOST_EXCEPTIONS` names in all. */
const RECORDS_PER_EXCEPTION = 4;
const MOST_EXCEPTIONS = 2;
/**
 * The `<b>` in `<p>Press <b>Save</b></p>` is a part of the text. It counts as a field only in a table of this many rows,
 * where it is no chance if nearly every record has exactly one.
 */
const ROWS_FOR_MARKUP = 24;

/** The sampled records of one kind under one parent. */
export interface SampledList {
  readonly tree: Tree;
  readonly records: readonly number[];
}

/** What a field holds: `kettle-api`, `Open the lid`, `1.2-beta` or `true`. */
export type Sort = 'name' | 'phrase' | 'number' | 'flag';

export const FLAG = /^(?:true|false|yes|no|on|off)$/i;
const NUMBER = /^(?:[-+v]?\d+(?:[.,:-]\w+)*[a-z%]{0,3}|\$\{.*\})$/;
/** Printable ASCII without spaces. In a script that has no spaces, a sentence must not pass for a name. */
const NAME = /^[!-~]*$/;

export interface Column {
  readonly label: number;
  /** The `customRank` of the field's name. */
  readonly rank: number;
  readonly isInner: boolean;
  /** By row, the node that has the value, or 0. */
  readonly values: number[];
}

/** The sampled records of one kind: a row for each record, list after list, and a column for each field. */
export class Table {
  /** The fields that nearly all records have, in the order in which they are written. */
  readonly columns: readonly Column[];
  /** By list, its first row. */
  private readonly starts: number[] = [];
  private readonly trees: Tree[] = [];
  private readonly sorts = new Map<Column, Sort>();

  constructor(private readonly lists: readonly SampledList[]) {
    const rows = lists.reduce((sum, { records }) => sum + records.length, 0);
    const columns = new Map<number, Column>();
    const add = (tree: Tree, field: number, isInner: boolean): void => {
      const label = labelOf(tree, field) ^ (isInner ? INNER : 0);
      const column = entryOf(columns, label, () => {
        return { label, rank: customRank(tree.name(field).local), isInner, values: new Array(rows).fill(0) };
      });
      column.values[this.trees.length] = valueNode(tree, field);
    };
    for (const { tree, records } of lists) {
      this.starts.push(this.trees.length);
      for (const record of records) {
        const isText = rows < ROWS_FOR_MARKUP && isMixed(tree, record);
        for (const field of fieldsOf(tree, record))
          if (!isText || tree.kinds[field] === ATTRIBUTE) add(tree, field, false);
        const wrapped = isText ? 0 : wrappedBy(tree, record);
        // In `<row r="2"><c r="A2"/></row>`, the cell's address says no more than the row's number.
        for (const field of wrapped === 0 ? [] : fieldsOf(tree, wrapped))
          if (tree.kinds[record + 1] !== ATTRIBUTE || !echoes(tree, field, tree.value(record + 1)))
            add(tree, field, true);
        this.trees.push(tree);
      }
    }
    this.columns = [...columns.values()].filter(
      ({ values }) => values.filter(Boolean).length >= (1 - TOLERATED) * rows,
    );
  }

  sortOf(column: Column): Sort {
    return entryOf(this.sorts, column, () => {
      const texts = this.textsOf(column);
      if (texts.every((text) => FLAG.test(text))) return 'flag';
      if (2 * texts.filter((text) => NUMBER.test(text)).length > texts.length) return 'number';
      return texts.every((text) => NAME.test(text)) ? 'name' : 'phrase';
    });
  }

  /** The share of the records, after the first of each list, that repeat a sibling's values in these fields. */
  shareOfRepeats(columns: readonly Column[], excused: (length: number) => number = () => 0): number {
    let repeats = 0;
    for (const [list, { records }] of this.lists.entries())
      repeats += Math.max(0, records.length - new Set(this.hashesIn(list, columns)).size - excused(records.length));
    return repeats / (this.trees.length - this.lists.length);
  }

  /** Whether siblings differ in these fields, but for a few exceptions. Repeated numbers are no exceptions, but data. */
  isDistinct(columns: readonly Column[]): boolean {
    const hasNumber = columns.some((column) => this.sortOf(column) === 'number');
    const excused = (length: number): number =>
      hasNumber ? 0 : Math.min(MOST_EXCEPTIONS, Math.floor(length / RECORDS_PER_EXCEPTION));
    return this.shareOfRepeats(columns, excused) <= TOLERATED;
  }

  /** How many values of the first version another version lacks, at most. Repeated values are matched one for one. */
  countLost(column: Column): number {
    const tallies = new Map<Tree, Map<number, number>>();
    for (const [row, tree] of this.trees.entries()) {
      const [tally, hash] = [entryOf(tallies, tree, () => new Map()), tree.hashes[column.values[row]]];
      tally.set(hash, (tally.get(hash) ?? 0) + 1);
    }
    const [olds, ...others] = tallies.values();
    const lostIn = (news: Map<number, number>): number =>
      [...olds].reduce((lost, [hash, count]) => lost + Math.max(0, count - (news.get(hash) ?? 0)), 0);
    return Math.max(0, ...others.map(lostIn));
  }

  /**
   * Whether a field is a number that rises along each list, as in 10, 15, 20 or `row1`, `row2` or `A1`, `B1`: in one
   * version, or else in all.
   */
  rises({ values }: Column, version?: Tree): boolean {
    return this.lists.every(({ tree, records }, list) => {
      if (tree !== (version ?? tree)) return true;
      const own = values.slice(this.starts[list], this.starts[list] + records.length);
      const numbered = own.map((value) => numberIn(value ? tree.value(value) : ''));
      return numbered.every(
        ({ number, pattern }, at) => pattern === numbered[0].pattern && number > (numbered[at - 1]?.number ?? -1),
      );
    });
  }

  private textsOf({ values }: Column): string[] {
    return values.flatMap((value, row) => (value === 0 ? [] : this.trees[row].value(value).trim()));
  }

  /** For each record of a list, a hash of its values in some fields. */
  private hashesIn(list: number, columns: readonly Column[]): number[] {
    const { tree, records } = this.lists[list];
    const hashes: number[] = new Array(records.length).fill(0);
    for (const { values } of columns) {
      for (let at = 0, row = this.starts[list]; at < hashes.length; at++, row++)
        hashes[at] = mix(hashes[at], tree.hashes[values[row]]);
    }
    return hashes;
  }
}

/** The one number in a text, or NaN, and the text around it. In a cell's address, such as `B7`, the letters count too. */
function numberIn(text: string): { number: number; pattern: string } {
  const [, before, digits, after] = /^(\D*)(\d+)(\D*)$/.exec(text) ?? [];
  if (!/^[A-Z]{1,2}\d+$/.test(text)) return { number: Number(digits), pattern: `${before} ${after}` };
  return { number: Number(digits) + Number.parseInt(before, 36) / 36 ** 2, pattern: 'address' };
}
