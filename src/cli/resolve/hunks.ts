import type { MergeOptions } from '../../index.js';
import { decode, encode } from '../../xml/encoding/decode.js';
import { linesOf } from '../../xml/encoding/lines.js';
import { Trouble } from '../command.js';

export const SIDES = ['ours', 'theirs'] as const;
export type Side = (typeof SIDES)[number];

/** The lines between `<<<<<<<` and `>>>>>>>`. */
interface Hunk {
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
  private readonly parts: (string | Hunk)[] = [];
  private readonly toBytes: (text: string) => Buffer;

  constructor(bytes: Buffer, markerSize: number) {
    // In all encodings but UTF-16 and UTF-32, markers and line ends are ASCII, and the other bytes need no decoding.
    const wide = bytes.subarray(0, 4).includes(0) ? decode(bytes, 'file') : undefined;
    this.toBytes = (text) =>
      wide ? (encode(Buffer.from(text, 'latin1'), wide.form) as Buffer) : Buffer.from(text, 'latin1');
    const marker = new RegExp(String.raw`^(?:\xEF\xBB\xBF)?([<|=>])\1{${markerSize - 1}}(?: ([^\r\n]*))?[\r\n]*$`);
    let hunk: Hunk | undefined;
    let section = '>';
    for (const line of linesOf((wide?.text ?? bytes).toString('latin1'))) {
      const [, sign, raw] = marker.exec(line) ?? [];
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
  linesOf(side: Side): { text: string; hunk?: string }[] {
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
  taking(side: Side | 'both'): Buffer {
    const textOf = (hunk: Hunk): string => (side === 'both' ? hunk.ours + hunk.theirs : hunk[side]);
    return this.toBytes(this.parts.map((part) => (typeof part === 'string' ? part : textOf(part))).join(''));
  }
}

function nameOf({ ours, theirs }: Hunk): string {
  return `${ours}\0${theirs}`;
}

/** By the last marker's sign, those that can come next. */
const MAY_FOLLOW: Readonly<Record<string, string>> = { '>': '<', '<': '|=', '|': '=', '=': '>' };
