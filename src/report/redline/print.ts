import { wordsOf } from '../../diff/sequence/tokens.js';
import { isBlank } from '../../xml/characters.js';
import { escapeHtml, revealed } from '../pages/colours.js';
import { type PageChange, stopAttributes } from '../pages/stops.js';
import { plural } from '../view.js';
import { comparedWords } from '../word-diff.js';
import { aligned, type Versions, type Worded } from './align.js';
import type { Block, Cell, Paragraph, Row, Table } from './blocks.js';
import { folded, type Printed } from './folds.js';
import { ContainerChanges, respanningsOf, restylingsOf } from './restyled.js';
import { StyledWords } from './styled.js';

/** In characters. A longer head that stays in sight would cover the rows below it. */
const LONGEST_HEAD = 400;

type Kinds = Set<PageChange['kind']>;

/** By the words of each paragraph or row that leaves one place and comes to another, its number among the changes. */
type Moves = Map<string, number | undefined>;

/** Prints two versions of some blocks as one, and counts the changes. A change is a paragraph, or a row with all in it. */
export class Printer {
  readonly counts = { paragraph: 0, 'table row': 0, restyled: 0 };
  private readonly containerChanges = new ContainerChanges();
  private last = 0;
  /** Within a row, what has happened in it so far. */
  private inRow: Kinds | undefined;

  blocks(olds: readonly Block[], news: readonly Block[]): string {
    const pairs = aligned(olds, news);
    const moves = movesIn(pairs);
    const printed = pairs.map((pair) =>
      (pair[0] ?? pair[1])?.kind === 'table'
        ? this.table(pair as Versions<Table>)
        : this.paragraph(pair as Versions<Paragraph>, moves),
    );
    if (this.inRow) return printed.map(({ html }) => html).join('');
    return folded(printed, (html, count) => `<details>${summaryOf(count, 'paragraph')}${html}</details>`);
  }

  private paragraph(pair: Versions<Paragraph>, moves: Moves): Printed {
    const [old, fresh] = pair;
    const { words, look, level, depth, marker, aside } = (fresh ?? old) as Paragraph;
    const kinds: Kinds = new Set();
    const tag = old ? 'del' : 'ins';
    const text =
      old && fresh ? withMarks(old, fresh, kinds) : new StyledWords((fresh ?? old) as Paragraph).next(words, tag);
    const remarks =
      old && fresh
        ? [...restylingsOf(old, fresh), ...this.containerChanges.next(old, fresh)]
        : this.comesOrGoes(pair, moves, kinds);
    if (kinds.size === 0 && remarks.length > 0) kinds.add('markup');
    const classes = look === 'plain' ? [] : [look];
    const heading = look === 'heading' ? ` role="heading" aria-level="${level + 2}"` : '';
    const indent = depth > 0 ? ` style="--depth:${depth}"` : '';
    const data = Object.entries({ marker, aside }).map(([name, value]) =>
      value ? ` data-${name}="${escapeHtml(value)}"` : '',
    );
    const attributes = this.stop(kinds, 'paragraph', classes, words, moves) + heading + indent + data.join('');
    return {
      html: `<p dir="auto"${attributes}>${text}${remarksOf(remarks)}</p>`,
      isChanged: kinds.size > 0,
      isHeading: look === 'heading',
    };
  }

  /** For what only one version has here. Returns its remarks. */
  private comesOrGoes([old, fresh]: Versions<Worded>, moves: Moves, kinds: Kinds): string[] {
    const hasMoved = moves.has(((old ?? fresh) as Worded).words);
    kinds.add(hasMoved ? 'move' : old ? 'delete' : 'insert');
    return hasMoved ? [old ? 'moved away' : 'moved here'] : [];
  }

