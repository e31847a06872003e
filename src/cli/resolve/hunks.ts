import type { MergeOptions } from '../../index.js';
import { lazily } from '../../platform/optional.js';
import { type Decoded, decode, encode } from '../../xml/encoding/decode.js';
import { linesOf } from '../../xml/encoding/lines.js';
import { Trouble } from '../command.js';

export const SIDES = ['ours', 'theirs'] as const;
export type SideName = (typeof SIDES)[number];

/** The lines between `<<<<<<<` and `>>>>>>>`. */
interface ConflictHunk {
  ours: string;
  theirs: string;
}

/** Ends the label after `>>>>>>>` in a file that `resolve` has merged. Lines can give the same hunks in another text. */
export const BY_TREES = ' (merged as trees)';

/** A file with conflict markers, cut into its hunks and the text around them. */
export class MarkedFile {
  /** How its markers look, so that new ones can look the same. */
  readonly style: { -readonly [Name in 'oursName' | 'baseName' | 'theirsName' | 'diff3']?: MergeOptions[Name] } = {};
  /** How many lines outside the hunks look like the middle of one. */
  strayMarkers = 0;
  isByTrees = false;
  private readonly parts: (string | ConflictHunk)[] = [];
  private readonly toBytes: (text: string) => Buffer;

  /** `versions` are those that were merged. They show which lines of equals signs are text. */
  constructor(bytes: Buffer, markerSize: number, versions: readonly Buffer[]) {
    const wide = wideTextOf(bytes);
    this.toBytes = (text) =>
      wide ? (encode(Buffer.from(text, 'latin1'), wide.form) as Buffer) : Buffer.from(text, 'latin1');
    const marker = new RegExp(String.raw`^(?:\xEF\xBB\xBF)?([<|=>])\1{${markerSize - 1}}(?: ([^\r\n]*))?[\r\n]*$`);
    let hunk: ConflictHunk | undefined;
    let section = '>';
    const lines = linesOf(rawTextOf(bytes));
    const signs = lines.map((line) => marker.exec(line));
    for (const at of underlinesIn(lines, signs, versions)) signs[at] = null;
    for (const [at, line] of lines.entries()) {
      const [, sign, raw] = signs[at] ?? [];
      const label = raw && Buffer.from(raw, 'latin1').toString();
      // Outside a hunk, a line of equals signs is text.
      if (sign === undefined || (section === '>' && (sign === '=' || sign === '|'))) {
        if (sign !== undefined) this.strayMarkers++;
        if (!hunk) this.parts.push(line);
        else if (section !== '|') hunk[section === '<' ? 'ours' : 'theirs'] += line;
        continue;
      }
      if (!MAY_FOLLOW[section].includes(sign))
        throw new Trouble('its conflict markers are not in order; mend them by hand');
      section = sign;
      if (sign === '<') {
        hunk = { ours: '', theirs: '' };
        this.parts.push(line.slice(0, line.indexOf('<')), hunk);
        this.style.oursName = label;
      } else if (sign === '|') Object.assign(this.style, { baseName: label, diff3: true });
      else if (sign === '>') {
        hunk = undefined;
        this.isByTrees = Boolean(label?.endsWith(BY_TREES));
        this.style.theirsName = label?.replace(BY_TREES, '');
      }
    }
    if (hunk) throw new Trouble('its last conflict has no >>>>>>>; mend it by hand');
  }

  /** Each hunk as a text, by which it can be found in another file. */
  get hunks(): string[] {
    return this.parts.flatMap((part) => (typeof part === 'string' ? [] : nameOf(part)));
  }

  /** The lines of `taking(side)`, each with the hunk that it comes from, as in `hunks`. */
  linesOf(side: SideName): { text: string; hunk?: string }[] {
    return this.parts.flatMap((part) => {
      const [lines, hunk] = typeof part === 'string' ? [part] : [part[side], nameOf(part)];
      return linesOf(lines).map((text) => ({ text, hunk }));
    });
  }

  hasSameHunks(other: MarkedFile): boolean {
    return String(this.hunks) === String(other.hunks);
  }

  /** Whether both files have the same hunks, and the same text around them. */
  equals(other: MarkedFile): boolean {
    return this.hasSameHunks(other) && this.taking('ours').equals(other.taking('ours'));
  }

  /** The file with one side of every hunk, or with ours and then theirs. */
  taking(side: SideName | 'both'): Buffer {
    const textOf = (hunk: ConflictHunk): string => (side === 'both' ? hunk.ours + hunk.theirs : hunk[side]);
    return this.toBytes(this.parts.map((part) => (typeof part === 'string' ? part : textOf(part))).join(''));
  }
}

function wideTextOf(bytes: Buffer): Decoded | undefined {
  return bytes.subarray(0, 4).includes(0) ? decode(bytes, 'file') : undefined;
}

/** In all encodings but UTF-16 and UTF-32, markers and line ends are ASCII, and the other bytes need no decoding. */
function rawTextOf(bytes: Buffer): string {
  return (wideTextOf(bytes)?.text ?? bytes).toString('latin1');
}

/**
 * The size of the markers in a file: that of the first `<<<<<<<` of any length which no version has. The merge itself may
 * have brought another `conflict-marker-size`.
 */
export function markerSizeIn(bytes: Buffer, versions: readonly Buffer[]): number | undefined {
  const openers = Array.from(rawTextOf(bytes).matchAll(/^(?:\xEF\xBB\xBF)?((<{2,})(?: [^\r\n]*)?)\r?$/gm));
  return openers.find(([, line]) => !versions.some((version) => rawTextOf(version).includes(line)))?.[2].length;
}

/**
 * The lines of equals signs within hunks that underline a heading. Of several in one hunk, the true marker is the one that
 * leaves the most others beside a line that they are also beside in a version.
 */
function underlinesIn(
  lines: readonly string[],
  signs: readonly (RegExpExecArray | null)[],
  versions: readonly Buffer[],
): number[] {
  const texts = lazily(() => versions.map(rawTextOf));
  const isKnownPair = (first: number): boolean =>
    texts().some((text) => text.includes(lines[first] + lines[first + 1]));
  const underlines: number[] = [];
  let candidates: number[] = [];
  for (const [at, found] of signs.entries()) {
    if (found?.[1] === '=') candidates.push(at);
    if (!found || found[1] === '=') continue;
    if (found[1] === '|') underlines.push(...candidates);
    if (found[1] === '>' && candidates.length > 1) {
      const [before, after] = [-1, 0].map((offset) => candidates.map((line) => isKnownPair(line + offset)));
      const scores = candidates.map(
        (_, marker) => [...before.slice(0, marker), ...after.slice(marker + 1)].filter(Boolean).length,
      );
      const best = scores.indexOf(Math.max(...scores));
      if (best === scores.lastIndexOf(scores[best])) underlines.push(...candidates.toSpliced(best, 1));
    }
    candidates = [];
  }
  return underlines;
}

function nameOf({ ours, theirs }: ConflictHunk): string {
  return `${ours}\0${theirs}`;
}

/** By the last marker's sign, those that can come next. */
const MAY_FOLLOW: Readonly<Record<string, string>> = { '>': '<', '<': '|=', '|': '=', '=': '>' };
