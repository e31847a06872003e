import { ATTRIBUTE, TEXT } from '../xml/tree/columns.js';
import { Assignment, NONE } from './assignment.js';
import { splitByOrder } from './match/gaps.js';
import { Sureness } from './sureness.js';

/** A match, sorted into what can be relied on and what cannot. */
export interface SurePairs {
  /** Only the sure pairs. A guess counts as a removal and an addition here. */
  readonly sure: Assignment;
  /** By old node, the new one that the matcher guessed. */
  readonly guesses: ReadonlyMap<number, number>;
  readonly sureness: Sureness;
}

/**
 * Copies the sure pairs of a match, from the top down. The children of a guess are judged as if they had moved, and
 * moves are judged last, when it is known which of their ancestors are partners. The old nodes in `doubtful` are
 * guesses in any case.
 */
export function surePairsOf(match: Assignment, doubtful?: ReadonlySet<number>): SurePairs {
  const { before } = match;
  const { kinds, subtreeEnds } = before;
  const sure = new Assignment(match.oldKeys, match.newKeys);
  const sureness = new Sureness(match, sure);
  const guesses = new Map<number, number>();
  const moved: number[] = [];
  const aboveDoubts = new Set(Array.from(doubtful ?? [], (x) => before.parents[x]));
  const isWhole = (x: number): boolean => match.isIdentical(x) && !aboveDoubts.has(x);
  const settle = (x: number, isSure: boolean): void => {
    if (isSure && !doubtful?.has(x)) sure.adopt(match, x, isWhole(x));
    else guesses.set(x, match.newOf(x));
  };
  const judgeWithin = (top: number): void => {
    for (let x = top + 1, end = isWhole(top) ? 0 : subtreeEnds[top]; x < end; ) {
      const y = match.newOf(x);
      const staysInParent = y !== NONE && sure.areSiblings(x, y);
      if (staysInParent) settle(x, sureness.isSure(x));
      else if (y !== NONE && kinds[x] !== TEXT && kinds[x] !== ATTRIBUTE) moved.push(x);
      x = y !== NONE && (!staysInParent || isWhole(x)) ? subtreeEnds[x] : x + 1;
    }
  };
  sure.adopt(match, 0, isWhole(0));
  judgeWithin(0);
  for (const x of moved) {
    settle(x, sureness.isSureMove(x));
    judgeWithin(x);
  }
  // A child that seemed reordered only relative to a guess stays.
  for (const parent of new Set(Array.from(guesses.keys(), (x) => before.parents[x]))) {
    if (sure.newOf(parent) === NONE) continue;
    for (const child of splitByOrder(sure, parent).staying) sure.markReordered(child, false);
  }
  return { sure, guesses, sureness };
}
