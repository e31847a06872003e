import { countUpTo } from '../../base/collections.js';
import type { Bytes } from '../../platform/index.js';
import { CR, LF } from '../bytes.js';

export type LineEnd = '\n' | '\r\n' | '\r';

export function normalizeLineEnds(text: string): string {
  return text.includes('\r') ? text.replaceAll('\r\n', '\n').replaceAll('\r', '\n') : text;
}

export function withLineEnds(text: string, lineEnd: LineEnd): string {
  const normal = normalizeLineEnds(text);
  return lineEnd === '\n' ? normal : normal.replaceAll('\n', lineEnd);
}

/** Each with its line end. */
export function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** The line end that most of the first lines have; a stray first line does not decide. */
export function lineEndOf(source: Bytes): LineEnd {
  const votes = { '\n': 0, '\r\n': 0, '\r': 0 };
  const first = [source.indexOf(LF), source.indexOf(CR)].filter((at) => at >= 0);
  const start = Math.min(source.length, ...first);
  for (const end of source.toString('latin1', start, start + 4096).match(/\r\n|\n|\r(?!$)|^\r$/g) ?? []) {
    votes[end as LineEnd]++;
  }
  if (votes['\r'] > votes['\n'] + votes['\r\n']) return '\r';
  return votes['\r\n'] > votes['\n'] ? '\r\n' : '\n';
}

/** Turns offsets into UTF-8 text into lines and columns. */
export class Lines {
  private readonly starts: number[] = [0];

  constructor(private readonly source: Bytes) {
    for (let at = 0; at < source.length; at++) {
      if (source[at] === LF || (source[at] === CR && source[at + 1] !== LF)) this.starts.push(at + 1);
    }
  }

  lineAt(offset: number): number {
    return countUpTo(this.starts, offset);
  }

  /** Columns count characters. */
  locate(offset: number): { line: number; column: number } {
    const line = this.lineAt(offset);
    let column = 1;
    for (let at = this.starts[line - 1]; at < offset; at++) if ((this.source[at] & 0xc0) !== 0x80) column++;
    return { line, column };
  }
}
