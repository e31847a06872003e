import { customRank } from '../diff/identity/fields.js';
import type { Tree } from '../xml/tree/tree.js';

/** A start tag that would reach beyond this column gets a line for each attribute, which suits a diff of lines. */
const WIDTH = 120;

const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

/**
 * An element's start tag without its `>`, in one spelling: declarations of namespaces first, then a customary key, then
 * the other attributes by name. `lead` is the indentation of its line, and `wrap` starts a line for an attribute.
 */
export function openingOf(tree: Tree, element: number, lead: string, wrap: string): string {
  const name = tree.name(element).qname;
  const attributes = Array.from(
    tree
      .startTag(element)
      .slice(1 + name.length)
      .matchAll(ATTRIBUTE),
    (found) => {
      const [, qname, , inApostrophes] = found;
      const value = found[2] ?? inApostrophes;
      const quote = value.includes('"') ? "'" : '"';
      const rank = /^xmlns(:|$)/.test(qname) ? -1 : Math.min(9, customRank(qname.slice(qname.indexOf(':') + 1)));
      return { rank, order: naturalKey(qname), markup: `${qname}=${quote}${value}${quote}` };
    },
  );
  const markups = attributes.sort((a, b) => a.rank - b.rank || byCodes(a.order, b.order)).map(({ markup }) => markup);
  const line = [`<${name}`, ...markups].join(' ');
  return markups.length > 1 && lead.length + line.length > WIDTH ? [`<${name}`, ...markups].join(wrap) : line;
}

/** A key under which `road9` comes before `Road10`, in any locale. Only equal texts have equal keys. */
export function naturalKey(text: string): string {
  const counted = (digits: string): string => `0${String(digits.length).padStart(3, '0')}${digits}`;
  return `${text.toLowerCase().replace(/\d+/g, (digits) => counted(digits.replace(/^0+/, '')))}\0${text}`;
}

export function byCodes(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
