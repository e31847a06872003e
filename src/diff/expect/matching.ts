import { entryOf } from '../../base/collections.js';
import { NONE } from '../assignment.js';

/**
 * A maximum matching of old nodes with new ones, as a map from new to old. Each old node first takes a free candidate. If
 * it has none, it looks for an augmenting path: a chain of others that can each move on to another candidate.
 */
export function maximumMatching(
  olds: readonly number[],
  candidatesOf: (x: number) => readonly number[],
  meets: (x: number, y: number) => boolean,
  /** Whether to give up at the first old node that stays without a partner. */
  needsAll: boolean,
): Map<number, number> {
  const owners = new Map<number, number>();
  const partners = new Map<number, number>();
  /** By list of candidates, how many at its start are taken. Without this, many twins would take quadratic time. */
  const taken = new Map<readonly number[], number>();
  /** A search that fails has seen only nodes that no later search can use either. */
  const hopeless = new Set<number>();

  const freeFor = (x: number): number => {
    const candidates = candidatesOf(x);
    let at = entryOf(taken, candidates, () => 0);
    while (owners.has(candidates[at])) at++;
    taken.set(candidates, at);
    for (; at < candidates.length; at++)
      if (!owners.has(candidates[at]) && meets(x, candidates[at])) return candidates[at];
    return NONE;
  };
  const place = (start: number): boolean => {
    /** By new node, the old one that would take it over. */
    const takers = new Map<number, number>();
    /** By list of candidates, those that this search has not reached. Twins share a list, and need not scan it all. */
    const unreached = new Map<readonly number[], readonly number[]>();
    const queue = [start];
    for (const x of queue) {
      for (let y = freeFor(x), taker = x; y !== NONE; taker = takers.get(y) as number) {
        const given = partners.get(taker) ?? NONE;
        owners.set(y, taker);
        partners.set(taker, y);
        if (given === NONE) return true;
        y = given;
      }
      const all = candidatesOf(x);
      const open = (unreached.get(all) ?? all).filter((y) => owners.has(y) && !takers.has(y) && !hopeless.has(y));
      unreached.set(all, open);
      for (const y of open.filter((each) => meets(x, each))) {
        takers.set(y, x);
        queue.push(owners.get(y) as number);
      }
    }
    for (const y of takers.keys()) hopeless.add(y);
    return false;
  };
  for (const x of olds) if (!place(x) && needsAll) break;
  return owners;
}
