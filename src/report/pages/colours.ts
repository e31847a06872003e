import { countUpTo } from '../../base/collections.js';
import type { Bytes } from '../../platform/index.js';
import { isBlank } from '../../xml/characters.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { writtenIn } from '../../xml/tree/written.js';
import { withDifferenceShown } from '../invisible.js';
import { visible } from '../view.js';

export function escapeHtml(text: string): string {
  return visible(normalizeLineEnds(text)).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The two sides of a change as HTML, in which a change of whitespace or of an invisible character can be seen. */
export function revealed(old: string, fresh: string): [string, string] {
  const areSpaces = isBlank(old + fresh);
  const shown = (text: string): string =>
    escapeHtml(areSpaces ? normalizeLineEnds(text).replace(/[ \t\n]/g, (space) => SIGNS[space]) : text);
  const [olds, news] = areSpaces ? [old, fresh] : withDifferenceShown(old, fresh);
  return [shown(olds), shown(news)];
}

const SIGNS: Readonly<Record<string, string>> = { ' ': '␣', '\t': '⇥', '\n': '↵\n' };

const MARKUP =
  /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!\[CDATA\[.*?(?:\]\]>|$)|(<\/?)([^\s<>/!]+)((?:[^"'<>]|"[^"]*"|'[^']*')*)/gs;

/**
 * Syntax colours for a span of source: `<b>` for an element's name, `<var>` for an attribute's, `<em>` for a comment.
 */
export class Colours {
  private readonly ranges: { start: number; stop: number; tag: string }[] = [];
  private readonly stops: number[];

  constructor(
    private readonly bytes: Bytes,
    start: number,
    stop: number,
  ) {
    const add = (tag: string, at: number, { length }: string): unknown =>
      this.ranges.push({ tag, start: at, stop: at + length });
    // Non-ASCII bytes become `x`, so that a string index is a byte offset and no such byte matches `\s`.
    const source = bytes.toString('latin1', start, stop).replace(/[\x80-\xff]/g, 'x');
    for (const { 0: whole, 1: opening, 2: name, 3: rest, index } of source.matchAll(MARKUP)) {
      const at = start + index;
      if (name === undefined && !whole.startsWith('<![')) add('em', at, whole);
      if (name === undefined) continue;
      add('b', at + opening.length, name);
      for (const item of writtenIn(rest)) add('var', at + opening.length + name.length + item.at, item.qname);
    }
    this.stops = this.ranges.map((range) => range.stop);
  }

  /** A part of the span as HTML. */
  html(from: number, to: number): string {
    const plain = (start: number, stop: number): string => escapeHtml(this.bytes.toString('utf8', start, stop));
    let [html, done] = ['', from];
    for (let at = countUpTo(this.stops, from); done < to && this.ranges[at]?.start < to; at++) {
      const { tag, ...range } = this.ranges[at];
      const [start, stop] = [Math.max(range.start, from), Math.min(range.stop, to)];
      html += `${plain(done, start)}<${tag}>${plain(start, stop)}</${tag}>`;
      done = stop;
    }
    return html + plain(done, to);
  }
}
