import type { Bytes } from '../platform/index.js';
import { APOSTROPHE, BANG, GREATER, IS_SPACE, LESS, OPEN_BRACKET, QUESTION, QUOTE, SLASH, sameBytes } from './bytes.js';
import { doctypeStop } from './parse/doctype.js';
import { plainText } from './parse/references.js';

// Compares two texts byte by byte. At a difference, it compares the meaning of the tag or text around that point, and
// continues after it. So `<a y="2"  x="1"></a>` passes for `<a x="1" y="2"/>`, and `>` for `&gt;`.

/** Attributes are sought one by one, which is quadratic. A tag with more is left to the parser. */
const MOST_ITEMS = 64;

/** Where a piece ends in the well-formed text, and in the other. */
type Stops = readonly [number, number] | undefined;

/**
 * Whether `text` differs from `wellFormed` only in common kinds of spelling, and so has the same content. This builds
 * no tree, and is much faster than parsing both. If it returns false, the content may still be equal.
 */
export function isRespelled(wellFormed: Bytes, text: Bytes): boolean {
  /** Where the last tag or verbatim piece starts, or what follows the last difference. */
  let mark = 0;
  /** How much longer the other text is so far. */
  let shift = 0;
  for (let at = 0; at < wellFormed.length; ) {
    const byte = wellFormed[at];
    let stops: Stops;
    if (byte !== text[at + shift]) stops = pastDifference(wellFormed, mark, text, shift, at);
    else if (byte === LESS && (wellFormed[at + 1] === BANG || wellFormed[at + 1] === QUESTION)) {
      stops = pastVerbatim(wellFormed, at, text, shift);
    } else {
      if (byte === LESS) mark = at;
      at++;
      continue;
    }
    if (!stops) return false;
    at = stops[0];
    mark = at;
    shift = stops[1] - at;
  }
  return text.length === wellFormed.length + shift;
}

/** A comment, a CDATA section, a processing instruction or the DOCTYPE must be the same to the byte. */
function pastVerbatim(bytes: Bytes, start: number, other: Bytes, shift: number): Stops {
  const past = (opener: string, closer: string): number => bytes.indexOf(closer, start + opener.length) + closer.length;
  let stop: number;
  if (bytes[start + 1] === QUESTION) stop = past('<?', '?>');
  else if (bytes[start + 2] === OPEN_BRACKET) stop = past('<![', ']]>');
  else stop = bytes[start + 2] === '-'.charCodeAt(0) ? past('<!--', '-->') : doctypeStop(bytes, start);
  const isSame = stop + shift <= other.length && sameBytes(bytes, start, stop, other, start + shift, stop + shift);
  return isSame ? [stop, stop + shift] : undefined;
}

function pastDifference(bytes: Bytes, mark: number, other: Bytes, shift: number, difference: number): Stops {
  if (bytes[mark] !== LESS || other[mark + shift] !== LESS) return pastText(bytes, mark, other, shift);
  const items = itemsOf(bytes, mark);
  if (items.length === 0) return undefined;
  const stop = items[items.length - 1];
  return stop > difference
    ? pastTag(bytes, items, other, itemsOf(other, mark + shift))
    : pastText(bytes, stop, other, shift);
}

function pastText(bytes: Bytes, start: number, other: Bytes, shift: number): Stops {
  const [stop, otherStop] = [bytes.indexOf(LESS, start), other.indexOf(LESS, start + shift)];
  if (stop < 0 || otherStop < 0 || other.subarray(start + shift, otherStop).includes(']]>')) return undefined;
  const value = plainText(bytes, start, stop);
  return value !== undefined && value === plainText(other, start + shift, otherStop) ? [stop, otherStop] : undefined;
}

/**
 * Compares two tags with their attributes in any order. A well-formed tag has no duplicates, so it is enough that the
 * counts are equal and each of its items occurs in the other tag.
 */
function pastTag(bytes: Bytes, items: number[], other: Bytes, others: number[]): Stops {
  if (items.length !== others.length) return undefined;
  const closer = items.length - 2;
  for (let at = 0; at < closer; at += 2) {
    for (let tried = at; !sameBytes(bytes, items[at], items[at + 1], other, others[tried], others[tried + 1]); ) {
      tried = (tried + 2) % closer;
      if (tried === at) return undefined;
    }
  }
  if (bytes[items[closer]] === other[others[closer]]) return [items[closer + 1], others[closer + 1]];
  const stops = [stopIfEmpty(bytes, items), stopIfEmpty(other, others)] as const;
  return stops.includes(0) ? undefined : stops;
}

/** The offset after an empty element, `<a/>` or `<a></a>`; 0 if the element has content. */
function stopIfEmpty(bytes: Bytes, items: number[]): number {
  const stop = items[items.length - 1];
  if (bytes[stop - 2] === SLASH) return stop;
  const endTag = `</${bytes.toString('latin1', items[0] + 1, items[1])}>`;
  return bytes.toString('latin1', stop, stop + endTag.length) === endTag ? stop + endTag.length : 0;
}

/**
 * The start and the stop of a tag's `<name`, of each `name="value"`, and of its `>` or `/>`. Empty for any other form.
 */
function itemsOf(bytes: Bytes, start: number): number[] {
  const items = [start, itemStop(bytes, start + '</'.length)];
  for (let at = items[1]; items.length <= 2 * MOST_ITEMS; at = items[items.length - 1]) {
    while (IS_SPACE[bytes[at]] === 1) at++;
    const last = bytes[at] === SLASH ? at + 1 : at;
    const stop = bytes[last] === GREATER ? last + 1 : itemStop(bytes, at);
    items.push(at, stop);
    if (bytes[last] === GREATER) return items;
    if (stop === at || (bytes[stop - 1] !== QUOTE && bytes[stop - 1] !== APOSTROPHE)) break;
  }
  return [];
}

/** The first space, `/` or `>` that is not in quotes. */
function itemStop(bytes: Bytes, start: number): number {
  let at = start;
  for (let quote = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (quote !== 0) quote = byte === quote ? 0 : quote;
    else if (byte === QUOTE || byte === APOSTROPHE) quote = byte;
    else if (IS_SPACE[byte] === 1 || byte === SLASH || byte === GREATER) break;
  }
  return at;
}
