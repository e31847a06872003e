import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Block, Cell, Row, Table } from './blocks.js';
import { attributeOf, childOf } from './names.js';

/** Spans and repeats add no column beyond this, since a spreadsheet repeats a cell up to the edge of its sheet. */
const MOST_COLUMNS = 256;

/** In characters. A longer cell that spans rows is not repeated in them, since that could multiply the page. */
const LONGEST_REPEATED = 400;

const EMPTY: Cell = { words: '', blocks: [] };
const COVERED: Cell = { ...EMPTY, isCovered: true };

/** Any cell of a DITA `<property>` may be missing. */
const PROPERTY_COLUMNS = ['proptype', 'propvalue', 'propdesc'];

/** A cell as it was read, before it has a column. */
export interface FoundCell {
  readonly element: number;
  readonly blocks: readonly Block[];
}

/** A table that is being read. It puts each cell under the right head, whatever the cells above and before it span. */
export class Grid implements Table {
  readonly kind = 'table';
  readonly rows: Row[] = [];
  /** The form feed keeps a table with one cell from being equal to a paragraph. */
  words = '\f';
  private count = 0;
  private group = 0;
  /** By column, the cell that a row above has there, and the last row that it reaches. */
  private readonly above: { cell: Cell; last: number }[] = [];
  /** In a table of DocBook or DITA, the columns by their names, and the `<spanspec>` elements by theirs. */
  private readonly columns: Map<string | undefined, number>;
  private readonly spans: Map<string | undefined, number>;

  constructor(
    private readonly tree: Tree,
    /** The element around all rows. */
    readonly owner: number,
  ) {
    const [columns, spans] = ['colspec', 'spanspec'].map((local) =>
      childElements(tree, owner).filter((child) => tree.name(child).local === local),
    );
    const columnOf = (spec: number, at: number): number => Number(attributeOf(tree, spec, 'colnum') ?? at + 1) - 1;
    this.columns = new Map(columns.map((spec, at) => [attributeOf(tree, spec, 'colname') ?? '', columnOf(spec, at)]));
    this.spans = new Map(spans.map((spec) => [attributeOf(tree, spec, 'spanname') ?? '', spec]));
  }

  get name(): string {
    return this.rows[0]?.words ?? '';
  }

  /** A row without words of its own is left out. */
  add(row: number, found: readonly FoundCell[]): void {
    const { tree } = this;
    // No cell spans from a `<thead>` into a `<tbody>`, not even by `rowspan="0"`, which means all rows that are left.
    const group = /^t(head|body|foot)$/.test(tree.name(tree.parents[row]).local) ? tree.parents[row] : 0;
    if (group !== this.group) this.above.length = 0;
    this.group = group;
    this.count++;
    const cells = this.placed(row, found);
    if (cells.every(({ words, isRepeated }) => isRepeated || words === '')) return;
    const words = cells.flatMap((cell) => (cell.isCovered ? [] : cell.words)).join('\t');
    const name = cells.find(({ spansRows }) => !spansRows)?.words ?? '';
    const previous = this.rows.at(-1)?.cells;
    if (previous) {
      measure(cells, previous);
      measure(previous, cells);
    }
    this.rows.push({ words, name, isHead: this.isHead(row, found), cells });
    this.words += `${words}\n`;
  }

