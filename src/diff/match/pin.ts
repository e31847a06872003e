import { childElements } from '../../xml/tree/elements.js';
import type { Assignment } from '../assignment.js';
import type { Keys } from '../identity/keys.js';
import { uniquePairs } from '../sequence/unique-pairs.js';
import type { FreeNodes } from './gaps.js';
import { pinByKeys, pinByLeaders } from './pin-keys.js';
import { pinRepeats } from './pin-repeats.js';

function declaredHash(keys: Keys, node: number): number {
  return keys.declaredValue(node) === undefined ? 0 : keys.hash(node);
}

/** Step 1, from the top down: under two partners, pairs the children about which there is no doubt. */
export class Pinner {
  private readonly visited: Uint8Array;
  /**
   * Each stage pairs some free children of `x` and its partner, and returns the paired old children that have changes
   * inside.
   */
  private readonly stages: ((free: FreeNodes, x: number) => readonly number[])[];

  constructor(
    private readonly assignment: Assignment,
    pinByWeight: (x: number) => readonly number[],
  ) {
    this.visited = new Uint8Array(assignment.before.count);
    this.stages = [
      (free, x) => (assignment.oldKeys.leaderIn(x) === 0 ? [] : pinByLeaders(assignment, free)),
      (free) => this.pinEnds(free),
      (free) => this.pinTwins(free),
      (free, x) => (x === 0 ? [] : pinByKeys(assignment, free, declaredHash)),
      (free, x) => this.pinRepeats(free, x),
      (_, x) => this.pinLone(x),
      (_, x) => pinByWeight(x),
    ];
  }

  /** Pins the children of a paired element, then the children of each element just pinned, and so on down. */
  descend(top: number): void {
    const { assignment, stages } = this;
    for (const pending = [top]; pending.length > 0; ) {
      const x = pending.pop() as number;
      if (this.visited[x] || assignment.isIdentical(x)) continue;
      this.visited[x] = 1;
      const free = { olds: assignment.freeOld(x), news: assignment.freeNew(assignment.newOf(x)) };
      for (let stage = 0; stage < stages.length && free.olds.length > 0 && free.news.length > 0; stage++) {
        const paired = stages[stage](free, x);
        for (let at = 0; at < paired.length; at++) pending.push(paired[at]);
        assignment.keepFree(free.olds, free.news);
      }
    }
  }

  /** The identical runs at the start and at the end. */
  private pinEnds({ olds, news }: FreeNodes): [] {
    const { assignment } = this;
    const shorter = Math.min(olds.length, news.length);
    let head = 0;
    while (head < shorter && assignment.pinIdentical(olds[head], news[head])) head++;
    const { before, after } = assignment;
    const oldHash = (back: number): number | undefined => before.hashes[olds[olds.length - back]];
    const newHash = (back: number): number | undefined => after.hashes[news[news.length - back]];
    let tail = 0;
    while (head + tail < shorter && oldHash(tail + 1) === newHash(tail + 1)) tail++;
    // From `a t t` to `b t`, the tail would choose between the twins. That is left to `pinRepeats`.
    while (tail > 0 && [oldHash(tail + 1), newHash(tail + 1)].includes(oldHash(tail))) tail--;
    for (; tail > 0; tail--) assignment.pinIdentical(olds[olds.length - tail], news[news.length - tail]);
    return [];
  }

  /** Identical subtrees that are unique. */
  private pinTwins({ olds, news }: FreeNodes): [] {
    const { assignment } = this;
    const { before, after } = assignment;
    if (olds.length + news.length === 2) return [];
    const twins = uniquePairs(
      olds,
      news,
      (old) => before.hashes[old],
      (fresh) => after.hashes[fresh],
    );
    for (let at = 0; at < twins.length; at++) assignment.pinIdentical(twins[at][0], twins[at][1]);
    return [];
  }

  private pinRepeats({ olds, news }: FreeNodes, x: number): [] {
    const { before, after } = this.assignment;
    const contents = new Set(olds.map((old) => before.hashes[old]));
    if (news.some((fresh) => contents.has(after.hashes[fresh]))) pinRepeats(this.assignment, x);
    return [];
  }

  /** Pairs by name the elements that have no sibling of the same name, such as the `<price>` of a record. */
  private pinLone(x: number): number[] {
    const { assignment } = this;
    const { before, after } = assignment;
    const [olds, news] = [childElements(before, x), childElements(after, assignment.newOf(x))];
    const lone = uniquePairs(
      olds,
      news,
      (old) => before.name(old).label,
      (fresh) => after.name(fresh).label,
    );
    const paired: number[] = [];
    for (const [old, fresh] of lone) {
      const fits =
        assignment.bothFree(old, fresh) && assignment.sameLabel(old, fresh) && assignment.mayPair(old, fresh);
      // A record may be alone in its list by chance.
      if (
        !fits ||
        (x !== 0 && (assignment.isWeighed(old, fresh) || assignment.compareKeys(old, fresh) === 'different'))
      )
        continue;
      assignment.pair(old, fresh);
      paired.push(old);
    }
    return paired;
  }
}
