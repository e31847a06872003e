import { fail } from './family.js';

// `JSON.parse` drops repeated keys, reorders others and forgets how a number was spelled.

export type Json =
  | { readonly kind: 'null' | 'boolean' | 'number' | 'string'; readonly text: string }
  | { readonly kind: 'array'; readonly members: Json[] }
  | { readonly kind: 'map'; readonly entries: [string, Json][] };

export function readJson(source: string): Json {
  const text = source.replace(/^\uFEFF/, '');
  try {
    JSON.parse(text);
  } catch {
    fail('FOJS0001', 'the string is not valid JSON');
  }
  // The text is valid JSON, so commas and colons can be skipped.
  const tokens = text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[\w.+-]+/g) as string[];
  let at = 0;
  const until = <Part>(end: string, read: () => Part): Part[] => {
    const parts: Part[] = [];
    while (tokens[at] !== end) parts.push(read());
    at++;
    return parts;
  };
  const value = (): Json => {
    const token = tokens[at++];
    if (token === '[') return { kind: 'array', members: until(']', value) };
    if (token === '{')
      return { kind: 'map', entries: until<[string, Json]>('}', () => [JSON.parse(tokens[at++]), value()]) };
    if (token.startsWith('"')) return { kind: 'string', text: JSON.parse(token) };
    if (token === 'null') return { kind: 'null', text: '' };
    return { kind: token === 'true' || token === 'false' ? 'boolean' : 'number', text: token };
  };
  return value();
}

/** Escapes the characters that match, as briefly as JSON allows. */
export function escapeJson(text: string, characters: RegExp): string {
  return text.replace(characters, (character) => {
    const short = '"\\/\b\f\n\r\t'.indexOf(character);
    if (short >= 0) return `\\${'"\\/bfnrt'[short]}`;
    return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  });
}
