import { NONE } from '../../diff/assignment.js';
import { isMixed } from '../../xml/tree/elements.js';
import { type Classes, TOP } from '../match/classes.js';
import { opposite, SIDES, type Side } from '../versions.js';

/**
 * New children that go along with their old neighbours. If ours wraps `<a/><b/>` in `<group>`, and theirs puts `<n/>`
 * between the two, then `<n/>` is a *rider*, and ends up in the group.
 */
export interface Ride {
  readonly riders: readonly number[];
  /** The side that moved the neighbours, and their new parent. */
  readonly mover: Side;
  readonly target: number;
  /** The riders go after `after`. If that is `NONE`, they go before `before`, or if that is too, at the end. */
  readonly after: number;
  readonly before: number;
  /**
   * Set if the riders are at an end of a list that was wrapped whole, and so could as well stay outside the wrapper.
   */
  readonly isDoubtful: boolean;
}

export function ridesOf(classes: Classes): Ride[] {
  return SIDES.flatMap((adder) => classes.changedByBoth().flatMap((parent) => ridesFrom(classes, parent, adder)));
}

function ridesFrom(classes: Classes, parent: number, adder: Side): Ride[] {
  const mover = opposite(adder);
  const isList = (id: number, side: Side): boolean => !isMixed(classes.trees[side], classes.member(id, side));
  if (!classes.addsTo(parent, adder) || !isList(parent, adder)) return [];
  const children = classes.childrenIn(parent, adder);
  const isNeighbour = (child: number): boolean => classes.stays(child, adder) && classes.has(child, mover);
  const targets = new Set(children.filter(isNeighbour).map((child) => classes.parentIn(child, mover)));
  if (targets.size === 1 && targets.has(parent)) return [];
  // A parent with a successor may only have been edited, and then the riders belong in it.
  const isDissolved = !classes.has(parent, mover) && classes.successor(parent, mover) === NONE;
  const rides: Ride[] = [];
  let [after, riders, followsRemoved] = [NONE, [] as number[], false];
  for (const before of [...children, NONE]) {
    if (before !== NONE && !isNeighbour(before)) {
      if (classes.isNew(before) && !classes.isShared(before)) riders.push(before);
      else if (riders.length === 0) followsRemoved = true;
      continue;
    }
    const [target, other] = [after, before].filter((id) => id !== NONE).map((id) => classes.parentIn(id, mover));
    const isAtEnd = other === undefined;
    const goTogether = isAtEnd ? targets.size === 1 : target === other;
    const isTaken = goTogether && target !== TOP && (isDissolved || classes.isNew(target));
    if (riders.length > 0 && isTaken && isList(target, mover)) {
      // Riders that follow a removed child must also follow whatever has replaced it.
      const goesLast = followsRemoved && (before !== NONE || classes.isNew(target));
      rides.push({
        riders,
        mover,
        target,
        after: goesLast ? NONE : after,
        before,
        isDoubtful: isAtEnd && !isDissolved,
      });
    }
    [after, riders, followsRemoved] = [before, [], false];
  }
  return rides;
}
