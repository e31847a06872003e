import { countUpTo, entryOf } from '../../base/collections.js';
import type { Name } from '../../xml/names.js';
import { ELEMENT, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { sameValue } from '../../xml/tree/equal.js';
import { type Assignment, attributePairs, NONE } from '../assignment.js';
import type { Keys } from '../identity/keys.js';
import { elementsByOrigin } from '../ids/blanked.js';
import type { Candidates } from './candidates.js';
import type { Expectation } from './expectation.js';

/** How many children that share one value are weighed as the nearest miss. More would be slow, and tell little. */
const MOST_WEIGHED = 50;

/**
 * Explains a verdict. It pairs each expected node with one that fits it, or else with its *nearest miss*, and lists what
 * a diff must leave out in order to show only what is wrong: the extras, and the values that are as good as expected.
 */
export class NearestMiss {
  /** For the old and the new document, the parsed nodes to leave out. */
  readonly without: [number[], number[]] = [[], []];
  /** By parsed old node, another value for a placeholder that the new document has too, as text, and does not fill. */
  readonly unfilled = new Map<number, string>();
  /** Of parsed elements, parents first. */
  private readonly pairs: [number, number][] = [];

  constructor(
    private readonly expectation: Expectation,
    /** Of the old and the new document. Only a failure needs them. */
    private readonly keys: () => readonly Keys[],
  ) {
    this.explain(0, 0);
  }

  /** No subtree is paired as identical: two children in the wrong order may differ only in what is left out. */
  seed(assignment: Assignment): void {
    const [olds, news] = [assignment.before, assignment.after].map(elementsByOrigin);
    for (const [old, fresh] of this.pairs) {
      const [x, y] = [olds[old], news[fresh]];
      if (x !== NONE && y !== NONE && assignment.bothFree(x, y)) assignment.pair(x, y);
    }
  }

  private leaveOut(side: number, node: number): void {
    const tree = side === 0 ? this.expectation.before : this.expectation.after;
    // The text of a `textOnly` element has that element for its origin.
    if (tree.original.kinds[tree.origin(node)] !== tree.kinds[node]) return;
    const list = this.without[side];
    // A joined text stands for all the pieces in its span.
    const { sourceEnds, subtreeEnds } = tree.original;
    let piece = tree.origin(node);
    for (; sourceEnds[piece] < tree.sourceEnds[node]; piece = subtreeEnds[piece]) list.push(piece);
    list.push(piece);
  }

  private explain(x: number, y: number): void {
    const { expectation } = this;
    const { before, after } = expectation;
    if (x !== 0 && before.kinds[x] !== ELEMENT) {
      const [isSame, meets] = [sameValue(before, x, after, y), expectation.meets(x, y)];
      if (isSame && !meets) this.unfilled.set(before.origin(x), `${before.shownValue(x)} (a placeholder)`);
      if (!isSame && meets) for (const [side, node] of [x, y].entries()) this.leaveOut(side, node);
      return;
    }
    if (x !== 0) this.pairs.push([before.origin(x), after.origin(y)]);
    for (const [old, fresh] of attributePairs(before, x, after, y)) {
      if (old !== NONE && fresh !== NONE) this.explain(old, fresh);
      else if (old === NONE && expectation.allowsExtra(x)) this.leaveOut(1, fresh);
    }
    const [olds, news] = expectation.takesContent(x, y) ? [[], []] : expectation.childrenOf(x, y);
    const counting = [new Set(olds), new Set(news)];
    for (const old of before.children(x)) if (!counting[0].has(old)) this.leaveOut(0, old);
    for (const fresh of after.children(y)) if (!counting[1].has(fresh)) this.leaveOut(1, fresh);
    const owners = this.paired(olds, news, before.has(x, UNORDERED) || after.has(y, UNORDERED), x === 0);
    const standIns = this.standIns(olds, news, owners);
    let afterWords = false;
    for (const [at, fresh] of news.entries()) {
      const isExtra = !owners.has(fresh) && !standIns.has(fresh) && expectation.mayBeExtra(x, fresh);
      // Leaving out the `<b>` of `a<b/>c` would join the texts, and could hide why they do not fit.
      const partsWords: boolean = afterWords && after.kinds[news[at + 1]] === TEXT;
      if (owners.has(fresh)) this.explain(owners.get(fresh) as number, fresh);
      else if (isExtra && !partsWords) this.leaveOut(1, fresh);
      afterWords = after.kinds[fresh] === TEXT || (afterWords && isExtra && !partsWords);
    }
  }

  /**
   * The new elements that came instead of a missing one, and so are no extras: the `<Fault>` in a body that should hold
   * just a `<Result>`, or an element with the expected name in another namespace.
   */
  private standIns(olds: readonly number[], news: readonly number[], owners: ReadonlyMap<number, number>): Set<number> {
    const { before, after } = this.expectation;
    const paired = new Set(owners.values());
    const expected = olds.filter((x) => before.kinds[x] === ELEMENT);
    const actual = news.filter((y) => after.kinds[y] === ELEMENT);
    const missing = new Map(expected.filter((x) => !paired.has(x)).map((x) => [before.name(x).local, before.name(x)]));
    if (missing.size === 1 && expected.length === 1 && actual.length === 1) return new Set(actual);
    const isMisplaced = ({ local, identity }: Name): boolean => (missing.get(local)?.identity ?? identity) !== identity;
    return new Set(actual.filter((y) => isMisplaced(after.name(y))));
  }

  /** A map from new to old: what fits in order, then what fits in any order, records with one key, and the nearest misses. */
  private paired(
    olds: readonly number[],
    news: readonly number[],
    isUnordered: boolean,
    isTop: boolean,
  ): Map<number, number> {
    const { expectation } = this;
    const { before, after } = expectation;
    const owners = new Map<number, number>();
    if (olds.length === 1 && news.length === 1)
      return before.kinds[olds[0]] === after.kinds[news[0]] &&
        (isTop || (expectation.areNamesakes(olds[0], news[0]) && this.mayPair(olds[0], news[0])))
        ? owners.set(news[0], olds[0])
        : owners;
    const candidates = expectation.candidatesAmong(news);
    let last = 0;
    for (const x of isUnordered ? [] : olds) {
      const list = candidates.of(x);
      const first = countUpTo(list, last);
      const y = list.slice(first, first + MOST_WEIGHED).find((each) => expectation.meets(x, each));
      if (y !== undefined) owners.set(y, x);
      last = y ?? last;
    }
    const unpaired = (): number[] => {
      const paired = new Set(owners.values());
      return olds.filter((x) => !paired.has(x));
    };
    const free = expectation.candidatesAmong(news.filter((y) => !owners.has(y)));
    for (const [y, x] of expectation.matching(unpaired(), free, false)) owners.set(y, x);
    if (owners.size === olds.length) return owners;
    const [oldKeys, newKeys] = this.keys();
    const byKey = new Map<number, number[]>();
    for (const y of news.toReversed()) if (!owners.has(y)) entryOf(byKey, newKeys.hash(y), () => []).push(y);
    for (const x of unpaired()) {
      const sameKey = oldKeys.hash(x) === 0 ? [] : (byKey.get(oldKeys.hash(x)) ?? []);
      if (sameKey.length === 1 && expectation.areNamesakes(x, sameKey[0])) owners.set(sameKey.pop() as number, x);
    }
    for (const x of unpaired()) {
      const y =
        isTop && x === before.root ? after.root : nearest(x, free, owners).find((each) => this.mayPair(x, each));
      if (y !== undefined && !owners.has(y)) owners.set(y, x);
    }
    return owners;
  }

  /** A declared key is strict, unless it has a placeholder. */
  private mayPair(x: number, y: number): boolean {
    if (!this.expectation.hasDeclaredKeys) return true;
    const [old, fresh] = [x, y].map((node, side) => this.keys()[side].declaredValue(node));
    return old === fresh || Boolean(old?.includes('{{')) || this.expectation.meets(x, y);
  }
}

/** The free namesakes, those that share the most values first. One rare value counts for more than many common ones. */
function nearest(x: number, candidates: Candidates, owners: ReadonlyMap<number, number>): number[] {
  const scores = new Map<number, number>();
  for (const list of candidates.listsFor(x)) {
    for (let at = 0, weighed = 0; at < list.length && weighed < MOST_WEIGHED; at++) {
      if (owners.has(list[at])) continue;
      scores.set(list[at], (scores.get(list[at]) ?? 0) + 1 / list.length);
      weighed++;
    }
  }
  return [...scores].sort(([y, score], [other, its]) => its - score || y - other).map(([y]) => y);
}
