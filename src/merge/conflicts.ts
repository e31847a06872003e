import { NONE } from '../diff/assignment.js';
import type { Conflict } from '../types/results.js';
import { readable } from '../xml/characters.js';
import { normalizeLineEnds } from '../xml/encoding/lines.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Rulings, Spot } from './rulings.js';
import { type Both, both, OURS, SIDE_NAMES, type Side, type Versions } from './sides.js';

/** Collects conflicts, once each and in the order of the base. Whoever reports one is told which side to take. */
export class Conflicts {
  /** The side that wins where the user has named none. The merge runs once with each. */
  winner: Side = OURS;
  /** Whether a conflict is over which record is which. The lines would take one reading without knowing of the other. */
  hasTwoReadings = false;
  private readonly found = new Map<string, [number, Conflict]>();
  private readonly positions: Positions;
  private readonly sidePositions: Both<Positions>;

  constructor(
    private readonly versions: Versions,
    private readonly rulings: Rulings,
  ) {
    this.positions = new Positions(versions.base);
    this.sidePositions = both((side) => new Positions(versions.trees[side]));
  }

  get list(): Conflict[] {
    return [...this.found.values()].sort(([a], [b]) => a - b).map(([, conflict]) => conflict);
  }

  winnerAt(b: number): Side {
    return this.rulings.sideAt({ b }) ?? this.winner;
  }

  add(kind: Conflict['kind'], spot: Spot, base: string | undefined, values: Both<string | undefined>): Side {
    const [old, ours, theirs] = [base, ...values].map((value) => (value === undefined ? null : readable(value)));
    const path = this.positions.path(spot.b) + (spot.attribute === undefined ? '' : `/@${spot.attribute}`);
    const ruled = this.rulings.sideAt(spot);
    const conflict = {
      kind,
      path,
      base: old,
      ours,
      theirs,
      ...(ruled !== undefined && { settled: SIDE_NAMES[ruled] }),
    };
    this.found.set(JSON.stringify(conflict), [spot.b, conflict]);
    return ruled ?? this.winner;
  }

  /** A conflict over a node of the base, with its versions for values. */
  overNode(kind: Conflict['kind'], b: number): Side {
    const { base, trees, matches } = this.versions;
    return this.add(
      kind,
      { b },
      shown(base, b),
      both((side) => shown(trees[side], matches[side].newOf(b))),
    );
  }

  /** The values are the children of the base, by their positions there, in the order that each version has them. */
  overOrder(parent: number): Side {
    const { base, matches } = this.versions;
    const children = base.children(parent).filter((child) => base.kinds[child] !== TEXT);
    const steps = (nodes: number[]): string => nodes.map((child) => this.positions.step(child)).join(' ');
    const orderOn = (side: Side): string => {
      const match = matches[side];
      return steps(
        children.filter((child) => match.keepsParent(child)).sort((a, b) => match.newOf(a) - match.newOf(b)),
      );
    };
    return this.add('move', { b: parent }, steps(children), both(orderOn));
  }

  overPlace(kind: 'move' | 'cycle', b: number): Side {
    return this.add(
      kind,
      { b },
      this.positions.path(b),
      both((side) => this.pathOn(side, this.versions.matches[side].newOf(b))),
    );
  }

  pathOn(side: Side, node: number): string {
    return this.sidePositions[side].path(node);
  }
}

export function shown(tree: Tree, node: number): string | undefined {
  if (node === NONE) return undefined;
  return tree.kinds[node] === ELEMENT ? normalizeLineEnds(tree.markup(node)) : tree.value(node);
}
