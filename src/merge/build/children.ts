import { NONE } from '../../diff/assignment.js';
import { UNORDERED } from '../../xml/tree/columns.js';
import type { Dispute } from '../decide/dispute.js';
import { BASE, changer, OURS, type Three, three, VERSIONS, type Version } from '../versions.js';
import { interleaved } from './interleave.js';
import { END, type Item, isWord, leadOf } from './items.js';
import { hasChoice, type Piece } from './piece.js';
import type { Siblings } from './siblings.js';
import { contested, mergedWords } from './words.js';

// The list merge. An *anchor* is a child that all three versions have in this parent, and a *gap* is what lies between
// two anchors. A *block* is a shortest stretch in which the versions have the same anchors: from `a b c d` to
// `a c b d`, the blocks are `a`, `b c` and `d`. The order of each block is decided by the three-way rule.

export function mergedChildren(siblings: Siblings): Piece {
  const { items } = siblings;
  const indexes = three((version) => [...items[version].keys()].filter((at) => siblings.isAnchor(items[version][at])));
  const pieces: Piece[] = [];
  let done = three(() => 0);
  for (const [first, last] of blocksOf(three((version) => indexes[version].map((at) => items[version][at].id)))) {
    const gap = three((version) => items[version].slice(done[version], indexes[version][first]));
    const block = three((version) => items[version].slice(indexes[version][first], indexes[version][last] + 1));
    const anchor = three((version) => block[version][0]);
    const piece = first === last ? mergedGap(siblings, gap, anchor) : reordered(siblings, gap, block);
    if (piece === undefined) continue;
    pieces.push(piece);
    done = three((version) => indexes[version][last] + 1);
  }
  // Words move along with children that are reordered among them, so settling a part could leave words twice.
  const movesWords = siblings.hasWords && items[BASE].some((item) => siblings.isReordered(item));
  return movesWords && hasChoice(pieces) ? contested(siblings, items) : pieces;
}

/** The first and last index of each block. */
function* blocksOf(anchors: Three<number[]>): Generator<[number, number]> {
  const inBase = new Map(anchors[BASE].map((id, at) => [id, at]));
  for (let first = 0, last = 0, reach = 0; last < anchors[BASE].length; last++) {
    for (const ids of anchors) reach = Math.max(reach, inBase.get(ids[last]) as number);
    if (reach > last) continue;
    yield [first, last];
    first = last + 1;
  }
}

/**
 * Merges a gap and the anchor after it. If the parent has text, the space before the anchor is merged as part of the
 * text.
 */
function mergedGap(siblings: Siblings, gap: Three<Item[]>, anchor: Three<Item>): Piece {
  if (!siblings.hasWords) return [interleaved(siblings, gap), siblings.merged(anchor)];
  const withSpace = three((version) => [...gap[version], leadOf(anchor[version])]);
  const bare = three((version): Item => ({ ...anchor[version], lead: '' }));
  return [mergedWords(siblings, withSpace, anchor[OURS].id === END), siblings.merged(bare)];
}

/**
 * Merges a gap and the reordered block after it. Undefined if they contain text and the order is not in conflict: the
 * caller then merges the block as words of the next gap.
 */
function reordered(siblings: Siblings, gap: Three<Item[]>, block: Three<Item[]>): Piece | undefined {
  const { classes, parent } = siblings;
  const anchors = three((version) => block[version].filter((item) => siblings.isAnchor(item)));
  const isUnordered = classes.trees[BASE].has(classes.member(parent, BASE), UNORDERED);
  const winner = changer((version) => anchors[version].map(({ id }) => id).join()) ?? (isUnordered ? BASE : undefined);
  const stepOf = ({ id }: Item): string => classes.pathIn(id, BASE).replace(/.*\//, '');
  const dispute: Dispute = { kind: 'move', subjects: [parent], valueIn: (at) => anchors[at].map(stepOf).join(' ') };
  if ([...gap, ...block].some((items) => items.some(isWord))) {
    const own = (version: Version): Piece =>
      [...gap[version], ...block[version]].map((item) => siblings.taken(item, version));
    return winner === undefined ? { dispute, branch: own } : undefined;
  }
  const branch = (version: Version): Piece => arranged(siblings, block, anchors, version);
  return [interleaved(siblings, gap), winner === undefined ? { dispute, branch } : branch(winner)];
}

/**
 * A block in the order of `winner`. Items that another version has between two anchors stay beside one of those
 * anchors, except that a replacement goes where `winner` has the replaced child.
 */
function arranged(siblings: Siblings, block: Three<Item[]>, anchors: Three<Item[]>, winner: Version): Piece {
  const ranks = new Map(anchors[winner].map(({ id }, at) => [id, at]));
  const rankOf = ({ id }: Item): number => ranks.get(id) as number;
  const gapBetween = (before: Item, after: Item): number => {
    if (Math.abs(rankOf(before) - rankOf(after)) === 1) return Math.max(rankOf(before), rankOf(after));
    return winner === BASE || siblings.classes.stays(before.id, winner) ? rankOf(before) + 1 : rankOf(after);
  };
  const gaps = Array.from({ length: ranks.size + 1 }, () => three((): Item[] => []));
  const inWinner = new Map<number, number>();
  for (const version of new Set([winner, ...VERSIONS])) {
    let next = 0;
    for (const item of block[version]) {
      if (item === anchors[version][next]) {
        next++;
        continue;
      }
      const replaced = version === BASE || item.id < 0 ? NONE : siblings.classes.predecessor(item.id, version);
      const besideAnchor = gapBetween(anchors[version][next - 1], anchors[version][next]);
      const at = (version === winner ? undefined : inWinner.get(replaced)) ?? besideAnchor;
      gaps[at][version].push(item);
      if (version === winner) inWinner.set(item.id, at);
    }
  }
  const sorted = three((version) => anchors[version].toSorted((a, b) => rankOf(a) - rankOf(b)));
  const anchorAt = (at: number): Piece =>
    at < ranks.size ? siblings.merged(three((version) => sorted[version][at])) : '';
  return gaps.map((gap, at) => [interleaved(siblings, gap), anchorAt(at)]);
}
