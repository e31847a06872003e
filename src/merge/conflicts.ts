import { NONE } from '../diff/assignment.js';
import type { Conflict } from '../types/results.js';
import { readable } from '../xml/characters.js';
import { normalizeLineEnds } from '../xml/encoding/lines.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Both, both, type Side, type Versions } from './sides.js';

/** Collects conflicts, once each, in the order of the base. */
export class Conflicts {
  private readonly found = new Map<string, [number, Conflict]>();
  private readonly positions: Positions;
  private readonly sidePositions: Both<Positions>;

  constructor(private readonly versions: Versions) {
    this.positions = new Positions(versions.base);
    this.sidePositions = both((side) => new Positions(versions.trees[side]));
  }

  get list(): Conflict[] {
    return [...this.found.values()].sort(([a], [b]) => a - b).map(([, conflict]) => conflict);
  }

  /** `step` goes after the path of `b`, for an attribute or a declaration. */
  add(kind: Conflict['kind'], b: number, base: string | undefined, values: Both<string | undefined>, step = ''): void {
    const [old, ours, theirs] = [base, ...values].map((value) => (value === undefined ? null : readable(value)));
    const conflict = { kind, path: this.positions.path(b) + step, base: old, ours, theirs };
    this.found.set(JSON.stringify(conflict), [b, conflict]);
  }

  /** A conflict over a node of the base, with its versions for values. */
  overNode(kind: Conflict['kind'], b: number): void {
    const { base, trees, matches } = this.versions;
    this.add(
      kind,
      b,
      shown(base, b),
      both((side) => shown(trees[side], matches[side].newOf(b))),
    );
  }

  /** The values are the children of the base, by their positions there, in the order that each version has them. */
  overOrder(parent: number): void {
    const { base, matches } = this.versions;
    const children = base.children(parent).filter((child) => base.kinds[child] !== TEXT);
    const steps = (nodes: number[]): string => nodes.map((child) => this.positions.step(child)).join(' ');
    const orderOn = (side: Side): string => {
      const match = matches[side];
      return steps(
        children.filter((child) => match.keepsParent(child)).sort((a, b) => match.newOf(a) - match.newOf(b)),
      );
    };
    this.add('move', parent, steps(children), both(orderOn));
  }

  overPlace(kind: 'move' | 'cycle', b: number): void {
    const pathOn = (side: Side): string => this.sidePositions[side].path(this.versions.matches[side].newOf(b));
    this.add(kind, b, this.positions.path(b), both(pathOn));
  }
}

export function shown(tree: Tree, node: number): string | undefined {
  if (node === NONE) return undefined;
  return tree.kinds[node] === ELEMENT ? normalizeLineEnds(tree.markup(node)) : tree.value(node);
}
