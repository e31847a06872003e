import type { Assignment } from '../diff/assignment.js';
import { countsOf } from '../diff/changes.js';
import type { CommonNames } from '../diff/ids/common.js';
import type { NodeChange } from '../diff/walk.js';
import { CR, LF, SPACE, TAB } from '../xml/bytes.js';
import type { Tree } from '../xml/tree/tree.js';

/** What every view is made from. */
export interface Viewed {
  readonly assignment: Assignment;
  readonly changes: readonly NodeChange[];
  readonly names?: CommonNames;
}

/** For example: `2 inserted, 1 moved, 3 changes of indentation`. */
export function summary(changes: readonly NodeChange[]): string {
  const { indentation, ...kinds } = countsOf(changes.filter((change) => !(change.indentation && change.isIncidental)));
  const parts = Object.entries(kinds).flatMap(([kind, count]) => (count > 0 ? `${count} ${kind}` : []));
  if (indentation > 0) parts.push(`${plural(indentation, 'change')} of indentation`);
  return parts.join(', ') || 'no changes';
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Controls, and the characters that reorder or break the text around them. Tab and line feed are left to callers. */
const UNSAFE = /[^\P{Cc}\t\n]|[\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/**
 * Escapes as `\uXXXX` the characters that a terminal or browser would act on. JSON keeps its meaning when so escaped.
 */
export function visible(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The width of the indentation before an offset; undefined if the line has other text before the offset. */
export function indentationAt({ bytes }: Tree, offset: number): number | undefined {
  let start = offset;
  while (bytes[start - 1] === SPACE || bytes[start - 1] === TAB) start--;
  return start === 0 || bytes[start - 1] === LF || bytes[start - 1] === CR ? offset - start : undefined;
}

/** Removes the indentation common to all lines after the first, but at most `first` characters. */
export function dedent(markup: string, first = Number.POSITIVE_INFINITY): string {
  let shared = first;
  for (const [, indentation] of markup.matchAll(/\n([ \t]*)[^ \t\n]/g)) shared = Math.min(shared, indentation.length);
  return shared > 0 && Number.isFinite(shared)
    ? markup.replace(new RegExp(`\\n[ \\t]{1,${shared}}`, 'g'), '\n')
    : markup;
}
