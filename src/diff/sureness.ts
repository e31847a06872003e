import { countUpTo } from '../base/count-up-to.js';
import { entryOf } from '../base/entry-of.js';
import { Tally } from '../base/tally.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { childElements } from '../xml/tree/elements.js';
import { sameSubtree } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Assignment } from './assignment.js';
import { fieldsOf, labelOf, TELLING_LENGTH, valuesOf } from './identity/fields.js';
import { pairsInPlace } from './identity/in-place.js';
import { isStated, type Key } from './identity/infer.js';
import { tallyOf } from './identity/keys.js';
import { FLAG } from './identity/table.js';
import { DISTINCTIVE_LENGTH } from './match/pin-across.js';
import { commonWeight, profileOf, similarity, weightAmong, weightOf } from './sequence/similarity.js';
import { WordIndex } from './sequence/word-index.js';

// A patch is checked by replaying it, so a wrong pair does no harm there. A merge has no such check, so it carries an
// edit only across a *sure* pair: one with no other plausible explanation. Any other pair is a *guess*. The other
// explanations are that the element was replaced by an unrelated one, that a sibling is its true partner, or that the
// whole list was edited in place.

/**
 * The share of its words that an element must keep to count as the same. With a lower share, the merge could apply an
 * edit to an unrelated element that replaced it.
 */
const LEAST_WORDS_KEPT = 0.55;
/**
 * How much more alike partners must be than either is to a sibling. A larger margin would make edits among similar rows
 * conflict.
 */
const MARGIN = 0.1;
/** How many free siblings on each side of an element are tried as rivals. */
const NEAREST_RIVALS = 4;
/** An element that keeps words of this weight is the same one, even under another key or parent. */
const WORDS_OVER_KEY = 8;
/** In a longer list, a sample of this many siblings shows which words are common. */
const MOST_FOR_RARITY = 1000;

/** Tells sure pairs from guesses. Each answer assumes that the parents are paired correctly. */
export class Sureness {
  private readonly known = new Map<string, unknown>();
  private readonly rows = new Map<number, Map<number, number>>();

  constructor(private readonly assignment: Assignment) {}

  isSure(x: number): boolean {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const y = assignment.newOf(x);
    if (!assignment.keepsParent(x)) return this.isSureMove(x, assignment);
    const parent = before.parents[x];
    if (before.kinds[x] !== ELEMENT || (parent === 0 && !before.isFragment && !after.isFragment)) return true;
    if (oldKeys.declaredValue(x) !== undefined) return true;
    if (oldKeys.repeats(x) && (this.rowOf(parent).get(x) ?? y) !== y) return false;
    if (assignment.isIdentical(x) && assignment.stays(x) && this.keepsMate(x, y)) return true;

    const key = oldKeys.of(x);
    const verdict = assignment.compareKeys(x, y, key);
    if ((!key || key.counts) && oldKeys.repeats(x) && this.handsOnWord(x, y)) return false;
    if (key && verdict === 'same' && this.isOnlyOneWith(key, x, y) && (!key.counts || this.keepsAField(x, y, key)))
      return true;
    if (key && verdict === 'different') return this.isRenamed(x, y, key);
    if (assignment.isIdentical(x)) return this.isOnlyTwin(x, y);
    if (this.isSameSingleton(x, y) || this.keepsHeading(x, y)) return true;
    return this.keepsMostChildren(x, y) || (this.wordsKept(x, y) > 0 && !this.hasRival(x, y));
  }

  /**
   * If the children of `x` may have been edited in place: those that are changed or paired otherwise, each with the new
   * child at its position.
   */
  rowOf(x: number): ReadonlyMap<number, number> {
    const { assignment } = this;
    return entryOf(this.rows, x, () => {
      const row = pairsInPlace(assignment.oldKeys, x, assignment.newKeys, assignment.newOf(x));
      return new Map(row.filter(([old, fresh]) => !assignment.isIdentical(old) || assignment.newOf(old) !== fresh));
    });
  }

