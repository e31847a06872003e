import { type Place, XupdiffError } from '../base/error.js';
import { Bytes } from '../platform/index.js';
import type { ReadOptions } from '../types/options.js';
import { BANG, LESS } from '../xml/bytes.js';
import type { Form } from '../xml/encoding/decode.js';
import { Kernel } from '../xml/kernel.js';
import { readProlog } from '../xml/parse/prolog.js';
import { Scanner } from '../xml/parse/scanner.js';
import { Tokenizer } from '../xml/parse/tokenizer.js';
import { Source } from '../xml/tree/source.js';
import type { Prolog } from '../xml/tree/tree.js';
import { Cursor, type TextReader } from './text.js';
import { type Groups, type Held, type Unit, UnitCutter } from './units.js';

export interface Sizes {
  /** A larger element is a frame. The XML declaration and the DOCTYPE must be within this many bytes too. */
  readonly largestUnit: number;
  /** That of the kernel. */
  readonly window?: number;
}

/** What is known of a document once it has been read. */
export interface Scanned {
  /** In bytes of UTF-8. */
  readonly length: number;
  readonly kinds: ReadonlyMap<number, number>;
}

/** Reads a whole document, checks that it is well-formed, and holds only the unit that it is at. */
export async function readUnits(
  text: TextReader,
  groups: Groups,
  options: ReadOptions & Sizes,
  onUnit: (unit: Unit, group: number, held: Held) => void,
): Promise<Scanned> {
  const reader = new UnitReader(text, groups, options, onUnit);
  try {
    for await (const piece of text.pieces()) reader.take(piece);
  } catch (error) {
    // Bytes that cannot be decoded have their place in the piece.
    const isOfPiece = error instanceof XupdiffError && error.code === 'ENCODING' && error.line !== undefined;
    throw isOfPiece ? reader.end().moved(error) : error;
  }
  return reader.finish();
}

class UnitReader {
  private readonly kernel = new Kernel();
  private readonly held: Held = { bytes: Bytes.from(''), start: 0 };
  private readonly cutter: UnitCutter;
  private room = Bytes.from('');
  /** The place of the first byte that is held. */
  private cursor = new Cursor();
  /** By offset, the lines of the open elements whose start tags are no longer held. */
  private lines = new Map<number, number>();
  private reading: { scanner: Scanner; tokenizer: Tokenizer; prolog: Prolog } | undefined;

  constructor(
    private readonly text: TextReader,
    groups: Groups,
    private readonly options: ReadOptions & Sizes,
    onUnit: (unit: Unit, group: number, held: Held) => void,
  ) {
    this.cutter = new UnitCutter(this.kernel, this.held, groups, options.largestUnit, (unit, group) =>
      onUnit(unit, group, this.held),
    );
  }

  take(piece: Bytes): void {
    const { held } = this;
    const length = held.bytes.length + piece.length;
    if (length > this.room.length) {
      this.room = Bytes.allocUnsafe(2 * length);
      this.room.set(held.bytes);
    }
    this.room.set(piece, held.bytes.length);
    held.bytes = this.room.subarray(0, length);
    if (this.reading || length > Math.max(this.options.largestUnit, 1024)) this.read(false);
  }

  end(): Cursor {
    return this.cursor.after(this.held.bytes);
  }

  finish(): Scanned {
    const length = this.held.start + this.held.bytes.length;
    this.read(true);
    return { length, kinds: this.cutter.sample.counts() };
  }

  private read(isEnd: boolean): void {
    const { held, kernel } = this;
    this.reading ??= this.start();
    const { scanner, tokenizer, prolog } = this.reading;
    scanner.bytes = held.bytes;
    tokenizer.forgetWindow();
    for (;;) {
      if (kernel.exports.openCount() === 0) {
        scanner.skipSpace();
        if (prolog.doctypeStop > 0 && held.start + scanner.at === prolog.doctypeStart)
          scanner.at = prolog.doctypeStop - held.start;
        scanner.skipSpace();
        if (scanner.at + (isEnd ? 0 : '<!--'.length) >= held.bytes.length) break;
        this.checkTopLevel(scanner);
      }
      const isDone = tokenizer.item(held.bytes.length, isEnd);
      kernel.exports.flush(0);
      if (!isDone) break;
    }
    if (isEnd && !this.cutter.hasRoot) scanner.fail('the document has no root element');
    if (!isEnd) this.release(scanner);
  }

  private checkTopLevel(scanner: Scanner): void {
    if (scanner.sees('<!--') || scanner.sees('<?')) return;
    if (this.cutter.hasRoot) scanner.expected('nothing after the root element');
    if (scanner.peek() !== LESS || scanner.peek(1) === BANG) scanner.expected('the root element');
  }

  private start(): { scanner: Scanner; tokenizer: Tokenizer; prolog: Prolog } {
    const { input, form } = this.text;
    const decoded = { text: this.held.bytes, form: form as Form };
    const scanner = new Scanner(new Source(input, decoded));
    const prolog = readProlog(scanner, decoded, this.options);
    if ([...(prolog.entities.doctype?.entities.values() ?? [])].some((value) => value?.includes('<')))
      throw new XupdiffError('BAD_OPTION', '`stream` cannot read a document whose entities hold markup', { input });
    const placeOf = (at: number): Place => this.cursor.after(this.held.bytes.subarray(0, at)).placeIn(input);
    // An error asks only for the line of the open element, which may be in a batch that is still to be taken.
    const lineOfOpen = (): number => {
      this.kernel.exports.flush(0);
      const start = this.cutter.openStarts.at(-1) as number;
      return this.lines.get(start) ?? (placeOf(start - this.held.start).line as number);
    };
    scanner.places = { place: placeOf, lineAt: lineOfOpen };
    scanner.at = prolog.declarationStop;
    const tokenizer = new Tokenizer(this.kernel, scanner, this.cutter, this.options);
    this.cutter.names = tokenizer.names.names;
    return { scanner, tokenizer, prolog };
  }

  /** Lets go of the bytes that no unit needs any more. */
  private release(scanner: Scanner): void {
    const { held, cutter } = this;
    const from = cutter.neededFrom(held.start + scanner.at);
    const lines = new Map<number, number>();
    let passed = held.start;
    const pass = (offset: number): void => {
      this.cursor = this.cursor.after(held.bytes.subarray(passed - held.start, offset - held.start));
      passed = offset;
    };
    for (const start of cutter.openStarts.filter((each) => each < from)) {
      if (!this.lines.has(start)) pass(start);
      lines.set(start, this.lines.get(start) ?? (this.cursor.placeIn('').line as number));
    }
    pass(from);
    this.lines = lines;
    const dropped = from - held.start;
    this.room.copyWithin(0, dropped, held.bytes.length);
    [held.bytes, held.start] = [this.room.subarray(0, held.bytes.length - dropped), from];
    scanner.at -= dropped;
  }
}
