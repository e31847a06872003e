import type { Column, Sort, Table } from './table.js';

// Which fields could be the key of a list, the best first. In
//
//     <dependency><groupId>org.tea</groupId><artifactId>kettle</artifactId><version>1.2</version></dependency>
//     <dependency><groupId>org.jam</groupId><artifactId>spoon</artifactId><version>2.0</version></dependency>
//
// each field happens to be unique. The two leading names are the first candidate, together, and the version is the last.

/** Names that are distinct already take in one more, since the first may only be a group. */
const USUAL_NAMES = 2;
/** A name tells records apart if at most this share of them repeat it. Above, it is a category, such as `type`. */
const MOST_REPEATS = 0.5;
/** A field is a value, however unique, if it changes in this many more records than another unique field does. */
const CHANGES_OF_A_VALUE = 3;
/** As a last resort, any two of this many first fields are tried together: `row` and `column`. */
const MOST_IN_PAIRS = 5;

export function* candidatesIn(table: Table): Generator<readonly Column[]> {
  const isDistinct = (column: Column): boolean => table.isDistinct([column]);
  const alone = (columns: readonly Column[]): Column[][] => columns.filter(isDistinct).map((column) => [column]);
  const own = table.columns.filter(({ isInner }) => !isInner);
  yield* alone(own.filter(({ rank }) => Number.isFinite(rank)).sort((a, b) => a.rank - b.rank));

  const lasting = withoutValues(table);
  const [outer, inner] = [false, true].map((isInner) => lasting.filter((column) => column.isInner === isInner));
  const ofSort = (sort: Sort): Column[] => outer.filter((column) => table.sortOf(column) === sort);
  // In `<port no="1" vlan="red"/>`, the name is a value for as long as the numbers stay with their records.
  yield* alone(own.slice(0, 1).filter((column) => table.rises(column)));
  yield* leadingNames(table, outer);
  yield* alone(ofSort('phrase'));
  yield* alone(inner.filter(({ rank }) => Number.isFinite(rank)));
  yield* leadingNames(table, inner);
  yield* alone(ofSort('number'));
  const first = outer.filter((column) => table.sortOf(column) !== 'flag').slice(0, MOST_IN_PAIRS);
  for (const [at, second] of first.entries())
    yield* first.slice(0, at).flatMap((column) => (table.isDistinct([column, second]) ? [[column, second]] : []));
}

/** Leaves out the fields that the versions show to be values, such as a checksum beside a path. */
function withoutValues(table: Table): Column[] {
  const steady = table.columns.filter((column) => table.isDistinct([column]) && !table.rises(column));
  const fewest = Math.min(...steady.map((column) => table.countLost(column)));
  return table.columns.filter((column) => table.countLost(column) < fewest + CHANGES_OF_A_VALUE);
}

/** From each unbroken run of names that tell records apart, the first ones that are distinct together. */
function* leadingNames(table: Table, columns: readonly Column[]): Generator<Column[]> {
  const isTelling = (column: Column): boolean =>
    table.sortOf(column) === 'name' && table.shareOfRepeats([column]) <= MOST_REPEATS;
  let run: Column[] = [];
  for (const [at, column] of columns.entries()) {
    run = isTelling(column) ? [...run, column] : [];
    const next = columns[at + 1];
    const takesNext = run.length < USUAL_NAMES && next && isTelling(next) && table.isDistinct([next]);
    if (run.length === 0 || takesNext || !table.isDistinct(run)) continue;
    yield run;
    run = [];
  }
}
