import { ATTRIBUTE, ELEMENT } from '../../xml/columns.js';
import { kindTest } from '../../xml/node-test.js';
import { Positions } from '../../xml/positions.js';
import type { Tree } from '../../xml/tree.js';
import type { Prefixes } from './prefixes.js';

/** Writes the paths of old nodes, from the nearest node above that a variable holds. */
export class Selects {
  readonly positions: Positions;
  private readonly held = new Map<number, string>();

  constructor(
    private readonly tree: Tree,
    private readonly prefixes: Prefixes,
  ) {
    this.positions = new Positions(tree);
  }

  hold(node: number, select: string): void {
    this.held.set(node, select);
  }

  path(node: number): string {
    return this.prefix(node) || '/';
  }

  /** Siblings from `first` to `last`, as a union or a range, whichever is shorter. */
  range(first: number, last: number): string {
    const { tree, positions } = this;
    if (first === last) return this.path(first);
    const [from, to] = [positions.ofAny(first), positions.ofAny(last)];
    const range = `${this.prefix(tree.parents[first])}/node()[position()>=${from} and position()<=${to}]`;
    let union = this.path(first);
    for (let node = tree.ends[first]; node <= last && union.length < range.length; node = tree.ends[node]) {
      union += `|${this.path(node)}`;
    }
    return union.length < range.length ? union : range;
  }

  step(node: number): string {
    const { tree } = this;
    const kind = tree.kind(node);
    if (kind === ATTRIBUTE) return `@${this.prefixes.inSelect(tree.name(node))}`;
    return `${kind === ELEMENT ? this.prefixes.inSelect(tree.name(node)) : kindTest(kind)}[${this.positions.of(node)}]`;
  }

  private prefix(node: number): string {
    return node === 0 ? '' : (this.held.get(node) ?? `${this.prefix(this.tree.parents[node])}/${this.step(node)}`);
  }
}
