import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Assignment } from '../assignment.js';
import { hashWithout } from '../identity/fields.js';
import type { Key } from '../identity/infer.js';
import type { Keys } from '../identity/keys.js';
import { heaviestIncreasing } from '../sequence/increasing.js';
import { type Pair, uniquePairs } from '../sequence/unique-pairs.js';
import type { FreeNodes } from './gaps.js';
import { profileOf } from './similarity.js';

// Pairs siblings by their keys. A key is inferred for each kind of element, but a single list may be paired otherwise:
//
// - If two records swap their values for the key, another candidate field may pair them without a move.
// - If the list is renumbered, records are paired by their content apart from the number.

/** A renumbered record with more words than this is recognised by its content even if it has moved. */
const WORDS_THAT_IDENTIFY = 4;
/** How many candidate fields are tried in place of the key, and how many records are checked for words. */
const MOST_RIVALS = 4;

/** Pairs free siblings by key, and returns the old ones that it paired. */
export function pinByKeys(assignment: Assignment, { olds, news }: FreeNodes): number[] {
  const newLists = listsByName(assignment.after, news);
  const paired: number[] = [];
  for (const [name, list] of listsByName(assignment.before, olds)) {
    const others = newLists.get(name);
    for (const [x, y] of others ? pairsIn(assignment, { olds: list, news: others }) : []) {
      if (!assignment.sameLabel(x, y) || !assignment.mayPair(x, y)) continue;
      assignment.pair(x, y);
      paired.push(x);
    }
  }
  return paired;
}

/** Pairs free elements, wherever they are, by the keys that hold across the document. */
export function pinByIds(assignment: Assignment, free: FreeNodes): number[] {
  const paired: number[] = [];
  for (const [x, y] of pairsBy(assignment, free, (keys, node) => keys.idOf(node))) {
    const fits = assignment.sameLabel(x, y) && assignment.mayPair(x, y) && assignment.compareKeys(x, y) !== 'different';
    if (!fits || assignment.pinIdentical(x, y)) continue;
    assignment.pair(x, y);
    paired.push(x);
  }
  return paired;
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

function listsByName(tree: Tree, nodes: readonly number[]): Map<number, number[]> {
  const lists = new Map<number, number[]>();
  for (const node of nodes) {
    if (tree.kinds[node] !== ELEMENT) continue;
    const { label } = tree.name(node);
    if (!lists.get(label)?.push(node)) lists.set(label, [node]);
  }
  return lists;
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

/**
 * Pairs a list of elements of one name by their key, unless another field or their content explains the list better.
 */
function pairsIn(assignment: Assignment, list: FreeNodes): Pair[] {
  const [first] = list.olds;
  const { key, candidates } = assignment.oldKeys.scheme(first);
  const byKey = pairsBy(assignment, list, (keys, node) => keys.hash(node)).filter(
    (pair) => assignment.compareKeys(pair[0], pair[1]) === 'same',
  );
  if (!key || assignment.oldKeys.declaredXPath(first) !== undefined) return byKey;
  const [likeliest] = candidates;
  const renumbered = likeliest.evidence === 'counted' ? despiteNumbers(assignment, list, likeliest) : undefined;
  if (renumbered || (likeliest === key && key.evidence === 'customary')) return renumbered ?? byKey;

  const moves = countMoves(byKey);
  for (const rival of candidates.slice(0, moves > 0 ? MOST_RIVALS : 1).filter((each) => each !== key)) {
    const pairs = pairsBy(assignment, list, (keys, node) => keys.hash(node, rival));
    const pairsMore = rival === likeliest && pairs.length > byKey.length;
    if (pairsMore || (pairs.length >= byKey.length && countMoves(pairs) < moves)) return pairs;
  }
  return byKey;
}

/** Pairs a renumbered list by each record's content without `counter`. Undefined unless at least half pair that way. */
function despiteNumbers(assignment: Assignment, list: FreeNodes, counter: Key): Pair[] | undefined {
  const pairs = pairsBy(assignment, list, ({ tree }, node) => hashWithout(tree, node, counter.labels[0]));
  if (2 * pairs.length < Math.min(list.olds.length, list.news.length) || pairs.length === 0) return undefined;
  const isRich = ([x]: Pair): boolean => profileOf(assignment.before, x).length > WORDS_THAT_IDENTIFY;
  return countMoves(pairs) === 0 || pairs.slice(0, MOST_RIVALS).every(isRich) ? pairs : undefined;
}

function countMoves(pairs: readonly Pair[]): number {
  if (pairs.every(([, y], at) => at === 0 || pairs[at - 1][1] < y)) return 0;
  return heaviestIncreasing(
    pairs.map(([, y]) => y),
    () => 1,
  ).filter((stays) => !stays).length;
}
