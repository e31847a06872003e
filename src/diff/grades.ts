import { ELEMENT } from '../xml/tree/columns.js';
import { sameSubtree } from '../xml/tree/equal.js';
import { hashText } from '../xml/tree/hash.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Assignment, NONE } from './assignment.js';
import { childElements, hashOfFields, textOfFields } from './identity/fields.js';
import type { Candidate } from './identity/infer.js';
import { DISTINCTIVE_LENGTH } from './match/pin-across.js';
import { commonWeight, profileOf, weightOf } from './match/similarity.js';
import { WordIndex } from './search/word-index.js';

/** The share of the smaller one's words, by weight, that makes two siblings one. */
const MOST_WORDS = 0.55;
/** With so many words of its own that it keeps, an element whose key changes has been renamed and not replaced. */
const WORDS_OVER_KEY = 8;
/** Two records do not have a value of this length by chance, in a field that differs between all siblings. */
const TELLING_LENGTH = 20;
/** A move to another parent needs more, and of both. */
const NEARLY_ALL_WORDS = 0.75;

/** Something in which elements can be alike. */
interface Trait {
  readonly name: string;
  readonly hashOf: (tree: Tree, node: number) => number;
}

type Where = 'among siblings' | 'anywhere';

const BY_CONTENT: Trait = { name: 'content', hashOf: (tree, node) => tree.hashes[node] };
const BY_NAME: Trait = { name: 'name', hashOf: (tree, node) => hashText(tree.name(node).local) };

/**
 * Tells the pairs that are *sure* from the *guesses*. Replay proves a patch whatever the pairs are, so its writer uses
 * them all. Nothing proves a merge, so that carries an edit only across a sure pair.
 *
 * Sure are: twins, unless one of several has moved; elements with one key; an element that is a field of its parent;
 * and elements with mostly the same words. Different keys make a guess, unless much else of its own stays. A grade
 * takes the parents' pair for granted, and is worked out only when asked for.
 */
export class Grades {
  private readonly siblingWords = new Map<number, WordIndex>();
  private readonly tallies = new Map<string, Map<number, number>>();

  constructor(private readonly assignment: Assignment) {}

  isSure(x: number): boolean {
    const { assignment } = this;
    const { before, after, oldKeys, newKeys } = assignment;
    const y = assignment.newOf(x);
    if (!assignment.keepsParent(x)) return this.isSureMove(x, y);
    if ((before.parents[x] === 0 && !before.isFragment && !after.isFragment) || before.kinds[x] !== ELEMENT)
      return true;
    const [oldLeader, newLeader] = [oldKeys.leaderOf(x), newKeys.leaderOf(y)];
    if (oldLeader !== 0) return newLeader !== 0 && before.stringValue(oldLeader) === after.stringValue(newLeader);
    if (assignment.isIdentical(x)) return assignment.stays(x) || this.isOnlyOne(x, y, BY_CONTENT, 'among siblings');
    if (oldKeys.declaredKey(x) !== undefined || assignment.isKeyed(x)) return true;
    if (assignment.isDisputed(x) || assignment.keysClash(x, y))
      return this.keepsOtherKey(x, y) || this.keepsMostWords(x, y, WORDS_OVER_KEY);
    const isField = before.name(x).local === after.name(y).local && this.isOnlyOne(x, y, BY_NAME, 'among siblings');
    return (
      isField || this.haveOwnKey(x, y, 'among siblings') || this.keepsMostChildren(x, y) || this.keepsMostWords(x, y)
    );
  }

  /** Frees the moves to another parent that are guesses, which then read as a removal and an insertion. */
  releaseGuessedMoves(): void {
    const { assignment } = this;
    const { before } = assignment;
    for (let x = 1; x < before.count; x = assignment.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
      if (assignment.newOf(x) !== NONE && !assignment.keepsParent(x) && !this.isSure(x)) assignment.release(x);
    }
  }

  private isSureMove(x: number, y: number): boolean {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const areTwins = sameSubtree(before, x, after, y);
    const isRewrapped = assignment.isRewrapped(x, y);
    if (before.kinds[x] !== ELEMENT) return areTwins && isRewrapped;
    if (assignment.shareKey(x, y)) return true;
    if (assignment.keysClash(x, y)) return false;
    const [from, to] = [before.parents[x], after.parents[y]];
    if (isRewrapped) return areTwins || assignment.sameKey(x, y) || this.keepsMostWords(x, y);
    // What a removed record and a new one have in common, or what two records trade, has not moved.
    const betweenRecords = assignment.sameLabel(from, to);
    if (betweenRecords && (assignment.bothFree(from, to) || !oldKeys.scheme(x).repeats)) return false;
    if (this.haveOwnKey(x, y, 'anywhere')) return true;
    if (before.length(x) < DISTINCTIVE_LENGTH) return false;
    if (areTwins) return this.isOnlyOne(x, y, BY_CONTENT, 'anywhere');
    const [old, fresh] = [profileOf(before, x), profileOf(after, y)];
    return commonWeight(old, fresh) >= NEARLY_ALL_WORDS * Math.max(old.length, fresh.length);
  }

