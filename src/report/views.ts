import { changesOf, statsOf } from '../diff/changes.js';
import type { Comparison } from '../diff/compare.js';
import { wholeOf } from '../diff/pick/pick.js';
import { refuseExpectation } from '../options/expecting.js';
import type { Format, PatchOptions, ViewOptions } from '../types/options.js';
import {
  type FileOutcome,
  type FilesStyle,
  lineFor,
  linesFor,
  ofWholeFile,
  renderFiles,
  sectionFor,
  textFor,
} from './files.js';
import { renderMarkdown } from './markdown.js';
import { renderMarked } from './marked.js';
import { renderMerged } from './merged.js';
import { rowForFile, rowsFor, rowsForLines } from './pages/html.js';
import { type PageOptions, pageOfMany, pageOfOne } from './pages/page.js';
import { renderChanged } from './records/changed.js';
import { csvLinesFor, csvOfFiles, renderCsv } from './records/csv.js';
import { summaryLines } from './records/summary.js';
import { redlineOfFiles } from './redline/files.js';
import { redlineOf } from './redline/redline.js';
import { renderText, textLines } from './text.js';
import { changesOfFormIn, noteLine, shownCounts, summary, visible } from './view.js';

// Every view is one row here, and one name in the type `Format`. Patches have a table of their own, so that a program
// which only makes patches can be bundled without the views.

export interface View {
  one(comparison: Comparison, options: ViewOptions): string;
  /** Missing if the view is only for two documents. */
  many?(outcomes: Iterable<FileOutcome>, style: FilesStyle): string;
  /** Set if the view is for programs to read, and has no place for the option `note`. */
  readonly isDocument?: boolean;
}

export type ViewFormat = Exclude<Format, PatchOptions['format']>;

/** The version of the `json` view. Fields may be added without a new one. */
const JSON_VERSION = 1;

export const VIEWS: Readonly<Record<ViewFormat, View>> = {
  text: {
    one: renderText,
    many: (outcomes, style) => renderFiles(outcomes, style, textFor, (pieces) => pieces.join('')),
  },
  stat: {
    one: (comparison, options) => `${outcomeOf(comparison)}\n${noteLine(options)}`,
    many: (outcomes, style) =>
      renderFiles(outcomes, style, lineFor, (pieces) => (pieces.length === 0 ? 'no changes\n' : pieces.join(''))),
  },
  json: {
    one: (comparison, { note }) => json({ equal: comparison.equal, ...dataOf(comparison), note }),
    many: (outcomes, style) =>
      renderFiles(
        outcomes,
        style,
        (outcome): object => {
          const { path, status, oldPath, note, remarks, lines } = outcome;
          const own = status === 'changed' ? dataOf(outcome.comparison) : {};
          const message = status === 'error' ? outcome.message : undefined;
          return {
            path,
            status,
            oldPath,
            message,
            note,
            remarks: remarks?.length ? remarks : undefined,
            lines,
            ...own,
          };
        },
        (files, totals) => json({ equal: totals.files === 0, files }),
      ),
  },
  html: {
    one(comparison, options) {
      const remarks = [...changesOfFormIn(comparison), ...notesIn(options)];
      const rows = rowsFor(wholeOf(comparison), '');
      return pageOfOne({ outcome: outcomeOf(comparison), remarks, rows }, { ...options, look: 'sides' });
    },
    many: (outcomes, style) =>
      renderFiles(
        outcomes,
        style,
        (outcome, _, at) => {
          if (outcome.status !== 'changed')
            return sectionFor(
              outcome,
              ofWholeFile(outcome, rowForFile) ?? (outcome.lines && rowsForLines(outcome.lines)),
            );
          const remarks = [...(outcome.remarks ?? []), ...changesOfFormIn(outcome.comparison)];
          return sectionFor({ ...outcome, remarks }, rowsFor(wholeOf(outcome.comparison), `file${at}-`));
        },
        (sections, totals) => pageOfMany(String(totals), sections, pageOptions(style, 'sides')),
      ),
  },
  markdown: {
    one(comparison, options) {
      const { oldName = 'old', newName = 'new', context } = options;
      const [outcome, lines] = [outcomeOf(comparison), textLines(comparison, { context })];
      return renderMarkdown(outcome, [
        { name: `${oldName} → ${newName}`, outcome, remarks: notesIn(options), isXml: true, lines },
      ]);
    },
    many: (outcomes, style) =>
      renderFiles(
        outcomes,
        style,
        (outcome) => ({
          ...sectionFor(outcome),
          isXml: outcome.status === 'changed',
          lines: linesFor(outcome, { ...style, color: false }),
        }),
        (files, totals) => renderMarkdown(String(totals), files),
      ),
  },
  redline: {
    one(comparison, options) {
      const redline = redlineOf(wholeOf(comparison));
      return pageOfOne(
        { ...redline, remarks: [...redline.remarks, ...notesIn(options)] },
        { ...options, look: 'redline' },
      );
    },
    many: (outcomes, style) => redlineOfFiles(outcomes, pageOptions(style, 'redline')),
  },
  summary: {
    one: (comparison, options) => `${summaryLines(comparison).join('\n')}\n${noteLine(options)}`,
    many: (outcomes, style) =>
      renderFiles(
        outcomes,
        style,
        (outcome) =>
          lineFor(outcome) +
          (outcome.status === 'changed' ? summaryLines(outcome.comparison) : []).map((line) => `  ${line}\n`).join(''),
        (pieces) => pieces.join('') || 'no changes\n',
      ),
  },
  csv: {
    one: renderCsv,
    many: (outcomes, style) => renderFiles(outcomes, style, csvLinesFor, csvOfFiles),
    isDocument: true,
  },
  changed: { one: renderChanged, isDocument: true },
  merged: { one: (comparison, options) => renderMerged(bothIn(comparison).assignment, options), isDocument: true },
  marked: { one: (comparison) => renderMarked(bothIn(comparison).assignment), isDocument: true },
};

function outcomeOf({ changes }: Comparison): string {
  return summary(shownCounts(changes));
}

function notesIn({ note }: ViewOptions): string[] {
  return note ? [note] : [];
}

function dataOf(comparison: Comparison): object {
  return { changes: changesOf(comparison.assignment, comparison.changes), stats: statsOf(comparison) };
}

function json(fields: object): string {
  return `${visible(JSON.stringify({ version: JSON_VERSION, ...fields }, null, 2))}\n`;
}

function pageOptions(
  { oldName, newName, titles = [oldName, newName] }: FilesStyle,
  look: PageOptions['look'],
): PageOptions {
  return { oldName: titles[0], newName: titles[1], look };
}

/** For a view that holds both documents. */
function bothIn(comparison: Comparison): Comparison {
  refuseExpectation(comparison.rules.options, 'this view holds just one');
  return wholeOf(comparison);
}
