import { childElements, isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Column, columnsOf } from './column.js';
import { areMostly, ENOUGH_RECORDS, type SampledList, type Shape, type Shapes } from './shapes.js';

// Gives each kind of record its `Scheme`, from all versions and before anything is paired. The key is what a record is
// *called* by. It pairs nothing: in weights.ts it is only the field that a record is likeliest to keep.

/** What tells an element from others of its name. */
export interface Key {
  /** The paths of the key's fields. Empty if the value comes from the user's XPath or from a leader. */
  readonly paths: readonly number[];
  /** Whether the key is unique in the whole document, or only among siblings. */
  readonly scope: 'document' | 'siblings';
  /** Why it is taken for a key. */
  readonly evidence: 'declared' | 'leader' | 'customary' | 'inferred';
  /** Set if it is made of numbers, for want of a name. Such a key may be a value that was edited. */
  readonly isNumber?: boolean;
  /** Set if it rises along the list in equal steps, so that someone may renumber it. */
  readonly counts?: boolean;
}

/** Whether the user or the document says that this is a key. In a short list, any other field may be one by chance. */
export function isStated(key: Key | undefined): boolean {
  return key !== undefined && key.evidence !== 'inferred';
}

/**
 * What an element is known by among its siblings:
 *
 * - `single`: its name, which no parent has twice: `<price>`;
 * - `keyed`: its fields, some of which make a key;
 * - `positional`: its place, as a cell or a separator is: `<td>0</td>`;
 * - `prose`: its words, as a paragraph or a step is, or the words around it, as `<b>` is;
 * - `set`: all that it holds, since no sibling holds the same: `<member>Account.Name</member>`.
 */
export type ListKind = 'single' | 'keyed' | 'positional' | 'prose' | 'set';

/**
 * Why a record is likelier to keep a field than its others:
 *
 * - `stated`: it has a customary name, such as `id`;
 * - `code`: it is the key, and looks like one;
 * - `likely`: it is the key for want of a code, as a title may be;
 * - `group`: it is the first of a key's two names, as `groupId` is before `artifactId`;
 * - `position`: it is the key, but may only number the records.
 */
export type Steadiness = 'stated' | 'code' | 'likely' | 'group' | 'position';

export interface Scheme {
  readonly kind: ListKind;
  readonly key?: Key;
  /** The next two are by path. */
  readonly columns: ReadonlyMap<number, Column>;
  readonly steady: ReadonlyMap<number, Steadiness>;
}

/** A field is a value, however unique, if it changes in this many more records than another unique field does. */
const CHANGES_OF_A_VALUE = 3;
/** Two fields that repeat are tried together if they are among this many first ones: `row` and `column`. */
export const MOST_IN_PAIRS = 5;
/** A name that more than this share of the records repeat is a category, such as `type`, and no part of a key. */
const MOST_REPEATS = 0.5;
/** In a shorter list, a field or two may well be unique by chance. */
const LONG_LIST = 12;

/**
 * What a key may be made of, the best first. A `title` is a phrase under a customary name. A `time` comes first in its
 * record and sorts the list, as in `<day date="2024-07-03">`.
 */
const GRADES = {
  id: 'stated',
  customary: 'stated',
  code: 'code',
  title: 'stated',
  time: 'code',
  phrase: 'likely',
  position: 'position',
  word: 'likely',
  number: undefined,
} as const;
type Grade = keyof typeof GRADES;

export function schemeOf(shape: Shape, shapes: Shapes): Scheme {
  const { lists, step, areSentences } = shape;
  const { complete, named } = columnsOf(lists, shapes);
  const columns = new Map([...complete, ...named].map((column) => [column.path, column]));
  const varying = complete.filter((column) => column.varies());
  const gradeIn = (column: Column): Grade => gradeOf(column, varying, lists[0].tree);
  const stated = named.filter((column) => column.isDistinct());
  const steady = new Map(stated.map(({ path }): [number, Steadiness] => [path, 'stated']));
  if (step === 'name') {
    // It may be the only record of a list.
    if (complete.length > 1 && gradeIn(complete[0]) === 'code') steady.set(complete[0].path, 'code');
    return { kind: 'single', columns, steady };
  }
  if (areSentences) return { kind: 'prose', columns, steady };
  if (step === 'position' || step === 'heading') return { kind: 'positional', columns, steady };

  const distinct = withoutValues(complete.filter((column) => column.isDistinct() && column.sort() !== 'flag'));
  const grades = distinct.map(gradeIn);
  const [best, ...others] = Object.keys(GRADES).flatMap((grade) => distinct.filter((_, at) => grades[at] === grade));
  // In a long list, it is no chance if two fields before a title are unique together: a channel and a time.
  const isBeatable = best && GRADES[gradeIn(best)] === 'likely' && !isShort(best);
  const pair =
    !best || gradeIn(best) === 'number'
      ? distinctPair(complete)
      : isBeatable
        ? distinctPair(complete.slice(0, complete.indexOf(best)))
        : undefined;
  const parts = pair ?? (best && withNeighbour(best, complete));
  if (!parts) return { kind: kindWithoutKey(shape), columns, steady };

  for (const column of stated) if (gradeIn(column) === 'title') steady.delete(column.path);
  const steadiness = pair ? ['likely', 'likely'] : parts.length > 1 ? ['group', 'code'] : [GRADES[gradeIn(best)]];
  for (const [at, { path }] of parts.entries()) if (steadiness[at]) steady.set(path, steadiness[at] as Steadiness);
  const counts = parts.length === 1 && best.isEven();
  // Beside a code, even an `id` that runs 1, 2, 3 may only be the position.
  const code = counts && others.find((column) => gradeIn(column) === 'code');
  if (code) steady.set(best.path, 'position').set(code.path, 'likely');

  const isCustomary = parts.length === 1 && named.includes(best);
  const key: Key = {
    paths: parts.map(({ path }) => path),
    scope: parts.some(({ label }) => shapes.isId(label)) || (isCustomary && best.rank === 0) ? 'document' : 'siblings',
    evidence: isCustomary ? 'customary' : 'inferred',
    isNumber: !isCustomary && parts.every((column) => column.sort() === 'number'),
    counts,
  };
  return { kind: 'keyed', key, columns, steady };
}

