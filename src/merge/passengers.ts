import { NONE } from '../diff/assignment.js';
import { isMixed } from '../diff/walk.js';
import { ELEMENT, TEXT, UNORDERED } from '../xml/tree/columns.js';
import type { Conflicts } from './conflicts.js';
import { shapeOf } from './shape.js';
import { type Added, both, opposite, SIDES, type Side, type Versions } from './sides.js';

/** New siblings in a row, between two children of the base; `NONE` stands for an end of the list. */
interface Run {
  readonly previous: number;
  readonly next: number;
  readonly nodes: number[];
}

/**
 * A *passenger* is a new node that one side puts between two siblings which the other side moves together, as by
 * wrapping them. It travels with them. At an end of a list that moves whole, it could be meant for either place, and
 * that is a conflict.
 */
export class Passengers {
  /** By the node of the base that they go after, and before. */
  private readonly following = new Map<number, Added[]>();
  private readonly preceding = new Map<number, Added[]>();
  private readonly taken = both(() => new Set<number>());

  constructor(
    private readonly versions: Versions,
    private readonly conflicts: Conflicts,
  ) {
    const { base, trees, matches } = versions;
    for (const side of SIDES) {
      for (const parent of this.parentsOfMoves(opposite(side))) {
        const node = matches[side].newOf(parent);
        if (node === NONE || matches[side].isIdentical(parent) || isMixed(base, parent) || isMixed(trees[side], node))
          continue;
        for (const run of this.runsIn(side, node)) this.board(side, parent, run);
      }
    }
  }

  has(side: Side, node: number): boolean {
    return this.taken[side].has(node);
  }

  after(b: number): readonly Added[] {
    return this.following.get(b) ?? [];
  }

  before(b: number): readonly Added[] {
    return this.preceding.get(b) ?? [];
  }

  private parentsOfMoves(mover: Side): Set<number> {
    const { base, matches } = this.versions;
    const parents = new Set<number>();
    for (let b = 1; b < base.count; b = matches[mover].isIdentical(b) ? base.subtreeEnds[b] : b + 1) {
      if (base.kinds[b] === ELEMENT && base.parents[b] !== 0 && this.isMoved(mover, b)) parents.add(base.parents[b]);
    }
    return parents;
  }

  private isMoved(mover: Side, b: number): boolean {
    const match = this.versions.matches[mover];
    if (b === NONE || match.newOf(b) === NONE) return false;
    return match.before.has(match.before.parents[b], UNORDERED) ? !match.keepsParent(b) : !match.stays(b);
  }

  private runsIn(side: Side, parent: number): Run[] {
    const [tree, match] = [this.versions.trees[side], this.versions.matches[side]];
    const runs: Run[] = [];
    let previous = NONE;
    let nodes: number[] = [];
    for (const child of tree.children(parent).filter((each) => tree.kinds[each] !== TEXT)) {
      const b = match.oldOf(child);
      if (b === NONE) nodes.push(child);
      // What the mover has removed is no neighbour to go by.
      if (!match.stays(b) || this.versions.matches[opposite(side)].newOf(b) === NONE) continue;
      if (nodes.length > 0) runs.push({ previous, next: b, nodes });
      previous = b;
      nodes = [];
    }
    return nodes.length > 0 ? [...runs, { previous, next: NONE, nodes }] : runs;
  }

  private board(side: Side, parent: number, { previous, next, nodes }: Run): void {
    const { matches } = this.versions;
    const mover = opposite(side);
    const between =
      this.isMoved(mover, previous) && this.isMoved(mover, next) ? this.addedBetween(mover, previous, next) : undefined;
    const neighbour = previous === NONE ? next : previous;
    const isAtEnd = (previous === NONE) !== (next === NONE);
    if (!between && !(isAtEnd && this.movesWhole(mover, parent))) return;
    const shapes = new Set(between?.map((node) => shapeOf(matches[mover], node)));
    const riding = nodes.filter((node) => !shapes.has(shapeOf(matches[side], node)));
    if (!between && this.conflictOver(side, parent, neighbour, nodes[0]) === side) return;
    for (const node of nodes) this.taken[side].add(node);
    (previous === NONE ? this.preceding : this.following).set(
      neighbour,
      riding.map((node) => ({ side, node })),
    );
  }

  /** What the mover has put between two nodes, if they are still neighbours but for that. */
  private addedBetween(mover: Side, previous: number, next: number): number[] | undefined {
    const [tree, match] = [this.versions.trees[mover], this.versions.matches[mover]];
    const [first, last] = [match.newOf(previous), match.newOf(next)];
    if (tree.parents[first] !== tree.parents[last] || first > last) return undefined;
    const added: number[] = [];
    for (let node = tree.subtreeEnds[first]; node < last; node = tree.subtreeEnds[node]) {
      if (tree.kinds[node] === TEXT) continue;
      if (match.oldOf(node) !== NONE) return undefined;
      added.push(node);
    }
    return added;
  }

  /** Whether several children, and all that are left, have gone to one other parent. */
  private movesWhole(mover: Side, parent: number): boolean {
    const { base, trees, matches } = this.versions;
    const match = matches[mover];
    const left = base.children(parent).filter((child) => base.kinds[child] === ELEMENT && match.newOf(child) !== NONE);
    const homes = new Set(left.map((child) => trees[mover].parents[match.newOf(child)]));
    return left.length > 1 && homes.size === 1 && !homes.has(match.newOf(parent));
  }

  private conflictOver(side: Side, parent: number, neighbour: number, node: number): Side {
    const { trees, matches } = this.versions;
    const mover = opposite(side);
    const home = matches[mover].newOf(neighbour) === NONE ? 0 : trees[mover].parents[matches[mover].newOf(neighbour)];
    if (home === 0) return side;
    const paths = both((each) => this.conflicts.pathOn(each, each === side ? node : home));
    return this.conflicts.add('move', { b: parent }, undefined, paths);
  }
}
