import { readable } from '../../xml/characters.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { isMixed } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { Roles } from '../../xml/vocabulary/roles.js';
import type { Role } from '../../xml/vocabulary/table.js';

/** A paragraph, as a reader sees it. */
export interface Paragraph {
  /** With single spaces, unless it is a listing. */
  readonly words: string;
  /** A hash of its tags and attributes, and of where among the words they stand. */
  readonly markup: number;
  readonly look: 'heading' | 'listing' | 'aside' | '';
}

/** A document as a reader sees it. */
export interface Reading {
  readonly blocks: readonly Paragraph[];
  /** By node: 1 if it is in a block that has words. */
  readonly isInBlock: Uint8Array;
  /** Whether some block is called `p` or is selected, rather than merely having text. */
  readonly hasParagraphs: boolean;
}

// The local names that the formats for prose have in common.
const HEADING = /^(title|head|h[1-6]?)$/;
const PARAGRAPH = /^(p|h[1-6]?)$/;
/** Even within a paragraph, the words in these are apart from their neighbours'. */
const CELL = /^(cell|entry|stentry|td|th|li|item)$/;
/** Empty, these part two words, unless they have `break="no"`. */
const SPACE = /^(br|cr|lb|line-break|s|tab)$/;
/** Empty, these stand for a number or a title that is filled in when the document is shown. */
const REFERENCE = /^(xref|ptr|footnoteref|(footnote|endnote|comment)Reference)$/;
/** Marks the place of a reference, and of an aside, whose words follow the paragraph. */
const SIGN = '†';

/**
 * A block is an element that is `selected`, or a paragraph by its vocabulary or its name, or outside those an element with text of its own. Within a block,
 * only such an element or a namesake starts another, as in `<para>Steps: <list><para>One</para></list></para>`.
 */
export function readingOf(tree: Tree, selected: ReadonlySet<number>): Reading {
  const blocks: Paragraph[] = [];
  const isInBlock = new Uint8Array(tree.count);
  let hasParagraphs = false;
  let [words, markup] = ['', 0];
  let counted = 0;
  const roles = new Roles(tree.original);
  const roleOf = (element: number): Role | undefined => roles.of(tree.origin(element));
  /** The asides of the open block. */
  const asides: number[] = [];
  let isInAside = false;
  /** Notes how many letters have come since the last tag, which rewrapping does not change. */
  const mark = (): void => {
    markup = mix(markup, words.slice(counted).replace(/\s+/g, '').length);
    counted = words.length;
  };
  const close = (block: number): void => {
    const role = roleOf(block);
    const spaced = words.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
    if (spaced !== '') {
      const isHeading = role === 'heading' || HEADING.test(tree.name(block).local);
      const look = role === 'listing' ? role : isInAside ? 'aside' : isHeading ? 'heading' : '';
      blocks.push({ words: readable(role === 'listing' ? words.replace(/^\n+|\s+$/g, '') : spaced), markup, look });
      if (!isInBlock[block]) isInBlock.fill(1, block, tree.subtreeEnds[block]);
    }
    [words, markup, counted] = ['', 0, 0];
    const wasInAside = isInAside;
    isInAside = true;
    for (const aside of asides.splice(0)) visit(aside, 0);
    isInAside = wasInAside;
  };
  const visit = (node: number, outer: number): void => {
    const { local, label } = tree.name(node);
    if (tree.kinds[node] === TEXT && outer !== 0) words += tree.shownValue(node);
    if (tree.kinds[node] !== ELEMENT) return;
    const role = roleOf(node);
    if (role === 'wordless') {
      if (outer !== 0) markup = mix(markup, tree.hashes[node]);
      return;
    }
    if (role === 'aside' && outer !== 0) {
      words += SIGN;
      asides.push(node);
      return;
    }
    const isNamed = role === 'paragraph' || role === 'heading' || PARAGRAPH.test(local);
    const isParagraph = selected.size > 0 ? selected.has(tree.origin(node)) : isNamed;
    const starts =
      isParagraph || role === 'listing' || (outer === 0 ? isMixed(tree, node) : label === tree.name(outer).label);
    hasParagraphs ||= isParagraph;
    if (starts) close(outer);
    const attributes = tree.attributes(node).reduce((sum, attribute) => (sum + tree.hashes[attribute]) | 0, 0);
    markup = mix(mix(markup, label), attributes);
    mark();
    const children = tree.children(node);
    const apart = CELL.test(local) ? ' ' : '';
    words += children.length === 0 ? characterFor(tree, node) + apart : apart;
    for (const child of children) visit(child, starts ? node : outer);
    words += apart;
    mark();
    if (starts) close(node);
  };
  for (const child of tree.children(0)) visit(child, 0);
  return { blocks, isInBlock, hasParagraphs };
}

/** What an empty element stands for among words. A symbol's font is unknown, so its code is shown. */
function characterFor(tree: Tree, element: number): string {
  const attribute = (local: string): string | undefined =>
    tree.attributes(element).flatMap((each) => (tree.name(each).local === local ? tree.value(each) : []))[0];
  const { local } = tree.name(element);
  if (local === 'noBreakHyphen') return '‑';
  if (REFERENCE.test(local)) return SIGN;
  if (local === 'sym') return `[${attribute('char') ?? 'symbol'}]`;
  return SPACE.test(local) && attribute('break') !== 'no' ? ' ' : '';
}
