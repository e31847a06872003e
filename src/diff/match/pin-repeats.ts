import { UNORDERED } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Assignment } from '../assignment.js';
import { pairsInPlace } from '../identity/in-place.js';
import { align } from '../sequence/align.js';
import { type FreeNodes, openGaps, twinsInTurn } from './gaps.js';

// Content cannot tell identical siblings apart, such as the empty rows of a table, so their places must. With
// `a a b a` against `a b a`, the aim is to pair `a b a` in order and leave one `a` removed, with nothing moved.

/** A gap of up to this many pairs of children is aligned in full; a larger one in a single pass. */
const MOST_CELLS = 4096;
/** Breaks ties in favour of twins that have the same index in the gap. */
const SAME_POSITION = 1e-3;
/** How many children the single pass looks ahead. More would rarely change its choice. */
const LOOK_AHEAD = 16;

/**
 * Pins children that are identical but not unique: by position in a row that is edited in place, else within their gap
 * where possible, and otherwise as moves. Where order does not count, a place is no reason to leave two twins apart.
 */
export function pinRepeats(assignment: Assignment, x: number): void {
  const hasOrder = !assignment.before.has(x, UNORDERED);
  const row = hasOrder ? pairsInPlace(assignment.oldKeys, x, assignment.newKeys, assignment.newOf(x)) : [];
  for (const [old, fresh] of row) assignment.pinIdentical(old, fresh);
  if (row.length > 0) return;
  for (const gap of openGaps(assignment, x)) {
    if (gap.olds.length * gap.news.length > MOST_CELLS) pinInOnePass(assignment, gap);
    else pinAligned(assignment, gap);
  }
  pinMoved(assignment, x, hasOrder);
}

/** Pairs twins in order, so as to cover the most nodes. */
function pinAligned(assignment: Assignment, { olds, news }: FreeNodes): void {
  const { before, after } = assignment;
  const score = (row: number, column: number): number => {
    if (before.hashes[olds[row]] !== after.hashes[news[column]]) return 0;
    return before.size(olds[row]) + (row === column ? SAME_POSITION : 0);
  };
  // From `t t` to `t`, the first twin is kept, so that the two sides of a merge choose alike and make one change once.
  let [row, column] = [-1, -1];
  for (const pair of align([...olds.keys()], [...news.keys()], score)) {
    row = firstTwin(before, olds, row + 1, pair[0]);
    column = firstTwin(after, news, column + 1, pair[1]);
    assignment.pinIdentical(olds[row], news[column]);
  }
}

/** The start of the run of twins that ends at index `last`, but no less than `least`. */
function firstTwin({ hashes }: Tree, nodes: readonly number[], least: number, last: number): number {
  let first = last;
  while (first > least && hashes[nodes[first - 1]] === hashes[nodes[last]]) first--;
  return first;
}

/**
 * Pairs the remaining twins, which lie in different gaps, as moves. Twins are skipped if each has, in its own gap, a
 * free child of the other version. Each twin is then more likely an edit of that child, and two edits read better than
 * a move.
 */
function pinMoved(assignment: Assignment, x: number, hasOrder: boolean): void {
  const gaps = hasOrder ? openGaps(assignment, x) : [];
  const facingOlds = new Set(gaps.flatMap(({ olds }) => olds));
  const facingNews = new Set(gaps.flatMap(({ news }) => news));
  const rest = { olds: assignment.freeOld(x), news: assignment.freeNew(assignment.newOf(x)) };
  for (const [old, fresh] of twinsInTurn(assignment, rest)) {
    if (!facingOlds.has(old) || !facingNews.has(fresh)) assignment.pinIdentical(old, fresh);
  }
}

/**
 * Walks both lists in step, pairing equal children. At a mismatch it skips a child whose content occurs more often in
 * the rest of its own list than in the rest of the other list, since one copy must go unpaired anyway. If neither child
 * is such a surplus, something has moved, and looking ahead decides which to skip.
 */
function pinInOnePass(assignment: Assignment, gap: FreeNodes): void {
  const { before, after } = assignment;
  const olds = gap.olds.map((old) => before.hashes[old]);
  const news = gap.news.map((fresh) => after.hashes[fresh]);
  /** By hash: the number of old children still to come, minus the number of new ones. */
  const surplus = new Map<number, number>();
  const surplusOf = (hash: number): number => surplus.get(hash) ?? 0;
  const count = (hash: number, change: number): void => void surplus.set(hash, surplusOf(hash) + change);
  const agreement = (row: number, column: number): number => {
    let length = 0;
    while (length < LOOK_AHEAD && row + length < olds.length && olds[row + length] === news[column + length]) length++;
    return length;
  };
  for (const hash of olds) count(hash, 1);
  for (const hash of news) count(hash, -1);

  for (let row = 0, column = 0; row < olds.length && column < news.length; ) {
    if (assignment.pinIdentical(gap.olds[row], gap.news[column])) {
      row++;
      column++;
      continue;
    }
    let skipsOld = surplusOf(olds[row]) > 0;
    let skipsNew = surplusOf(news[column]) < 0;
    if (!skipsOld && !skipsNew) {
      const [withoutOld, withoutNew] = [agreement(row + 1, column), agreement(row, column + 1)];
      skipsOld = withoutOld >= withoutNew;
      skipsNew = withoutNew >= withoutOld;
    }
    if (skipsOld) {
      count(olds[row], -1);
      row++;
    }
    if (skipsNew) {
      count(news[column], 1);
      column++;
    }
  }
}
