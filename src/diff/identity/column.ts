import { entryOf } from '../../base/collections.js';
import { lazily } from '../../platform/optional.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { isMixed } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { customRank, FIRST_FIELDS, type Field, fieldsOf, labelOf, valueNode } from './fields.js';
import { ENOUGH_RECORDS, type SampledList, type Shapes, TOLERATED } from './shapes.js';

/** Besides the tolerated share, a list may repeat one name for every `ENOUGH_RECORDS`, and this many names in all. */
const MOST_EXCEPTIONS = 2;

/** A numbering starts within this many steps of 0: at row 2 below a heading, or at line 100 of 100, 110, 120. */
const MOST_LEADING_STEPS = 10;

/** What a field holds: `W-210` or `4006381333`, `org.tea`, `kettle`, `Open the lid`, `1.2-beta`, or `true`. */
export type Sort = 'code' | 'name' | 'word' | 'phrase' | 'number' | 'flag';

const FLAG = /^(?:true|false|yes|no|on|off)$/i;
export const NUMBER = /^(?:[-+v]?\d+(?:[.,:-]\w+)*[a-z%]{0,3}|\$\{.*\})$/;
/** The start of `2024-07-03T09:46`, `20240703` or `09:46`. */
const TIME = /^(?:(?:19|20)\d\d-?[01]\d-?[0-3]\d|[0-2]\d:[0-5]\d)/;
/** Printable ASCII without spaces. In a script that has no spaces, a sentence must not pass for a code. */
export const TOKEN = /^[!-~]*$/;

/** One field, in all the sampled records of a kind. */
export class Column {
  readonly path: number;
  readonly label: number;
  /** The `customRank` of the field's name. In `<field name="id">`, that name is `id`. */
  readonly rank: number;
  /** Whether it is an attribute or a child of the record itself. */
  readonly isOwn: boolean;
  /** By list and record, the node that has the value. Empty where a record lacks the field. */
  readonly values: number[][] = [];
  count = 0;

  constructor(
    private readonly lists: readonly SampledList[],
    tree: Tree,
    record: number,
    { path, node, start }: Field,
  ) {
    const isNamed = start > node + 1 && customRank(tree.name(node + 1).local) > 0;
    this.path = path;
    this.label = labelOf(tree, node);
    this.rank = Math.min(customRank(tree.name(node).local), customRank(isNamed ? tree.value(node + 1) : ''));
    this.isOwn = tree.parents[node] === record;
  }

  /** By list, the values that it has. */
  private readonly texts = lazily(() =>
    this.values.map((nodes, list) => nodes.filter(Boolean).map((node) => this.lists[list].tree.value(node).trim())),
  );
  // `flat` is slow enough to show in the time of a small diff.
  private readonly allTexts = lazily(() => ([] as string[]).concat(...this.texts().filter(Boolean)));

  /** Not so the `name` in `<field name="city">`. */
  readonly varies = lazily(() => this.allTexts().some((text, _, all) => text !== all[0] || all.length === 1));

  readonly sort = lazily((): Sort => {
    const texts = this.allTexts();
    const areMostly = (pattern: RegExp): boolean =>
      2 * texts.filter((text) => pattern.test(text)).length > texts.length;
    if (texts.every((text) => FLAG.test(text))) return 'flag';
    if (texts.every((text) => /^\d{5,}$/.test(text) && text.length === texts[0].length)) return 'code';
    if (areMostly(NUMBER)) return 'number';
    if (!texts.every((text) => TOKEN.test(text))) return 'phrase';
    if (areMostly(/\d/)) return 'code';
    return areMostly(/[^A-Za-z]/) ? 'name' : 'word';
  });

  /** How many characters all the values start with, as dates and URLs do. Those tell no two records apart. */
  readonly prefix = lazily(() => {
    const texts = [...new Set(this.allTexts())].sort();
    return texts.length < ENOUGH_RECORDS ? 0 : [...texts[0], ''].findIndex((char, at) => char !== texts.at(-1)?.[at]);
  });

  /** By list, how much each number is above the one before it, as in 10, 15, 20 or `row1`, `row2` or `A1`, `B1`. */
  private readonly steps = lazily(() => this.texts().map((texts) => (/\d/.test(texts[0]) ? stepsIn(texts) : [0])));

  /** Whether it is a number that rises along each list of one version. */
  risesIn(version: Tree): boolean {
    const steps = this.steps().flatMap((own, list) => (this.lists[list].tree === version ? own : []));
    return steps.length > 0 && steps.every((step) => step > 0);
  }

  readonly rises = lazily(
    () =>
      this.steps().every((steps) => steps.every((step) => step > 0)) && this.steps().some(({ length }) => length > 0),
  );

  /** Whether it is a date or a time by which each list is sorted, as a log or a timetable is. */
  readonly isTimeline = lazily(() =>
    this.texts().every(
      (texts) =>
        texts.every((text) => TIME.test(text)) &&
        [texts, texts.toReversed()].some((own) => own.every((text, at) => at === 0 || own[at - 1] < text)),
    ),
  );

  /** Whether it rises from a low start, as a numbering does, and not `P-1000`, `P-1007`. */
  readonly numbers = lazily(() => {
    const [start, step] = [
      Number(/\d+/.exec(this.texts()[0]?.[0] ?? '')),
      Math.max(1, Number(this.steps().find((steps) => steps?.length > 0)?.[0])),
    ];
    return this.rises() && start <= MOST_LEADING_STEPS * step;
  });

