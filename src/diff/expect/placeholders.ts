import { excerpt, type Place, XupdiffError } from '../../base/error.js';
import { likeliest } from '../../base/slips.js';
import type { EqualityOptions } from '../../types/options.js';
import { readable } from '../../xml/characters.js';
import { ATTRIBUTE, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { normalForm } from '../rules/values.js';
import { isDate } from './dates.js';

export type Placeholder = (value: string) => boolean;

/** As an element's whole content, it also takes children, or nothing. */
export const ANY: Placeholder = () => true;

const NAMED: Readonly<Record<string, Placeholder>> = {
  any: ANY,
  number: (value) => /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/.test(value),
  date: isDate,
  uuid: (value) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value),
};

/** Gives the placeholder that a value of the expectation is, if it is one. */
export type PlaceholderReader = (value: string) => Placeholder | undefined;

/** Undefined without the option `placeholders`. `place` is for the error if one is misspelt. */
export function placeholderReader(options: EqualityOptions, place: () => Place): PlaceholderReader | undefined {
  const { placeholders, ignoreCase = false, normalizeSpace } = options;
  if (!placeholders) return undefined;
  return (expected) => {
    const name = placeholderName(expected);
    if (name === undefined) return undefined;
    const test = placeholderFor(name, ignoreCase, (reason) => {
      throw new XupdiffError('BAD_OPTION', reason, place());
    });
    return test === ANY ? ANY : (value) => test(readable(normalForm(value, { normalizeSpace })));
  };
}

/** By node of the expectation, the placeholder that is its value. */
export function placeholdersIn(tree: Tree, options: EqualityOptions): Map<number, Placeholder> {
  const found = new Map<number, Placeholder>();
  let node = 1;
  for (
    const placeholderIn = placeholderReader(options, () => tree.place(node));
    placeholderIn && node < tree.count;
    node++
  ) {
    const isValue = tree.kinds[node] === ATTRIBUTE || tree.kinds[node] === TEXT;
    const placeholder = isValue && placeholderIn(tree.shownValue(node));
    if (placeholder) found.set(node, placeholder);
  }
  return found;
}

/** What stands between the braces, if a value is one placeholder. `{{a}} and {{b}}` is plain text. */
export function placeholderName(value: string): string | undefined {
  return /^\{\{(\s*\/.*|[^{}]*)\}\}$/s.exec(value.trim())?.[1].trim();
}

export function isPlaceholder(value: string): boolean {
  const name = placeholderName(value) ?? '';
  return name.startsWith('/') || Object.hasOwn(NAMED, name);
}

function placeholderFor(name: string, ignoresCase: boolean, refuse: (reason: string) => never): Placeholder {
  if (Object.hasOwn(NAMED, name)) return NAMED[name];
  const [, source, flags] = /^\/(.*)\/([imsu]*)$/s.exec(name) ?? [];
  if (source === undefined) {
    const meant = likeliest(name, Object.keys(NAMED));
    const known = [...Object.keys(NAMED), '/regex/'].map((each) => `{{${each}}}`).join(', ');
    refuse(`{{${excerpt(name)}}} is none of the placeholders ${known}${meant ? `; did you mean {{${meant}}}?` : ''}`);
  }
  try {
    // Compiled alone first, so that `a)|(b` cannot escape from the group. With the flag `m`, `$` would match at a line's end.
    const own = new RegExp(source, ignoresCase && !flags.includes('i') ? `${flags}i` : flags);
    const whole = new RegExp(`(?<![^])(?:${own.source})(?![^])`, own.flags);
    return (value) => whole.test(value);
  } catch (error) {
    return refuse(`in a placeholder: ${(error as SyntaxError).message}`);
  }
}
