import { NONE } from '../diff/assignment.js';
import { hashOfFields, valueNode } from '../diff/identity/fields.js';
import { profileOf, similarity } from '../diff/match/similarity.js';
import { isBlank } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import { COMMENT, ELEMENT, UNORDERED } from '../xml/tree/columns.js';
import { shown } from './conflicts.js';
import type { Context } from './context.js';
import { contentOf } from './shape.js';
import { type Both, both, type Child, OURS, opposite, SIDES, type Side, THEIRS } from './sides.js';

/** Without keys, two new siblings with this share of words are taken for one record. */
const NEARLY_THE_SAME = 0.7;
/** With different keys, they need this share, and also one value in a field that no other sibling repeats. */
const ALIKE_BUT_FOR_KEY = 0.45;
/** Comparing by words is quadratic, so past this many pairs only keys and equal content count. */
const MOST_COMPARISONS = 10_000;

/** A child that only one side has here, under this key: it is new, has moved in, or has a new key. */
interface Newcomer {
  readonly side: Side;
  readonly node: number;
  /** Its index among the merged children. */
  readonly at: number;
}

/**
 * Both sides may add one record, at different points or with different content. Of two equal ones this keeps one, and
 * two that differ are a conflict. Either way the result does not have the record twice.
 */
export function withoutDoubles(context: Context, b: number, children: (Child | XmlNode)[]): (Child | XmlNode)[] {
  return new Doubles(context, b, children).resolve();
}

class Doubles {
  /** By index, what stands there instead: nothing, or the winner's version of a child that the loser gave a new key. */
  private readonly replaced = new Map<number, XmlNode | undefined>();

  constructor(
    private readonly context: Context,
    private readonly b: number,
    private readonly children: readonly (Child | XmlNode)[],
  ) {}

  resolve(): (Child | XmlNode)[] {
    const { children, replaced } = this;
    const newcomers = both((side) =>
      children.flatMap((child, at) => (child instanceof XmlNode ? [] : this.newcomer(child, side, at))),
    );
    for (const pair of this.pairs(newcomers)) this.keepOne(pair);
    return children.flatMap((child, at) => (replaced.has(at) ? (replaced.get(at) ?? []) : child));
  }

  private newcomer(child: Child, side: Side, at: number): Newcomer | [] {
    const { matches } = this.context;
    if (!('b' in child)) return child.side === side && !child.shared ? { side, node: child.node, at } : [];
    const [match, other] = [matches[side], matches[opposite(side)]];
    const node = match.newOf(child.b);
    if (node === NONE || match.after.kinds[node] !== ELEMENT) return [];
    const hasMovedIn = !match.keepsParent(child.b) && other.keepsParent(child.b);
    const hasNewKey = !match.isIdentical(child.b) && match.keysClash(child.b, node);
    const isSharedKey = hasNewKey && other.newOf(child.b) !== NONE && other.keysClash(child.b, other.newOf(child.b));
    return hasMovedIn || (hasNewKey && !isSharedKey) ? { side, node, at } : [];
  }

  /** Pairs that are one record, by the surest sign first. */
  private pairs([ours, theirs]: Both<Newcomer[]>): Both<Newcomer>[] {
    if (ours.length === 0 || theirs.length === 0) return [];
    const pairs: Both<Newcomer>[] = [];
    const [left, right] = [new Set(ours), new Set(theirs)];
    const take = (mine: Newcomer, other: Newcomer | undefined): void => {
      if (!other) return;
      pairs.push([mine, other]);
      left.delete(mine);
      right.delete(other);
    };
    for (const signOf of [this.keyOf, this.leadingFieldOf, this.unkeyedContentOf]) {
      const bySign = new Map([...right].reverse().map((each) => [signOf.call(this, each), each]));
      bySign.delete(undefined);
      for (const mine of left) {
        const other = bySign.get(signOf.call(this, mine));
        take(mine, other && right.has(other) ? other : undefined);
      }
    }
    if (left.size * right.size > MOST_COMPARISONS) return pairs;
    for (const mine of left)
      take(
        mine,
        [...right].find((other) => this.seemToBeOne(mine, other)),
      );
    return pairs;
  }

  private keyOf({ side, node }: Newcomer): string | undefined {
    const { after, newKeys } = this.context.matches[side];
    const leader = newKeys.leaderOf(node);
    if (leader !== 0) return leader === node ? `\0${after.stringValue(node)}` : undefined;
    return after.kinds[node] === ELEMENT ? newKeys.text(node) : undefined;
  }

