import { XupdiffError } from '../../base/error.js';
import type { SettleOptions } from '../../types/options.js';
import type { Dispute } from '../decide/dispute.js';
import { type Classes, TOP } from '../match/classes.js';
import { placeOf, selectedIn } from '../match/selected.js';
import { SIDES, type Side } from '../versions.js';

/** The places that `oursAt` and `theirsAt` select: nodes of the base, and those that a side has added. */
export class Rulings {
  /** By class, or by class and attribute name. */
  private readonly sides = new Map<string, Side>();

  constructor(
    private readonly classes: Classes,
    options: SettleOptions,
  ) {
    for (const side of SIDES) {
      for (const { place, tree, node } of selectedIn(
        classes,
        [options.oursAt, options.theirsAt][side] ?? [],
        options,
      )) {
        if ((this.sides.get(place) ?? side) !== side)
          throw new XupdiffError('BAD_OPTION', '`oursAt` and `theirsAt` both select this node', tree.place(node));
        this.sides.set(place, side);
      }
    }
  }

  /** The side ruled for the dispute's own node, or else for its nearest ancestor that has a ruling. */
  sideFor({ subjects, attribute }: Dispute): Side | undefined {
    const { classes, sides } = this;
    if (sides.size === 0) return undefined;
    const places = [placeOf(subjects[0], attribute), ...subjects.map((id) => placeOf(id))];
    for (let id = subjects[0]; id !== TOP; ) {
      id = classes.parentIn(id, classes.first(id)[0]);
      places.push(placeOf(id));
    }
    return sides.get(places.find((place) => sides.has(place)) ?? '');
  }
}
