import { NONE } from '../diff/assignment.js';
import { childElements } from '../diff/identity/fields.js';
import { ELEMENT, TEXT, UNORDERED } from '../xml/tree/columns.js';
import type { Conflicts } from './conflicts.js';
import type { Passengers } from './passengers.js';
import { shapeOf } from './shape.js';
import { both, OURS, opposite, SIDES, type Side, THEIRS, type Versions } from './sides.js';
import { sameButForWrapping, sameHeadButForWrapping } from './text/wrapping.js';

/** Where a node of the base goes: it stays, goes where one side or both have put it, or is gone. */
export type Placement = 'base' | Side | 'both' | 'gone';

/** Decides the place of each node of the base, other than text. */
export class Places {
  private readonly decided = new Map<number, Placement>();
  private readonly disordered = new Set<number>();
  /** By side: for a child, the nearest sibling before it that stays on both sides. */
  private readonly anchors = both(() => new Map<number, number>());

  constructor(
    private readonly versions: Versions,
    private readonly passengers: Passengers,
    private readonly conflicts: Conflicts,
  ) {}

  of(b: number): Placement {
    const { matches } = this.versions;
    if (matches[OURS].stays(b) && matches[THEIRS].stays(b)) return 'base';
    const place = this.decided.get(b) ?? this.decide(b);
    this.decided.set(b, place);
    return place;
  }

  /**
   * Takes back the losing side's moves that led nowhere: into a cycle, or into something that lost a conflict.
   * Returns whether there were any, in which case the result must be built again.
   */
  recallStrays(placed: ReadonlySet<number>): boolean {
    const { matches } = this.versions;
    const { conflicts } = this;
    const strays = [...this.decided]
      .filter(([b, place]) => place === opposite(conflicts.winnerAt(b)) && (!placed.has(b) || this.disordered.has(b)))
      .map(([b]) => b);
    const recalled = strays.filter((b) => matches[conflicts.winnerAt(b)].newOf(b) !== NONE);
    for (const b of recalled) if (this.isInsideItself(b)) this.conflicts.overPlace('cycle', b);
    for (const b of recalled) this.decided.set(b, this.placeOn(conflicts.winnerAt(b), b));
    return recalled.length > 0;
  }

  /**
   * Each side's reordering must show in the merged order of some children. If the two cannot both, it is a conflict,
   * and the losing side's moves among them are taken back.
   */
  checkOrder(children: readonly number[]): void {
    const { base, matches } = this.versions;
    const ranks = new Map(children.map((b, rank) => [b, rank]));
    for (const match of matches) {
      const order = children.filter((b) => match.keepsParent(b)).sort((a, b) => match.newOf(a) - match.newOf(b));
      const lost = order.find(
        (b, at) => at > 0 && order[at - 1] > b && Number(ranks.get(order[at - 1])) > Number(ranks.get(b)),
      );
      if (lost === undefined || match.before.has(base.parents[lost], UNORDERED)) continue;
      this.conflicts.overOrder(base.parents[lost]);
      for (const b of children) this.disordered.add(b);
    }
  }

  /** Decides every move, also those whose old and new places both vanish from the result. */
  decideMoves(): void {
    const { base, matches } = this.versions;
    for (const match of matches) {
      for (let b = 1; b < base.count; b = match.isIdentical(b) ? base.subtreeEnds[b] : b + 1) {
        if (base.kinds[b] === ELEMENT && match.newOf(b) !== NONE && !match.stays(b)) this.of(b);
      }
    }
  }

  private decide(b: number): Placement {
    const places = both((side) => this.placeOn(side, b));
    const remover = SIDES.find((side) => places[side] === 'gone');
    if (remover !== undefined) return this.decideRemoval(b, remover, places[opposite(remover)]);
    if (places[OURS] === 'base' || places[THEIRS] === 'base') return places[OURS] === 'base' ? THEIRS : OURS;
    if (this.destination(OURS, b) === this.destination(THEIRS, b)) return 'both';
    return this.conflicts.overPlace('move', b);
  }

  private decideRemoval(b: number, remover: Side, other: Placement): Placement {
    const { base, matches } = this.versions;
    if (other === 'gone') return 'gone';
    // Below a removed element, a node shares that one's fate.
    if (other === 'base' && matches[remover].newOf(base.parents[b]) === NONE) return 'base';
    const isEdited = this.isRecordEdited(b, opposite(remover));
    if (other === 'base' && !isEdited) return 'gone';
    if (other === 'base' && this.isVacantSlot(b, opposite(remover))) return other;
    this.conflicts.hasTwoReadings ||= isEdited && matches[remover].oldKeys.hash(b) !== 0;
    return this.conflicts.overNode('removal', b) === remover ? 'gone' : other;
  }