  /**
   * An element whose name never repeats is identified by that name, with two conditions. If it has several fields, the
   * first or half of them must be unchanged, since it may be the only record of a list. In prose, the neighbour on one
   * side must be unchanged.
   */
  private isSameSingleton(x: number, y: number): boolean {
    const { before, after, oldKeys } = this.assignment;
    if (oldKeys.repeats(x) || before.name(x).local !== after.name(y).local) return false;
    const kept = this.keptFields(x, y);
    if (kept.length > 1 && !kept[0] && 2 * kept.filter(Boolean).length < kept.length) return false;
    const [left, right] = [neighboursOf(before, x), neighboursOf(after, y)];
    return oldKeys.kindOf(x) !== 'prose' || left.some((hash, at) => hash === right[at]);
  }

  /** Whether one of a record's fields, other than its key, is unchanged. A record with one such field need not keep it. */
  private keepsAField(x: number, y: number, key: Key): boolean {
    const kept = this.keptFields(x, y, key);
    return kept.length <= 1 || kept.includes(true);
  }

  /** For each field of `x` that is not in the key, whether `y` has it unchanged. */
  private keptFields(x: number, y: number, key?: Key): boolean[] {
    const { before, after } = this.assignment;
    const news = fieldsOf(after, y);
    return fieldsOf(before, x)
      .filter((field) => !key?.labels.includes(labelOf(before, field)))
      .map((old) => news.some((fresh) => before.hashes[old] === after.hashes[fresh]));
  }

  /**
   * Whether a word that only `x` had is now in a sibling instead. From `<s n="1">tea</s><s n="2">jam</s>` to
   * `<s n="1">jam</s><s n="2">tea</s>`, the records may have swapped their places and numbers, and not their texts.
   */
  private handsOnWord(x: number, y: number): boolean {
    const { before, after } = this.assignment;
    const kept = new Set(after.hashes.subarray(y, after.subtreeEnds[y]));
    for (let node = x + 1; node < before.subtreeEnds[x]; node++) {
      if (before.kinds[node] !== ELEMENT && !kept.has(before.hashes[node]) && this.isSoleWord(node, x, y)) return true;
    }
    return false;
  }

  /** Whether a row of cells still starts with a word that no other row has, as `<tr><td>Ann</td>…` does. */
  private keepsHeading(x: number, y: number): boolean {
    const { before, after, oldKeys } = this.assignment;
    const [[old], [fresh]] = [childElements(before, x, 1), childElements(after, y, 1)];
    const isCell = old !== undefined && oldKeys.kindOf(old) === 'positional';
    return isCell && before.hashes[old] === after.hashes[fresh] && this.isSoleWord(old, x, y);
  }

  /** Whether an old node holds a word, and is just once in the list of `x` and once in the list of `y`. */
  private isSoleWord(node: number, x: number, y: number): boolean {
    const { before, after } = this.assignment;
    const isOnceIn = (tree: Tree, parent: number): boolean => {
      const tally = this.once(`nodes ${tree === before} ${parent}`, () =>
        Tally.of(tree.hashes.subarray(parent, tree.subtreeEnds[parent])),
      );
      return tally.count(before.hashes[node]) === 1;
    };
    const text = before.stringValue(node);
    const isWord = /\p{L}/u.test(text) && !FLAG.test(text);
    return isWord && isOnceIn(before, before.parents[x]) && isOnceIn(after, after.parents[y]);
  }

  /**
   * Whether only the key was changed, rather than the record replaced, as from `<service id="log" class="Logger"/>` to
   * `<service id="logs" class="Logger"/>`. No new sibling may have the old key, and no old sibling the new key. The
   * record must also keep either many words, or its place and all its other values, one of which no sibling has.
   */
  private isRenamed(x: number, y: number, key: Key): boolean {
    const { assignment } = this;
    const { before, after, oldKeys, newKeys } = assignment;
    const keyLivesOn = newKeys.count(after.parents[y], key, oldKeys.hash(x, key)) > 0;
    const keyWasTaken = oldKeys.count(before.parents[x], key, newKeys.hash(y, key)) > 0;
    if (key.evidence === 'leader' || key.labels.length > 1 || keyLivesOn || keyWasTaken) return false;
    if (this.wordsKept(x, y) >= WORDS_OVER_KEY) return true;
    const records = this.namesakes(x);
    const kept = new Set(valuesOf(after, y).map(({ hash }) => hash));
    if (valuesOf(before, x).filter(({ hash }) => !kept.has(hash)).length > 1) return false;
    const [olds, news] = [this.valueCounts(before, x), this.valueCounts(after, y)];
    return (
      this.keepsPlace(x, y) &&
      records > 1 &&
      valuesOf(before, x).some(
        ({ hash, node }) =>
          kept.has(hash) && olds.get(hash) === 1 && news.get(hash) === 1 && before.value(node).length >= TELLING_LENGTH,
      )
    );
  }

