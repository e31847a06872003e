import { entryOf } from '../../base/collections.js';
import { XupdiffError } from '../../base/error.js';
import type { SettleOptions } from '../../types/options.js';
import { checkCharacters } from '../../xml/characters.js';
import type { Dispute } from '../decide/dispute.js';
import type { Places } from '../decide/places.js';
import { TOP } from '../match/classes.js';
import { placeOf, selectedIn } from '../match/selected.js';
import { SIDE_NAMES, SIDES, type Side } from '../versions.js';
import { described } from './describe.js';

/** A side, or a third value. */
export type Ruling = Side | { readonly value: string };

/** Settles single conflicts: by the places that `oursAt` and `theirsAt` select, and else by asking `choose`. */
export class Rulings {
  /** By class, or by class and attribute name. */
  private readonly sides = new Map<string, Side>();
  /** A conflict may be printed more than once, and `choose` is asked only the first time. */
  private readonly chosen = new Map<string, Ruling | undefined>();

  constructor(
    private readonly places: Places,
    private readonly options: SettleOptions,
  ) {
    for (const side of SIDES) {
      for (const { place, tree, node } of selectedIn(
        places.classes,
        [options.oursAt, options.theirsAt][side] ?? [],
        options,
      )) {
        if ((this.sides.get(place) ?? side) !== side)
          throw new XupdiffError('BAD_OPTION', '`oursAt` and `theirsAt` both select this node', tree.place(node));
        this.sides.set(place, side);
      }
    }
  }

  rulingOn(dispute: Dispute): Ruling | undefined {
    const { choose } = this.options;
    const ruled = this.sideByPlace(dispute);
    if (ruled !== undefined || !choose) return ruled;
    const conflict = described(this.places, dispute);
    return entryOf(this.chosen, JSON.stringify([dispute.subjects, conflict]), () => {
      const answer: unknown = choose(conflict);
      const side = SIDES.find((each) => SIDE_NAMES[each] === answer);
      return side === undefined && answer ? thirdValue(answer, dispute, conflict.address) : side;
    });
  }

  /** The side ruled for the dispute's own node, or else for its nearest ancestor that has a ruling. */
  private sideByPlace({ subjects, attribute }: Dispute): Side | undefined {
    const [{ classes }, { sides }] = [this.places, this];
    if (sides.size === 0) return undefined;
    const spots = [placeOf(subjects[0], attribute), ...subjects.map((id) => placeOf(id))];
    for (let id = subjects[0]; id !== TOP; ) {
      id = classes.parentIn(id, classes.first(id)[0]);
      spots.push(placeOf(id));
    }
    return sides.get(spots.find((place) => sides.has(place)) ?? '');
  }
}

function thirdValue({ value }: { value?: unknown }, { markupOf }: Dispute, address: string): Ruling {
  const refuse = (reason: string): never => {
    throw new XupdiffError('BAD_OPTION', `\`choose\` ${reason}`);
  };
  if (typeof value !== 'string')
    return refuse("must return 'ours', 'theirs', { value } with a string, or nothing, and no promise");
  if (!markupOf)
    refuse(`gave a value for ${address}, which is no conflict between two values of an attribute or a whole text`);
  try {
    checkCharacters(value);
  } catch (error) {
    refuse(`gave a value for ${address} in which ${(error as Error).message}`);
  }
  return { value };
}
