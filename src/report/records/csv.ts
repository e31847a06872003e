import type { Comparison } from '../../diff/compare.js';
import type { FileOutcome } from '../files.js';
import { Rows } from './rows.js';

const COLUMNS = ['change', 'record', 'key', 'field', 'old', 'new'];

/** Without a byte-order mark, Excel reads UTF-8 as the system's code page. */
const BOM = '\uFEFF';

const STARTS_FORMULA = /^(\s*[-=+@]|[\t\r])/;
const PLAIN_NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;

export function renderCsv(comparison: Comparison): string {
  return BOM + lineOf(COLUMNS) + cellsOf(comparison).map(lineOf).join('');
}

/** The lines for one of several files. One that is not compared as a tree has a single line. */
export function csvLinesFor(outcome: FileOutcome): string {
  const { path, status, oldPath = path } = outcome;
  const rows = outcome.status === 'changed' ? cellsOf(outcome.comparison) : [];
  if (oldPath !== path) rows.unshift(['moved', '', '', '', oldPath, path]);
  if (status === 'added' || status === 'deleted')
    rows.push([status === 'added' ? status : 'removed', '', '', '', '', '']);
  else if (!['changed', 'renamed', 'equal', 'error'].includes(status)) rows.push(['changed', '', '', '', '', '']);
  return rows.map((cells) => lineOf([path, ...cells])).join('');
}

export function csvOfFiles(pieces: readonly string[]): string {
  return BOM + lineOf(['file', ...COLUMNS]) + pieces.join('');
}

function cellsOf(comparison: Comparison): string[][] {
  const { all } = new Rows(comparison);
  return all.map(({ change, record, field, old, fresh }) => [
    change,
    record?.name ?? '',
    record?.key ?? '',
    field,
    old,
    fresh,
  ]);
}

/** By RFC 4180. A cell is also quoted if it has a semicolon or a tab, which some spreadsheets take for separators. */
function lineOf(cells: readonly string[]): string {
  const written = cells.map((cell) => {
    const text = STARTS_FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${written.join(',')}\r\n`;
}
