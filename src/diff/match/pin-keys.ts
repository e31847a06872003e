import type { Assignment } from '../assignment.js';
import type { Keys } from '../identity/keys.js';
import { type Pair, uniquePairs } from '../sequence/unique-pairs.js';
import type { FreeNodes } from './gaps.js';

/** Pairs free siblings by key, and returns the old ones that it paired. */
export function pinByKeys(
  assignment: Assignment,
  free: FreeNodes,
  hashOf: (keys: Keys, node: number) => number,
): number[] {
  const pairs = pairsBy(assignment, free, hashOf).filter(([x, y]) => assignment.compareKeys(x, y) !== 'different');
  return pinned(assignment, pairs);
}

function pinned(assignment: Assignment, pairs: readonly Pair[]): number[] {
  const paired: number[] = [];
  for (const [x, y] of pairs) {
    if (!assignment.sameLabel(x, y) || !assignment.mayPair(x, y) || assignment.pinIdentical(x, y)) continue;
    assignment.pair(x, y);
    paired.push(x);
  }
  return paired;
}

/** Pairs free elements, wherever they are, by the keys that hold across the document. */
export function pinByIds(assignment: Assignment, free: FreeNodes): number[] {
  return pinByKeys(assignment, free, (keys, node) => keys.hashAnywhere(node));
}

/** Pairs leaders with the same text, such as `<key>Zone</key>`, and the element after each. */
export function pinByLeaders(assignment: Assignment, free: FreeNodes): number[] {
  const { oldKeys, newKeys } = assignment;
  const leaders = pairsBy(assignment, free, (keys, node) => (keys.leaderOf(node) === node ? keys.hash(node) : 0));
  const paired: number[] = [];
  for (const [oldLeader, newLeader] of leaders) {
    const [x, y] = [oldKeys.mateOf(oldLeader), newKeys.mateOf(newLeader)];
    if (!assignment.pinIdentical(oldLeader, newLeader) || !assignment.bothFree(x, y)) continue;
    if (assignment.pinIdentical(x, y) || !assignment.mayPair(x, y)) continue;
    assignment.pair(x, y);
    paired.push(x);
  }
  return paired;
}

/** Pairs the free nodes whose hash occurs exactly once on each side. */
function pairsBy(
  { oldKeys, newKeys }: Assignment,
  free: FreeNodes,
  hashOf: (keys: Keys, node: number) => number,
): Pair[] {
  return uniquePairs(
    free.olds,
    free.news,
    (x) => hashOf(oldKeys, x),
    (y) => hashOf(newKeys, y),
  );
}
