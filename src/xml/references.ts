import { excerpt } from './error.js';
import { Fault } from './fault.js';
import { checkCharacters } from './values.js';

export const PREDEFINED: ReadonlyMap<string, string> = new Map([
  ['lt', '<'],
  ['gt', '>'],
  ['amp', '&'],
  ['quot', '"'],
  ['apos', "'"],
]);

/** The character for what stands between `&#` and `;`. */
export function characterReference(digits: string): string {
  const code = /^(x[0-9a-fA-F]+|[0-9]+)$/.test(digits) ? Number(`0${digits}`) : Number.NaN;
  if (!(code <= 0x10ffff)) throw new Fault(`malformed character reference &#${excerpt(digits, 12)};`);
  const character = String.fromCodePoint(code);
  checkCharacters(character);
  return character;
}

/** The names of the entities, other than XML's own five, that a piece of source seems to refer to. */
export function referencedEntities(source: string): string[] {
  const names = Array.from(source.matchAll(/&([^\s#&;<]+);/g), (found) => found[1]);
  return names.filter((name) => !PREDEFINED.has(name));
}
