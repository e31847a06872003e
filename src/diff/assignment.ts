import { ATTRIBUTE, BLANK, ELEMENT, UNORDERED } from '../xml/tree/columns.js';
import { sameSubtree, sameValue, twinChildren } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Keys } from './identity/keys.js';
import { isStated } from './identity/scheme.js';

/** No partner. */
export const NONE = -1;

const IDENTICAL = 1;
const REORDERED = 2;

/**
 * Pairs old nodes with new ones, one to one. The matching stages fill it, and none takes a pair back. Writers, views
 * and the merge only read it.
 * Throughout, `x` is a node of the old tree and `y` one of the new.
 */
export class Assignment {
  readonly before: Tree;
  readonly after: Tree;
  /** Each entry is the partner plus one, so that a zero-filled array means "no partner". */
  private readonly forward: Int32Array;
  private readonly backward: Int32Array;
  private readonly marks: Uint8Array;

  constructor(
    readonly oldKeys: Keys,
    readonly newKeys: Keys,
  ) {
    const [before, after] = [oldKeys.tree, newKeys.tree];
    this.before = before;
    this.after = after;
    this.forward = new Int32Array(before.count);
    this.backward = new Int32Array(after.count);
    this.marks = new Uint8Array(before.count);
    this.pair(0, 0);
  }

  newOf(x: number): number {
    return this.forward[x] - 1;
  }

  oldOf(y: number): number {
    return this.backward[y] - 1;
  }

  /** Whether the subtree is known to equal its partner's, with every node in it paired accordingly. */
  isIdentical(x: number): boolean {
    return (this.marks[x] & IDENTICAL) !== 0;
  }

  /** Whether the node has a partner, and their parents are partners too. */
  keepsParent(x: number): boolean {
    const { forward } = this;
    return forward[x] !== 0 && forward[this.before.parents[x]] - 1 === this.after.parents[forward[x] - 1];
  }

  /** Whether the parents of an old and a new node are partners. */
  areSiblings(x: number, y: number): boolean {
    return this.newOf(this.before.parents[x]) === this.after.parents[y];
  }

  /** Whether `y` is where `x` was, apart from wrappers added or removed: `<r><a/></r>` to `<r><w><a/></w></r>`. */
  isRewrapped(x: number, y: number): boolean {
    let from = this.before.parents[x];
    let to = this.after.parents[y];
    if (this.bothFree(from, to)) return false;
    while (this.newOf(from) === NONE) from = this.before.parents[from];
    while (this.oldOf(to) === NONE) to = this.after.parents[to];
    return this.newOf(from) === to;
  }

  /** Whether the node has a partner and has not moved. */
  stays(x: number): boolean {
    return x !== NONE && this.keepsParent(x) && !(this.marks[x] & REORDERED);
  }

  markReordered(x: number, isReordered = true): void {
    this.marks[x] = isReordered ? this.marks[x] | REORDERED : this.marks[x] & ~REORDERED;
  }

  bothFree(x: number, y: number): boolean {
    return this.forward[x] === 0 && this.backward[y] === 0;
  }

  /** Whether the keys that the user declared allow two nodes to pair. An inferred key never forbids a pair. */
  mayPair(x: number, y: number): boolean {
    return this.oldKeys.declaredValue(x) === this.newKeys.declaredValue(y);
  }

  /** Whether two nodes are records of one list. Only their weight can pair those: see weights.ts. */
  isWeighed(x: number, y: number): boolean {
    const { oldKeys } = this;
    if (this.before.kinds[x] !== ELEMENT || !this.areSiblings(x, y) || !this.sameLabel(x, y)) return false;
    // `<ref name="a"/>` has nothing to weigh but its one value.
    if (oldKeys.declaredValue(x) !== undefined || this.before.size(x) <= 2) return false;
    return oldKeys.isRecord(x) || (isStated(oldKeys.of(x)) && this.compareKeys(x, y) === 'different');
  }

