// What the library needs of its host. node.ts and portable.ts each provide it, and the build picks one.

/** The part of Node's `Buffer` that the library uses. Text is UTF-8 unless said otherwise. */
export interface Bytes extends Uint8Array {
  toString(encoding?: 'utf8' | 'latin1' | 'utf16le' | 'hex', start?: number, end?: number): string;
  subarray(start?: number, end?: number): Bytes;
  indexOf(value: string | number, from?: number): number;
  includes(value: string | number, from?: number): boolean;
  equals(other: Uint8Array): boolean;
  /** 0 if the two ranges are equal. */
  compare(other: Uint8Array, otherStart: number, otherEnd: number, start: number, end: number): number;
  copy(target: Uint8Array, targetStart: number, start: number, end: number): number;
  /** Returns the number of bytes written. */
  write(text: string, offset: number): number;
  swap16(): Bytes;
}

export interface BytesFactory {
  from(text: string, encoding?: 'latin1' | 'utf16le'): Bytes;
  /** A copy. */
  from(bytes: Uint8Array): Bytes;
  /** A view of the same memory. */
  from(memory: ArrayBufferLike, offset: number, length: number): Bytes;
  allocUnsafe(length: number): Bytes;
  concat(pieces: readonly Uint8Array[]): Bytes;
  byteLength(text: string): number;
}

export interface Hash {
  update(data: string | Uint8Array): Hash;
  digest(encoding: 'base64' | 'base64url'): string;
}

export interface Platform {
  readonly Bytes: BytesFactory;
  isAscii(bytes: Uint8Array): boolean;
  isUtf8(bytes: Uint8Array): boolean;
  sha256(): Hash;
  /** A copy to return to the caller: a `Buffer` in Node, and a plain `Uint8Array` elsewhere. */
  exported(bytes: Uint8Array): Uint8Array;
}