  /** Whether they have one key that is no mere position, and that no other element has. */
  private haveOwnKey(x: number, y: number, where: Where): boolean {
    const { assignment } = this;
    const { before, oldKeys, newKeys } = assignment;
    const fields = oldKeys.fields(x);
    if (!fields || !assignment.sameKey(x, y) || oldKeys.scheme(x).counters.has(fields[0])) return false;
    const hashOf = (tree: Tree, node: number): number => (tree === before ? oldKeys : newKeys).hash(node, fields);
    return this.isOnlyOne(x, y, { name: fields.join(), hashOf }, where);
  }

  /** Whether they agree in a long value that could be the key, and no other such value has gone to a sibling. */
  private keepsOtherKey(x: number, y: number): boolean {
    const { before, after, oldKeys } = this.assignment;
    const { candidates } = oldKeys.scheme(x);
    const kept = candidates.filter((fields) => textOfFields(before, x, fields) === textOfFields(after, y, fields));
    const isTelling = (text = ''): boolean => text.length - text.indexOf('\0') > TELLING_LENGTH;
    const hasLeft = (fields: Candidate): boolean => {
      const trait = { name: `only ${fields}`, hashOf: (tree: Tree, node: number) => hashOfFields(tree, node, fields) };
      return this.tallyOf(after, after.parents[y], trait).has(trait.hashOf(before, x));
    };
    return (
      kept.some((fields) => isTelling(textOfFields(before, x, fields))) &&
      !candidates.some((fields) => !kept.includes(fields) && hasLeft(fields))
    );
  }

  /** Whether no other element in either version has the same trait. */
  private isOnlyOne(x: number, y: number, trait: Trait, where: Where): boolean {
    const { before, after } = this.assignment;
    return [[before, x] as const, [after, y] as const].every(
      ([tree, node]) =>
        this.tallyOf(tree, where === 'anywhere' ? 0 : tree.parents[node], trait).get(trait.hashOf(tree, node)) === 1,
    );
  }

  /** Counts the children of `top` by a trait; all elements, if it is 0. */
  private tallyOf(tree: Tree, top: number, trait: Trait): Map<number, number> {
    const name = `${tree === this.assignment.before} ${top} ${trait.name}`;
    let tally = this.tallies.get(name);
    if (tally) return tally;
    tally = new Map();
    this.tallies.set(name, tally);
    for (let each = top + 1; each < tree.subtreeEnds[top]; each = top === 0 ? each + 1 : tree.subtreeEnds[each]) {
      const hash = tree.kinds[each] === ELEMENT ? trait.hashOf(tree, each) : 0;
      tally.set(hash, (tally.get(hash) ?? 0) + 1);
    }
    return tally;
  }

  /** For containers, whose first words say little: most of the smaller one's children have kept their key or content. */
  private keepsMostChildren(x: number, y: number): boolean {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const children = childElements(before, x);
    const isKept = (child: number): boolean =>
      assignment.keepsParent(child) &&
      oldKeys.scheme(child).repeats &&
      (assignment.isKeyed(child) || (assignment.isIdentical(child) && before.length(child) >= DISTINCTIVE_LENGTH));
    return 2 * children.filter(isKept).length > Math.min(children.length, childElements(after, y).length);
  }

  /** A word that the siblings have too hardly counts: all dependencies may have one group. */
  private keepsMostWords(x: number, y: number, least = 0): boolean {
    const { assignment } = this;
    const { before, after } = assignment;
    const parent = before.parents[x];
    const index =
      this.siblingWords.get(parent) ??
      new WordIndex(childElements(before, parent).map((child) => profileOf(before, child)));
    this.siblingWords.set(parent, index);
    const rarity = (word: number): number => 1 / Math.max(1, index.count(word)) ** 2;
    const [old, fresh] = [profileOf(before, x), profileOf(after, y)];
    const [common, first, second] = [commonWeight(old, fresh, rarity), weightOf(old, rarity), weightOf(fresh, rarity)];
    if (first === 0 || second === 0) return least === 0 && assignment.stays(x);
    return common >= least && common >= MOST_WORDS * Math.min(first, second) && 4 * common >= Math.max(first, second);
  }
}