  /** Compares two elements' values for a key, by default the key of `x`. Undefined if either has no value. */
  compareKeys(x: number, y: number, key = this.oldKeys.of(x)): 'same' | 'different' | undefined {
    const { oldKeys, newKeys } = this;
    if (!key || oldKeys.hash(x, key) === 0 || newKeys.hash(y, key) === 0) return undefined;
    return oldKeys.agrees(x, key, newKeys, y) ? 'same' : 'different';
  }

  /** Whether two elements have the same name and the same value for a document-wide key, such as `id`. */
  sameId(x: number, y: number): boolean {
    const key = this.oldKeys.of(x);
    return key?.scope === 'document' && this.sameLabel(x, y) && this.compareKeys(x, y, key) === 'same';
  }

  /** A label is a node's kind and expanded name, and its value if it is not an element. */
  sameLabel(x: number, y: number): boolean {
    const { before, after } = this;
    if (before.kinds[x] !== after.kinds[y] || before.name(x).expanded !== after.name(y).expanded) return false;
    return before.kinds[x] === ELEMENT || x === 0 || sameValue(before, x, after, y);
  }

  pair(x: number, y: number): void {
    this.forward[x] = y + 1;
    this.backward[y] = x + 1;
  }

  /** Takes over a node's pair from another assignment of the same trees; with `isWhole`, its whole identical subtree. */
  adopt(other: Assignment, x: number, isWhole: boolean): void {
    const { forward, backward, marks } = this;
    for (let node = x, end = isWhole ? this.before.subtreeEnds[x] : x + 1; node < end; node++) {
      forward[node] = other.forward[node];
      backward[forward[node] - 1] = node + 1;
      marks[node] = other.marks[node] & (isWhole ? IDENTICAL | REORDERED : REORDERED);
    }
  }

  /** Pairs two whole subtrees, if they are equal and wholly free. Returns whether it did. */
  pinIdentical(x: number, y: number): boolean {
    const { before, after, forward, backward, marks } = this;
    const oldHashes = before.hashes;
    const newHashes = after.hashes;
    if (oldHashes[x] !== newHashes[y]) return false;
    const size = before.subtreeEnds[x] - x;
    if (size !== after.subtreeEnds[y] - y || !this.mayPair(x, y)) return false;
    let parallel = true;
    for (let at = x === 0 ? 1 : 0; at < size; at++) {
      if (forward[x + at] !== 0 || backward[y + at] !== 0) return false;
      if (oldHashes[x + at] !== newHashes[y + at]) parallel = false;
    }
    if (!sameSubtree(before, x, after, y)) return false;
    for (let at = 0; at < size; at++) {
      marks[x + at] = IDENTICAL;
      if (!parallel) continue;
      forward[x + at] = y + at + 1;
      backward[y + at] = x + at + 1;
    }
    if (!parallel) this.pairInAnyOrder(x, y);
    return true;
  }

  /** Pairs the free attributes of two elements by name. */
  pairAttributes(x: number, y: number): void {
    const { before, after } = this;
    if (before.kinds[x + 1] !== ATTRIBUTE || after.kinds[y + 1] !== ATTRIBUTE) return;
    for (const [old, fresh] of attributePairs(before, x, after, y)) {
      if (old !== NONE && fresh !== NONE && this.bothFree(old, fresh)) this.pair(old, fresh);
    }
  }

  /** The children whose partners are children of this node's partner. */
  keptChildren(x: number): number[] {
    const { forward, before } = this;
    const { subtreeEnds } = before;
    const { parents } = this.after;
    const y = this.newOf(x);
    const kept: number[] = [];
    for (let child = before.firstChild(x); child < subtreeEnds[x]; child = subtreeEnds[child]) {
      if (forward[child] !== 0 && parents[forward[child] - 1] === y) kept.push(child);
    }
    return kept;
  }

  /** The children that have no partner, without indentation. */
  freeOld(x: number): number[] {
    return freeChildren(this.before, x, this.forward);
  }