/** `oldest` is the version in which a serial number must rise, since a later one may be shuffled. */
function gradeOf(column: Column, all: readonly Column[], oldest: Tree): Grade {
  if (column.isOwn && column.rank === 0) return 'id';
  const sort = column.sort();
  if (Number.isFinite(column.rank)) return sort === 'phrase' ? 'title' : column.isOwn ? 'customary' : 'code';
  if (column === all[0] && column.isOwn && column.isTimeline()) return 'time';
  if (sort === 'number') {
    // Two or three numbers often rise by chance, and so does a reading that follows its time.
    const isBeyondChance = column.values[0]?.length >= ENOUGH_RECORDS && !all[0]?.isTimeline();
    const isSerial = column.isOwn && column.risesIn(oldest) && (column === all[0] || isBeyondChance);
    return isSerial ? (column.isEven() ? 'position' : 'code') : 'number';
  }
  const leads = column === all[0] && !all.some((other) => other.isDistinct() && other.sort() === 'code');
  return sort === 'name' || (sort === 'word' && leads) ? 'code' : (sort as Grade);
}

/** Leaves out the fields that the versions show to be values, such as a checksum beside a path. */
function withoutValues(columns: readonly Column[]): readonly Column[] {
  if (columns.length < 2) return columns;
  const kept = columns.map((column) => column.countKept());
  const most = Math.max(...kept.filter((_, at) => !columns[at].rises()));
  // If no field keeps most of its values, the samples of the versions hold different records.
  if (2 * most <= columns[0].values[0]?.length) return columns;
  return columns.filter((column, at) => column.rank === 0 || kept[at] > most - CHANGES_OF_A_VALUE);
}

/**
 * A name such as `org.tea` may only be a group that happens not to repeat, so it is taken together with the name or word
 * after it: `<groupId>org.tea</groupId><artifactId>kettle</artifactId>`.
 */
function withNeighbour(best: Column, all: readonly Column[]): Column[] {
  const isPlain = (column?: Column): column is Column => column?.isOwn === true && !Number.isFinite(column.rank);
  // Two plain words and nothing else are a setting and its value.
  const isGroup = (column: Column): boolean => column.sort() === 'name' || (column.sort() === 'word' && all.length > 2);
  const goTogether = (group?: Column, name?: Column): boolean =>
    isPlain(group) && isPlain(name) && isGroup(group) && ['name', 'word'].includes(name.sort());
  const [previous, next] = [all[all.indexOf(best) - 1], all[all.indexOf(best) + 1]];
  if (goTogether(previous, best) && previous.repeats() <= MOST_REPEATS) return [previous, best];
  return isShort(best) && goTogether(best, next) && next.isDistinct() ? [best, next] : [best];
}

function isShort(column: Column): boolean {
  return column.values.every(({ length }) => length < LONG_LIST);
}

function distinctPair(all: readonly Column[]): Column[] | undefined {
  const first = all.slice(0, MOST_IN_PAIRS).filter((column) => !column.isDistinct() && column.sort() !== 'flag');
  const pairs = first.flatMap((second, at) => first.slice(0, at).map((one) => [one, second]));
  return pairs.find(([one, other]) => one.isDistinctWith(other));
}

/** Records are known by position if a list repeats one, or if several lists all have one length, as rows do. */
function kindWithoutKey({ lists, fillsRows }: Shape): ListKind {
  if (areMostly(lists, (tree, record) => isMixed(tree, record) && childElements(tree, record, 1).length > 0))
    return 'prose';
  const hasTwins = ({ tree, records }: SampledList): boolean =>
    new Set(records.map((record) => tree.hashes[record])).size < records.length;
  return fillsRows || lists.some(hasTwins) ? 'positional' : 'set';
}
