import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { sameSubtree } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Assignment } from '../assignment.js';
import { areAlike } from '../sequence/similarity.js';
import { type Pair, UniqueHashes } from '../sequence/unique-pairs.js';
import type { Pinner } from './pin.js';
import { pinByIds } from './pin-keys.js';

/** A subtree of fewer bytes may well be equal to one elsewhere by chance, so it is evidence but no proof of a move. */
export const DISTINCTIVE_LENGTH = 60;

/** Siblings with this many bytes in common are paired at once. The search would look only at their first words. */
const DECISIVE_LENGTH = 1000;

/**
 * Step 1, across parents. A free node whose content is unique in each version has a *hint*: its twin in the new
 * version. A hint also suggests a partner for the parent. If `<isbn>123</isbn>` is found in another `<book>`, the two
 * books are probably the same one.
 */
export class Hints {
  /** By old node: the new node that its content suggests as its partner, and how many bytes of content support that. */
  private readonly hints: Int32Array;
  private readonly support: Int32Array;
  /** The old nodes that have a hint. */
  private readonly hinted: number[];

  constructor(private readonly assignment: Assignment) {
    const { before, after } = assignment;
    this.hints = new Int32Array(before.count);
    this.support = new Int32Array(before.count);
    const olds = assignment.allFreeOld();
    const news = assignment.allFreeNew();
    const table = new UniqueHashes();
    table.reset(olds.length);
    for (let at = 0; at < olds.length; at++) table.addOld(before.hashes[olds[at]], olds[at]);
    for (let at = 0; at < news.length; at++) table.addNew(after.hashes[news[at]], news[at]);
    for (let at = olds.length - 1; at >= 0; at--) this.vote(olds[at], table.onlyNew(before.hashes[olds[at]]));
    this.hinted = olds.filter((x) => this.hints[x] !== 0);
  }

  /** Pairs the subtrees that moved, whole or with edits. */
  follow(pinner: Pinner): void {
    const { assignment } = this;
    const { before, after } = assignment;
    this.followKeys(pinner);
    for (const x of this.hinted.filter((node) => before.kinds[node] !== ATTRIBUTE)) {
      const y = this.hints[x];
      if (!assignment.bothFree(x, y)) continue;
      const siblings = assignment.areSiblings(x, y);
      if (before.hashes[x] === after.hashes[y]) {
        if (siblings || (before.length(x) >= DISTINCTIVE_LENGTH && !isIncidental(assignment, x, y)))
          assignment.pinIdentical(x, y);
      } else if (this.isSameElement(x, y, siblings)) {
        assignment.pair(x, y);
        pinner.descend(x);
      }
    }
    const free = this.followKeys(pinner).filter(
      ([x, y]) => !assignment.areSiblings(x, y) && assignment.oldKeys.shapeOf(x).step !== 'position',
    );
    const olds = [...new Set(free.map(([x]) => x))].sort((a, b) => a - b);
    for (const x of pinByIds(assignment, { olds, news: [...new Set(free.map(([, y]) => y))] })) pinner.descend(x);
  }

  /** Pairs the records that are wrapped or unwrapped and keep their key. Returns the other pairs that share a field. */
  private followKeys(pinner: Pinner): Pair[] {
    const { assignment } = this;
    const sharing = this.sharingFields();
    for (const [x, y] of sharing) {
      const fits = assignment.bothFree(x, y) && !assignment.areSiblings(x, y) && assignment.isRewrapped(x, y);
      if (!fits || !assignment.sameLabel(x, y) || assignment.compareKeys(x, y) !== 'same') continue;
      if (!assignment.pinIdentical(x, y)) assignment.pair(x, y);
      pinner.descend(x);
    }
    return sharing.filter(([x, y]) => assignment.bothFree(x, y));
  }

  /** The pairs of free elements that have a field value in common. No other pair can share a key. */
  private sharingFields(): Pair[] {
    const { assignment, hints } = this;
    const { before, after } = assignment;
    const { hinted } = this;
    const pairs: Pair[] = [];
    for (let at = 0; at < hinted.length; at++) {
      if (before.kinds[hinted[at]] === ELEMENT) continue;
      const x = recordOf(before, hinted[at]);
      const y = recordOf(after, hints[hinted[at]]);
      if (assignment.bothFree(x, y)) pairs.push([x, y]);
    }
    return pairs;
  }

  /** Pairs the small elements that moved and have found no better partner since. */
  followRest(): void {
    const { assignment, hints } = this;
    for (const x of this.hinted.filter((node) => assignment.before.kinds[node] === ELEMENT)) {
      if (!isIncidental(assignment, x, hints[x]) && assignment.pinIdentical(x, hints[x])) assignment.markReordered(x);
    }
  }

  private isSameElement(x: number, y: number, siblings: boolean): boolean {
    const { assignment } = this;
    const { before, after } = assignment;
    if (after.kinds[y] !== ELEMENT || !assignment.mayPair(x, y) || isIncidental(assignment, x, y)) return false;
    // Siblings of one name are left to the search, which weighs them all together, unless they share much content.
    if (siblings && assignment.sameLabel(x, y) && this.support[x] < DECISIVE_LENGTH) return false;
    const distinctive = before.length(x) >= DISTINCTIVE_LENGTH || assignment.sameId(x, y);
    if (!siblings && !(distinctive && assignment.sameLabel(x, y))) return false;
    if (2 * this.support[x] >= Math.max(before.length(x), after.length(y))) return true;
    return assignment.sameLabel(x, y) && areAlike(before, x, after, y);
  }

  /** Sets a node's hint, and proposes the hint's parent for the node's parent. The proposal with more bytes wins. */
  private vote(x: number, twin: number): void {
    const { hints, support } = this;
    const { before, after } = this.assignment;
    // Hashes can collide. An element is compared in full when pinned, but a leaf may never be pinned, so is compared
    // now.
    if (twin !== 0 && (before.kinds[x] === ELEMENT || sameSubtree(before, x, after, twin))) {
      hints[x] = twin;
      support[x] = before.length(x);
    }
    if (hints[x] === 0) return;
    const parent = before.parents[x];
    const candidate = after.parents[hints[x]];
    if (hints[parent] === candidate) support[parent] += support[x];
    else if (support[x] > support[parent]) {
      hints[parent] = candidate;
      support[parent] = support[x];
    }
  }
}

/** Whether a removed and an added record share a small node by chance, such as `<qty>1</qty>`. It did not move. */
export function isIncidental(assignment: Assignment, x: number, y: number): boolean {
  const { before, after } = assignment;
  const [from, to] = [before.parents[x], after.parents[y]];
  if (!assignment.sameLabel(from, to) || assignment.sameId(x, y)) return false;
  if (assignment.areSiblings(x, y) || before.kinds[x] !== ELEMENT) return false;
  const { step } = assignment.oldKeys.shapeOf(x);
  const isSmall = before.length(x) < DISTINCTIVE_LENGTH;
  if (step === 'position') return true;
  if (!assignment.bothFree(from, to)) return isSmall && step === 'name';
  return isSmall || (step === 'name' && before.hashes[x] !== after.hashes[y]);
}

/** The element that has a leaf's value as a field. */
function recordOf({ kinds, parents }: Tree, leaf: number): number {
  return kinds[leaf] === ATTRIBUTE ? parents[leaf] : parents[parents[leaf]];
}
