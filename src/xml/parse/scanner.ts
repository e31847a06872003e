import { Fault, type Place, XupdiffError } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import { isSpace, LESS } from '../bytes.js';
import { normalizeLineEnds } from '../encoding/lines.js';
import type { Source } from '../tree/source.js';
import { Entities } from './entities.js';

/** A place in the source, for what lies outside the elements and for errors. The kernel reads the rest. */
export class Scanner {
  at = 0;
  bytes: Bytes;
  entities: Entities;
  /** Set if `bytes` is only a part of the input, so that `source` cannot tell places. */
  places: Pick<Source, 'place' | 'lineAt'> | undefined = undefined;

  constructor(
    public source: Source,
    isLenient = false,
  ) {
    this.entities = new Entities(undefined, false, isLenient);
    this.bytes = source.bytes;
  }

  fail(reason: string, at = this.at): never {
    throw new XupdiffError('ILL_FORMED', reason, this.place(at));
  }

  place(at: number): Place {
    return (this.places ?? this.source).place(at);
  }

  lineAt(at: number): number {
    return (this.places ?? this.source).lineAt(at);
  }

  /** Runs `read` on a span with its line ends normalized, and turns a `Fault` into an error with a line and column. */
  within<Result>(start: number, stop: number, read: (text: string) => Result): Result {
    const written = this.bytes.toString('utf8', start, stop);
    try {
      return read(normalizeLineEnds(written));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      let length = 0;
      for (let left = error.index; left > 0; left--) length += written.startsWith('\r\n', length) ? 2 : 1;
      return this.fail(error.message, start + Bytes.byteLength(written.slice(0, length)));
    }
  }

  sees(text: string, at = this.at): boolean {
    for (let index = 0; index < text.length; index++) {
      if (at + index >= this.bytes.length || this.bytes[at + index] !== text.charCodeAt(index)) return false;
    }
    return true;
  }

  /** The byte at `at`, or 0 past the end. */
  peek(ahead = 0): number {
    return this.at + ahead < this.bytes.length ? this.bytes[this.at + ahead] : 0;
  }

  /** Returns whether any whitespace was skipped. */
  skipSpace(): boolean {
    const start = this.at;
    while (isSpace(this.peek())) this.at++;
    return this.at > start;
  }

  /** The offset after the whitespace, comments and processing instructions at `start`. Their content is not checked. */
  miscellanyStop(start: number): number {
    for (let at = start; ; ) {
      while (isSpace(this.bytes[at])) at++;
      const [opener, closer] = this.sees('<?', at) ? ['<?', '?>'] : ['<!--', '-->'];
      const found = this.sees(opener, at) ? this.bytes.indexOf(closer, at + opener.length) : -1;
      if (found < 0) return at;
      at = found + closer.length;
    }
  }

  /** The offset after the text and CDATA sections at `start`. Their content is not checked. */
  textStop(start: number): number {
    const { bytes } = this;
    let at = bytes.indexOf(LESS, start);
    while (at >= 0 && this.sees('<![CDATA[', at)) {
      const closer = bytes.indexOf(']]>', at);
      at = closer < 0 ? closer : bytes.indexOf(LESS, closer);
    }
    return at < 0 ? bytes.length : at;
  }

  expected(what: string, at = this.at): never {
    const next = /^.[^\r\n>]{0,24}>?/su.exec(this.bytes.toString('utf8', at, at + 120));
    return this.fail(`expected ${what}, found ${next ? JSON.stringify(next[0]) : 'the end of the input'}`, at);
  }
}
