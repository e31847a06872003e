import { Bytes } from '../../platform/index.js';
import { SHORT_SPAN } from '../bytes.js';

/** A buffer that grows as it is written. */
export class Sink {
  private buffer: Bytes;
  private length = 0;

  constructor(capacity = 1024) {
    this.buffer = Bytes.allocUnsafe(capacity);
  }

  text(text: string): void {
    this.reserve(text.length > 1024 ? Bytes.byteLength(text) : text.length * 3);
    this.length += this.buffer.write(text, this.length);
  }

  span(source: Bytes, start: number, stop: number): void {
    this.reserve(stop - start);
    const { buffer } = this;
    let to = this.length;
    this.length += stop - start;
    if (stop - start > SHORT_SPAN) source.copy(buffer, to, start, stop);
    else for (let at = start; at < stop; at++) buffer[to++] = source[at];
  }

  bytes(): Bytes {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = Bytes.allocUnsafe(Math.max(this.buffer.length * 2, this.length + more));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}
