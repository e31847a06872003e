import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Assignment } from '../assignment.js';
import { customRank, fieldIn, hashOfFields, hashWithout, sameFields } from '../identity/fields.js';
import type { Candidate, Scheme } from '../identity/infer.js';
import { heaviestIncreasing } from '../sequence/increasing.js';
import { type Pair, uniquePairs } from '../sequence/twin-table.js';
import type { Gap } from './gaps.js';
import { profileOf } from './similarity.js';

// Pairs siblings by their keys. A kind's key is inferred from the whole document, and one list can still speak against
// it. Where two records swap the values of the supposed key, another candidate pairs them with no move. Where a list
// is renumbered, the rest of each record says which one it is.

/** With this many words besides its number, a record is known by its content even if it has moved. */
const WORDS_THAT_IDENTIFY = 4;
/** Only the first few candidates are tried against the key, since each costs a pass over the list. */
const MOST_RIVALS = 4;

/** Some pairs, and whether a person might well have taken another field for the key. */
interface Pairing {
  readonly pairs: readonly Pair[];
  readonly isDisputed: (x: number, y: number) => boolean;
}

/** Pairs free siblings by key, and returns the old ones that it paired. */
export function pinByKeys(assignment: Assignment, { olds, news }: Gap): number[] {
  const newLists = listsByName(assignment.after, news);
  const paired: number[] = [];
  for (const [name, list] of listsByName(assignment.before, olds)) {
    const others = newLists.get(name);
    if (!others) continue;
    const { pairs, isDisputed } = pairingOf(assignment, { olds: list, news: others });
    for (const [x, y] of pairs) {
      if (!assignment.sameLabel(x, y) || !assignment.keysAgree(x, y)) continue;
      assignment.pair(x, y);
      assignment.markKeyed(x, isDisputed(x, y));
      paired.push(x);
    }
  }
  return paired;
}

/** Pairs free elements, wherever they are, that alone share something like an `id`; unless their keys differ. */
export function pinByHints(assignment: Assignment, { olds, news }: Gap): number[] {
  const { oldKeys, newKeys } = assignment;
  const paired: number[] = [];
  for (const [x, y] of uniquePairs(
    olds,
    news,
    (old) => oldKeys.hint(old),
    (fresh) => newKeys.hint(fresh),
  )) {
    if (!assignment.sameLabel(x, y) || !assignment.keysAgree(x, y) || assignment.keysClash(x, y)) continue;
    if (assignment.pinIdentical(x, y)) continue;
    assignment.pair(x, y);
    paired.push(x);
  }
  return paired;
}

/** Where children take turns, pairs the leaders that have one text, and with them the children that they name. */
export function pinByLeaders(assignment: Assignment, { olds, news }: Gap): number[] {
  const { before, after, oldKeys, newKeys } = assignment;
  const leaders = uniquePairs(
    olds,
    news,
    (x) => (oldKeys.leaderOf(x) === x ? before.hashes[x] : 0),
    (y) => (newKeys.leaderOf(y) === y ? after.hashes[y] : 0),
  );
  const paired: number[] = [];
  for (const [oldLeader, newLeader] of leaders) {
    const [x, y] = [oldKeys.mateOf(oldLeader), newKeys.mateOf(newLeader)];
    if (!assignment.pinIdentical(oldLeader, newLeader) || x === 0 || y === 0 || !assignment.bothFree(x, y)) continue;
    if (assignment.pinIdentical(x, y) || !assignment.keysAgree(x, y)) continue;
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

function pairingOf(assignment: Assignment, list: Gap): Pairing {
  const { before, after, oldKeys, newKeys } = assignment;
  const [first] = list.olds;
  const scheme = oldKeys.scheme(first);
  const byKey = uniquePairs(
    list.olds,
    list.news,
    (x) => oldKeys.hash(x),
    (y) => newKeys.hash(y),
  ).filter((pair) => assignment.sameKey(pair[0], pair[1]));
  if (!scheme.key || oldKeys.declaredXPath(first) !== undefined) return { pairs: byKey, isDisputed: () => false };

  const [leading] = scheme.candidates;
  const renumbered = scheme.counters.has(leading[0]) ? despiteNumbers(assignment, list, leading[0]) : undefined;
  if (renumbered) return renumbered;
  const field = fieldIn(before, first, leading[0]);
  const isCustomary = field !== 0 && Number.isFinite(customRank(before.name(field).local));
  const rival = isCustomary && leading === scheme.key ? undefined : betterCandidate(assignment, list, scheme, byKey);
  // A plain number that keeps every record in its place is believed, though another field comes first.
  if (rival && scheme.counters.has(rival.candidate[0]) && !isCustomary)
    return { pairs: rival.pairs, isDisputed: () => false };
  return {
    pairs: rival?.pairs ?? byKey,
    isDisputed: (x, y) =>
      !sameFields(before, x, after, y, leading) &&
      !assignment.shareKey(x, y) &&
      oldKeys.text(x, leading) !== newKeys.text(y, leading),
  };
}

/** The first candidate that pairs as many records as the key does, with fewer moves; or the likeliest, if it pairs more. */
function betterCandidate(
  { before, after }: Assignment,
  { olds, news }: Gap,
  { candidates, key }: Scheme,
  byKey: readonly Pair[],
): { candidate: Candidate; pairs: Pair[] } | undefined {
  const moves = countMoves(byKey);
  for (const candidate of candidates.slice(0, moves > 0 ? MOST_RIVALS : 1)) {
    if (candidate === key) continue;
    const pairs = uniquePairs(
      olds,
      news,
      (x) => hashOfFields(before, x, candidate),
      (y) => hashOfFields(after, y, candidate),
    );
    const pairsMore = candidate === candidates[0] && pairs.length > byKey.length;
    if (pairsMore || (pairs.length >= byKey.length && countMoves(pairs) < moves)) return { candidate, pairs };
  }
  return undefined;
}

/** The pairs by content, if most of the records have kept that and changed their number. */
function despiteNumbers({ before, after }: Assignment, { olds, news }: Gap, counter: number): Pairing | undefined {
  const pairs = uniquePairs(
    olds,
    news,
    (x) => hashWithout(before, x, counter),
    (y) => hashWithout(after, y, counter),
  );
  if (2 * pairs.length < Math.min(olds.length, news.length) || pairs.length === 0) return undefined;
  const isRich = pairs.slice(0, MOST_RIVALS).every(([x]) => profileOf(before, x).length > WORDS_THAT_IDENTIFY);
  if (!isRich && countMoves(pairs) > 0) return undefined;
  // One short value that turns up under another number could as well be an edit.
  return { pairs, isDisputed: () => !isRich && pairs.length === 1 };
}

function countMoves(pairs: readonly Pair[]): number {
  if (pairs.every(([, y], at) => at === 0 || pairs[at - 1][1] < y)) return 0;
  return heaviestIncreasing(
    pairs.map(([, y]) => y),
    () => 1,
  ).filter((stays) => !stays).length;
}