  private leadingFieldOf({ side, node }: Newcomer): string | undefined {
    const { after, newKeys } = this.context.matches[side];
    const [leading] =
      after.kinds[node] === ELEMENT && newKeys.leaderOf(node) === 0 ? newKeys.scheme(node).candidates : [];
    return leading && newKeys.text(node, leading);
  }

  /** Content without words, such as a separator, can well be wanted twice. */
  private unkeyedContentOf({ side, node }: Newcomer): string | undefined {
    const match = this.context.matches[side];
    const isPlain = match.newKeys.leaderOf(node) === 0 && profileOf(match.after, node).length > 0;
    return isPlain ? contentOf(match, node) : undefined;
  }

  private seemToBeOne(ours: Newcomer, theirs: Newcomer): boolean {
    const [mine, other] = this.context.matches;
    const [x, y] = [ours.node, theirs.node];
    if (mine.after.kinds[x] !== ELEMENT || mine.after.name(x).expanded !== other.after.name(y).expanded) return false;
    if (other.after.kinds[y] !== ELEMENT || mine.newKeys.leaderOf(x) !== 0) return false;
    // Both have keys that their writers meant as such, and those differ.
    const isNamed = ({ side, node }: Newcomer): boolean => {
      const { newKeys } = this.context.matches[side];
      return newKeys.declaredKey(node) !== undefined || newKeys.customary(node) !== 0;
    };
    if (isNamed(ours) && isNamed(theirs)) return false;
    const { repeats, candidates } = mine.newKeys.scheme(x);
    if (!repeats) return true;
    const [first, second] = [profileOf(mine.after, x), profileOf(other.after, y)];
    const share = first.length + second.length > 0 ? similarity(first, second) : 0;
    const text =
      valueNode(mine.after, x) && valueNode(other.after, y) && mine.after.stringValue(x) === other.after.stringValue(y);
    if (mine.newKeys.fields(x) === undefined) return share >= NEARLY_THE_SAME;
    const agrees = candidates.some(
      (candidate) => hashOfFields(mine.after, x, candidate) === hashOfFields(other.after, y, candidate),
    );
    return (agrees || Boolean(text)) && share >= ALIKE_BUT_FOR_KEY;
  }

  private keepOne(pair: Both<Newcomer>): void {
    const { trees, matches, conflicts } = this.context;
    const nodes = both((side) => pair[side].node);
    const records = both((side) => [nodes[side], matches[side].newKeys.mateOf(nodes[side])].filter(Boolean));
    const [mine, other] = both((side) => records[side].map((node) => contentOf(matches[side], node)).join());
    const spot = { b: this.b, added: nodes };
    let loser: Side;
    if (mine !== other) {
      const values = both((side) => records[side].map((node) => shown(trees[side], node)).join(''));
      loser = opposite(conflicts.add('key', spot, undefined, values));
    } else if (this.isPlaceMeant(pair[OURS])) {
      loser = opposite(
        conflicts.add(
          'move',
          spot,
          undefined,
          both((side) => conflicts.pathOn(side, nodes[side])),
        ),
      );
    } else loser = SIDES.findLast((side) => matches[side].oldOf(nodes[side]) === NONE) ?? THEIRS;
    this.drop(pair[loser].at, loser);
    const mate = this.children.findIndex(
      (child) => 'node' in child && child.side === loser && child.node === records[loser][1],
    );
    if (mate >= 0) this.drop(mate, loser);
  }

  /** A record with a key is found wherever it stands. One without, such as an argument, may depend on its place. */
  private isPlaceMeant(newcomer: Newcomer): boolean {
    const { before, after, newKeys } = this.context.matches[newcomer.side];
    if (after.kinds[newcomer.node] === COMMENT || before.has(this.b, UNORDERED)) return false;
    return (
      this.keyOf(newcomer) === undefined &&
      (after.kinds[newcomer.node] !== ELEMENT || newKeys.scheme(newcomer.node).repeats)
    );
  }

  private drop(at: number, loser: Side): void {
    const { trees, matches } = this.context;
    const [child, previous] = [this.children[at], this.children[at - 1]];
    const winner = opposite(loser);
    if ('b' in child && matches.every((match) => match.keepsParent(child.b))) {
      this.replaced.set(at, XmlNode.of(trees[winner], matches[winner].newOf(child.b)));
      return;
    }
    this.replaced.set(at, undefined);
    if (previous instanceof XmlNode && isBlank(previous.value)) this.replaced.set(at - 1, undefined);
  }
}
