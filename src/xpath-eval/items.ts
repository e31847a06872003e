import type { Atom, XPathFunction } from '../types/options.js';
import { readable } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import type { Item } from './environment.js';

export function isNode(item: unknown): item is XmlNode {
  return item instanceof XmlNode;
}

/** XPath's `string()` of one item. */
export function stringOf(item: Item): string {
  if (isNode(item)) return item.value;
  if (typeof item === 'number') return decimal(item);
  return typeof item === 'object' ? JSON.stringify(item) : String(item);
}

/** XPath's `boolean()`. */
export function isTrue([first]: readonly Item[]): boolean {
  return Boolean(first);
}

/** XPath 1.0 writes numbers without an exponent. */
export function decimal(value: number): string {
  const [, sign, lead, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const shift = Number(exponent);
  return sign + (shift < 0 ? `0.${'0'.repeat(-shift - 1)}${lead}${rest}` : lead + rest.padEnd(shift, '0'));
}

/** Calls a user's function with each argument's first item. */
export function callUserFunction(name: string, run: XPathFunction, args: readonly (readonly Item[])[]): Atom {
  const values = args.map(([first = '']) => (isNode(first) ? readable(first.value) : first));
  let result: unknown;
  try {
    result = run(...(values as never[]));
  } catch (cause) {
    throw new Error(`the function ${name}() threw: ${cause instanceof Error ? cause.message : String(cause)}`, {
      cause,
    });
  }
  if (typeof result === 'string' || typeof result === 'number' || typeof result === 'boolean') return result;
  throw new Error(`the function ${name}() must return a string, a number or a boolean`);
}

/** Splits at XML's whitespace. */
export function wordsOf(text: string | null | undefined): string[] {
  return text?.match(/[^ \t\r\n]+/g) ?? [];
}