  private placed(row: number, found: readonly FoundCell[]): Cell[] {
    const { tree, above, count } = this;
    const cells: Cell[] = [];
    const fill = (end: number, cell: Cell): void => {
      while (cells.length < Math.min(end, MOST_COLUMNS)) cells.push(cell);
    };
    const fromAbove = (): Cell | undefined =>
      above[cells.length]?.last >= count ? above[cells.length].cell : undefined;
    const skipTo = (column: number): void => {
      while (fromAbove() || cells.length < Math.min(column, MOST_COLUMNS)) cells.push(fromAbove() ?? EMPTY);
    };
    skipTo(Number(attributeOf(tree, childOf(tree, row, 'trPr', 'gridBefore'), 'val')));
    // ODF also writes an element for each place that a span covers.
    const shown = found.filter(({ element }) => tree.name(element).local !== 'covered-table-cell');
    for (const { element, blocks } of shown) {
      const { first, last, width, height, continues } = this.extentOf(element);
      skipTo(first);
      const start = cells.length;
      const own = { words: blocks.map(({ words }) => words).join(' '), blocks, spansRows: height !== 1 };
      const cell = (continues && blocks.length === 0 && above[start]?.cell) || own;
      cells.push(cell);
      const repeats = Number(attributeOf(tree, element, 'number-columns-repeated'));
      if (blocks.length > 0 || element !== shown.at(-1)?.element) fill(start + repeats, cell);
      fill(Math.max(start + width, last + 1), COVERED);
      for (let column = start; column < cells.length; column++)
        above[column] = { cell: repeated(cells[column]), last: count + height - 1 };
    }
    skipTo(above.findLastIndex((each) => each?.last >= count));
    return cells;
  }

  /**
   * Where a cell says that it is. `first` and `last` are columns, or below 0. In Word, a cell that spans rows has the
   * height 0, and in each row below it stands an empty one that `continues` it.
   */
  private extentOf(cell: number): { first: number; last: number; width: number; height: number; continues: boolean } {
    const { tree, columns } = this;
    const span = this.spans.get(attributeOf(tree, cell, 'spanname'));
    const own = (...locals: string[]): string | undefined =>
      locals.flatMap((local) => attributeOf(tree, cell, local) ?? attributeOf(tree, span, local) ?? [])[0];
    const [columnsInWord, merged] = ['gridSpan', 'vMerge'].map((local) => childOf(tree, cell, 'tcPr', local));
    // On an `<entrytbl>`, `cols` counts the columns of the table within it.
    const columnsInTei = tree.name(cell).local === 'cell' ? own('cols') : undefined;
    const rows = Number(own('rowspan', 'rows', 'number-rows-spanned') ?? 1 + Number(own('morerows') ?? 0));
    return {
      first:
        columns.get(own('namest', 'colname')) ?? PROPERTY_COLUMNS.indexOf(tree.name(cell).local.replace(/hd$/, '')),
      last: columns.get(own('nameend')) ?? -1,
      width:
        Number(own('colspan', 'number-columns-spanned') ?? columnsInTei ?? attributeOf(tree, columnsInWord, 'val')) ||
        1,
      height: merged ? 0 : rows === 0 ? Number.POSITIVE_INFINITY : rows || 1,
      continues: merged !== undefined && attributeOf(tree, merged, 'val') !== 'restart',
    };
  }

  private isHead(row: number, found: readonly FoundCell[]): boolean {
    const { tree } = this;
    return (
      [row, tree.parents[row]].some((each) => /head$|^table-header-rows$/.test(tree.name(each).local)) ||
      attributeOf(tree, row, 'role') === 'label' ||
      childOf(tree, row, 'trPr', 'tblHeader') !== undefined ||
      found.every(({ element }) => tree.name(element).local === 'th')
    );
  }
}

/** A cell as the rows below it show it. */
function repeated(cell: Cell): Cell {
  if (cell.isCovered || cell.isRepeated) return cell;
  return { ...(cell.words.length > LONGEST_REPEATED ? EMPTY : cell), spansRows: true, isRepeated: true };
}

/**
 * Sets the `breadth` of a row's cells. Columns would not do: where the borders of two rows nearly meet, a word processor
 * makes a thin column between them, and each saving may make another.
 */
function measure(row: readonly Cell[], beside: readonly Cell[]): void {
  for (const [start, cell] of row.entries()) {
    if (cell.isCovered || !row[start + 1]?.isCovered) continue;
    let end = start + 1;
    while (row[end]?.isCovered) end++;
    const starting = end - start - beside.slice(start, end).filter(({ isCovered }) => isCovered).length;
    const within = starting - Number(beside[end]?.isCovered ?? false);
    cell.breadth = Math.max(cell.breadth ?? 1, within);
  }
}
