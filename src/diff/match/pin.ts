import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, NONE } from '../assignment.js';
import { TwinTable } from '../sequence/twin-table.js';
import { pinRepeats } from './pin-repeats.js';

/** Step 1, from the top down: under two partners, pairs the children about which there is no doubt. */
export class Pinner {
  private readonly table = new TwinTable();
  private readonly visited: Uint8Array;

  constructor(private readonly assignment: Assignment) {
    this.visited = new Uint8Array(assignment.before.count);
  }

  /** Pins below a paired element, and below each element that this pairs. */
  descend(top: number): void {
    for (const pending = [top]; pending.length > 0; ) {
      const x = pending.pop() as number;
      if (this.visited[x] || this.assignment.isIdentical(x)) continue;
      this.visited[x] = 1;
      this.pinChildren(x, this.assignment.newOf(x), pending);
    }
  }

  private pinChildren(x: number, y: number, pending: number[]): void {
    const { assignment } = this;
    const { before, after, oldKeys, newKeys } = assignment;
    let olds = assignment.freeOld(x);
    let news = assignment.freeNew(y);
    /** Drops those that have been paired, and returns whether both sides have any left. */
    const remain = (): boolean => {
      olds = olds.filter((old) => assignment.newOf(old) === NONE);
      news = news.filter((fresh) => assignment.oldOf(fresh) === NONE);
      return olds.length > 0 && news.length > 0;
    };
    const pairElements = (old: number, fresh: number): void => {
      const fit = before.kinds[old] === ELEMENT && assignment.sameLabel(old, fresh) && assignment.keysAgree(old, fresh);
      if (!fit || !assignment.bothFree(old, fresh)) return;
      assignment.pair(old, fresh);
      pending.push(old);
    };

    this.pinEnds(olds, news);
    if (!remain()) return;
    const repeats = this.twins(olds, news, contentOf(before), contentOf(after), (old, fresh) => {
      assignment.pinIdentical(old, fresh);
    });
    if (!remain()) return;
    this.twins(
      olds,
      news,
      (old) => oldKeys.hash(old),
      (fresh) => newKeys.hash(fresh),
      (old, fresh) => {
        if (assignment.sameKey(old, fresh)) pairElements(old, fresh);
      },
    );
    if (!remain()) return;
    if (repeats) pinRepeats(assignment, x);
    if (!remain()) return;
    // An element that alone has its name among its siblings is a field of a record, and the name is its key.
    this.twins(before.children(x), after.children(y), nameOf(before), nameOf(after), (old, fresh) => {
      if (x === 0 || assignment.sameKey(old, fresh)) pairElements(old, fresh);
    });
  }

  /** Pins the identical runs at the start and at the end. */
  private pinEnds(olds: number[], news: number[]): void {
    const { assignment } = this;
    const shorter = Math.min(olds.length, news.length);
    let head = 0;
    while (head < shorter && assignment.pinIdentical(olds[head], news[head])) head++;
    let tail = 1;
    while (head + tail <= shorter && assignment.pinIdentical(olds[olds.length - tail], news[news.length - tail]))
      tail++;
  }

  /** Reports the nodes that alone on each side have some hash other than 0. Returns whether others share hashes. */
  private twins(
    olds: number[],
    news: number[],
    oldHash: (x: number) => number,
    newHash: (y: number) => number,
    found: (x: number, y: number) => void,
  ): boolean {
    const { table } = this;
    table.reset(olds.length);
    for (const old of olds) table.addOld(oldHash(old), old);
    let shared = 0;
    for (const fresh of news) if (newHash(fresh) !== 0 && table.addNew(newHash(fresh), fresh)) shared++;
    for (let at = 0; at < olds.length && shared > 0; at++) {
      const twin = table.twin(oldHash(olds[at]));
      if (twin === 0) continue;
      shared--;
      found(olds[at], twin);
    }
    return shared > 0;
  }
}

const contentOf = (tree: Tree) => (node: number) => tree.hashes[node];
const nameOf = (tree: Tree) => (node: number) => (tree.kinds[node] === ELEMENT ? tree.name(node).label : 0);
