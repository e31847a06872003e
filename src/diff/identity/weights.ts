import { sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { WordIndex } from '../sequence/word-index.js';
import { Census, type Records } from './census.js';
import { bitsOfContent, bitsOfWords } from './chance.js';
import { TOKEN } from './column.js';
import { type Field, valueNode } from './fields.js';
import { CHANGES, Habits } from './habits.js';
import { type Joint, jointOf } from './joint.js';

// Record linkage, after Fellegi and Sunter: every field votes on whether an old and a new record are one. The *weight*
// of the pair is the sum of the votes, in bits. A field that agrees adds log2(m / u), and one that differs adds
// log2((1 - m) / (1 - u)), where m is the chance that an edited record keeps the field, and u the chance that two
// different records agree in it. In a short list,
//
//     <item sku="W-355"><name>Inner tube</name><unit>piece</unit></item>
//     <item sku="W-355"><name>Valve cap</name><unit>piece</unit></item>
//
// get 10 bits for the `sku`, none for the unit that all items have, and lose 2 for the name.
//
// The old records are *rows*, and the new ones *columns*.

/** What a pair starts at if the new record is in the place of the old one. */
export const IN_PLACE = 2;
/** What it starts at if it keeps a number that may only be its position: enough for one changed field. */
const SAME_NUMBER = 6;
/** A pair is sure if its weight, and its lead over every rival, are at least this. Less would let dull values decide. */
export const SURE = 3;

/** What a change of an ordinary field costs, and so does a move. */
export const CHANGE = -Math.log2(CHANGES.value);
/** Who changes one field often changes more, so costs above about this many bits grow only as their logarithm. */
const SOFT_COST = 8;
/** A record that is only given a new key keeps all else. So under a new key, other changes count this many times. */
const UNDER_NEW_KEY = 3;
/**
 * Under a new code, this many bits of equal values may only show a copy, as next month's rent is one of this month's. They
 * still count for `least`: enough for a record that stays in its place and changes nothing else.
 */
const COPIED = { bits: 40, least: 8 };
/** A value or word that more changed records than this have proposes no pair. More would find weaker pairs, slowly. */
const RARE = 6;
/** An old record is weighed against this many new ones, besides the one in its place. That bounds the work. */
const MOST_CANDIDATES = 4;

export interface Weight {
  readonly bits: number;
  /**
   * The weight against the other story that similar values tell: that the new record is a copy of the old one, made for
   * a related thing. `kettle-api` and `kettle-core` may share their group, their version and most of their words.
   */
  readonly firm: number;
}

/** The votes of a pair's fields, in bits. */
class Votes {
  keepsNumber = false;
  equal = 0;
  /** Of `equal`, the bits of the key's fields, and of the joint ones. */
  ofKey = 0;
  ofJoint = 0;
  /** The bits of serial numbers. They are doubtful if the new record `takesName` from another old one: all may be renumbered. */
  ofSerials = 0;
  takesName = false;
  /** For the words that differing values share. */
  similar = 0;
  /** Of `similar`, the bits of values without spaces, such as `src/util.c` and `src/cache.c`. */
  ofTokens = 0;
  cost = 0;
  /** Of `cost`, that of the steadiest field that differs. */
  keyCost = 0;
  keepsName = false;
  hasNewKey = false;
  /** Whether an `id` or a code differs, and not only a title. */
  hasNewCode = false;
  /** Whether another new record has the old key. */
  leavesKey = false;
}

export class Weights {
  private readonly census: Census;
  private readonly habits: Habits;
  private readonly keyPaths: readonly number[];
  private readonly joint: Joint | undefined;

  constructor(
    private readonly olds: Records,
    private readonly news: Records,
    unchanged: readonly number[],
  ) {
    this.census = new Census(olds, news, unchanged);
    this.joint = jointOf(olds, news, this.census);
    this.habits = new Habits(olds, news, this.census, this.joint);
    this.keyPaths = olds.keys.scheme(olds.nodes[0]).key?.paths ?? [];
  }

  /** `start` is what the pair's place is worth. */
  weigh(row: number, column: number, start: number): Weight {
    const votes = new Votes();
    const unshared = this.olds.compare(row, this.news, column, (old, fresh) => this.vote(row, old, fresh, votes));
    if (unshared) {
      votes.cost += CHANGE * Math.min(unshared[0].length, unshared[1].length);
      votes.similar += this.bitsOfWords(row, ...unshared);
    }
    const { equal, ofKey, keyCost } = votes;
    const place = votes.keepsNumber ? Math.max(start, SAME_NUMBER) : start;
    // Two fields that are unique together are worth as much as one that never repeats.
    const together =
      this.joint?.partners[row] === column ? Math.max(0, 2 * Math.log2(this.census.size) - votes.ofJoint) : 0;
    const otherCosts = SOFT_COST * Math.log(1 + (votes.cost - keyCost) / SOFT_COST);
    const bits = place + equal + together + votes.similar - keyCost - otherCosts;
    if (!votes.hasNewKey) return { bits, firm: bits - votes.ofTokens - (votes.takesName ? votes.ofSerials : 0) };
    const { olds, news } = this;
    const kept = equal - ofKey;
    const firmWith = (counted: number): number => start + counted + Math.log2(CHANGES.key) - UNDER_NEW_KEY * otherCosts;
    const least = Math.min(kept, COPIED.least);
    // Beside a record that still has the old key, this one has most likely only taken over some content.
    if (votes.leavesKey && this.habits.sharesOnlyPart(row, column))
      return { bits: bits - kept + least, firm: Math.min(bits - kept + least, firmWith(least)) };
    const content = bitsOfContent(olds.keys.tree, olds.nodes[row], news.keys.tree, news.nodes[column]);
    return {
      bits: bits + Math.max(0, content - equal),
      firm: Math.min(bits, firmWith(votes.hasNewCode ? Math.max(kept - COPIED.bits, least) : kept)),
    };
  }

  /** The few columns that share the most rare values and words with a row. */
  candidatesFor(row: number): number[] {
    const { olds, news } = this;
    const evident = this.habits.evident[row];
    const shares = new Map<number, number>();
    addShares(olds.hashes[row], olds.values, news.values, shares);
    const needsWords = evident < 0 || (!this.habits.keepsKey[row] && olds.nodes.length <= RARE);
    if (needsWords) addShares(olds.profiles()[row], olds.words(), news.words(), shares);
    for (const column of [evident, this.joint?.partners[row] ?? -1])
      if (column >= 0) shares.set(column, Number.MAX_VALUE);
    if (shares.size <= MOST_CANDIDATES) return [...shares.keys()];
    const best = [...shares].sort(([, a], [, b]) => b - a).slice(0, MOST_CANDIDATES);
    return best.map(([column]) => column);
  }

  private vote(row: number, old: Field, fresh: Field, votes: Votes): void {
    const { olds, news, keyPaths } = this;
    const habit = this.habits.of(old);
    const agrees = old.hash === fresh.hash && (!habit.isSteady || isSame(olds.keys.tree, old, news.keys.tree, fresh));
    if (habit.isRenumbered) return;
    if (habit.isPosition) {
      votes.keepsNumber ||= agrees;
      return;
    }
    const chance = habit.chanceOf(old, olds, this.census);
    const isInKey = keyPaths.includes(old.path);
    if (agrees) {
      const bits = Math.max(0, Math.log2((1 - habit.changes) / chance));
      votes.equal += bits;
      if (this.joint?.paths.includes(old.path)) votes.ofJoint += bits;
      if (habit.isSerial) votes.ofSerials += bits;
      if (isInKey) votes.ofKey += bits;
      else votes.keepsName ||= habit.isName;
      return;
    }
    const bits = this.bitsOfWords(row, [old], [fresh]);
    const cost = -Math.log2(habit.changes / Math.max(0.5, 1 - chance));
    votes.similar += bits;
    votes.cost += cost;
    votes.takesName ||= habit.isName && olds.values.count(fresh.hash) > 0;
    if (bits > 0 && isToken(olds.keys.tree, old)) votes.ofTokens += bits;
    if (!habit.isSteady || (isInKey && old.path !== keyPaths.at(-1))) return;
    votes.keyCost = Math.max(votes.keyCost, cost);
    votes.hasNewCode ||= habit.isKey;
    votes.leavesKey ||= news.values.count(old.hash) > 0;
    // If an earlier name agrees, that may be the true key, and this a value such as a phone number.
    votes.hasNewKey ||= habit.steadiness === 'stated' || !votes.keepsName;
  }

  /** Words are slow to compare, and add nothing where an evident partner shares the key. */
  private bitsOfWords(row: number, olds: Field[], news: Field[]): number {
    return this.habits.keepsKey[row]
      ? 0
      : bitsOfWords(this.census, this.olds.keys.tree, olds, this.news.keys.tree, news);
  }
}

/** Divides each rare value or word among the columns that have it. */
function addShares(hashes: ArrayLike<number>, olds: WordIndex, news: WordIndex, shares: Map<number, number>): void {
  for (let at = 0; at < hashes.length; at++) {
    const count = news.count(hashes[at]);
    if (count === 0 || count > RARE || olds.count(hashes[at]) > RARE) continue;
    for (const column of news.owners(hashes[at])) shares.set(column, (shares.get(column) ?? 0) + 1 / count);
  }
}

/** Hashes can collide, which for a key would pair the wrong records. */
function isSame(before: Tree, old: Field, after: Tree, fresh: Field): boolean {
  const [x, y] = [valueNode(before, old.node), valueNode(after, fresh.node)];
  return x === 0 || y === 0 || sameValue(before, x, after, y);
}

function isToken(tree: Tree, { node }: Field): boolean {
  const value = valueNode(tree, node);
  return value !== 0 && TOKEN.test(tree.value(value).trim());
}
