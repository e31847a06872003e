import type { Assignment } from '../../diff/assignment.js';
import { Sureness } from '../../diff/sureness.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { sameSubtree } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';

// An anchored patch sees an element's children as *items* (all nodes but text), with a *slot* for text before and after
// each item.

/** A pair that is only a guess is written as a replacement, unless it is longer than this. */
const WORTH_EDITING = 300;

/** Siblings, from `start` to before `end`. */
export interface SiblingRange {
  readonly start: number;
  readonly end: number;
}

/** The old and the new nodes between two consecutive kept items. */
export interface Gap {
  readonly old: SiblingRange;
  readonly new: SiblingRange;
}

/** The children of two partners: the items that are kept, and the gap before each of them and after the last. */
export interface Rows {
  readonly kept: readonly number[];
  readonly gaps: readonly Gap[];
}

export class Comparer {
  private readonly sureness: Sureness;

  constructor(private readonly assignment: Assignment) {
    this.sureness = new Sureness(assignment);
  }

  rowsOf(x: number): Rows {
    const { assignment } = this;
    const { before, after } = assignment;
    const y = assignment.newOf(x);
    const kept = before.children(x).filter((child) => this.isKept(child));
    const spanIn = (tree: Tree, parent: number, left?: number, right?: number): SiblingRange => ({
      start: left === undefined ? tree.firstChild(parent) : tree.subtreeEnds[left],
      end: right ?? tree.subtreeEnds[parent],
    });
    const partners = kept.map((child) => assignment.newOf(child));
    const gaps = Array.from({ length: kept.length + 1 }, (_, at) => ({
      old: spanIn(before, x, kept[at - 1], kept[at]),
      new: spanIn(after, y, partners[at - 1], partners[at]),
    }));
    return { kept, gaps };
  }

  isSame(x: number): boolean {
    const { assignment } = this;
    const { before, after } = assignment;
    const y = assignment.newOf(x);
    return assignment.isIdentical(x) || (before.hashes[x] === after.hashes[y] && sameSubtree(before, x, after, y));
  }

  isSameGap(gap: Gap): boolean {
    const { before, after } = this.assignment;
    const size = gap.old.end - gap.old.start;
    if (size !== gap.new.end - gap.new.start) return false;
    return size === 0 || (size === 1 && sameSubtree(before, gap.old.start, after, gap.new.start));
  }

  isSure(x: number): boolean {
    return this.sureness.isSure(x);
  }

  private isKept(x: number): boolean {
    const { before } = this.assignment;
    if (before.kinds[x] === TEXT || !this.assignment.stays(x)) return false;
    return this.isSame(x) || (before.kinds[x] === ELEMENT && (before.length(x) > WORTH_EDITING || this.isSure(x)));
  }
}
