import type { Assignment } from '../../diff/assignment.js';
import { testFor } from '../../diff/identity/step.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Prefixes } from './prefixes.js';

/** Writes the paths of old nodes, each starting from the nearest ancestor that is bound to a variable. */
export class Selects {
  readonly positions: Positions;
  private readonly newPositions: Positions;
  private readonly tree: Tree;
  /** By node: the select of its variable, and the index of the first instruction that can use it. */
  private readonly held = new Map<number, { select: string; since: number }>();

  constructor(
    private readonly assignment: Assignment,
    private readonly prefixes: Prefixes,
  ) {
    this.tree = assignment.before;
    this.positions = new Positions(assignment.before);
    this.newPositions = new Positions(assignment.after);
  }

  hold(node: number, select: string, since: number): void {
    this.held.set(node, { select, since });
  }

  /** The path of a node that is being edited, for the instruction with the index `at`; by default, the next. */
  path(node: number, at = Number.POSITIVE_INFINITY): string {
    return this.prefix(node, at) || '/';
  }

  /** Siblings from `first` to `last`, as a union or a range, whichever is shorter. */
  range(first: number, last: number): string {
    const { tree, positions } = this;
    const parent = this.prefix(tree.parents[first], Number.POSITIVE_INFINITY);
    // The replacements may already be inserted beside these nodes, so every step needs a position.
    const pathOf = (node: number): string => this.held.get(node)?.select ?? `${parent}/${this.positionalStep(node)}`;
    let union = pathOf(first);
    if (first === last) return union;
    const range = `${parent}/node()[position()>=${positions.ofAny(first)} and position()<=${positions.ofAny(last)}]`;
    for (
      let node = tree.subtreeEnds[first];
      node <= last && union.length < range.length;
      node = tree.subtreeEnds[node]
    ) {
      union += `|${pathOf(node)}`;
    }
    return union.length < range.length ? union : range;
  }

  /** An element's step has no position if no sibling has its name, both before and after the script. */
  step(node: number): string {
    const { tree, assignment } = this;
    if (tree.kinds[node] !== ELEMENT || !assignment.stays(node)) return this.positionalStep(node);
    if (tree.parents[node] === 0 && !tree.isFragment && !assignment.after.isFragment) return '*';
    const partner = assignment.newOf(node);
    const alone =
      this.positions.isAlone(node) && assignment.sameLabel(node, partner) && this.newPositions.isAlone(partner);
    return alone ? this.prefixes.inSelect(tree.name(node)) : this.positionalStep(node);
  }

  private positionalStep(node: number): string {
    const test = testFor(this.tree, node, (name) => this.prefixes.inSelect(name));
    return this.tree.kinds[node] === ATTRIBUTE ? test : `${test}[${this.positions.of(node)}]`;
  }

  private prefix(node: number, at: number): string {
    if (node === 0) return '';
    const held = this.held.get(node);
    return held && held.since <= at ? held.select : `${this.prefix(this.tree.parents[node], at)}/${this.step(node)}`;
  }
}
