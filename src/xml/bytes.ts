import type { Bytes } from '../platform/index.js';

// The bytes that give XML its structure.
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const SLASH = 0x2f;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;

/** By byte: 1 for whitespace. */
export const IS_SPACE = Uint8Array.from({ length: 256 }, (_, byte) => Number([SPACE, LF, TAB, CR].includes(byte)));

export function isSpace(byte: number): boolean {
  return IS_SPACE[byte] === 1;
}

/** Below this many bytes a loop beats the cost of a call into Node. */
export const SHORT_SPAN = 96;

export function sameBytes(a: Bytes, aStart: number, aStop: number, b: Bytes, bStart: number, bStop: number): boolean {
  const length = aStop - aStart;
  if (length !== bStop - bStart) return false;
  if (length > SHORT_SPAN) return a.compare(b, bStart, bStop, aStart, aStop) === 0;
  for (let at = 0; at < length; at++) if (a[aStart + at] !== b[bStart + at]) return false;
  return true;
}
