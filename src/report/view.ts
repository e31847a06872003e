import { countsOf } from '../diff/changes.js';
import type { Comparison } from '../diff/compare.js';
import type { NodeChange } from '../diff/walk.js';
import type { Bytes } from '../platform/index.js';
import type { ViewOptions } from '../types/options.js';
import type { Counts } from '../types/results.js';
import { CR, LF, SPACE, TAB } from '../xml/bytes.js';
import type { Decoded } from '../xml/encoding/decode.js';
import { lineEndOf } from '../xml/encoding/lines.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';

/** The counts for people, without the indentation that comes and goes with other nodes. */
export function shownCounts(changes: readonly NodeChange[]): Counts {
  return countsOf(changes.filter((change) => !(change.indentation && change.isIncidental)));
}

/** For example: `2 inserted, 1 moved, 3 changes of indentation`. */
export function summary({ indentation, ...kinds }: Counts): string {
  const parts = Object.entries(kinds).flatMap(([kind, count]) => (count > 0 ? `${count} ${kind}` : []));
  if (indentation > 0) parts.push(`${plural(indentation, 'change')} of indentation`);
  return parts.join(', ') || 'no changes';
}

/** A line for two versions that differ only in the order of their elements, as two exports of one table may. */
export function shuffleRemark(comparison: Comparison): string[] {
  const { assignment, changes, rules } = comparison;
  const real = changes.filter(({ indentation, isIncidental }) => !indentation && !isIncidental);
  const isReordering = ({ kind, x }: NodeChange): boolean =>
    kind === 'move' &&
    assignment.keepsParent(x) &&
    assignment.before.kinds[x] === ELEMENT &&
    !assignment.oldKeys.isInText(x);
  // The match may take identical siblings that have changed places for edits of each other.
  const isEqualInAnyOrder = (): boolean =>
    assignment.before.length(0) === assignment.after.length(0) && comparison.under({ unordered: true }).equal;
  const isShuffled =
    real.length > 1 && rules.options.unordered !== true && (real.every(isReordering) || isEqualInAnyOrder());
  return isShuffled ? ['only the order differs; --unordered ignores it'] : [];
}

/** Whether there is whitespace before the XML declaration, in any Unicode encoding. */
export function declaresLate(bytes: Bytes): boolean {
  return /^\s+<\?xml\s/.test(bytes.toString('latin1', 0, 4096).replace(/^[\0\x80-\xff]+|\0/g, ''));
}

/** A line each, if the line ends, the encoding or the start of the file have changed. None counts as a change of content. */
export function changesOfForm(old: Decoded, fresh: Decoded): string[] {
  const lineEnds = ({ text }: Decoded): string | undefined =>
    text.includes(LF) || text.includes(CR) ? LINE_ENDS[lineEndOf(text)] : undefined;
  const encoding = ({ form }: Decoded): string => form.charset.name + (form.bom ? ' with a byte-order mark' : '');
  const start = ({ text }: Decoded): string =>
    declaresLate(text) ? 'whitespace before <?xml, which other parsers refuse' : 'well-formed';
  return Object.entries({ 'line ends': lineEnds, encoding, 'the start': start }).flatMap(([what, nameOf]) => {
    const [from, to] = [nameOf(old), nameOf(fresh)];
    return from && to && from !== to ? `${what} changed from ${from} to ${to}` : [];
  });
}

export function changesOfFormIn({ oldTree, newTree }: Comparison): string[] {
  return changesOfForm(oldTree.source.decoded, newTree.source.decoded);
}

const LINE_ENDS = { '\n': 'LF', '\r\n': 'CRLF', '\r': 'CR' };

const COLOURS = { bold: 1, faint: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Colour = keyof typeof COLOURS;

/** Users' text for a terminal, in a colour if one is given. */
export function painted(text: string, colour: Colour | false | undefined): string {
  return colour ? `\x1b[${COLOURS[colour]}m${visible(text)}\x1b[0m` : visible(text);
}

/** A name, which may have line breaks, for a line of its own. */
export function onOneLine(name: string): string {
  return visible(name).replaceAll('\n', '\\n');
}

export function noteLine({ note }: ViewOptions): string {
  return note ? `note: ${onOneLine(note)}\n` : '';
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
