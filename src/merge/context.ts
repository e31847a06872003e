import { NONE } from '../diff/assignment.js';
import type { Grades } from '../diff/grades.js';
import type { Conflicts } from './conflicts.js';
import type { Passengers } from './passengers.js';
import type { Places } from './places.js';
import type { Both, Child, Side, Versions } from './sides.js';

/** What the parts of one merge share. */
export interface Context extends Versions {
  readonly grades: Both<Grades>;
  readonly passengers: Passengers;
  readonly places: Places;
  readonly conflicts: Conflicts;
}

/** A side's child, other than text, that is new or moved there; undefined if the result has it elsewhere or nowhere. */
export function arrival({ matches, places, passengers }: Context, side: Side, node: number): Child | undefined {
  const b = matches[side].oldOf(node);
  if (b === NONE) return passengers.has(side, node) ? undefined : { side, node };
  const place = places.of(b);
  return place === side || place === 'both' ? { b } : undefined;
}