  /** Whether the other half of a pair such as `<dt>` and `<dd>` is unchanged too, if the element is in such a pair. */
  private keepsMate(x: number, y: number): boolean {
    const { assignment } = this;
    const mate = assignment.oldKeys.mateOf(x);
    return mate === 0 || (assignment.isIdentical(mate) && assignment.newOf(mate) === assignment.newKeys.mateOf(y));
  }

  /** Whether an element stays, and still has the same neighbour on one side. */
  private keepsPlace(x: number, y: number): boolean {
    const { assignment } = this;
    const [olds, news] = [elementsBeside(assignment.before, x), elementsBeside(assignment.after, y)];
    return assignment.stays(x) && olds.some((old, at) => assignment.newOf(old) === news[at]);
  }

  /** For a node under another parent. `trusted` says which ancestors are partners. */
  isSureMove(x: number, trusted: Assignment): boolean {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const y = assignment.newOf(x);
    const areTwins = sameSubtree(before, x, after, y);
    const isRewrapped = trusted.isRewrapped(x, y);
    if (before.kinds[x] !== ELEMENT) return areTwins && isRewrapped;
    const key = oldKeys.of(x);
    const verdict = assignment.sameLabel(x, y) ? assignment.compareKeys(x, y, key) : undefined;
    if (verdict === 'different' || (key?.evidence === 'leader' && verdict !== 'same')) return false;
    if (isRewrapped) return areTwins || verdict === 'same' || this.wordsKept(x, y) > 0;
    const hasOwnKey = key && verdict === 'same' && (isStated(key) || !key.counts) && this.isOnlyOneWith(key, x, y, 0);
    if (hasOwnKey && key.scope === 'document') return true;
    // A child did not move just because a removed and an added record share it, or two records swap a field's value.
    const [from, to] = [before.parents[x], after.parents[y]];
    if (assignment.sameLabel(from, to) && (trusted.bothFree(from, to) || !oldKeys.repeats(x))) return false;
    if (hasOwnKey) return true;
    if (areTwins) return before.length(x) >= DISTINCTIVE_LENGTH && this.isOnlyTwin(x, y, 0);
    return this.wordsKept(x, y) >= WORDS_OVER_KEY;
  }

  /**
   * Whether most children of the smaller element keep their key or content. Words are weak evidence for a container, as
   * its profile has only the first of them.
   */
  private keepsMostChildren(x: number, y: number): boolean {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const children = childElements(before, x);
    const isKept = (child: number): boolean =>
      assignment.keepsParent(child) &&
      oldKeys.repeats(child) &&
      (assignment.isIdentical(child)
        ? before.length(child) >= DISTINCTIVE_LENGTH
        : assignment.compareKeys(child, assignment.newOf(child)) === 'same');
    return 2 * children.filter(isKept).length > Math.min(children.length, childElements(after, y).length);
  }

  /**
   * The weight of the words that two elements share; 0 unless that is most of the smaller element's words. A word that
   * is common among the siblings hardly counts, such as a `groupId` that all dependencies have.
   */
  private wordsKept(x: number, y: number): number {
    const { assignment } = this;
    const { before, after } = assignment;
    const parent = before.parents[x];
    const index = this.once(`words ${parent}`, () => {
      const siblings = childElements(before, parent);
      const step = Math.ceil(siblings.length / MOST_FOR_RARITY);
      return new WordIndex(siblings.filter((_, at) => at % step === 0).map((child) => profileOf(before, child)));
    });
    const weight = (word: number): number => weightAmong(index.count(word), word);
    const [old, fresh] = [profileOf(before, x), profileOf(after, y)];
    const common = commonWeight(old, fresh, weight);
    const [first, second] = [weightOf(old, weight), weightOf(fresh, weight)];
    const keepsAll = assignment.stays(x) && (common === first || second === 0);
    if (keepsAll) return Math.max(common, Number.MIN_VALUE);
    return common >= LEAST_WORDS_KEPT * Math.min(first, second) && 4 * common >= Math.max(first, second) ? common : 0;
  }

