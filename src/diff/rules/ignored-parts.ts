import { XmlNode } from '../../xml/edit/node.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import { joinAround, lineLead } from './projection.js';

// The way back from the children of a projection to the parsed nodes, with the ignored ones among them.

/** The parsed nodes that a compared child stands for, and the ignored ones between it and the child before. */
export interface Parts {
  readonly ignored: number[];
  readonly own: number[];
}

/** By compared child, in order; the ignored nodes after the last one are under `NONE`. */
export function partsOf(tree: Tree, parent: number): Map<number, Parts> {
  const { original } = tree;
  const parsed = original.children(tree.origin(parent));
  const parts = new Map<number, Parts>();
  let at = 0;
  for (const child of tree.children(parent)) {
    const from = at;
    while (parsed[at] !== tree.origin(child)) at++;
    const first = at;
    while (at < parsed.length && original.stops[parsed[at]] <= tree.stops[child]) at++;
    parts.set(child, { ignored: parsed.slice(from, first), own: parsed.slice(first, at) });
  }
  return parts.set(NONE, { ignored: parsed.slice(at), own: [] });
}

/** Takes from the ignored nodes before a child those that are still on the line of the child before. */
export function restOfLine(original: Tree, parts: Parts | undefined): number[] {
  const breaksLine = (parsed: number): boolean => original.isBlank(parsed) && original.value(parsed).includes('\n');
  return parts?.ignored.splice(0, Math.max(0, parts.ignored.findIndex(breaksLine))) ?? [];
}

/** Gives a new value to a text with ignored nodes in it. Those before and after the change keep their places. */
export function editedAround(original: Tree, own: number[], value: string): XmlNode[] {
  const withoutEnd = (text: string, end: string): string => text.slice(0, text.length - end.length);
  const texts = own.filter((parsed) => original.kinds[parsed] === TEXT);
  const values = texts.map((parsed) => original.value(parsed));
  /** What each piece gives to the text as it is compared. */
  const shares = values.map((each, at) => withoutEnd(joinAround(each, values[at + 1] ?? ''), values[at + 1] ?? ''));
  let [first, last, rest] = [0, texts.length - 1, value];
  // What goes with an ignored node depends on whether a line break follows it, so that must not change.
  const leads = (at: number): boolean =>
    rest.startsWith(shares[at]) && (rest[shares[at].length] === '\n') === values[at + 1].startsWith('\n');
  for (; first < last && leads(first); first++) rest = rest.slice(shares[first].length);
  for (; last > first && rest.endsWith(shares[last]); last--) rest = withoutEnd(rest, shares[last]);
  const [from, to] = [own.indexOf(texts[first]), own.indexOf(texts[last]) + 1];
  const copies = (nodes: number[]): XmlNode[] => nodes.map((parsed) => XmlNode.of(original, parsed));
  const middle = XmlNode.text(rest + values[last].slice(shares[last].length));
  const displaced = ignoredAmong(original, own.slice(from, to), rest.startsWith('\n'));
  return [...copies(own.slice(0, from)), ...displaced, middle, ...copies(own.slice(to))];
}

/** The ignored nodes in a text that changes or goes; on their own lines, if a line break is to follow. */
export function ignoredAmong(original: Tree, own: number[], onOwnLines = false): XmlNode[] {
  return own.flatMap((parsed, at) => {
    if (at === 0 || original.kinds[parsed] === TEXT) return [];
    const lead = onOwnLines && original.kinds[own[at - 1]] === TEXT ? lineLead(original.value(own[at - 1])) : '';
    return [...(lead.startsWith('\n') ? [XmlNode.text(lead)] : []), XmlNode.of(original, parsed)];
  });
}