  private table([old, fresh]: Versions<Table>): Printed {
    const pairs = aligned(old?.rows ?? [], fresh?.rows ?? []);
    const [columns, moves] = [columnsOf(old, fresh), movesIn(pairs)];
    const rows = pairs.map((pair) => this.row(pair, columns, moves));
    const heads = countHeads(pairs.map(([one, other]) => (other ?? one) as Row));
    const htmlOf = (some: Printed[]): string => some.map(({ html }) => html).join('\n');
    const fold = (html: string, count: number): string => {
      const label = `<tr><td colspan="${columns.length}"><details>${summaryOf(count, 'row')}</details></td></tr>`;
      return `</tbody><tbody class="fold">${label}</tbody><tbody>${html}</tbody><tbody>`;
    };
    const body = this.inRow ? htmlOf(rows.slice(heads)) : folded(rows.slice(heads), fold);
    return {
      html: `<div class="table"><table><thead>${htmlOf(rows.slice(0, heads))}</thead><tbody>${body}</tbody></table></div>`,
      isChanged: rows.some(({ isChanged }) => isChanged),
    };
  }

  private row(pair: Versions<Row>, columns: readonly Versions<number>[], moves: Moves): Printed {
    const [old, fresh] = pair;
    const { words, isHead } = (fresh ?? old) as Row;
    const versions = cellsByColumn(pair, columns);
    const isCovered = (at: number): boolean => {
      const present = (versions[at] ?? []).filter((cell) => cell !== undefined);
      return at > 0 && present.length > 0 && present.every((cell) => cell.isCovered);
    };
    const [outer, inCells]: [Kinds | undefined, Kinds] = [this.inRow, new Set()];
    const kinds = old && fresh ? inCells : new Set<PageChange['kind']>();
    const remarks = old && fresh ? [] : this.comesOrGoes(pair, moves, kinds);
    this.inRow = inCells;
    const cells = versions.map(([one, other], at) => {
      if (isCovered(at)) return '';
      let span = 1;
      while (isCovered(at + span)) span++;
      const spanning = one && other ? respanningsOf(one, other) : [];
      if (spanning.length > 0) inCells.add('markup');
      const html =
        this.blocks(one?.blocks ?? [], other?.blocks ?? []) +
        remarksOf(at === 0 ? [...remarks, ...spanning] : spanning);
      const tag = isHead ? 'th' : 'td';
      const attributes =
        (span > 1 ? ` colspan="${span}"` : '') + ((other ?? one)?.isRepeated ? ' class="repeated"' : '');
      return `<${tag}${attributes}>${html}</${tag}>`;
    });
    this.inRow = outer;
    return {
      html: `<tr${this.stop(kinds, 'table row', [], words, moves)}>${cells.join('')}</tr>`,
      isChanged: kinds.size > 0,
    };
  }

  /** Counts a paragraph or row if it has changed, and returns its attributes. Within a row, it only changes that row. */
  private stop(
    kinds: Kinds,
    noun: 'paragraph' | 'table row',
    classes: readonly string[],
    words: string,
    moves: Moves,
  ): string {
    const { inRow } = this;
    for (const kind of inRow ? kinds : []) {
      inRow?.add(kind === 'insert' || kind === 'delete' ? `${kind}-words` : kind);
      if (kind !== 'markup') inRow?.add('update');
    }
    if (inRow || kinds.size === 0) return stopAttributes(classes, []);
    let number = kinds.has('move') ? moves.get(words) : undefined;
    if (number === undefined) {
      this.counts[kinds.has('markup') && kinds.size === 1 ? 'restyled' : noun]++;
      this.last++;
      number = this.last;
    }
    if (kinds.has('move')) moves.set(words, number);
    return stopAttributes(
      classes,
      Array.from(kinds, (kind) => ({ kind, number })),
    );
  }
}

/** How many rows stay in sight above the others. A table that declares no head most often has one in its first row. */
function countHeads(rows: readonly Row[]): number {
  const count = Math.max(
    1,
    rows.findIndex(({ isHead }) => !isHead),
  );
  return rows.slice(0, count).reduce((sum, { words }) => sum + words.length, 0) > LONGEST_HEAD ? 0 : count;
}

