import { type Assignment, NONE } from '../../diff/assignment.js';
import type { Pair } from '../../diff/sequence/unique-pairs.js';
import { isShifted, pairsInPlace } from '../../diff/shifts.js';
import type { Tree } from '../../xml/tree/tree.js';

/**
 * Among equal siblings the matcher may pick any, but the matches of the two sides must pick alike. This settles the
 * choice for the children of `x`. Returns the children that were replaced in place, each with its replacement.
 */
export function alignChildren(match: Assignment, x: number): Pair[] {
  const row = pairsInPlace(match, x).filter(
    ([old, fresh]) => match.mayPair(old, fresh) || !isShifted(match, old, fresh),
  );
  if (row.length === 0) alignTwins(match, x);
  // In a row that is edited in place, as from `no no yes` to `yes no yes`, a child is known by its position.
  for (const [old, fresh] of row) if (isShifted(match, old, fresh)) match.release(old);
  return row.filter(([old, fresh]) => match.bothFree(old, fresh) && !match.pinIdentical(old, fresh));
}

/**
 * From `<t/><t/>` to `<t/>`, either twin may be the one removed. This makes the removed or added twin always the last,
 * so that the same change on both sides is made only once.
 */
function alignTwins(match: Assignment, x: number): void {
  const { before, after } = match;
  const align = (tree: Tree, parent: number, partnerOf: (node: number) => number): void => {
    const inOrder = (own: number, partner: number): [number, number] =>
      tree === before ? [own, partner] : [partner, own];
    const isKept = (node: number): boolean => {
      const [old] = inOrder(node, partnerOf(node));
      return match.stays(old) && match.isIdentical(old);
    };
    const isFree = (top: number): boolean =>
      tree.kinds.subarray(top, tree.subtreeEnds[top]).every((_, at) => partnerOf(top + at) === NONE);
    for (const twins of runsOfTwins(tree, parent)) {
      if (twins.every(isKept) || !twins.every((twin) => isKept(twin) || isFree(twin))) continue;
      const kept = twins.filter(isKept);
      const partners = kept.map(partnerOf);
      for (const [at, twin] of kept.entries()) match.release(inOrder(twin, partners[at])[0]);
      for (const [at, partner] of partners.entries()) match.pinIdentical(...inOrder(twins[at], partner));
    }
  };
  align(before, x, (node) => match.newOf(node));
  align(after, match.newOf(x), (node) => match.oldOf(node));
}

function runsOfTwins(tree: Tree, parent: number): number[][] {
  const children = tree.children(parent);
  const runs: number[][] = [];
  for (let start = 0, end = 1; start < children.length; start = end++) {
    while (end < children.length && tree.hashes[children[end]] === tree.hashes[children[start]]) end++;
    if (end - start > 1) runs.push(children.slice(start, end));
  }
  return runs;
}
