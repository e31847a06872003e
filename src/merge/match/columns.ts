import { type Assignment, NONE } from '../../diff/assignment.js';
import type { Keys } from '../../diff/identity/keys.js';
import { isStated } from '../../diff/identity/scheme.js';
import { childElements, isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Both, both, opposite, SIDES, type Side } from '../versions.js';

/** The sections of a table are sought among this many children, which may be captions and columns too. */
const MOST_PARTS = 24;

/**
 * The rows of tables that cannot be merged cell by cell, as nodes of the base:
 *
 * - a row with equal cells, if one side changes it and the other shifts the columns. From `no no` to `no`, the row does
 *   not show which column is gone. Nor does it if the changed cell gets the value of another cell;
 * - a row whose cells have addresses, such as `B2`, if one side changes it and the other shifts the columns;
 * - a row that differs, if both sides shift the columns. Two `yes` in two new columns would be taken for one addition.
 */
export function doubtfulRows(matches: Both<Assignment>): Set<number> {
  const [{ before }] = matches;
  const rows = new Set<number>();
  const differs = (x: number): boolean =>
    matches.every((match) => match.newOf(x) !== NONE) &&
    new Set(matches.map((match) => match.after.hashes[match.newOf(x)])).size > 1;
  const bothChange = (x: number): boolean => differs(x) && matches.every((match) => !match.isIdentical(x));
  for (let x = 0; x < before.count; x = bothChange(x) ? x + 1 : before.subtreeEnds[x]) {
    if (!bothChange(x)) continue;
    const shifts = both((side) => shiftsColumns(matches[side], x));
    if (!shifts.includes(true)) continue;
    const isDoubtful = (row: number, side: Side): boolean => {
      const [shifter, other] = [matches[side], matches[opposite(side)]];
      if (!shifts[side] || other.isIdentical(row)) return false;
      if (shifts[opposite(side)] || hasAddresses(shifter.oldKeys, row)) return true;
      const [olds, shifted, changed] = [
        cellsOf(before, row),
        ...[shifter, other].map((each) => cellsOf(each.after, each.newOf(row))),
      ];
      const written = changed.filter((cell, at) => cell !== olds[at]);
      return [olds, shifted].some((cells) => hasEqualCells(cells) || written.some((cell) => cells.includes(cell)));
    };
    for (const row of rowsIn(before, x)) if (differs(row) && SIDES.some((side) => isDoubtful(row, side))) rows.add(row);
  }
  return rows;
}

/**
 * Whether a side has added or removed a column, or has a cell of the first row, the headings, in another column. An
 * unchanged row whose cells all differ shows that it has not.
 */
export function shiftsColumns(match: Assignment, table: number): boolean {
  const { before, after } = match;
  if (match.newOf(table) === NONE) return false;
  const [[headings], [newHeadings]] = [rowsIn(before, table, 1), rowsIn(after, match.newOf(table), 1)];
  if (headings === undefined || newHeadings === undefined) return false;
  const cells = childElements(before, headings);
  const news = match.newOf(headings) === NONE ? [] : childElements(after, match.newOf(headings));
  const isShifted =
    cells.length !== childElements(after, newHeadings).length ||
    cells.some((cell, at) => match.keepsParent(cell) && match.newOf(cell) !== news[at]);
  const isUnshifted = (row: number): boolean => match.isIdentical(row) && !hasEqualCells(cellsOf(before, row));
  return (
    isShifted &&
    !rowsIn(before, table).some(isUnshifted) &&
    isTable(match.oldKeys, table) &&
    isTable(match.newKeys, match.newOf(table))
  );
}

/** Whether an element's children have equally many cells, or cells with addresses, and none with names or ids. */
function isTable(keys: Keys, table: number): boolean {
  const { tree } = keys;
  const rows = rowsIn(tree, table);
  if (rows.length < 2) return false;
  const width = childElements(tree, rows[0]).length;
  const isRow = (row: number): boolean => {
    const cells = childElements(tree, row);
    return (
      (cells.length === width || hasAddresses(keys, row)) &&
      tree.name(row).label === tree.name(rows[0]).label &&
      !isMixed(tree, row) &&
      cells.some((cell) => keys.repeats(cell)) &&
      !cells.some((cell) => isStated(keys.of(cell)))
    );
  };
  return rows.every(isRow);
}

/** The table whose rows an element holds: that element, or its parent if it is a section. */
export function tableOf(tree: Tree, holder: number): number {
  const parent = tree.parents[holder];
  return holder !== 0 && rowsIn(tree, parent, 1).some((row) => tree.parents[row] === holder) ? parent : holder;
}

/** The first rows of a table: its children, or those of its sections, such as `<thead>` and `<tbody>`. */
function rowsIn(tree: Tree, table: number, most?: number): number[] {
  const sections = childElements(tree, table, MOST_PARTS).filter((child) => childElements(tree, child, 1).length > 0);
  const [head, body] = sections.slice(-2);
  const nameOf = (element: number): number => tree.name(element).label;
  const rowName = (section: number): number => nameOf(childElements(tree, section, 1)[0]);
  const hasSections = body !== undefined && nameOf(head) !== nameOf(body) && rowName(head) === rowName(body);
  if (!hasSections) return childElements(tree, table, most);
  return sections.filter((each) => rowName(each) === rowName(body)).flatMap((each) => childElements(tree, each, most));
}

function hasAddresses(keys: Keys, row: number): boolean {
  return childElements(keys.tree, row, 1).some((cell) =>
    [...keys.scheme(cell).columns.values()].some((column) => column.rises()),
  );
}

function cellsOf(tree: Tree, row: number): number[] {
  return childElements(tree, row).map((cell) => tree.hashes[cell]);
}

function hasEqualCells(cells: readonly number[]): boolean {
  return new Set(cells).size < cells.length;
}
