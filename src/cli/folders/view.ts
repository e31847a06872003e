import { changesOfFormIn, listedOf, viewedOf } from '../../api/diff.js';
import { diff, type Format, XupdiffError } from '../../index.js';
import { paintedLine } from '../../report/lines.js';
import { renderMarkdown } from '../../report/markdown.js';
import { rowForFile, rowsFor, rowsForLines } from '../../report/pages/html.js';
import { pageOfMany, type Section } from '../../report/pages/page.js';
import { redlineOf } from '../../report/pages/redline.js';
import { headerLines, textLines } from '../../report/text.js';
import { noteLine, onOneLine, plural, shownCounts, summary, visible } from '../../report/view.js';
import { decode } from '../../xml/encoding/decode.js';
import { Trouble } from '../command.js';
import { type Outcome, statusOf } from './outcome.js';

export interface FolderStyle {
  /** What stands before the path of an old file, and of a new one. */
  readonly oldName: string;
  readonly newName: string;
  /** What to call the two sides as wholes, if not by those names. */
  readonly titles?: readonly [old: string, fresh: string];
  readonly color: boolean;
  readonly context: number | undefined;
}

/** A view of several files: `piece` renders each in turn, so that only one diff is in memory, and `whole` joins them. */
interface FolderView<Piece> {
  piece(outcome: Outcome, style: FolderStyle, at: number): Piece;
  whole(pieces: Piece[], totals: Totals, style: FolderStyle): string;
}

class Totals {
  files = 0;
  private readonly counts = { ...shownCounts([]) };

  add(outcome: Outcome): void {
    this.files += Math.min(1, statusOf(outcome));
    const own = shownCounts(outcome.status === 'changed' ? listedOf(outcome.diff).changes : []);
    for (const kind of Object.keys(own) as (keyof typeof own)[]) this.counts[kind] += own[kind];
  }

  /** For example: `3 files: 2 inserted, 1 moved`. */
  toString(): string {
    const hasCounts = Object.values(this.counts).some(Boolean);
    return this.files === 0
      ? 'no changes'
      : plural(this.files, 'file') + (hasCounts ? `: ${summary(this.counts)}` : '');
  }
}

function viewOf<Piece>({
  piece,
  whole,
}: FolderView<Piece>): (outcomes: Iterable<Outcome>, style: FolderStyle) => string {
  return (outcomes, style) => {
    const totals = new Totals();
    const pieces = Array.from(outcomes, (outcome, at) => {
      totals.add(outcome);
      return piece(outcome, style, at);
    });
    return whole(pieces, totals, style);
  };
}

/** These words are ours alone. */
function wordsFor(outcome: Outcome): string {
  if (outcome.status === 'changed') return summary(shownCounts(listedOf(outcome.diff).changes));
  return outcome.status === 'equal' ? 'no changes that count' : outcome.status;
}

function remarksOn(outcome: Outcome): string[] {
  const { oldPath, remarks = [], note } = outcome;
  return [
    ...(outcome.status === 'error' ? [outcome.message] : []),
    ...(oldPath === undefined ? [] : [`renamed from ${oldPath}`]),
    ...remarks,
    ...(note ? [note] : []),
  ];
}

/** An error has been reported already, on standard error. */
function lineFor(outcome: Outcome): string {
  const words = [...(outcome.status === 'renamed' ? [] : [wordsFor(outcome)]), ...remarksOn(outcome)];
  return outcome.status === 'error' ? '' : `${onOneLine(`${outcome.path}: ${words.join('; ')}`)}\n`;
}

function linesFor(outcome: Outcome, { color, context }: Pick<FolderStyle, 'color' | 'context'>): string[] {
  if (outcome.status === 'changed') return textLines(listedOf(outcome.diff), { color, context });
  return (outcome.lines ?? []).map((line) => paintedLine(line, color));
}

/** The content of an added or deleted file is shown up to this many bytes. */
const LARGEST_SHOWN = 1_000_000;

/** Renders an added or deleted file. Undefined if it is large, binary or unreadable: then only its name is shown. */
function ofWhole<Shown>(outcome: Outcome, render: (text: Buffer, isAdded: boolean) => Shown): Shown | undefined {
  if (!('read' in outcome)) return undefined;
  try {
    const { text } = decode(outcome.read(), 'file');
    return text.length > LARGEST_SHOWN || text.includes(0)
      ? undefined
      : render(text as Buffer, outcome.status === 'added');
  } catch (error) {
    if (error instanceof Trouble || error instanceof XupdiffError) return undefined;
    throw error;
  }
}

