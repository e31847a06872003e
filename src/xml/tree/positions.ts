import { kindTest } from '../edit/node-test.js';
import { ATTRIBUTE, ELEMENT } from './columns.js';
import type { Tree } from './tree.js';

/** Where nodes stand among their siblings. A parent's children are counted once, when one of them is asked about. */
export class Positions {
  private readonly amongAll: Int32Array;
  private readonly amongLike: Int32Array;
  private readonly alone: Uint8Array;

  constructor(readonly tree: Tree) {
    this.amongAll = new Int32Array(tree.count);
    this.amongLike = new Int32Array(tree.count);
    this.alone = new Uint8Array(tree.count);
  }

  /** The n of `node()[n]`. */
  ofAny(node: number): number {
    this.count(node);
    return this.amongAll[node];
  }

  /** The n of `name[n]`, `text()[n]`, `comment()[n]` or `processing-instruction()[n]`. */
  of(node: number): number {
    this.count(node);
    return this.amongLike[node];
  }

  /** Whether no sibling has the same name or, for other kinds than elements, the same kind. */
  isAlone(node: number): boolean {
    this.count(node);
    return this.alone[node] === 1;
  }

  /** The last step of a node's path, with the prefix that the file uses. */
  step(node: number): string {
    const { tree } = this;
    if (tree.kinds[node] === ATTRIBUTE) return `@${tree.name(node).qname}`;
    return `${tree.kinds[node] === ELEMENT ? tree.name(node).qname : kindTest(tree.kind(node))}[${this.of(node)}]`;
  }

  path(node: number): string {
    let path = '';
    for (let at = node; at !== 0; at = this.tree.parents[at]) path = `/${this.step(at)}${path}`;
    return path || '/';
  }

  private count(node: number): void {
    if (this.amongAll[node] !== 0) return;
    const { tree, amongAll, amongLike } = this;
    const { kinds, names, tags, subtreeEnds } = tree;
    const parent = tree.parents[node];
    /** The last child so far of each element name, and of each other kind of node. */
    const lasts = new Map<string | number, number>();
    let position = 0;
    for (let child = tree.firstChild(parent); child < subtreeEnds[parent]; child = subtreeEnds[child]) {
      const sort = kinds[child] === ELEMENT ? names[tags[child]].expanded : kinds[child];
      amongAll[child] = ++position;
      amongLike[child] = amongLike[lasts.get(sort) ?? 0] + 1;
      lasts.set(sort, child);
    }
    for (const last of lasts.values()) if (amongLike[last] === 1) this.alone[last] = 1;
  }
}
