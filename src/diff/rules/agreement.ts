import type { MatchOptions } from '../../types/options.js';
import { ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import { sameDocument, sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import { match } from '../matcher.js';
import type { Pair } from '../sequence/unique-pairs.js';
import type { Adjustments } from './projection.js';
import { type Excuser, roughForm } from './values.js';

/** Where order is ignored, a child is tried against this many others on each side of its place in the sorted list. */
const REACH = 64;
/**
 * How many paired children may be displaced to make room for one more. With `REACH`, this bounds the time for a long
 * list.
 */
const MOST_DISPLACED = 1000;

/**
 * Pairs the values of two trees without running the matcher. Undefined unless the trees have the same shape and all
 * values `agree`. As `agree` may allow a tolerance, a child can have several candidates where order is ignored.
 */
export function agreeingValues(
  before: Tree,
  after: Tree,
  agree: (x: number, y: number) => boolean,
): Pair[] | undefined {
  const pairs: Pair[] = [];
  const collect = (x: number, y: number): boolean => {
    const kind = before.kinds[x];
    if (kind !== after.kinds[y] || before.size(x) !== after.size(y)) return false;
    if (before.name(x).identity !== after.name(y).identity) return false;
    if (x !== 0 && kind !== ELEMENT) return agree(x, y) && pairs.push([x, y]) > 0;
    const byName = (tree: Tree, node: number): number[] =>
      tree.attributes(node).sort((a, b) => (tree.name(a).expanded < tree.name(b).expanded ? -1 : 1));
    const children = before.has(x, UNORDERED) ? inAnyOrder(x, y) : [before.children(x), after.children(y)];
    if (!children) return false;
    const [olds, news] = [byName(before, x).concat(children[0]), byName(after, y).concat(children[1])];
    return olds.length === news.length && olds.every((old, at) => collect(old, news[at]));
  };
  const agrees = (x: number, y: number): boolean => {
    const { length } = pairs;
    const [oldLeader, newLeader] = [before.leaderOf(x), after.leaderOf(y)];
    const isLedAlike = oldLeader === 0 || newLeader === 0 ? oldLeader === newLeader : collect(oldLeader, newLeader);
    const verdict = isLedAlike && collect(x, y);
    pairs.length = length;
    return verdict;
  };
  const inAnyOrder = (x: number, y: number): number[][] | undefined => {
    const [olds, news] = [sortedChildren(before, x), sortedChildren(after, y)];
    const partners =
      olds.length === news.length ? matching(olds.length, (old, at) => agrees(olds[old], news[at])) : undefined;
    return partners && [partners.map((old) => olds[old]), news];
  };
  return collect(0, 0) ? pairs : undefined;
}

/** The children, sorted by their names and words, and then by their first number. */
function sortedChildren(tree: Tree, parent: number): number[] {
  const keyed = tree.children(parent).map((child) => {
    const words: string[] = [];
    let number: number | undefined;
    for (let node = tree.leaderOf(child) || child; node < tree.subtreeEnds[child]; node++) {
      const value = tree.kinds[node] === ELEMENT ? '' : tree.value(node).trim();
      const isNumber = value !== '' && Number.isFinite(Number(value));
      if (isNumber) number ??= Number(value);
      words.push(tree.name(node).expanded + (isNumber ? '' : value));
    }
    return { child, shape: words.sort().join(), number: number ?? 0 };
  });
  return keyed
    .sort((a, b) => (a.shape === b.shape ? a.number - b.number : a.shape < b.shape ? -1 : 1))
    .map(({ child }) => child);
}

/** For each new index its old one, found by augmenting paths; undefined if some old index is left over. */
function matching(count: number, agrees: (old: number, fresh: number) => boolean): number[] | undefined {
  const partners = new Array<number>(count).fill(-1);
  const place = (old: number, tried: Set<number>): boolean => {
    for (let step = 0; step <= 2 * REACH && tried.size < MOST_DISPLACED; step++) {
      const fresh = old + (step % 2 === 0 ? -step / 2 : (step + 1) / 2);
      if (fresh < 0 || fresh >= count || tried.has(fresh) || !agrees(old, fresh)) continue;
      tried.add(fresh);
      if (partners[fresh] >= 0 && !place(partners[fresh], tried)) continue;
      partners[fresh] = old;
      return true;
    }
    return false;
  };
  return partners.every((_, old) => place(old, new Set())) ? partners : undefined;
}

/** Projects one document, perhaps with other normal forms. */
export type Projecting = (override?: Adjustments['override']) => Tree;

/**
 * Where a changed value is excused, the new projection gets the old value.
 */
export function excused(
  [before, after]: readonly Tree[],
  [projectOld, projectNew]: readonly Projecting[],
  { excuses }: Excuser,
  options: MatchOptions,
): [Tree, Tree] {
  if (sameDocument(before, after)) return [before, after];
  const forms = new Map<number, string>();
  const agree = (x: number, y: number): boolean =>
    sameValue(before, x, after, y) || (excuses(x, y) && Boolean(forms.set(y, before.value(x))));
  const excusedSoFar = (): Tree => (forms.size === 0 ? after : projectNew((y, form) => forms.get(y) ?? form));
  const agreeing = agreeingValues(before, after, agree);
  forms.clear();
  for (const [x, y] of agreeing ?? []) if (!sameValue(before, x, after, y)) forms.set(y, before.value(x));
  if (agreeing) return [before, excusedSoFar()];
  const excusePairs = (oldProjection: Tree, newProjection: Tree): void => {
    const { assignment } = match(oldProjection, newProjection, options);
    for (let x = 1; x < before.count; x++) {
      const y = assignment.newOf(x);
      if (before.kinds[x] !== ELEMENT && y !== NONE && !forms.has(y)) agree(x, y);
    }
  };
  const rough = (_: number, form: string): string => roughForm(form, options);
  excusePairs(projectOld(rough), projectNew(rough));
  // Rounding may have paired close numbers with the wrong partners, so match again by the exact values.
  const partly = excusedSoFar();
  if (!options.tolerance || sameDocument(before, partly)) return [before, partly];
  const { size } = forms;
  excusePairs(before, partly);
  return [before, forms.size === size ? partly : excusedSoFar()];
}
