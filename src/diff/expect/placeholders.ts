import { excerpt, XupdiffError } from '../../base/error.js';
import { likeliest } from '../../base/slips.js';
import type { EqualityOptions } from '../../types/options.js';
import { readable } from '../../xml/characters.js';
import { ATTRIBUTE, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { normalForm } from '../rules/values.js';

export type Placeholder = (value: string) => boolean;

/** As an element's whole content, it also takes children, or nothing. */
export const ANY: Placeholder = () => true;

const DATE =
  /^(\d{4})-(\d\d)-(\d\d)(?:T(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?)?(?:Z|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?$/;

const NAMED: Readonly<Record<string, Placeholder>> = {
  any: ANY,
  number: (value) => /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/.test(value),
  date(value) {
    const [, year, month, day] = DATE.exec(value)?.map(Number) ?? [];
    // A day that the month lacks would roll over into another month. The calendar repeats every 400 years.
    return day > 0 && new Date(Date.UTC(2000 + (year % 400), month - 1, day)).getUTCMonth() === month - 1;
  },
  uuid: (value) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value),
};

/** By node of the expectation, the placeholder that is its value. */
export function placeholdersIn(tree: Tree, options: EqualityOptions): Map<number, Placeholder> {
  const found = new Map<number, Placeholder>();
  for (let node = 1; options.placeholders && node < tree.count; node++) {
    const isValue = tree.kinds[node] === ATTRIBUTE || tree.kinds[node] === TEXT;
    const name = isValue ? placeholderName(tree.shownValue(node)) : undefined;
    if (name === undefined) continue;
    const test = placeholderFor(name, options.ignoreCase ?? false, (reason) => {
      throw new XupdiffError('BAD_OPTION', reason, tree.place(node));
    });
    const { normalizeSpace } = options;
    found.set(node, test === ANY ? ANY : (value) => test(readable(normalForm(value, { normalizeSpace }))));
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
