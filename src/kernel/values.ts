import {
  AMPERSAND,
  APOSTROPHE,
  ATTRIBUTE,
  BLANK,
  CLOSE_BRACKET,
  CR,
  ESCAPED,
  GREATER,
  HASH,
  HASH_PRIME,
  HASH_SEED,
  LESS,
  LF,
  NO_VALUE,
  QUOTE,
  SEMICOLON,
  SPACE,
  TAB,
  TEXT,
} from './shared';

// What a byte can be.
export const WHITE = 1;
export const IN_NAME = 2;
/** In text, the byte does not simply stand for itself. */
export const STOPS_TEXT = 4;
export const STOPS_ATTRIBUTE = 8;

/** U+FFFE and U+FFFF, which XML forbids, are this byte, 0xBF, and 0xBE or 0xBF. */
export const MAY_START_FORBIDDEN = 0xef;

const CLASSES = memory.data(256);

function fillClasses(): void {
  for (let byte = 0; byte < 256; byte++) {
    const isLetter = (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
    // `-`, `.`, the digits and `:` are neighbours, but for `/`. The host checks each distinct name in full.
    const isInName = isLetter || byte > 0x7f || byte === 0x5f || (byte >= 0x2d && byte <= 0x3a && byte !== 0x2f);
    const isWhite = byte === SPACE || byte === LF || byte === TAB || byte === CR;
    const stopsAny = byte === LESS || byte === AMPERSAND || byte === MAY_START_FORBIDDEN;
    let classes = isInName ? IN_NAME : 0;
    if (isWhite) classes |= WHITE;
    if (stopsAny || byte === CLOSE_BRACKET || byte === CR || (byte < SPACE && !isWhite)) classes |= STOPS_TEXT;
    if (stopsAny || byte === QUOTE || byte === APOSTROPHE || byte < SPACE) classes |= STOPS_ATTRIBUTE;
    store<u8>(CLASSES + byte, classes);
  }
}

fillClasses();

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

export function classOf(byte: i32): i32 {
  return load<u8>(byte, CLASSES);
}

export function hashed(hash: i32, byte: i32): i32 {
  return (hash ^ byte) * HASH_PRIME;
}

export function endsCdata(at: usize): bool {
  return byteAt(at) === CLOSE_BRACKET && byteAt(at + 1) === CLOSE_BRACKET && byteAt(at + 2) === GREATER;
}

/** The results of `decode`. */
export let decodedHash = 0;
export let decodedStop: usize = 0;

/** Where `decode` writes a value that is only hashed. */
const NOWHERE = memory.data(4);

/**
 * Resolves the line ends, CDATA sections, character references and XML's own five entities in a value. Hashes the result,
 * and copies it to `target` unless that is 0. Returns its flags, or -1 if the host must look at it. With `watchesEntities`,
 * that includes an `&` in a CDATA section, since the host marks whatever looks like a reference.
 */
export function decode(kind: i32, start: usize, stop: usize, target: usize, watchesEntities: bool): i32 {
  const step: usize = target === 0 ? 0 : 1;
  let to = target === 0 ? NOWHERE : target;
  let hash = HASH_SEED;
  let flags = NO_VALUE | BLANK;
  let isVerbatim = kind !== TEXT && kind !== ATTRIBUTE;
  for (let at = start; at < stop; at++) {
    let byte = byteAt(at);
    if (classOf(byte) & (STOPS_TEXT | STOPS_ATTRIBUTE)) {
      if (byte < SPACE) {
        if (!(classOf(byte) & WHITE)) return -1;
        if (byte === CR && byteAt(at + 1) === LF) continue;
        if (kind === ATTRIBUTE) byte = SPACE;
        else if (byte === CR) byte = LF;
      } else if (byte === MAY_START_FORBIDDEN) {
        if (byteAt(at + 1) === 0xbf && byteAt(at + 2) >= 0xbe) return -1;
      } else if (isVerbatim) {
        if (kind === TEXT && byte === AMPERSAND && watchesEntities) return -1;
        if (kind === TEXT && endsCdata(at)) {
          isVerbatim = false;
          at += ']]'.length;
          continue;
        }
      } else if (byte === LESS) {
        if (kind === ATTRIBUTE) return -1;
        isVerbatim = true;
        at += '<![CDATA'.length;
        continue;
      } else if (byte === AMPERSAND) {
        const code = referenceAt(at + 1);
        if (code < 0) return -1;
        while (byteAt(at) !== SEMICOLON) at++;
        // All the bytes of its UTF-8 but the last are written here.
        const more = i32(code >= 0x80) + i32(code >= 0x800) + i32(code >= 0x10000);
        byte = more === 0 ? code : ((0xff80 >> more) & 0xff) | (code >> (6 * more));
        for (let left = more - 1; left >= 0; left--) {
          hash = hashed(hash, byte);
          store<u8>(to, byte);
          to += step;
          byte = 0x80 | ((code >> (6 * left)) & 0x3f);
        }
      }
    }
    hash = hashed(hash, byte);
    store<u8>(to, byte);
    to += step;
    flags &= classOf(byte) & WHITE ? BLANK : 0;
  }
  decodedHash = hash;
  decodedStop = to;
  return ESCAPED | (kind === TEXT ? flags : 0);
}

/** The character of the reference whose `&` is before `at`. -1 for another entity, or a character that XML 1.0 forbids. */
function referenceAt(at: usize): i32 {
  if (byteAt(at) === HASH) return characterAt(at + 1);
  if (sees(at, 'lt;')) return LESS;
  if (sees(at, 'gt;')) return GREATER;
  if (sees(at, 'amp;')) return AMPERSAND;
  if (sees(at, 'quot;')) return QUOTE;
  return sees(at, 'apos;') ? APOSTROPHE : -1;
}

function characterAt(start: usize): i32 {
  const base = sees(start, 'x') ? 16 : 10;
  let code = 0;
  for (let at = base === 16 ? start + 1 : start; byteAt(at) !== SEMICOLON; at++) {
    const byte = byteAt(at);
    const digit = byte >= 0x30 && byte <= 0x39 ? byte - 0x30 : (byte | 0x20) - 0x61 + 10;
    if (digit < 0 || digit >= base || (digit < 10 && byte > 0x39) || code > 0x10ffff) return -1;
    code = code * base + digit;
  }
  if (code < SPACE) return classOf(code) & WHITE ? code : -1;
  return code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code >= 0x10000 && code <= 0x10ffff) ? code : -1;
}

/** Whether some ASCII text comes next. */
export function sees(at: usize, text: string): bool {
  for (let index = 0; index < text.length; index++) if (byteAt(at + index) !== text.charCodeAt(index)) return false;
  return true;
}
