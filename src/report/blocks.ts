import { isMixed } from '../diff/identity/fields.js';
import { readable } from '../xml/characters.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { mix } from '../xml/tree/hash.js';
import type { Tree } from '../xml/tree/tree.js';

/** A paragraph, as a reader sees it. */
export interface Block {
  /** With single spaces. */
  readonly words: string;
  /** A hash of its tags and attributes, and of where among the words they stand. */
  readonly markup: number;
  readonly isHeading: boolean;
}

/** A document as a reader sees it. */
export interface Reading {
  readonly blocks: readonly Block[];
  /** By node: 1 if it is in a block that has words. */
  readonly isInBlock: Uint8Array;
  /** Whether some block is called `p` or is selected, rather than merely having text. */
  readonly hasParagraphs: boolean;
}

// The local names that the formats for prose have in common.
const HEADING = /^(title|head|h[1-6]?)$/;
/** Empty, these part two words. */
const SPACE = /^(br|cr|lb|line-break|s|tab)$/;
/** These hold code, or words that are marked as deleted. */
const UNREAD = /^(delText|instrText|script|style|tracked-changes)$/;

/**
 * A block is an element that is `selected` or called `p`, or outside those an element with text of its own. Within a block,
 * only such an element or a namesake starts another, as in `<para>Steps: <list><para>One</para></list></para>`.
 */
export function readingOf(tree: Tree, selected: ReadonlySet<number>): Reading {
  const blocks: Block[] = [];
  const isInBlock = new Uint8Array(tree.count);
  let hasParagraphs = false;
  let [words, markup] = ['', 0];
  let counted = 0;
  /** Notes how many letters have come since the last tag, which rewrapping does not change. */
  const mark = (): void => {
    markup = mix(markup, words.slice(counted).replace(/\s+/g, '').length);
    counted = words.length;
  };
  const close = (block: number): void => {
    const spaced = words.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
    if (spaced !== '') {
      blocks.push({ words: readable(spaced), markup, isHeading: HEADING.test(tree.name(block).local) });
      if (!isInBlock[block]) isInBlock.fill(1, block, tree.subtreeEnds[block]);
    }
    [words, markup, counted] = ['', 0, 0];
  };
  const visit = (node: number, outer: number): void => {
    const { local, label } = tree.name(node);
    if (tree.kinds[node] === TEXT && outer !== 0) words += tree.shownValue(node);
    if (tree.kinds[node] !== ELEMENT || UNREAD.test(local)) return;
    const isParagraph = selected.size > 0 ? selected.has(tree.origin(node)) : local === 'p';
    const starts = isParagraph || (outer === 0 ? isMixed(tree, node) : label === tree.name(outer).label);
    hasParagraphs ||= isParagraph;
    if (starts) close(outer);
    const attributes = tree.attributes(node).reduce((sum, attribute) => (sum + tree.hashes[attribute]) | 0, 0);
    markup = mix(mix(markup, label), attributes);
    mark();
    const children = tree.children(node);
    if (children.length === 0 && SPACE.test(local)) words += ' ';
    for (const child of children) visit(child, starts ? node : outer);
    mark();
    if (starts) close(node);
  };
  for (const child of tree.children(0)) visit(child, 0);
  return { blocks, isInBlock, hasParagraphs };
}
