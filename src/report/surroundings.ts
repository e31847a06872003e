import { excerpt } from '../base/error.js';
import { readable } from '../xml/characters.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { SENTENCE } from './excerpts.js';

// What a reader needs around a change in order to place it. All of it comes from the projection, so it has no ignored
// parts.

/** In characters: a neighbour, or a moved element, is shown on one line of at most this length. */
const LONGEST_DIGEST = 100;
/** How many nodes are visited for the words on one side of a change, or for a digest. */
const MOST_NODES = 200;

/**
 * The running text before and after a node, across inline markup. For `inner` in `<p>The <b>inner</b> bones</p>`, that
 * is `The ` and ` bones`. Both are empty outside running text.
 */
export function wordsAround(tree: Tree, node: number, hasText: (element: number) => boolean): [string, string] {
  let block = node;
  for (let above = tree.parents[node], levels = 0; above > 0 && levels < 4; above = tree.parents[above], levels++) {
    if (hasText(above)) block = above;
    else if (block !== node || levels > 0) break;
  }
  const gather = (from: number, step: 1 | -1): string => {
    let words = '';
    const isInBlock = (at: number): boolean => at > block && at < tree.subtreeEnds[block];
    for (let at = from; isInBlock(at) && Math.abs(at - from) < MOST_NODES && words.length < 3 * SENTENCE; at += step) {
      const text = tree.kinds[at] === TEXT ? tree.shownValue(at) : '';
      words = step > 0 ? words + text : text + words;
    }
    return words;
  };
  return [gather(node - 1, -1), gather(tree.subtreeEnds[node], 1)];
}

/** Up to `count` siblings on each side of some siblings, without indentation. */
export function neighboursOf(tree: Tree, [first, last]: readonly number[], count: number): [number[], number[]] {
  const parent = tree.parents[first];
  const [before, after]: number[][] = [[], []];
  for (let at = tree.childBefore(parent, first); at !== 0 && before.length < count; at = tree.childBefore(parent, at))
    if (!tree.isBlank(at)) before.push(at);
  for (
    let at = tree.subtreeEnds[last];
    at < tree.subtreeEnds[parent] && after.length < count;
    at = tree.subtreeEnds[at]
  )
    if (!tree.isBlank(at)) after.push(at);
  return [before.reverse(), after];
}

/** The start of a node's markup, on one line. */
export function digestOf(tree: Tree, top: number): string {
  let left = MOST_NODES;
  const markupOf = (node: number): string => {
    left--;
    const { qname } = tree.name(node);
    if (tree.kinds[node] === ATTRIBUTE) return ` ${qname}="${tree.shownValue(node)}"`;
    if (tree.kinds[node] === TEXT)
      return tree.isBlank(node) && tree.value(node).includes('\n') ? '' : tree.shownValue(node);
    if (tree.kinds[node] !== ELEMENT) return tree.markup(node);
    let markup = `<${qname}${tree.attributes(node).map(markupOf).join('')}`;
    if (tree.firstChild(node) === tree.subtreeEnds[node]) return `${markup}/>`;
    markup += '>';
    for (let child = tree.firstChild(node); child < tree.subtreeEnds[node] && left > 0; child = tree.subtreeEnds[child])
      markup += markupOf(child);
    return `${markup}</${qname}>`;
  };
  return excerpt(
    readable(markupOf(top))
      .slice(0, 20 * LONGEST_DIGEST)
      .replace(/\s+/g, ' ')
      .trim(),
    LONGEST_DIGEST,
  );
}
