import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { isStated } from '../../diff/identity/scheme.js';
import { SURE } from '../../diff/identity/weights.js';
import { anywhere, Contest, type Entrants } from '../../diff/match/contest.js';
import { sampled } from '../../diff/match/entrants.js';
import { lazily } from '../../platform/optional.js';
import { TEXT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { type Both, both, OURS, opposite, SIDES, THEIRS } from '../versions.js';
import type { Classes } from './classes.js';

/**
 * The elements that the sides add to a parent, and that by their weight are two versions of one. Nobody has renamed a new
 * record, so two ids are two records. Prose must also be at one point: a second `<step>Click Save.</step>` is another step.
 */
export function sameAdditions(classes: Classes, parent: number): Both<number>[] {
  if (!SIDES.every((side) => classes.addsTo(parent, side))) return [];
  const between = classes.betweenSides();
  const keys = between.oldKeys;
  const first = keys === classes.keys[OURS] ? OURS : THEIRS;
  const lists = new Map<number, Entrants>();
  for (const side of SIDES) {
    for (const node of childElements(...classes.at(parent, side))) {
      const id = classes.of(side, node);
      const list = entryOf(lists, classes.trees[side].name(node).label, () => ({ olds: [], news: [], unchanged: [] }));
      if (classes.isNew(id) && !classes.isShared(id)) (side === first ? list.olds : list.news).push(node);
      else if (side === first) list.unchanged.push(node);
    }
  }
  const points = lazily(() => {
    const all = additionsByPoint(classes, parent);
    return both((side) => new Map(all.flatMap((runs, at) => runs[side].map((node) => [node, at]))));
  });
  const mayBeOne = (x: number, y: number): boolean => {
    if (isStated(keys.of(x)) && between.compareKeys(x, y) === 'different') return false;
    return (
      keys.kindOf(x) === 'keyed' || (classes.hasBase && points()[first].get(x) === points()[opposite(first)].get(y))
    );
  };
  return [...lists.values()].flatMap((list) => {
    if (list.olds.length === 0 || list.news.length === 0 || !keys.repeats(list.olds[0])) return [];
    const contest = new Contest(between, sampled(list), anywhere(list.news.length, false));
    const all = contest.bestPairs().filter(({ x, y }) => mayBeOne(x, y));
    // If the sides have most of their keys in common, that is no chance, and even a light pair with one key is one record.
    const byKey = new Set(all.filter(({ x, y }) => keys.isRecord(x) && between.compareKeys(x, y) === 'same'));
    const shareKeys = list.unchanged.length + 2 * byKey.size > Math.max(list.olds.length, list.news.length);
    const pairs = all.filter((pair) => contest.weigh(pair.x, pair.y).firm >= SURE || (shareKeys && byKey.has(pair)));
    return pairs.map(({ x, y }): Both<number> => (first === OURS ? [x, y] : [y, x]));
  });
}

/**
 * The nodes that each side adds to `parent`, grouped by insertion point: the last word, or old child that both keep,
 * before them.
 */
export function additionsByPoint(classes: Classes, parent: number): Both<number[]>[] {
  const points = new Map<string, Both<number[]>>();
  for (const side of SIDES) {
    const [tree, element] = classes.at(parent, side);
    let [landmark, word] = [NONE, ''];
    for (const node of tree.children(element)) {
      const id = classes.of(side, node);
      if (tree.kinds[node] === TEXT) word = tree.value(node).trim().split(/\s+/).pop() || word;
      else if (classes.isNew(id))
        entryOf(points, `${landmark} ${word}`, (): Both<number[]> => [[], []])[side].push(node);
      else if (classes.parentIn(id, opposite(side)) === parent) {
        landmark = id;
        word = '';
      }
    }
  }
  return [...points.values()];
}
