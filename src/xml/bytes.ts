import { CR, LF, SPACE, TAB } from '../kernel/shared.js';
import type { Bytes } from '../platform/index.js';

export {
  AMPERSAND,
  APOSTROPHE,
  BANG,
  CLOSE_BRACKET,
  CR,
  EQUALS,
  GREATER,
  LESS,
  LF,
  OPEN_BRACKET,
  QUESTION,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
} from '../kernel/shared.js';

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
