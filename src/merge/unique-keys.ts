import { NONE } from '../diff/assignment.js';
import { isBlank } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { sameSubtree } from '../xml/tree/equal.js';
import { shown } from './conflicts.js';
import type { Context } from './context.js';
import { type Both, both, type Child, OURS, opposite, THEIRS } from './sides.js';

/**
 * Where the sides give one key to two different children of an element, keeps one. That is a conflict, unless the two
 * are equal.
 */
export function withUniqueKeys(
  context: Context,
  b: number,
  nodes: Both<number>,
  children: (Child | XmlNode)[],
): (Child | XmlNode)[] {
  const { trees, matches, conflicts, winner } = context;
  const owners = both((side) => {
    // A customary key that siblings share identifies nothing.
    const found = new Map<string, number>();
    for (const node of trees[side].children(nodes[side])) {
      const key = trees[side].kinds[node] === ELEMENT ? matches[side].newKeys.text(node) : undefined;
      if (key !== undefined) found.set(key, found.has(key) ? NONE : node);
    }
    return found;
  });
  const present = both(
    (side) =>
      new Map(
        children.flatMap((child, at): [number, number][] => {
          if (child instanceof XmlNode) return [];
          return [['b' in child ? matches[side].newOf(child.b) : child.side === side ? child.node : NONE, at]];
        }),
      ),
  );
  const dropped = new Set<number>();
  for (const [key, ours] of owners[OURS]) {
    const pair = [ours, owners[THEIRS].get(key) ?? NONE] as const;
    const places = both((side) => present[side].get(pair[side]));
    if (pair.includes(NONE) || places.includes(undefined) || places[OURS] === places[THEIRS]) continue;
    const olds = both((side) => matches[side].oldOf(pair[side]));
    // One that had the key in the base, and is left alone on this side, has lost it on the other.
    if (olds.some((old, side) => matches[side].stays(old) && matches[side].oldKeys.text(old) === key)) continue;
    const equal = sameSubtree(matches[OURS].after, pair[OURS], matches[THEIRS].after, pair[THEIRS]);
    if (!equal)
      conflicts.add(
        'key',
        b,
        undefined,
        both((side) => shown(trees[side], pair[side])),
      );
    const loser = equal ? (olds[THEIRS] === NONE ? THEIRS : OURS) : opposite(winner);
    // A child of the base that the losing side only gave this key cannot simply go.
    if (matches[loser].stays(olds[loser])) continue;
    const at = places[loser] as number;
    const before = children[at - 1];
    dropped.add(at);
    if (before instanceof XmlNode && isBlank(before.value)) dropped.add(at - 1);
  }
  return children.filter((_, at) => !dropped.has(at));
}