  /** Whether it rises in equal steps, from the same start in all versions: 1001, 1002, 1003. */
  readonly isRegular = lazily(() => {
    const startsIn = (version: Tree): string | undefined =>
      this.texts()[this.lists.findIndex(({ tree }) => tree === version)]?.[0];
    const starts = new Set(this.lists.map(({ tree }) => startsIn(tree)));
    return this.rises() && starts.size === 1 && this.steps().every((steps) => steps.every((step) => step === steps[0]));
  });

  /** Whether it does so from a low start, as a position does. */
  isEven(): boolean {
    return this.numbers() && this.isRegular();
  }

  /** By list, how many records have the field, and how many of those repeat a sibling's values in it and in `other`. */
  private countRepeats(other?: Column): { records: number; repeats: number }[] {
    return this.values.flatMap((nodes, list) => {
      const { hashes } = this.lists[list].tree;
      const all: number[] = [];
      for (const [row, node] of nodes.entries())
        if (node) all.push(mix(hashes[node], hashes[other?.values[list]?.[row] ?? 0]));
      return { records: all.length, repeats: all.length - new Set(all).size };
    });
  }

  /** The share of the records, after the first of each list, that repeat a sibling's value. */
  readonly repeats = lazily(() => shareOf(this.countRepeats(), 0));

  readonly isDistinct = lazily(() => this.repeats() <= TOLERATED || this.isDistinctWith(undefined));

  /** Whether siblings differ in this field and `other`, but for a few exceptions. Repeated numbers are no exceptions. */
  isDistinctWith(other: Column | undefined): boolean {
    const counts = this.countRepeats(other);
    if (shareOf(counts, MOST_EXCEPTIONS) > TOLERATED) return false;
    return shareOf(counts, 0) <= TOLERATED || ![this.sort(), other?.sort()].includes('number');
  }

  /** How many records of the first version have a value that each other version has too, at least. */
  countKept(): number {
    const versions = new Map<Tree, number[]>();
    for (const [list, { tree }] of this.lists.entries())
      entryOf(versions, tree, () => []).push(...(this.values[list] ?? []).map((node) => tree.hashes[node]));
    const [olds, ...others] = Array.from(versions.values(), (hashes) => ({ hashes, set: new Set(hashes) }));
    return olds.hashes.filter((hash) => others.every(({ set }) => set.has(hash))).length;
  }
}

/** The fields with short values that nearly all the sampled records have, and those with customary names, in their order. */
export function columnsOf(lists: readonly SampledList[], shapes: Shapes): { complete: Column[]; named: Column[] } {
  const columns = new Map<number, Column>();
  let rows = 0;
  for (const [list, { tree, records }] of lists.entries()) {
    const stepOf = shapes.stepsIn(tree);
    for (let row = 0; row < records.length; row++, rows++) {
      for (const field of fieldsOf(tree, records[row], stepOf, FIRST_FIELDS)) {
        const { node, path } = field;
        let column = columns.get(path);
        if (node === records[row] || valueNode(tree, node) === 0) continue;
        if (!column) {
          const isNamed = Number.isFinite(customRank(tree.name(node).local));
          // The `<b>` in `<p>Press <b>Save</b></p>` is a part of the text.
          const element = tree.kinds[node] === ELEMENT ? node : tree.parents[node];
          const isMarkup = element !== records[row] && isMixed(tree, tree.parents[element]);
          const isTooLate = rows >= ENOUGH_RECORDS && tree.parents[node] !== records[row];
          if (isTooLate || (isMarkup && !isNamed)) continue;
          column = new Column(lists, tree, records[row], field);
          columns.set(path, column);
        }
        column.values[list] ??= [];
        column.values[list][row] = valueNode(tree, node);
        column.count++;
      }
    }
  }
  const all = [...columns.values()];
  return {
    complete: all.filter(({ count }) => count >= (1 - TOLERATED) * rows),
    named: all.filter(({ isOwn, rank }) => isOwn && Number.isFinite(rank)),
  };
}

function shareOf(counts: readonly { records: number; repeats: number }[], mostExcused: number): number {
  let [surplus, chances] = [0, 0];
  for (const { records, repeats } of counts) {
    surplus += Math.max(0, repeats - Math.min(mostExcused, Math.floor(records / ENOUGH_RECORDS)));
    chances += records - 1;
  }
  return surplus / Math.max(1, chances);
}

/** Each text must have one number, within the same other characters. In a cell's address, `B7`, the letters count too. */
function stepsIn(texts: readonly string[]): number[] {
  const numbers = texts.map((text) => {
    const [, before, digits, after] = /^(\D*)(\d+)(\D*)$/.exec(text) ?? [];
    if (!/^[A-Z]{1,2}\d+$/.test(text)) return { number: Number(digits), pattern: `${before} ${after}` };
    return { number: Number(digits) + Number.parseInt(before, 36) / 2 ** 10, pattern: 'address' };
  });
  return numbers
    .slice(1)
    .map(({ number, pattern }, at) => (pattern === numbers[at].pattern ? number - numbers[at].number : 0));
}
