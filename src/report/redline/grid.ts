import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Block, Cell, Row, Table } from './blocks.js';
import { attributeOf, childOf } from './names.js';

/** Spans and repeats add no column beyond this, since a spreadsheet repeats a cell up to the edge of its sheet. */
const MOST_COLUMNS = 256;

const EMPTY: Cell = { words: '', blocks: [], isCovered: false };
const COVERED: Cell = { ...EMPTY, isCovered: true };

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
  /** How many rows were read, and by column, the last row that a cell above reaches. */
  private count = 0;
  private readonly reached: number[] = [];
  /** In a table of DocBook or DITA, the columns by their names. */
  private readonly columns: Map<string | undefined, number>;

  constructor(
    private readonly tree: Tree,
    /** The element around all rows. */
    readonly owner: number,
  ) {
    const specs = childElements(tree, owner).filter((child) => tree.name(child).local === 'colspec');
    const columnOf = (spec: number, at: number): number => Number(attributeOf(tree, spec, 'colnum') ?? at + 1) - 1;
    this.columns = new Map(specs.map((spec, at) => [attributeOf(tree, spec, 'colname') ?? '', columnOf(spec, at)]));
  }

  get name(): string {
    return this.rows[0]?.words ?? '';
  }

  /** A row without words is left out. */
  add(row: number, found: readonly FoundCell[]): void {
    const cells = this.placed(row, found);
    this.count++;
    const words = cells.flatMap((cell) => (cell.isCovered ? [] : cell.words)).join('\t');
    if (words.trim() === '') return;
    this.rows.push({ words, name: cells[0].words, isHead: this.isHead(row, found), cells });
    this.words += `${words}\n`;
  }

  private placed(row: number, found: readonly FoundCell[]): Cell[] {
    const { tree, columns, reached } = this;
    const cells: Cell[] = [];
    // In ODF, a span is followed by a cell for each column that it covers.
    let spanned = 0;
    const fill = (end: number, cell: Cell): void => {
      while (cells.length < Math.min(end, MOST_COLUMNS)) cells.push(cell);
    };
    fill(Number(attributeOf(tree, childOf(tree, row, 'trPr', 'gridBefore'), 'val')), EMPTY);
    for (const [at, { element, blocks }] of found.entries()) {
      const own = (local: string): string | undefined => attributeOf(tree, element, local);
      fill(columns.get(own('namest') ?? own('colname')) ?? 0, EMPTY);
      while (reached[cells.length] >= this.count) cells.push(EMPTY);
      const start = cells.length;
      const cell = { words: blocks.map(({ words }) => words).join(' '), blocks, isCovered: false };
      cells.push(start < spanned && blocks.length === 0 ? COVERED : cell);
      spanned = Math.max(spanned, start + Number(own('number-columns-spanned') ?? 0));
      if (blocks.length > 0 || at < found.length - 1) fill(start + Number(own('number-columns-repeated')), cell);
      const span =
        own('colspan') ?? own('cols') ?? attributeOf(tree, childOf(tree, element, 'tcPr', 'gridSpan'), 'val');
      fill(span ? start + Number(span) : (columns.get(own('nameend')) ?? 0) + 1, COVERED);
      const below = Number(own('morerows') ?? Number(own('rowspan') ?? own('rows') ?? 1) - 1);
      for (let column = start; column < cells.length; column++) reached[column] = this.count + below;
    }
    return cells;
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
