import type { Tree } from '../../xml/tree/tree.js';
import { attributeOf } from './names.js';

// What stands among the words for things that are no words of the paragraph.

/** An aside, whose words follow the paragraph; a number or a title that is filled in later; a picture without words beside it. */
export const SIGNS = { aside: '†', reference: '↗', picture: '▣' };

/** Empty, these part two words, unless they have `break="no"`. */
const SPACE = /^(br|cr|lb|line-break|s|p?tab)$/;
const REFERENCE = /^(xref|ptr|footnoteref)$/;

const ASIDES = Object.entries({
  Comment: /comment|annotation|remark|cleanup/,
  'Text box': /txbx|frame|shape/,
  'Index term': /index/,
});

/** What to call an aside, by its local name. */
export function asideFor(local: string): string {
  return `${SIGNS.aside} ${ASIDES.find(([, names]) => names.test(local))?.[0] ?? 'Note'}`;
}

/** What an empty element stands for among words. A symbol's font is unknown, so its code is shown. */
export function characterFor(tree: Tree, element: number): string {
  const { local } = tree.name(element);
  if (local === 'noBreakHyphen') return '‑';
  if (/^(footnote|endnote|comment)Reference$/.test(local)) return SIGNS.aside;
  if (REFERENCE.test(local) || ['keyref', 'conref'].some((name) => attributeOf(tree, element, name)))
    return SIGNS.reference;
  if (local === 'sym') return `[${attributeOf(tree, element, 'char') ?? 'symbol'}]`;
  return SPACE.test(local) && attributeOf(tree, element, 'break') !== 'no' ? ' ' : '';
}