/** Words that leave or come more than once are no move, since nothing says which went where. */
function movesIn(pairs: readonly Versions<Worded>[]): Moves {
  const [gone, come] = [0, 1].map((side) => {
    const counts = new Map<string, number>();
    for (const { words } of pairs.flatMap((pair) => (pair[1 - side] ? [] : (pair[side] as Worded))))
      counts.set(words, (counts.get(words) ?? 0) + 1);
    return counts;
  });
  return new Map(
    [...gone].flatMap(([words, count]) => (count === 1 && come.get(words) === 1 ? [[words, undefined]] : [])),
  );
}

/**
 * Columns go by their positions. Only if a table has gained or lost some are they aligned, by the heads and words of the
 * cells that span no other column.
 */
function columnsOf(...tables: Versions<Table>): Versions<number>[] {
  const widths = tables.map((table) => table?.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0) ?? 0);
  if (widths[0] === widths[1]) return Array.from({ length: widths[0] }, (_, at) => [at, at]);
  const [olds, news] = tables.map((table, side) =>
    Array.from({ length: widths[side] }, (_, at) => {
      const own = (table as Table).rows.filter(({ cells }) => !cells[at]?.isCovered && !cells[at + 1]?.isCovered);
      const words = own.map(({ cells }) => cells[at]?.words ?? '');
      return { at, name: words[0], words: words.join('\n') };
    }),
  );
  return aligned(olds, news).map(([old, fresh]) => [old?.at, fresh?.at]);
}

/** If a row has as many cells as before, and some span several columns, each is the old one however the spans have changed. */
function cellsByColumn([old, fresh]: Versions<Row>, columns: readonly Versions<number>[]): Versions<Cell>[] {
  const [olds, news] = [old, fresh].map((row) => row?.cells.filter(({ isCovered }) => !isCovered) ?? []);
  const keepsCells = olds.length === news.length && [old, fresh].some((row) => row?.cells.length !== olds.length);
  return columns.map(([oldAt = -1, newAt = -1]) => {
    const cell = fresh?.cells[newAt];
    if (!keepsCells) return [old?.cells[oldAt], cell];
    return cell && !cell.isCovered ? [olds.shift(), cell] : [undefined, cell];
  });
}

function summaryOf(count: number, noun: string): string {
  return `<summary>${plural(count, `unchanged ${noun}`)}</summary>`;
}

function remarksOf(remarks: readonly string[]): string {
  return remarks.map((remark) => ` <small>${escapeHtml(remark)}</small>`).join('');
}

function withMarks(old: Paragraph, fresh: Paragraph, kinds: Kinds): string {
  const [olds, news] = [new StyledWords(old), new StyledWords(fresh)];
  if (old.words === fresh.words) return news.next(fresh.words);
  kinds.add('update');
  return comparedWords(old.words, fresh.words, wordsAndNumbersOf)
    .map((piece) => {
      if (!isBlank(piece.old)) kinds.add('delete-words');
      if (!isBlank(piece.new)) kinds.add('insert-words');
      olds.next(piece.same);
      const [same, removed, added] = [news.next(piece.same), olds.next(piece.old, 'del'), news.next(piece.new, 'ins')];
      // A change that could not be seen is shown by signs.
      const signs = revealed(piece.old, piece.new);
      if (signs.join('') === escapeHtml(piece.old + piece.new)) return same + removed + added;
      return same + (signs[0] && `<del>${signs[0]}</del>`) + (signs[1] && `<ins>${signs[1]}</ins>`);
    })
    .join('');
}

/** In prose, `2.40` is one word. */
function wordsAndNumbersOf(text: string): string[] {
  return text.split(/\b(\d+(?:[.,:]\d+)+)\b/).flatMap((piece, at) => (at % 2 === 1 ? piece : wordsOf(piece)));
}
