import { COMMENT, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, NONE } from '../assignment.js';
import { align } from '../sequence/align.js';
import { ALIKE, areAlike, type Profile, profileOf, similarity } from '../sequence/similarity.js';
import type { Pair } from '../sequence/unique-pairs.js';
import type { FreeNodes } from './gaps.js';

/** A gap of up to this many pairs of children is aligned by words. A larger one is paired in order, in linear time. */
const MOST_CELLS = 2_500;

/** How many of an element's children `shareChild` looks at. */
const FIRST_CHILDREN = 8;

// A pair's score is its share of words in common, from 0 to 1, adjusted by the constants below. The alignment takes the
// highest total.

/** The base for leaves and renames, since a score of 0 would forbid the pair. */
const ALLOWED = 0.1;
/** The base for two elements of the same name. It is higher, so that such a pair beats a rename with the same words. */
const SAME_NAME = 0.5;
/** For elements of the same name, words count double, so that one good pair beats several that share only the name. */
const WORDS_WITH_NAME = 2;
/** A bonus for elements of the same name, if a child of the old one is paired with a child of the new one. */
const SHARED_CHILD = 1;
/** High enough that the two root elements always pair. */
const ROOTS = 100;

/** The least share of words for a pair in an uneven gap, where position is no evidence. */
const LEAST_IF_UNEVEN = 0.35;

/** `alone`: the gap has one child on each side. `even`: equally many elements on each side. `uneven`: neither. */
type GapShape = 'alone' | 'even' | 'uneven';

interface Leftover {
  readonly node: number;
  readonly words: Profile;
}

/** Step 3: pairs what is left in a gap, by similarity and in order. These pairs become updates and renames. */
export function recover(assignment: Assignment, { olds, news }: FreeNodes): void {
  const { before, after } = assignment;
  const alone = olds.length === 1 && news.length === 1;
  const count = (tree: Tree, nodes: number[]): number => nodes.filter((node) => tree.kinds[node] === ELEMENT).length;
  const shape = alone ? 'alone' : count(before, olds) === count(after, news) ? 'even' : 'uneven';
  if (olds.length * news.length > MOST_CELLS) {
    pairInTurn(assignment, { olds, news });
    return;
  }

  if (alone && before.kinds[olds[0]] === TEXT && after.kinds[news[0]] === TEXT) {
    assignment.pair(olds[0], news[0]);
    return;
  }
  const leftovers = (tree: Tree, nodes: number[]): Leftover[] =>
    nodes.map((node) => ({ node, words: profileOf(tree, node) }));
  const score = (old: Leftover, fresh: Leftover): number => scorePair(assignment, old, fresh, shape);
  for (const [old, fresh] of align(leftovers(before, olds), leftovers(after, news), score)) {
    const [x, y] = withoutWrapper(assignment, old.node, fresh.node);
    if (!assignment.pinIdentical(x, y)) assignment.pair(x, y);
  }
}

/**
 * From `<a>x</a>` to `<w><a>x</a></w>`, the wrapper `w` has the words of `a`, and looks like a rename of it. This pairs
 * `a` with `a` instead. Likewise where a wrapper is removed.
 */
function withoutWrapper(assignment: Assignment, x: number, y: number): Pair {
  const { before, after } = assignment;
  if (before.kinds[x] !== ELEMENT || before.parents[x] === 0 || assignment.sameLabel(x, y)) return [x, y];
  const inner = [
    ...assignment.freeNew(y).map((child): Pair => [x, child]),
    ...assignment.freeOld(x).map((child): Pair => [child, y]),
  ];
  const isMeant = ([old, fresh]: Pair): boolean =>
    assignment.sameLabel(old, fresh) && assignment.mayPair(old, fresh) && areAlike(before, old, after, fresh);
  return inner.find(isMeant) ?? [x, y];
}

/** For a gap too large to align by words: pairs children of the same name in order. */
function pairInTurn(assignment: Assignment, { olds, news }: FreeNodes): void {
  const { before, after } = assignment;
  let column = 0;
  for (let row = 0; row < olds.length && column < news.length; ) {
    const [x, y] = [olds[row], news[column]];
    const isAlike = before.kinds[x] === after.kinds[y] && before.name(x).qname === after.name(y).qname;
    if (
      isAlike &&
      assignment.mayPair(x, y) &&
      !assignment.isWeighed(x, y) &&
      assignment.compareKeys(x, y) !== 'different'
    )
      assignment.pair(x, y);
    // If the names differ, skip a child of the longer list.
    const oldIsLonger = olds.length - row > news.length - column;
    if (isAlike || oldIsLonger) row++;
    if (isAlike || !oldIsLonger) column++;
  }
}

/** The score of a pair; 0 if a removal and an insertion describe the change better. */
function scorePair(assignment: Assignment, old: Leftover, fresh: Leftover, shape: GapShape): number {
  const alone = shape === 'alone';
  const { before, after } = assignment;
  const [x, y] = [old.node, fresh.node];
  const kind = before.kinds[x];
  if (kind !== after.kinds[y] || !assignment.mayPair(x, y)) return 0;
  const share = similarity(old.words, fresh.words);
  // Compare the names as written too: changing one `xmlns` changes every expanded name below it.
  const sameName = before.name(x).expanded === after.name(y).expanded || before.name(x).qname === after.name(y).qname;
  if (kind === COMMENT) return alone || share >= ALIKE / 2 ? ALLOWED + share : 0;
  if (kind !== ELEMENT) return sameName ? ALLOWED + share : 0;
  if (before.parents[x] === 0 && after.parents[y] === 0) return ROOTS;
  const holdsSame = shareChild(assignment, x, y);
  if (!sameName) {
    // Among several candidates, a single word in common is no evidence of a rename.
    const isRename = holdsSame || (share > ALIKE && (alone || old.words.length > 1));
    return isRename ? ALLOWED + share : 0;
  }
  if (assignment.isWeighed(x, y) || (share < ALIKE && assignment.compareKeys(x, y) === 'different')) return 0;
  const haveWords = old.words.length > 0 && fresh.words.length > 0;
  if (shape === 'uneven' && haveWords && share < LEAST_IF_UNEVEN && !holdsSame) return 0;
  return SAME_NAME + WORDS_WITH_NAME * share + (holdsSame ? SHARED_CHILD : 0);
}

/** Whether one of the old element's first children has its partner in the new one. */
function shareChild(assignment: Assignment, x: number, y: number): boolean {
  const { before, after } = assignment;
  for (
    let child = before.firstChild(x), left = FIRST_CHILDREN;
    child < before.subtreeEnds[x] && left > 0;
    child = before.subtreeEnds[child], left--
  ) {
    const partner = assignment.newOf(child);
    if (partner !== NONE && after.parents[partner] === y) return true;
  }
  return false;
}
