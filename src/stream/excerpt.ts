import { countUpTo } from '../base/collections.js';
import { XupdiffError } from '../base/error.js';
import { Bytes } from '../platform/index.js';
import type { ReadOptions } from '../types/options.js';
import type { Form } from '../xml/encoding/decode.js';
import { parse } from '../xml/parse/parse.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { Tree } from '../xml/tree/tree.js';
import type { Outline } from './twins.js';

/** A document without some of its units. It still knows how many elements the whole document has. */
export class Excerpt extends Tree {
  private readonly behind = new Map<number, number>();

  constructor(
    parsed: Tree,
    private readonly outline: Outline,
    /** By unit that it has, where that starts. */
    private readonly offsets: ReadonlyMap<number, number>,
  ) {
    super(parsed, parsed.source, parsed.prolog);
  }

  elementOf(unit: number): number {
    let node = countUpTo(this.sourceStarts.subarray(0, this.count), (this.offsets.get(unit) as number) - 1);
    while (this.kinds[node] !== ELEMENT) node++;
    return node;
  }

  /** Lets a unit, and so each frame around it, stand for nodes that were left out. */
  standFor(unit: number, nodes: number): void {
    for (let node = this.elementOf(unit); node !== 0; node = this.parents[node])
      this.behind.set(node, this.nodesBehind(node) + nodes);
  }

  override nodesBehind(node: number): number {
    return this.behind.get(node) ?? 0;
  }

  override countKinds(): ReadonlyMap<number, number> {
    return this.outline.scanned.kinds;
  }
}

/** In bytes. `keeps` has 1 for each unit that the excerpt is to have. */
export function lengthOfExcerpt(outline: Outline, keeps: Uint8Array): number {
  return keeps.reduce((length, kept, unit) => length - (kept ? 0 : outline.lengths.get(unit)), outline.scanned.length);
}

/** Reads a document once more, and passes over the units that it is not to have. */
export async function excerptOf(outline: Outline, keeps: Uint8Array, options: ReadOptions): Promise<Excerpt> {
  const { text, scanned } = outline;
  const offsets = new Map<number, number>();
  const kept = Bytes.allocUnsafe(lengthOfExcerpt(outline, keeps));
  const spans = spansOf(outline, keeps, offsets);
  let [span, reached, length] = [spans.next().value, 0, 0];
  for await (const piece of text.pieces()) {
    for (; span && span[0] < reached + piece.length; span = spans.next().value) {
      length += piece.copy(kept, length, Math.max(0, span[0] - reached), Math.min(piece.length, span[1] - reached));
      if (span[1] > reached + piece.length) break;
    }
    reached += piece.length;
  }
  if (reached !== scanned.length)
    throw new XupdiffError('NOT_XML', 'the file changed while it was read', { input: text.input });
  return new Excerpt(parse({ text: kept, form: text.form as Form }, text.input, options), outline, offsets);
}

/** The spans of the document that the excerpt has. Notes in `offsets` where in the excerpt each of its units starts. */
function* spansOf(
  outline: Outline,
  keeps: Uint8Array,
  offsets: Map<number, number>,
): Generator<[number, number], undefined> {
  let [start, reached, dropped] = [0, 0, 0];
  for (let unit = 0; unit < outline.count; unit++) {
    const length = outline.lengths.get(unit);
    reached += outline.gaps.get(unit);
    if (keeps[unit]) offsets.set(unit, reached - dropped);
    else {
      if (reached > start) yield [start, reached];
      start = reached + length;
      dropped += length;
    }
    reached += length;
  }
  yield [start, outline.scanned.length];
}
