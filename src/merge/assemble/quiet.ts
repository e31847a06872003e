import { NONE } from '../../diff/assignment.js';
import { isSpace, sameBytes } from '../../xml/bytes.js';
import type { Scope } from '../../xml/scope.js';
import { DEFAULTED, TEXT } from '../../xml/tree/columns.js';
import { sameSpelling } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Places } from '../decide/places.js';
import { BASE, OURS, SIDES, type Side, THEIRS } from '../versions.js';

// What only one side has touched needs no merging: its bytes are copied. And in a long list, most children follow the
// same sibling in all three versions, so the merge of sequences sees each such run as one item. Without these two
// shortcuts the result is the same, but a merge costs as much for what is unchanged as for what is changed.

/**
 * The *quiet runs* among a parent's children, by their first class: children that stay between the same two siblings on
 * both sides, with only whitespace around them, and that are in no dispute.
 */
export function quietRunsIn(places: Places, parent: number): Map<number, number[]> {
  const { classes } = places;
  const [base, element] = classes.at(parent, BASE);
  const { kinds, subtreeEnds } = base;
  const [ours, theirs] = classes.matches;
  const isCalm = (x: number): boolean =>
    kinds[x] !== TEXT && ours.stays(x) && theirs.stays(x) && !places.disputeOver(classes.of(BASE, x));
  const areLinked = (x: number, next: number): boolean =>
    next < subtreeEnds[element] &&
    isCalm(next) &&
    follows(base, x, next) &&
    follows(ours.after, ours.newOf(x), ours.newOf(next)) &&
    follows(theirs.after, theirs.newOf(x), theirs.newOf(next));
  const runs = new Map<number, number[]>();
  for (let x = base.firstChild(element); x < subtreeEnds[element]; x = subtreeEnds[x]) {
    if (!isCalm(x)) continue;
    const run: number[] = [];
    for (; areLinked(x, subtreeEnds[x]); x = subtreeEnds[x]) run.push(classes.of(BASE, subtreeEnds[x]));
    // The first and the last stay items of their own, since they are the neighbours of a change.
    run.pop();
    if (run.length > 0) runs.set(run[0], run);
  }
  return runs;
}

function follows({ bytes, subtreeEnds, sourceStarts, sourceEnds }: Tree, node: number, next: number): boolean {
  let at = sourceEnds[node];
  while (at < sourceStarts[next] && isSpace(bytes[at])) at++;
  return subtreeEnds[node] === next && at === sourceStarts[next];
}

/** The side whose bytes are the merged class: the only side that has added it, or that has changed its bytes. */
export function soleAuthor(places: Places, id: number, scope: Scope): Side | undefined {
  const { classes } = places;
  const [base, x] = [classes.trees[BASE], classes.member(id, BASE)];
  const isIdle = (side: Side): boolean =>
    x === NONE
      ? !classes.has(id, side)
      : classes.isUntouched(id, side) && sameSpelling(base, x, classes.trees[side], classes.member(id, side));
  const side = isIdle(THEIRS) ? OURS : isIdle(OURS) ? THEIRS : undefined;
  if (side === undefined || !classes.has(id, side)) return undefined;
  const [tree, y] = [classes.trees[side], classes.member(id, side)];
  if (!tree.scope(tree.parents[y]).equals(scope)) return undefined;
  if (classes.isUntouched(id, side)) return side;
  if (places.holdsDispute(id) || tree.original.has(tree.origin(y), DEFAULTED)) return undefined;
  // A node that was moved in may have been edited by the idle side, in its old place.
  const end = x === NONE ? NONE : base.subtreeEnds[x];
  for (let node = y + 1; node < tree.subtreeEnds[y]; node++) {
    const old = classes.matches[side].oldOf(node);
    if (old !== NONE && (old < x || old >= end)) return undefined;
  }
  return side;
}

/** Whether both sides have the base's whitespace before a class that follows `previous` in all versions. */
export function keepsLead({ classes }: Places, previous: number, id: number): boolean {
  const base = classes.trees[BASE];
  const start = base.sourceEnds[classes.member(previous, BASE)];
  const stop = base.sourceStarts[classes.member(id, BASE)];
  return SIDES.every((side) => {
    const { bytes, sourceStarts, sourceEnds } = classes.trees[side];
    return sameBytes(
      base.bytes,
      start,
      stop,
      bytes,
      sourceEnds[classes.member(previous, side)],
      sourceStarts[classes.member(id, side)],
    );
  });
}
