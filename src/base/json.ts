import { Fault } from './error.js';

// `JSON.parse` drops repeated names, reorders others, rounds numbers and does not say where anything stood.

/** `at` is an offset in the text. A number's `text` is as it was written. */
export type Json = { readonly at: number } & (
  | { readonly kind: 'null' | 'boolean' | 'number' | 'string'; readonly text: string }
  | { readonly kind: 'array'; readonly members: Json[] }
  | { readonly kind: 'map'; readonly entries: JsonEntry[] }
);

export type JsonEntry = [name: string, value: Json, at: number];

const TOKEN = /[ \t\r\n]*("[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|[^ \t\r\n]|$)/y;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

/** Throws a `Fault` at the first mistake. */
export function readJson(text: string, maxDepth = Number.POSITIVE_INFINITY): Json {
  let [token, at, end] = ['', 0, text.startsWith('\uFEFF') ? 1 : 0];
  const advance = (): void => {
    TOKEN.lastIndex = end;
    token = (TOKEN.exec(text) as RegExpExecArray)[1];
    end = TOKEN.lastIndex;
    at = end - token.length;
  };
  const fail = (wanted: string): never => {
    const found =
      token === '' ? 'the end' : token === '/' ? 'a comment, which JSON does not allow' : token.slice(0, 30);
    throw new Fault(`expected ${wanted}, and found ${found}`, at);
  };
  const skip = (mark: string): boolean => {
    const isThere = token === mark;
    if (isThere) advance();
    return isThere;
  };
  const string = (wanted: string): string => {
    if (token.length < 2 || token[0] !== '"') fail(wanted);
    let value: string;
    try {
      value = JSON.parse(token);
    } catch {
      throw new Fault('a string has a control character or a wrong escape; write \\\\ for a backslash', at);
    }
    advance();
    return value;
  };
  const listUpTo = <Part>(close: string, read: () => Part): Part[] => {
    const parts: Part[] = [];
    while (!skip(close)) {
      if (parts.length > 0 && !skip(',')) fail(`, or ${close}`);
      parts.push(read());
    }
    return parts;
  };
  const entry = (depth: number): JsonEntry => {
    const [start, name] = [at, string('a name in double quotes')];
    return skip(':') ? [name, value(depth), start] : fail(':');
  };
  const value = (depth: number): Json => {
    const [start, word] = [at, token];
    if (depth > maxDepth) throw new Fault(`it is nested more than ${maxDepth} levels deep`, at);
    if (skip('[')) return { kind: 'array', members: listUpTo(']', () => value(depth + 1)), at: start };
    if (skip('{')) return { kind: 'map', entries: listUpTo('}', () => entry(depth + 1)), at: start };
    if (skip('null')) return { kind: 'null', text: '', at: start };
    if (skip('true') || skip('false')) return { kind: 'boolean', text: word, at: start };
    if (NUMBER.test(word) && skip(word)) return { kind: 'number', text: word, at: start };
    return { kind: 'string', text: string('a value'), at: start };
  };
  advance();
  const whole = value(0);
  return token === '' ? whole : fail('the end');
}

/** What `JSON.parse` would give. */
export function plainOf(json: Json): unknown {
  if (json.kind === 'array') return json.members.map(plainOf);
  if (json.kind === 'map') return Object.fromEntries(json.entries.map(([name, value]) => [name, plainOf(value)]));
  return json.kind === 'string' ? json.text : JSON.parse(json.text || 'null');
}

/** Undefined if the text is not JSON. */
export function jsonIn(text: string, maxDepth: number): Json | undefined {
  try {
    return readJson(text, maxDepth);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
