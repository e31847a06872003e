import { Tally } from '../../base/tally.js';
import { lazily } from '../../platform/optional.js';
import { ATTRIBUTE } from '../../xml/tree/columns.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { uniquePairs } from '../sequence/unique-pairs.js';
import { hashOfFields, hashWithout } from './fields.js';

// A number that rises along a list may be an id, or only a position. From
//
//     <step n="1">Fill</step><step n="2">Boil</step>
//
// to `<step n="1">Rinse</step><step n="2">Fill</step><step n="3">Boil</step>`, it is a position: `Fill` has a new number,
// and has not moved. But where two records only swap their texts, following the texts would take a move as well.

/** All the records of one kind in one version. */
export interface Records {
  readonly tree: Tree;
  readonly nodes: Int32Array;
}

/**
 * Whether some record has a new number. It is recognised by the fields `others`, or by all else that it holds, and must
 * differ no more from that partner than from the record that now has its old number.
 */
export function isRenumbered(old: Records, fresh: Records, counter: number, others: readonly number[]): boolean {
  const [before, after] = [old.tree, fresh.tree];
  const [olds, news] = [withoutTwins(old, fresh), withoutTwins(fresh, old)];
  const partnersBy = (hashOf: (tree: Tree, record: number) => number): Map<number, number> => {
    const inList = (tree: Tree, record: number): number => {
      const hash = hashOf(tree, record);
      return hash && mix(hash, listHash(tree, record));
    };
    return new Map(
      uniquePairs(
        olds,
        news,
        (x) => inList(before, x),
        (y) => inList(after, y),
      ),
    );
  };
  const numberOf = (tree: Tree, record: number): number => hashOfFields(tree, record, [counter]);
  const byNumber = lazily(() => partnersBy(numberOf));
  const showsNewNumber = (partners: Map<number, number>): boolean =>
    [...partners].some(([x, y], at, pairs) => {
      if (numberOf(before, x) === numberOf(after, y)) return false;
      const rival = byNumber().get(x);
      if (rival === undefined) return true;
      const keepsOrder = (pairs[at - 1]?.[1] ?? 0) < y && y < (pairs[at + 1]?.[1] ?? after.count);
      return countEdits(before, x, after, y) + Number(!keepsOrder) <= countEdits(before, x, after, rival);
    });
  const restOf = (tree: Tree, record: number): number => {
    const hash = hashWithout(tree, record, counter);
    return hash === tree.name(record).label ? 0 : hash;
  };
  return showsNewNumber(partnersBy(others.length > 0 ? (tree, record) => hashOfFields(tree, record, others) : restOf));
}

/** The records that the other version does not have as they are. */
function withoutTwins({ tree, nodes }: Records, other: Records): number[] {
  const others = Tally.of(other.nodes.map((node) => other.tree.hashes[node]));
  const changed: number[] = [];
  for (let at = 0; at < nodes.length; at++) if (others.count(tree.hashes[nodes[at]]) === 0) changed.push(nodes[at]);
  return changed;
}

/** Tells apart the lists of one kind, in each of which the numbers may start at 1, by the parent's first attribute. */
function listHash({ kinds, parents, hashes }: Tree, record: number): number {
  const first = parents[record] + 1;
  return kinds[first] === ATTRIBUTE ? hashes[first] : 0;
}

/** How many of the attributes and children of `x` are not in `y`. */
function countEdits(before: Tree, x: number, after: Tree, y: number): number {
  const partsOf = (tree: Tree, record: number): number[] =>
    [...tree.attributes(record), ...tree.children(record)].map((part) => tree.hashes[part]);
  const news = new Set(partsOf(after, y));
  return partsOf(before, x).filter((hash) => !news.has(hash)).length;
}
