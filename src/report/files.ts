import { XupdiffError } from '../base/error.js';
import type { Comparison } from '../diff/compare.js';
import type { Bytes } from '../platform/index.js';
import { decode } from '../xml/encoding/decode.js';
import { paintedLine } from './lines.js';
import type { Section } from './pages/page.js';
import { headerLines, textLines } from './text.js';
import { noteLine, onOneLine, plural, shownCounts, summary } from './view.js';

// What the views of several files share: those of folders, of archives and of changes in git.

/** The result for one of several files. */
export type FileOutcome = {
  readonly path: string;
  /** Set if the old version has another path. */
  readonly oldPath?: string | undefined;
  /** How the file came from that path, if it did. */
  readonly origin?: 'renamed' | 'copied' | undefined;
  /** Set if the settings hide a change in it. */
  readonly note?: string | undefined;
  /** Whatever else the reader should know, such as that its mode changed. */
  readonly remarks?: readonly string[];
  /** The hunks of a unified diff, for a file that is not compared as a tree. */
  readonly lines?: readonly string[] | undefined;
  /** Set for a part of an archive. */
  readonly archive?: Archive;
} & (
  | {
      readonly status: 'added' | 'deleted' /** Undefined if the file cannot be read. */;
      readonly read: () => Bytes | undefined;
    }
  | { readonly status: 'changed'; readonly comparison: Comparison }
  | { readonly status: 'error'; readonly message: string }
  /** An `equal` file is reported only for its note or its remarks. */
  | { readonly status: 'bytes differ' | 'lines differ' | 'renamed' | 'mode changed' | 'equal' }
);

export type Parts = ReadonlyMap<string, { read(): Bytes }>;

export interface Archive {
  /** What stands before the name of each part in its path. Empty if the archives are all that is compared. */
  readonly path: string;
  readonly versions: readonly Parts[];
}

/** The exit status that a file calls for. */
export function statusOf({ status }: FileOutcome): number {
  return status === 'error' ? 2 : Number(status !== 'equal');
}

export interface FilesStyle {
  /** What stands before the path of an old file, and of a new one. */
  readonly oldName: string;
  readonly newName: string;
  /** What to call the two sides as wholes, if not by those names. */
  readonly titles?: readonly [old: string, fresh: string];
  readonly color: boolean;
  readonly context: number | undefined;
}

/** `piece` renders each file in turn, so that only one comparison is in memory, and `whole` joins the pieces. */
export function renderFiles<Piece>(
  outcomes: Iterable<FileOutcome>,
  style: FilesStyle,
  piece: (outcome: FileOutcome, style: FilesStyle, at: number) => Piece,
  whole: (pieces: Piece[], totals: Totals) => string,
): string {
  const totals = new Totals();
  const pieces = Array.from(outcomes, (outcome, at) => {
    totals.add(outcome);
    return piece(outcome, style, at);
  });
  return whole(pieces, totals);
}

export class Totals {
  files = 0;
  private readonly counts = { ...shownCounts([]) };

  add(outcome: FileOutcome): void {
    this.files += Math.min(1, statusOf(outcome));
    const own = shownCounts(outcome.status === 'changed' ? outcome.comparison.changes : []);
    for (const kind of Object.keys(own) as (keyof typeof own)[]) this.counts[kind] += own[kind];
  }

  /** For example: `3 files: 2 inserted, 1 moved`. */
  toString(): string {
    if (this.files === 0) return 'no changes';
    return plural(this.files, 'file') + (Object.values(this.counts).some(Boolean) ? `: ${summary(this.counts)}` : '');
  }
}

/** These words are ours alone. */
function wordsFor(outcome: FileOutcome): string {
  if (outcome.status === 'changed') return summary(shownCounts(outcome.comparison.changes));
  return outcome.status === 'equal' ? 'no changes that count' : outcome.status;
}

function remarksOn(outcome: FileOutcome): string[] {
  const { oldPath, origin, remarks = [], note } = outcome;
  return [
    ...(outcome.status === 'error' ? [outcome.message] : []),
    ...(origin ? [`${origin} from ${oldPath}`] : []),
    ...remarks,
    ...(note ? [note] : []),
  ];
}

export function sectionFor(outcome: FileOutcome, rows?: string): Section {
  const { path, status, origin } = outcome;
  const isListed = status === 'added' || status === 'deleted' || status === 'equal' || status === 'error';
  const shown = isListed ? status : origin ? 'renamed' : 'changed';
  return { name: path, status: shown, outcome: wordsFor(outcome), remarks: remarksOn(outcome), rows };
}

/** Nothing for an error, which the command has reported already. */
export function lineFor(outcome: FileOutcome): string {
  const words = [...(outcome.status === 'renamed' ? [] : [wordsFor(outcome)]), ...remarksOn(outcome)];
  return outcome.status === 'error' ? '' : `${onOneLine(`${outcome.path}: ${words.join('; ')}`)}\n`;
}

export function linesFor(outcome: FileOutcome, { color, context }: Pick<FilesStyle, 'color' | 'context'>): string[] {
  if (outcome.status === 'changed') return textLines(outcome.comparison, { color, context });
  return (outcome.lines ?? []).map((line) => paintedLine(line, color));
}

export function textFor(outcome: FileOutcome, style: FilesStyle): string {
  const { path, oldPath = path, origin, status, remarks = [], note } = outcome;
  const lines = linesFor(outcome, style);
  if (lines.length === 0) return lineFor(outcome);
  const old = status === 'added' ? '/dev/null' : `${style.oldName}/${oldPath}`;
  const header = headerLines(old, status === 'deleted' ? '/dev/null' : `${style.newName}/${path}`, style.color);
  // Two paths in the header already say that a file was renamed.
  const notes = [...(origin === 'copied' ? [origin] : []), ...remarks];
  return `${[...header, ...notes.map(onOneLine), ...lines].join('\n')}\n${noteLine({ note })}`;
}

/** The content of an added or deleted file is shown up to this many bytes. */
const LARGEST_SHOWN = 1_000_000;

/** Renders an added or deleted file. Undefined if it is large, binary or unreadable: then only its name is shown. */
export function ofWholeFile<Shown>(
  outcome: FileOutcome,
  render: (text: Bytes, isAdded: boolean) => Shown,
): Shown | undefined {
  const bytes = 'read' in outcome ? outcome.read() : undefined;
  try {
    const text = bytes && decode(bytes, 'file').text;
    return !text || text.length > LARGEST_SHOWN || text.includes(0)
      ? undefined
      : render(text, outcome.status === 'added');
  } catch (error) {
    if (error instanceof XupdiffError) return undefined;
    throw error;
  }
}