  freeNew(y: number): number[] {
    return freeChildren(this.after, y, this.backward);
  }

  /** Takes the nodes that have since found a partner out of two lists. */
  keepFree(olds: number[], news: number[]): void {
    dropPaired(olds, this.forward);
    dropPaired(news, this.backward);
  }

  /** The nodes without a partner, other than indentation, in document order; up to `most` of them. */
  allFreeOld(most?: number): number[] {
    return this.allFree(this.before, this.forward, most);
  }

  allFreeNew(most?: number): number[] {
    return this.allFree(this.after, this.backward, most);
  }

  private allFree(tree: Tree, partners: Int32Array, most = tree.count): number[] {
    const { marks } = this;
    const { flags, subtreeEnds, count } = tree;
    const isOld = partners === this.forward;
    const free: number[] = [];
    for (let node = 1; node < count && free.length < most; ) {
      const partner = partners[node] - 1;
      if (partner === NONE && !(flags[node] & BLANK)) free.push(node);
      const isSkipped = partner !== NONE && marks[isOld ? node : partner] & IDENTICAL;
      node = isSkipped ? subtreeEnds[node] : node + 1;
    }
    return free;
  }

  private pairInAnyOrder(x: number, y: number): void {
    const { before, after } = this;
    this.pair(x, y);
    if (before.size(x) === 1) return;
    this.pairAttributes(x, y);
    const unordered = before.has(x, UNORDERED) || after.has(y, UNORDERED);
    const [olds, news] = (unordered && twinChildren(before, x, after, y)) || [before.children(x), after.children(y)];
    for (const [at, child] of olds.entries()) this.pairInAnyOrder(child, news[at]);
  }
}

function freeChildren(tree: Tree, parent: number, partners: Int32Array): number[] {
  const { flags, subtreeEnds } = tree;
  const free: number[] = [];
  for (let child = tree.firstChild(parent); child < subtreeEnds[parent]; child = subtreeEnds[child]) {
    if (partners[child] === 0 && !(flags[child] & BLANK)) free.push(child);
  }
  return free;
}

function dropPaired(nodes: number[], partners: Int32Array): void {
  let kept = 0;
  for (let at = 0; at < nodes.length; at++) if (partners[nodes[at]] === 0) nodes[kept++] = nodes[at];
  if (kept < nodes.length) nodes.length = kept;
}

/** The attributes of two elements side by side, by expanded name; `NONE` where one has no such attribute. */
export function attributePairs(before: Tree, x: number, after: Tree, y: number): [number, number][] {
  const olds = before.attributes(x);
  const news = after.attributes(y);
  const inStep = (old: number, at: number): boolean => before.name(old).expanded === after.name(news[at]).expanded;
  if (olds.length === news.length && olds.every(inStep)) return olds.map((old, at) => [old, news[at]]);
  const unmatched = new Map(news.map((fresh) => [after.name(fresh).expanded, fresh]));
  const pairs = olds.map((old): [number, number] => {
    const fresh = unmatched.get(before.name(old).expanded) ?? NONE;
    unmatched.delete(before.name(old).expanded);
    return [old, fresh];
  });
  for (const fresh of unmatched.values()) pairs.push([NONE, fresh]);
  return pairs;
}

/**
 * Like `attributePairs`, but if the only removed and the only added attribute have the same value, they pair as a
 * rename.
 */
export function attributePairsWithRename(before: Tree, x: number, after: Tree, y: number): [number, number][] {
  const pairs = attributePairs(before, x, after, y);
  const lone = pairs.filter((pair) => pair.includes(NONE));
  if (lone.length !== 2) return pairs;
  const [[old], [, fresh]] = lone;
  const renamed = old !== NONE && fresh !== NONE && sameValue(before, old, after, fresh);
  return renamed ? [...pairs.filter((pair) => !lone.includes(pair)), [old, fresh]] : pairs;
}
