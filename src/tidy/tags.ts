import { customRank } from '../diff/identity/fields.js';
import { byCodes, naturalKey } from '../diff/identity/order.js';
import type { Tree } from '../xml/tree/tree.js';

/** A start tag that would reach beyond this column gets a line for each attribute, which suits a diff of lines. */
const WIDTH = 120;

const ATTRIBUTE = /([^ \t\r\n=]+)[ \t\r\n]*=[ \t\r\n]*(?:"([^"]*)"|'([^']*)')/g;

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
