import { ELEMENT } from '../xml/tree/columns.js';
import type { Context } from './context.js';
import { contentOf } from './shape.js';
import { type Both, both, OURS, opposite, SIDES, type Side } from './sides.js';
import { hasChangesOf } from './text/tokens.js';

/** A record that replaces another could have a shorter value by chance. */
const TELLING_LENGTH = 16;

/**
 * Where one side changes an element that the other may have replaced by a different one, their changes must not be
 * combined. Returns the side whose version to take whole, or undefined if there is no such risk.
 */
export function sideAcrossGuess(context: Context, b: number, nodes: Both<number>): Side | undefined {
  const { matches, grades, places, conflicts } = context;
  const touches = (side: Side): boolean => !matches[side].stays(b) || places.isEdited(b, side);
  const isUntouched = (side: Side): boolean => matches[side].isIdentical(b) && matches[side].stays(b);
  const guessers = SIDES.filter(
    (side) => !isUntouched(opposite(side)) && !grades[side].isSure(b) && touches(opposite(side)),
  );
  if (guessers.length === 0 || endAlike(context, b, nodes)) return undefined;
  conflicts.hasTwoReadings ||= guessers.some(
    (side) => matches[side].isDisputed(b) || matches[side].keysClash(b, nodes[side]),
  );
  return SIDES.find((side) => hasOthersEdits(context, b, nodes, side)) ?? conflicts.overNode('value', b);
}

/** Whether both sides give the element the same new key, or the same content. */
function endAlike({ matches }: Context, b: number, nodes: Both<number>): boolean {
  const { oldKeys } = matches[OURS];
  const fields = oldKeys.leaderOf(b) === 0 ? (oldKeys.scheme(b).candidates[0] ?? oldKeys.fields(b)) : undefined;
  const [ourKey, theirKey] = both((side) => fields && matches[side].newKeys.text(nodes[side], fields));
  if (ourKey !== undefined && ourKey === theirKey && ourKey !== oldKeys.text(b, fields)) return true;
  const [ours, theirs] = both((side) =>
    [matches[side].newKeys.leaderOf(nodes[side]), nodes[side]]
      .map((node) => node && contentOf(matches[side], node))
      .join(),
  );
  return ours === theirs;
}

/** Whether the other side only sets values, and this side has made those changes too. */
function hasOthersEdits({ base, trees, matches }: Context, b: number, nodes: Both<number>, side: Side): boolean {
  const [own, other] = [matches[side], matches[opposite(side)]];
  // Half of a record says nothing of the other half.
  if (own.oldKeys.leaderOf(b) !== 0 || base.size(b) !== other.after.size(nodes[opposite(side)])) return false;
  for (let old = b; old < base.subtreeEnds[b]; old++) {
    const edited = other.newOf(old);
    if (!other.stays(old) || base.name(old).identity !== other.after.name(edited).identity) return false;
    if (base.kinds[old] === ELEMENT || base.value(old) === other.after.value(edited)) continue;
    const value = other.after.value(edited);
    if (value.length < TELLING_LENGTH || !own.stays(old)) return false;
    if (!hasChangesOf(base.value(old), trees[side].value(own.newOf(old)), value)) return false;
  }
  return true;
}