  /**
   * Whether an element that a side fills with records was wholly empty, and one of several of its name. Nothing says
   * that the full one is that one, and to keep it brings back nothing that the other side removes.
   */
  private isVacantSlot(b: number, side: Side): boolean {
    const { base, trees, matches } = this.versions;
    const { oldKeys } = matches[side];
    if (base.kinds[b] !== ELEMENT || base.size(b) > 1 || oldKeys.leaderOf(b) !== 0) return false;
    const isNamesake = (sibling: number): boolean => sibling !== b && base.name(sibling).label === base.name(b).label;
    const isFilled = childElements(trees[side], matches[side].newOf(b), 1).length > 0;
    return isFilled && base.children(base.parents[b]).some(isNamesake);
  }

  /** A leader and the child that it names go or stay together. */
  private isRecordEdited(b: number, side: Side): boolean {
    const match = this.versions.matches[side];
    const mate = match.oldKeys.mateOf(b);
    const isMateRemoved = mate !== 0 && this.versions.matches[opposite(side)].newOf(mate) === NONE;
    return this.isEdited(b, side) || (isMateRemoved && (!match.stays(mate) || this.isEdited(mate, side)));
  }

  private placeOn(side: Side, b: number): Placement {
    const match = this.versions.matches[side];
    if (match.newOf(b) === NONE) return 'gone';
    return match.stays(b) ? 'base' : side;
  }

  /** Whether a side changes more than layout in a subtree, apart from what the other side moves out of it. */
  isEdited(b: number, side: Side): boolean {
    const { base, trees, matches } = this.versions;
    const [match, tree] = [matches[side], trees[side]];
    const node = match.newOf(b);
    if (match.isIdentical(b)) return false;
    if (base.kinds[b] !== ELEMENT) return !sameButForWrapping(base, b, tree, node);
    // A namespace that changes further up is no edit here.
    if (!sameHeadButForWrapping(base, b, tree, node) && base.startTag(b) !== tree.startTag(node)) return true;
    const isArrival = (child: number): boolean =>
      !tree.isBlank(child) && !match.stays(match.oldOf(child)) && !this.passengers.has(side, child);
    if (tree.children(node).some(isArrival)) return true;
    const other = matches[opposite(side)];
    return base.children(b).some((child) => {
      const rescued = base.kinds[child] !== TEXT && other.newOf(child) !== NONE && !other.keepsParent(child);
      if (rescued || (base.isBlank(child) && (match.newOf(child) === NONE || tree.isBlank(match.newOf(child)))))
        return false;
      return !match.stays(child) || this.isEdited(child, side);
    });
  }

  /** The same string for two moves to the same place. */
  private destination(side: Side, b: number): string {
    const { trees, matches } = this.versions;
    const node = matches[side].newOf(b);
    const parent = trees[side].parents[node];
    const old = matches[side].oldOf(parent);
    if (old === NONE) return shapeOf(matches[side], parent);
    return matches[side].before.has(old, UNORDERED) ? `${old}` : `${old} after ${this.anchorOf(side, node)}`;
  }

  private anchorOf(side: Side, node: number): number | undefined {
    const { trees, matches } = this.versions;
    const anchors = this.anchors[side];
    let anchor = 0;
    for (const child of anchors.has(node) ? [] : trees[side].children(trees[side].parents[node])) {
      anchors.set(child, anchor);
      const b = matches[side].oldOf(child);
      if (trees[side].kinds[child] !== TEXT && matches.every((match) => match.stays(b))) anchor = b;
    }
    return anchors.get(node);
  }

  private isInsideItself(start: number): boolean {
    const seen = new Set<number>();
    let b = start;
    for (; b !== 0 && !seen.has(b); b = this.containerOf(b)) seen.add(b);
    return b === start;
  }

  /** The nearest node of the base around this one in the result. */
  private containerOf(b: number): number {
    const { base, trees, matches } = this.versions;
    const place = this.of(b);
    if (place === 'base' || place === 'gone') return base.parents[b];
    const side = place === 'both' ? OURS : place;
    let above = trees[side].parents[matches[side].newOf(b)];
    while (matches[side].oldOf(above) === NONE) above = trees[side].parents[above];
    return matches[side].oldOf(above);
  }
}
