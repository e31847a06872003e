import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { lazily } from '../../platform/optional.js';
import { isMixed } from '../../xml/tree/elements.js';
import { type Classes, TOP } from '../match/classes.js';
import { runAround } from '../match/join.js';
import { BASE, both, changer, OURS, opposite, SIDES, type Side, THEIRS, VERSIONS } from '../versions.js';
import type { Dispute } from './dispute.js';
import { type Ride, ridesOf } from './rides.js';

/**
 * Where each class goes. Most classes have one *home*, the parent that the three-way rule gives them. A *contested*
 * class instead has a place for each side, and goes to the place of the side that wins its dispute. Classes that must
 * be decided together, such as a record and its replacement, share one dispute.
 */
export class Places {
  readonly rides: readonly Ride[];
  private readonly ridesByRider = new Map<number, Ride>();
  private readonly ridesByTarget = new Map<number, Ride[]>();
  private readonly disputes = new Map<number, Dispute>();
  /** Maps a dispute to the earlier dispute that it was merged into. */
  private readonly absorbed = new Map<Dispute, Dispute>();
  /** The runs that are in a dispute already. Without this, each member would go through its whole run again. */
  private readonly tiedRuns = new WeakSet<readonly number[]>();
  /** The contested classes whose attributes and text are also taken from the winning side, rather than merged. */
  readonly unmerged = new Set<number>();

  constructor(readonly classes: Classes) {
    this.rides = ridesOf(classes);
    for (const ride of this.rides) {
      for (const rider of ride.riders) this.ridesByRider.set(rider, ride);
      entryOf(this.ridesByTarget, ride.target, () => []).push(ride);
    }
  }

  isRider(id: number): boolean {
    return this.ridesByRider.has(id);
  }

  ridesInto(id: number): readonly Ride[] {
    return this.ridesByTarget.get(id) ?? [];
  }

  /** The parent that a side gives a class, or `NONE`. */
  placeOn(id: number, side: Side): number {
    const ride = this.ridesByRider.get(id);
    return ride?.mover === side ? ride.target : this.classes.parentIn(id, side);
  }

  /**
   * The merged parent of a class; `NONE` if it is removed. A class removed only along with its parent keeps that
   * parent.
   */
  home(id: number): number {
    const { classes } = this;
    const keeper = SIDES.find((side) => classes.has(id, side));
    if (keeper === undefined) return NONE;
    if (classes.isNew(id)) return this.ridesByRider.get(id)?.target ?? classes.parentIn(id, keeper);
    if (classes.isShared(id)) return classes.parentIn(id, changer((version) => classes.parentIn(id, version)) ?? OURS);
    return classes.has(classes.parentIn(id, BASE), opposite(keeper)) ? NONE : classes.parentIn(id, keeper);
  }

  disputeOver(id: number): Dispute | undefined {
    let dispute = this.disputes.get(id);
    while (dispute && this.absorbed.has(dispute)) dispute = this.absorbed.get(dispute);
    return dispute;
  }

  /** Whether a contested class is within this one, in some version. Only for use once all is decided. */
  holdsDispute(id: number): boolean {
    return this.aboveDisputes().has(id);
  }

  private readonly aboveDisputes = lazily(() => {
    const found = new Set(this.disputes.keys());
    for (const id of found) {
      for (const version of id === TOP || id === NONE ? [] : VERSIONS) found.add(this.classes.parentIn(id, version));
    }
    return found;
  });

  /** The outermost classes that go if `winner` wins a dispute. Only for use once all is decided. */
  removedBy(dispute: Dispute, winner: Side): number[] {
    const contested = this.byDispute().get(dispute) ?? [];
    const loser = opposite(winner);
    const gone = new Set(contested.filter((id) => this.classes.has(id, loser) && !this.classes.has(id, winner)));
    const isLost = (id: number): boolean => gone.has(id) && !this.isRider(id);
    return [...gone].filter((id) => isLost(id) && !isLost(this.classes.parentIn(id, loser)));
  }

