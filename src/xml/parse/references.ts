import { excerpt, Fault } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import { AMPERSAND, CR, LESS, LF, sameBytes } from '../bytes.js';
import { isAllowed, nameOfCharacter, opaqueReference, readable } from '../characters.js';

export const PREDEFINED: ReadonlyMap<string, string> = new Map([
  ['lt', '<'],
  ['gt', '>'],
  ['amp', '&'],
  ['quot', '"'],
  ['apos', "'"],
]);

/** The value of what stands between `&#` and `;`. For a character that XML 1.0 forbids, that is an opaque reference. */
export function characterReference(digits: string): string {
  const code = /^(x[0-9a-fA-F]+|[0-9]+)$/.test(digits) ? Number(`0${digits}`) : Number.NaN;
  if (!(code <= 0x10ffff)) throw new Fault(`malformed character reference &#${excerpt(digits, 12)};`);
  const character = String.fromCodePoint(code);
  return isAllowed(character) ? character : opaqueReference(nameOfCharacter(character));
}

/** Java writes an emoji as two references, one for each half of its surrogate pair: `&#55357;&#56838;`. */
export function withPairsJoined(value: string): string {
  return value.replace(/\uFFFE#xD[89AB]\w\w\uFFFF\uFFFE#xD[C-F]\w\w\uFFFF/g, readable);
}

/** The names of the entities, other than XML's own five, that a piece of source seems to refer to. */
export function referencedEntities(source: string): string[] {
  const names = Array.from(source.matchAll(/&([^\s#&;<]+);/g), (found) => found[1]);
  return names.filter((name) => !PREDEFINED.has(name));
}

const WRITTEN = [...PREDEFINED].map(([name, character]) => ({
  source: Bytes.from(`&${name};`),
  byte: character.charCodeAt(0),
}));

/** The reference to one of XML's own five entities that starts here, if one does. */
export function predefinedAt(bytes: Bytes, at: number): { source: Bytes; byte: number } | undefined {
  for (const each of WRITTEN)
    if (sameBytes(each.source, 0, each.source.length, bytes, at, at + each.source.length)) return each;
  return undefined;
}

/**
 * The value of a text that needs only its line ends and the five predefined entities resolved; otherwise undefined.
 * Escaped markup can have millions of `&lt;`, which a regular expression would replace slowly.
 */
export function plainText(bytes: Bytes, start: number, stop: number): string | undefined {
  const value = Bytes.allocUnsafe(stop - start);
  let length = 0;
  for (let at = start; at < stop; at++) {
    const byte = bytes[at];
    const reference = byte === AMPERSAND ? predefinedAt(bytes, at) : undefined;
    if (reference) at += reference.source.length - 1;
    else if (byte === AMPERSAND || byte === LESS) return undefined;
    else if (byte === CR && bytes[at + 1] === LF) at++;
    value[length++] = reference ? reference.byte : byte === CR ? LF : byte;
  }
  return value.toString('utf8', 0, length);
}
