import { viewedOf } from '../../api/diff.js';
import { type Format, render, XupdiffError } from '../../index.js';
import { renderSections, rowForFile, rowsFor } from '../../report/html.js';
import { visible } from '../../report/view.js';
import { decode } from '../../xml/encoding/decode.js';
import { Trouble } from '../command.js';
import type { Outcome } from './compare.js';

export interface FolderStyle {
  readonly oldName: string;
  readonly newName: string;
  readonly color: boolean;
}

/** A view of folders: `piece` renders each file that differs, and `whole` joins the pieces. */
interface FolderView<Piece> {
  piece(outcome: Outcome, style: FolderStyle, at: number): Piece;
  whole(pieces: Piece[], style: FolderStyle): string;
}

const wordsFor = (outcome: Outcome): string =>
  outcome.status === 'changed'
    ? render(outcome.diff, 'stat').trim()
    : outcome.status === 'error'
      ? outcome.message
      : outcome.status;

const lineFor = (outcome: Outcome): string =>
  outcome.status === 'error' ? '' : `${visible(outcome.path).replaceAll('\n', '\\n')}: ${wordsFor(outcome)}\n`;

function viewOf<Piece>({
  piece,
  whole,
}: FolderView<Piece>): (outcomes: Iterable<Outcome>, style: FolderStyle) => string {
  return (outcomes, style) =>
    whole(
      Array.from(outcomes, (outcome, at) => piece(outcome, style, at)),
      style,
    );
}

/** The content of an added or deleted file is shown up to this many bytes. */
const LARGEST_SHOWN = 1_000_000;

/**
 * The rows for an added or deleted file. Undefined if it is large, binary or unreadable: then only its name is shown.
 */
function wholeRows(outcome: Outcome): string | undefined {
  if (!('read' in outcome)) return undefined;
  try {
    const { text } = decode(outcome.read(), 'file');
    return text.length > LARGEST_SHOWN || text.includes(0) ? undefined : rowForFile(text, outcome.status === 'added');
  } catch (error) {
    if (error instanceof Trouble || error instanceof XupdiffError) return undefined;
    throw error;
  }
}

const VIEWS = {
  text: viewOf({
    piece: (outcome, { oldName, newName, color }) =>
      outcome.status === 'changed'
        ? render(outcome.diff, 'text', {
            oldName: `${oldName}/${outcome.path}`,
            newName: `${newName}/${outcome.path}`,
            color,
          })
        : lineFor(outcome),
    whole: (pieces) => pieces.join(''),
  }),
  stat: viewOf({ piece: lineFor, whole: (pieces) => (pieces.length === 0 ? 'no changes\n' : pieces.join('')) }),
  json: viewOf({
    piece: (outcome): object =>
      outcome.status === 'changed'
        ? { path: outcome.path, status: outcome.status, changes: outcome.diff.changes, stats: outcome.diff.stats }
        : outcome,
    whole: (files) => `${visible(JSON.stringify({ version: 1, equal: files.length === 0, files }, null, 2))}\n`,
  }),
  html: viewOf({
    piece: (outcome, _, at) => ({
      name: outcome.path,
      outcome: wordsFor(outcome),
      rows: outcome.status === 'changed' ? rowsFor(viewedOf(outcome.diff), `file${at}-`) : wholeRows(outcome),
    }),
    whole: (sections, { oldName, newName }) => renderSections(sections, oldName, newName),
  }),
};

export function folderViewFor(format: Format): (outcomes: Iterable<Outcome>, style: FolderStyle) => string {
  if (format in VIEWS) return VIEWS[format as keyof typeof VIEWS];
  throw new Trouble(
    `the format ${format} is for two documents; folders and archives take ${Object.keys(VIEWS).join(', ')}`,
  );
}
