import { Fault } from '../../../base/fault.js';
import { type Json, readJson } from '../../../base/json.js';
import { fail } from './family.js';

export function parseJson(text: string): Json {
  try {
    return readJson(text);
  } catch (error) {
    if (error instanceof Fault) fail('FOJS0001', `the string is not valid JSON: ${error.message}`);
    throw error;
  }
}

/** Escapes the characters that match, as briefly as JSON allows. */
export function escapeJson(text: string, characters: RegExp): string {
  return text.replace(characters, (character) => {
    const short = '"\\/\b\f\n\r\t'.indexOf(character);
    if (short >= 0) return `\\${'"\\/bfnrt'[short]}`;
    return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  });
}