  private readonly byDispute = lazily(() => {
    const groups = new Map<Dispute | undefined, number[]>();
    for (const id of this.disputes.keys()) if (id !== NONE) entryOf(groups, this.disputeOver(id), () => []).push(id);
    return groups;
  });

  get contestedCount(): number {
    return this.disputes.size;
  }

  /** Contests some classes, and every class whose place depends on them. */
  contest(dispute: Dispute, ids = dispute.subjects): void {
    const tied = new Set(ids);
    const earlier = new Set<Dispute>();
    for (const id of tied) {
      const known = this.disputeOver(id);
      if (known) earlier.add(known);
      else for (const other of this.dependingOn(id)) tied.add(other);
    }
    const [leading = dispute, ...others] = earlier;
    for (const other of others) this.absorbed.set(other, leading);
    for (const id of tied) this.disputes.set(id, leading);
  }

  /** Like `contest`, but an element that both sides have takes its attributes and its text from the side that wins. */
  contestContent(dispute: Dispute, ids: readonly number[]): void {
    const { classes } = this;
    const shared = ids.filter((id) => classes.isShared(id));
    for (const id of shared) this.unmerged.add(id);
    // A child that is moved into the losing text must return to its old parent.
    const inText = shared.flatMap((id) =>
      SIDES.flatMap((side) => (isMixed(...classes.at(id, side)) ? classes.childrenIn(id, side) : [])),
    );
    const moved = inText.filter((id) => this.hasTwoPlaces(id) && this.placeOn(id, OURS) !== this.placeOn(id, THEIRS));
    this.contest(dispute, [...ids, ...moved]);
  }

  /** Every class that is an ancestor of this one in some outcome of the disputes. */
  ancestors(id: number): Set<number> {
    const parentsOf = (each: number): readonly number[] =>
      this.disputes.has(each) ? both((side) => this.placeOn(each, side)) : [this.home(each)];
    const found = new Set(parentsOf(id));
    for (const above of found)
      if (above !== NONE && above !== TOP) for (const next of parentsOf(above)) found.add(next);
    found.delete(NONE);
    return found;
  }

  private hasTwoPlaces(id: number): boolean {
    return this.placeOn(id, OURS) !== NONE && this.placeOn(id, THEIRS) !== NONE;
  }

  private *dependingOn(id: number): Generator<number> {
    const { classes } = this;
    for (const side of SIDES) {
      // An ancestor that the other side removed must come back if this side wins. A new one stands on its own.
      for (
        let above = this.placeOn(id, side);
        above !== NONE && !classes.isShared(above);
        above = classes.parentIn(above, side)
      ) {
        if (!classes.isNew(above)) yield above;
      }
      const successor = classes.successor(id, side);
      if (successor !== NONE && !classes.isShared(successor)) yield successor;
      if (!classes.has(id, side) || classes.isShared(id)) continue;
      // If a replacement is rejected, what it replaced must stay.
      if (classes.predecessor(id, side) !== NONE) yield classes.predecessor(id, side);
      const node = classes.member(id, side);
      const mate = classes.keys[side].mateOf(node);
      const run = classes.isNew(id) ? runAround(classes, side, node) : [];
      const companions = [...(mate === 0 ? [] : [mate]), ...(this.tiedRuns.has(run) ? [] : run)];
      this.tiedRuns.add(run);
      yield* companions.map((each) => classes.of(side, each)).filter((each) => !classes.isShared(each));
      yield* this.guestsIn(id, side);
    }
  }

  /**
   * Within a class that only `side` has: the descendants that the other side has elsewhere. They must survive if the
   * class goes.
   */
  private *guestsIn(id: number, side: Side): Generator<number> {
    for (const { riders } of this.ridesInto(id)) yield* riders;
    for (const child of this.classes.childrenIn(id, side)) {
      if (this.hasTwoPlaces(child)) yield child;
      else yield* this.guestsIn(child, side);
    }
  }
}