function sectionFor(outcome: Outcome, rows?: string): Section {
  return { name: outcome.path, outcome: wordsFor(outcome), remarks: remarksOn(outcome), rows };
}

const frameOf = ({ oldName, newName, titles = [oldName, newName] }: FolderStyle) => ({
  oldName: titles[0],
  newName: titles[1],
});

const VIEWS = {
  text: viewOf({
    piece(outcome, style) {
      const { path, oldPath = path, status, remarks = [], note } = outcome;
      const lines = linesFor(outcome, style);
      if (lines.length === 0) return lineFor(outcome);
      const old = status === 'added' ? '/dev/null' : `${style.oldName}/${oldPath}`;
      const header = headerLines(old, status === 'deleted' ? '/dev/null' : `${style.newName}/${path}`, style.color);
      return `${[...header, ...remarks.map(onOneLine), ...lines].join('\n')}\n${noteLine({ note })}`;
    },
    whole: (pieces) => pieces.join(''),
  }),
  stat: viewOf({ piece: lineFor, whole: (pieces) => (pieces.length === 0 ? 'no changes\n' : pieces.join('')) }),
  json: viewOf({
    piece(outcome): object {
      const { path, status, oldPath, note, remarks, lines } = outcome;
      const own = status === 'changed' ? { changes: outcome.diff.changes, stats: outcome.diff.stats } : {};
      const message = status === 'error' ? outcome.message : undefined;
      return { path, status, oldPath, message, note, remarks: remarks?.length ? remarks : undefined, lines, ...own };
    },
    whole: (files, totals) => `${visible(JSON.stringify({ version: 1, equal: totals.files === 0, files }, null, 2))}\n`,
  }),
  markdown: viewOf({
    piece: (outcome, { context }) => ({ ...sectionFor(outcome), lines: linesFor(outcome, { color: false, context }) }),
    whole: (files, totals) => renderMarkdown(String(totals), files),
  }),
  html: viewOf({
    piece(outcome, _, at) {
      if (outcome.status !== 'changed')
        return sectionFor(outcome, ofWhole(outcome, rowForFile) ?? (outcome.lines && rowsForLines(outcome.lines)));
      const remarks = [...(outcome.remarks ?? []), ...changesOfFormIn(outcome.diff)];
      return sectionFor({ ...outcome, remarks }, rowsFor(viewedOf(outcome.diff), `file${at}-`));
    },
    whole: (sections, totals, style) => pageOfMany(String(totals), sections, { ...frameOf(style), look: 'sides' }),
  }),
  redline: viewOf({
    piece(outcome) {
      const whole = ofWhole(outcome, (text, isAdded) =>
        isAdded ? diff('<r/>', String(text)) : diff(String(text), '<r/>'),
      );
      const result = outcome.status === 'changed' ? outcome.diff : whole;
      if (!result) return { ...sectionFor(outcome), hasParagraphs: false };
      const { rows, outcome: words, changesWords, hasParagraphs } = redlineOf(viewedOf(result));
      const section = sectionFor(outcome, changesWords ? rows : undefined);
      return { ...section, outcome: whole ? section.outcome : words, hasParagraphs };
    },
    whole(sections, totals, style) {
      // In a word processor's file, the text comes before the dates and counts that it keeps about itself.
      const inOrder = sections.toSorted((a, b) => Number(b.hasParagraphs) - Number(a.hasParagraphs));
      const heading = totals.files === 0 ? 'no changes' : `changes in ${plural(totals.files, 'file')}`;
      return pageOfMany(heading, inOrder, { ...frameOf(style), look: 'redline' });
    },
  }),
};

export const FOLDER_FORMATS = Object.keys(VIEWS);

export function folderViewFor(format: Format): (outcomes: Iterable<Outcome>, style: FolderStyle) => string {
  if (format in VIEWS) return VIEWS[format as keyof typeof VIEWS];
  throw new Trouble(
    `the format ${format} is for two documents; folders and archives take ${FOLDER_FORMATS.join(', ')}`,
  );
}
