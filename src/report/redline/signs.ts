import type { Tree } from '../../xml/tree/tree.js';
import { TAB } from './line.js';
import { attributeOf } from './names.js';

// What stands among the words for things that are no words of the paragraph.

/** An aside, whose words follow the paragraph; a number or a title that is filled in later; a picture without words beside it. */
export const SIGNS = { aside: '†', reference: '↗', picture: '▣' };

/** Empty, these part two words. */
const SPACE = /^(br|cr|lb|line-break|s)$/;
/** The boxes and ticks of the font Wingdings, by their codes. */
const WINGDINGS = new Map(Object.entries({ F06F: '☐', F0A8: '☐', F0FB: '✗', F0FC: '✓', F0FD: '☒', F0FE: '☑' }));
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

/** What an empty element stands for among words. An unknown symbol is shown by its code. */
export function characterFor(tree: Tree, element: number): string {
  const { local } = tree.name(element);
  if (local === 'noBreakHyphen') return '‑';
  if (/^(footnote|endnote|comment)Reference$/.test(local)) return SIGNS.aside;
  if (REFERENCE.test(local) || ['keyref', 'conref'].some((name) => attributeOf(tree, element, name)))
    return SIGNS.reference;
  if (local === 'sym') {
    const [font, code = 'symbol'] = ['font', 'char'].map((name) => attributeOf(tree, element, name));
    return (font === 'Wingdings' && WINGDINGS.get(code.toUpperCase())) || `[${code}]`;
  }
  if (local === 'tab' || local === 'ptab') return TAB;
  return SPACE.test(local) ? ' ' : '';
}
