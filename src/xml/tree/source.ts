import { countUpTo } from '../../base/collections.js';
import type { Place } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import type { Decoded, Form } from '../encoding/decode.js';
import { type LineEnd, Lines, lineEndOf } from '../encoding/lines.js';
import type { Expansion } from '../parse/expand.js';

/** The text of one input, which also maps an offset in that text to a line and column of the user's file. */
export class Source {
  readonly form: Form;
  /** The file as UTF-8. */
  readonly original: Bytes;
  /** The text that spans refer to: `original`, with each reference to an entity that holds markup expanded. */
  readonly bytes: Bytes;
  readonly expansions: readonly Expansion[];
  private readonly expansionStarts: number[];
  /** For each expansion, how much longer `bytes` is than the original after it. */
  private readonly shifts: number[] = [];
  private knownLines: Lines | undefined = undefined;
  private knownLineEnd: LineEnd | undefined = undefined;

  constructor(
    /** The input's name in errors. A parsed document gets a new one in each call that it is given to. */
    public input: string,
    readonly decoded: Decoded,
    expanded?: { source: Bytes; expansions: readonly Expansion[] },
  ) {
    this.form = decoded.form;
    this.original = decoded.text;
    this.bytes = expanded?.source ?? decoded.text;
    this.expansions = expanded?.expansions ?? [];
    this.expansionStarts = this.expansions.map(({ start }) => start);
    for (const { name, start, stop } of this.expansions) {
      this.shifts.push((this.shifts.at(-1) ?? 0) + stop - start - Bytes.byteLength(`&${name};`));
    }
  }

  get lineEnd(): LineEnd {
    this.knownLineEnd ??= lineEndOf(this.original);
    return this.knownLineEnd;
  }

  /** The expansions that lie wholly in a span. */
  expansionsIn(start: number, stop: number): readonly Expansion[] {
    const { expansions, expansionStarts } = this;
    if (expansions.length === 0) return expansions;
    const starting = expansions.slice(countUpTo(expansionStarts, start - 1), countUpTo(expansionStarts, stop));
    return starting.filter((expansion) => expansion.stop <= stop);
  }

  touchesExpansion(start: number, stop: number): boolean {
    if (this.expansions.length === 0) return false;
    const last = countUpTo(this.expansionStarts, stop - 1) - 1;
    return last >= 0 && this.expansions[last].stop > start;
  }

  /** Maps an offset in `bytes` to one in `original`. An offset inside an expansion maps to the start of `&name;`. */
  originalOffset(offset: number): number {
    const last = countUpTo(this.expansionStarts, offset) - 1;
    if (last < 0) return offset;
    const { start, stop } = this.expansions[last];
    return offset < stop ? start - (this.shifts[last - 1] ?? 0) : offset - this.shifts[last];
  }

  lineAt(offset: number): number {
    return this.lines.lineAt(this.originalOffset(offset));
  }

  place(offset: number): Place {
    return { input: this.input, ...this.lines.locate(this.originalOffset(offset)) };
  }

  private get lines(): Lines {
    this.knownLines ??= new Lines(this.original);
    return this.knownLines;
  }
}
