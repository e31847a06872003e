import { entryOf } from '../../base/collections.js';
import { type Assignment, NONE } from '../../diff/assignment.js';
import type { Keys } from '../../diff/identity/keys.js';
import { type PathStep, type Speller, searchFor, xpathFor } from '../../diff/identity/step.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import type { Tree } from '../../xml/tree/tree.js';
import { search } from '../../xpath-eval/columns.js';
import { shortValuesOf, type Trait, traitsOf } from './traits.js';

/** Checking a `contains()` anchor reads every sibling of the same name, so in a longer list it would be quadratic. */
const MOST_FOR_PHRASES = 2000;

/** A way to find a node among its siblings by content rather than position: `dep[@id='jam']`. */
export interface Anchor extends PathStep, Trait {
  /** Set if `node` is a leader such as `<key>Zone</key>`, and the anchor means the element after it. */
  readonly isLeader?: boolean;
}

/**
 * Finds anchors. An anchor selects only its node in one version, and only that node's partner, or nothing, in the
 * other. So it stays valid while the patch is applied, and shows whether the patch has been applied already.
 */
export class Anchors {
  private readonly kept = new Map<number, Anchor | undefined>();
  private readonly positions = new Map<Tree, Positions>();

  constructor(
    private readonly assignment: Assignment,
    private readonly allows: (trait: Trait) => boolean = () => true,
  ) {}

  /** An anchor for a node that stays. */
  ofKept(x: number): Anchor | undefined {
    const { assignment } = this;
    return entryOf(this.kept, x, () => this.find(assignment.oldKeys, x, assignment.newKeys, assignment.newOf(x)));
  }

  /** An anchor for an old node that selects nothing in the new version. */
  ofOld(x: number): Anchor | undefined {
    return this.find(this.assignment.oldKeys, x, this.assignment.newKeys, NONE);
  }

  ofNew(y: number): Anchor | undefined {
    return this.find(this.assignment.newKeys, y, this.assignment.oldKeys, NONE);
  }

  /**
   * For an old element without an anchor: a step that selects it along with its like, and how many of those the new
   * version has, if that is fewer.
   */
  likesOf(x: number): { anchor: Anchor; remaining: number } | undefined {
    const { assignment } = this;
    const { before, after } = assignment;
    const parent = before.parents[x];
    if (before.kinds[x] !== ELEMENT) return undefined;
    for (const trait of [...shortValuesOf(assignment.oldKeys, x), { clues: [] }]) {
      const anchor = { ...trait, tree: before, node: x };
      const step = searchFor(anchor, 'child');
      const remaining = search(after, assignment.newOf(parent), step).length;
      if (remaining < search(before, parent, step).length) return { anchor, remaining };
    }
    return undefined;
  }

  /** Whether an anchor, searched across the whole document, finds one node in the old version and none in the new. */
  vanishes(anchor: Anchor): boolean {
    const { before, after } = this.assignment;
    const everywhere = searchFor(anchor, 'descendant');
    return search(after, 0, everywhere).length === 0 && search(before, 0, everywhere).length === 1;
  }

  private find(keys: Keys, node: number, otherKeys: Keys, partner: number): Anchor | undefined {
    const { assignment } = this;
    const { tree } = keys;
    const leader = keys.leaderOf(node);
    if (leader !== 0 && leader !== node) {
      const anchor = this.find(keys, leader, otherKeys, partner === NONE ? NONE : otherKeys.leaderOf(partner));
      return anchor && { ...anchor, isLeader: true };
    }
    const parent = tree.parents[node];
    const otherParent = keys === assignment.oldKeys ? assignment.newOf(parent) : assignment.oldOf(parent);
    for (const trait of traitsOf(keys, node, keys === assignment.newKeys)) {
      const anchor = { ...trait, tree, node };
      if (!this.allows(trait) || !this.isWorthTrying(anchor)) continue;
      const step = searchFor(anchor, 'child');
      if (search(tree, parent, step).length !== 1) continue;
      const others = search(otherKeys.tree, otherParent, step);
      if (partner === NONE ? others.length === 0 : others.length === 1 && others[0] === partner) return anchor;
    }
    return undefined;
  }

  private isWorthTrying({ tree, node, clues }: Anchor): boolean {
    const positions = this.positions.get(tree) ?? new Positions(tree);
    this.positions.set(tree, positions);
    if (clues.length === 0) return positions.isAlone(node);
    const last = tree.childBefore(tree.parents[node], tree.subtreeEnds[tree.parents[node]]);
    return clues[0].kind === 'equals' || positions.ofAny(last) <= MOST_FOR_PHRASES;
  }
}

/** An anchor as XPath, from the parent. */
export function stepFor(anchor: Anchor, spell: Speller): string {
  return xpathFor(anchor, spell) + (anchor.isLeader ? '/following-sibling::*[1]' : '');
}
