import { holdText } from '../api/boundary.js';
import { XupdiffError } from '../base/error.js';
import { Bytes, exported } from '../platform/index.js';
import type { AllOptions, ReadOptions, Warning } from '../types/options.js';
import { isDom } from '../xml/dom.js';
import { type Charset, charsetFor } from '../xml/encoding/charset.js';
import { holdingOf } from '../xml/held.js';

// The messages between a caller and a worker. They can hold only plain data.

export interface Request {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly options: AllOptions;
}

export type Reply = { readonly warnings: readonly Warning[] } & (
  | { readonly result: unknown }
  /** A thrown value that is not an `XupdiffError`, which means a bug. */
  | { readonly failure: unknown }
  | { readonly error: Omit<XupdiffError, 'message' | 'name'> }
);

/** A parsed document, as its text. */
interface Packed {
  readonly packed: true;
  readonly text: Uint8Array;
  readonly bytes: Uint8Array | undefined;
  readonly charset: string;
  readonly bom: boolean;
  readonly fingerprint: string | undefined;
}

/** Makes a value fit to send. Bytes are copied, since a diff keeps them for `render`. */
export function pack(value: unknown, fingerprintOf?: (document: object) => string | undefined): unknown {
  if (Array.isArray(value)) return value.map((each) => pack(each, fingerprintOf));
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  if (isDom(value) || typeof value === 'function') {
    const what = typeof value === 'function' ? 'a function' : 'a DOM';
    throw new XupdiffError('BAD_OPTION', `${what} cannot go to a worker; pass text, bytes or the result of parse()`);
  }
  const holding = holdingOf(value);
  if (!holding) return value;
  const { text, bytes, form } = holding.decoded;
  const fingerprint = fingerprintOf?.(value as object);
  return { packed: true, text, bytes, charset: form.charset.name, bom: form.bom, fingerprint } satisfies Packed;
}

export function unpack(value: unknown, options: ReadOptions): unknown {
  if (Array.isArray(value)) return value.map((each) => unpack(each, options));
  if (ArrayBuffer.isView(value)) return exported(value as Uint8Array);
  if (typeof value !== 'object' || value === null || !('packed' in value)) return value;
  const { text, bytes, charset, bom, fingerprint } = value as Packed;
  const view = ({ buffer, byteOffset, byteLength }: Uint8Array): Bytes => Bytes.from(buffer, byteOffset, byteLength);
  const form = { charset: charsetFor(charset) as Charset, bom };
  // As in `read`, the limits that a parsed document has passed once are not checked again.
  const limits = { ...options, maxDepth: Number.POSITIVE_INFINITY, maxExpansion: Number.POSITIVE_INFINITY };
  return holdText({ text: view(text), bytes: bytes && view(bytes), form }, limits, fingerprint);
}
