import { sha256 } from '@noble/hashes/sha2.js';
import type { Bytes, BytesFactory, Hash, Platform } from './contract.js';

// For browsers, web workers and any other host that has only the web's standard functions.

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const strictDecoder = new TextDecoder('utf-8', { fatal: true });

/** Engines limit the number of arguments in a call, so `String.fromCharCode` gets this many at a time. */
const UNITS_PER_CALL = 8192;

function textOfUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    text += String.fromCharCode(...units.subarray(at, at + UNITS_PER_CALL));
  }
  return text;
}

class PortableBytes extends Uint8Array<ArrayBufferLike> implements Bytes {
  override toString(encoding: Parameters<Bytes['toString']>[0] = 'utf8', start = 0, end = this.length): string {
    const part = new Uint8Array(this.buffer, this.byteOffset, this.length).subarray(start, end);
    if (encoding === 'utf8') return decoder.decode(part);
    if (encoding === 'hex') return Array.from(part, (byte) => byte.toString(16).padStart(2, '0')).join('');
    // `TextDecoder` would replace a lone surrogate in UTF-16, and would read `latin1` as windows-1252.
    if (encoding === 'latin1') return textOfUnits(part);
    return textOfUnits(new Uint16Array(part.length >> 1).map((_, at) => part[2 * at] | (part[2 * at + 1] << 8)));
  }

  override subarray(start?: number, end?: number): PortableBytes {
    return super.subarray(start, end) as PortableBytes;
  }

  override indexOf(value: string | number, from = 0): number {
    if (typeof value === 'number') return super.indexOf(value, from);
    const wanted = encoder.encode(value);
    let at = super.indexOf(wanted[0], from);
    while (at >= 0 && this.compare(wanted, 0, wanted.length, at, at + wanted.length) !== 0) {
      at = super.indexOf(wanted[0], at + 1);
    }
    return at;
  }

  override includes(value: string | number, from = 0): boolean {
    return this.indexOf(value, from) >= 0;
  }

  equals(other: Uint8Array): boolean {
    return this.compare(other, 0, other.length, 0, this.length) === 0;
  }

  compare(other: Uint8Array, otherStart: number, otherEnd: number, start: number, end: number): number {
    if (end - start !== otherEnd - otherStart) return 1;
    for (let at = 0; at < end - start; at++) if (this[start + at] !== other[otherStart + at]) return 1;
    return 0;
  }

  copy(target: Uint8Array, targetStart: number, start: number, end: number): number {
    target.set(this.subarray(start, end), targetStart);
    return end - start;
  }

  write(text: string, offset: number): number {
    return encoder.encodeInto(text, this.subarray(offset)).written;
  }

  swap16(): PortableBytes {
    for (let at = 0; at < this.length; at += 2) [this[at], this[at + 1]] = [this[at + 1], this[at]];
    return this;
  }
}

function view(memory: ArrayBufferLike, offset = 0, length = memory.byteLength): PortableBytes {
  return new PortableBytes(memory, offset, length);
}

function encoded(text: string, encoding?: string | number): PortableBytes {
  if (encoding === undefined) {
    const { buffer, byteOffset, length } = encoder.encode(text);
    return view(buffer, byteOffset, length);
  }
  const width = encoding === 'latin1' ? 1 : 2;
  const bytes = view(new ArrayBuffer(width * text.length));
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(Math.floor(at / width)) >> (8 * (at % width));
  return bytes;
}

const factory: BytesFactory = {
  from(source: string | Uint8Array | ArrayBufferLike, how?: string | number, length?: number): Bytes {
    if (typeof source === 'string') return encoded(source, how);
    return ArrayBuffer.isView(source) ? factory.concat([source]) : view(source, how as number, length);
  },
  allocUnsafe: (length) => view(new ArrayBuffer(length)),
  concat(pieces) {
    const whole = factory.allocUnsafe(pieces.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const piece of pieces) {
      whole.set(piece, at);
      at += piece.length;
    }
    return whole;
  },
  byteLength: (text) => (/[^\0-\x7f]/.test(text) ? encoder.encode(text).length : text.length),
};

function createSha256(): Hash {
  const state = sha256.create();
  const hash: Hash = {
    update(data) {
      state.update(typeof data === 'string' ? encoder.encode(data) : data);
      return hash;
    },
    digest(encoding) {
      const text = btoa(textOfUnits(state.digest()));
      return encoding === 'base64' ? text : text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
    },
  };
  return hash;
}

export const platform: Platform = {
  Bytes: factory,
  isAscii: (bytes) => bytes.every((byte) => byte < 0x80),
  isUtf8(bytes) {
    try {
      strictDecoder.decode(bytes);
      return true;
    } catch {
      return false;
    }
  },
  sha256: createSha256,
  exported: (bytes) => new Uint8Array(bytes),
};