  /** Whether a removed or added sibling would be about as good a partner for `x` or `y`. */
  private hasRival(x: number, y: number): boolean {
    const { assignment } = this;
    const { before, after } = assignment;
    const [olds, news] = this.once(`free ${before.parents[x]}`, () => [
      assignment.freeOld(before.parents[x]),
      assignment.freeNew(after.parents[y]),
    ]);
    const around = (nodes: number[], node: number): number[] => {
      const at = countUpTo(nodes, node);
      return nodes.slice(Math.max(0, at - NEAREST_RIVALS), at + NEAREST_RIVALS);
    };
    const likeness = (old: number, fresh: number): number =>
      assignment.sameLabel(old, fresh) && assignment.compareKeys(old, fresh) !== 'different'
        ? similarity(profileOf(before, old), profileOf(after, fresh))
        : Number.NEGATIVE_INFINITY;
    const rivals = [
      ...around(olds, x).map((old) => likeness(old, y)),
      ...around(news, y).map((fresh) => likeness(x, fresh)),
    ];
    return rivals.length > 0 && Math.max(...rivals) + MARGIN > similarity(profileOf(before, x), profileOf(after, y));
  }

  /** Whether no sibling in either version has the same key value. If `top` is 0, checks the whole document. */
  private isOnlyOneWith(key: Key, x: number, y: number, top?: number): boolean {
    const { before, after, oldKeys, newKeys } = this.assignment;
    const hash = oldKeys.hash(x, key);
    return (
      oldKeys.count(top ?? before.parents[x], key, hash) === 1 &&
      newKeys.count(top ?? after.parents[y], key, newKeys.hash(y, key)) === 1
    );
  }

  /** Whether no sibling in either version has the same content. If `top` is 0, checks the whole document. */
  private isOnlyTwin(x: number, y: number, top?: number): boolean {
    const { before, after } = this.assignment;
    const isAlone = (tree: Tree, node: number, within = top ?? tree.parents[node]): boolean => {
      const tally = this.once(`twins ${tree === before} ${within}`, () =>
        tallyOf(tree, within, (each) => tree.hashes[each]),
      );
      return tally.count(tree.hashes[node]) === 1;
    };
    return isAlone(before, x) && isAlone(after, y);
  }

  private namesakes(x: number): number {
    const { before } = this.assignment;
    const tally = this.once(`names ${before.parents[x]}`, () =>
      tallyOf(before, before.parents[x], (each) => before.name(each).label),
    );
    return tally.count(before.name(x).label);
  }

  private valueCounts(tree: Tree, element: number): Map<number, number> {
    return this.once(`values ${tree === this.assignment.before} ${tree.parents[element]}`, () => {
      const counts = new Map<number, number>();
      for (const sibling of childElements(tree, tree.parents[element]))
        for (const { hash } of valuesOf(tree, sibling)) counts.set(hash, (counts.get(hash) ?? 0) + 1);
      return counts;
    });
  }

  /** Caches by name, since every record of a list asks the same questions about the list. */
  private once<Value>(name: string, make: () => Value): Value {
    return entryOf(this.known, name, make) as Value;
  }
}

/** The hashes of the siblings before and after a node; 0 where it has none. */
function neighboursOf(tree: Tree, node: number): number[] {
  const [parent, next] = [tree.parents[node], tree.subtreeEnds[node]];
  return [tree.childBefore(parent, node), next < tree.subtreeEnds[parent] ? next : 0].map(
    (each) => each && tree.hashes[each],
  );
}

/** The sibling elements before and after a node; 0 where it has none. */
function elementsBeside(tree: Tree, node: number): number[] {
  const parent = tree.parents[node];
  let [previous, next] = [tree.childBefore(parent, node), tree.subtreeEnds[node]];
  while (previous !== 0 && tree.kinds[previous] !== ELEMENT) previous = tree.childBefore(parent, previous);
  while (next < tree.subtreeEnds[parent] && tree.kinds[next] !== ELEMENT) next = tree.subtreeEnds[next];
  return [previous, next < tree.subtreeEnds[parent] ? next : 0];
}
