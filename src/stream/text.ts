import { type Place, XupdiffError } from '../base/error.js';
import { Bytes } from '../platform/index.js';
import { CR, LF } from '../xml/bytes.js';
import { decodedAs, type Form, sniffed } from '../xml/encoding/decode.js';

/** A file that can be read from its start any number of times. A piece is valid only until the next is asked for. */
export type Rereadable = () => AsyncIterable<Bytes>;

/** The XML declaration, which names the encoding, is within this many bytes. */
const HEAD = 1024;

/** A file as UTF-8, in pieces. */
export class TextReader {
  form: Form | undefined;

  constructor(
    private readonly file: Rereadable,
    readonly input: string,
  ) {}

  /** Each piece but the last ends before a `<`, which in no encoding is a part of another character. */
  async *pieces(): AsyncGenerator<Bytes> {
    let rest = Bytes.from('');
    let known: ReturnType<typeof sniffed> | undefined;
    const sniff = (bytes: Bytes): Bytes => {
      known = sniffed(bytes, this.input);
      this.form = known.form;
      return bytes.subarray(known.bomLength);
    };
    const decoded = (bytes: Bytes): Bytes =>
      decodedAs((this.form as Form).charset, bytes, this.input, Boolean(known?.isShown));
    for await (const chunk of this.file()) {
      let bytes = chunk;
      if (!known) {
        rest = Bytes.concat([rest, chunk]);
        if (rest.length < HEAD) continue;
        [bytes, rest] = [sniff(rest), Bytes.from('')];
      }
      const cuts = cutsIn(bytes, (this.form as Form).charset.encode(Bytes.from('<')), rest.length);
      if (cuts) yield decoded(Bytes.concat([rest, bytes.subarray(0, cuts[0])]));
      if (cuts) yield decoded(bytes.subarray(...cuts));
      rest = cuts ? Bytes.from(bytes.subarray(cuts[1])) : Bytes.concat([rest, bytes]);
    }
    const last = known ? rest : sniff(rest);
    yield decoded(last);
  }
}

/** The first and the last `<` in some bytes that follow `before` others. In UTF-16, one must start at an even offset. */
function cutsIn(bytes: Bytes, less: Bytes, before: number): [number, number] | undefined {
  const isCut = (at: number): boolean =>
    (before + at) % less.length === 0 && less.every((byte, index) => bytes[at + index] === byte);
  let [first, last] = [0, bytes.length - 1];
  while (first <= last && !isCut(first)) first++;
  while (last > first && !isCut(last)) last--;
  return first <= last ? [first, last] : undefined;
}

/** A line and a column, which move on through a text. */
export class Cursor {
  constructor(
    private line = 1,
    private column = 1,
  ) {}

  /** The place after some more text. */
  after(bytes: Bytes): Cursor {
    let [{ line, column }, lineStart] = [this, 0];
    const pass = (end: number): void => {
      for (let at = bytes.indexOf(end); at >= 0; at = bytes.indexOf(end, at + 1)) {
        if (end === CR && bytes[at + 1] === LF) continue;
        line++;
        column = 1;
        lineStart = Math.max(lineStart, at + 1);
      }
    };
    pass(LF);
    pass(CR);
    for (let at = lineStart; at < bytes.length; at++) if ((bytes[at] & 0xc0) !== 0x80) column++;
    return new Cursor(line, column);
  }

  placeIn(input: string): Place {
    return { input, line: this.line, column: this.column };
  }

  /** An error whose place was counted from this one. */
  moved(error: XupdiffError): XupdiffError {
    const { code, reason, input, line = 1, column = 1 } = error;
    return new XupdiffError(code, reason, {
      input,
      line: this.line + line - 1,
      column: line === 1 ? this.column + column - 1 : column,
    });
  }
}
