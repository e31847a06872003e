import { NONE } from '../../diff/assignment.js';
import { RuleEvaluator } from '../../diff/rules/evaluator.js';
import type { SettleOptions } from '../../types/options.js';
import { ATTRIBUTE, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { BASE, OURS, THEIRS, VERSIONS } from '../versions.js';
import type { Classes } from './classes.js';

/** Names a class, or one of its attributes. A text goes by the name of its element. */
export function placeOf(id: number, attribute?: string): string {
  return attribute === undefined ? `${id}` : `${id}@${attribute}`;
}

/**
 * What the XPaths of an option select: nodes of the base, and those that a side has added. `//a[2]` may select
 * different nodes in each version, so a side is consulted only for its own nodes.
 */
export function* selectedIn(
  classes: Classes,
  xpaths: readonly string[],
  options: SettleOptions,
): Generator<{ place: string; tree: Tree; node: number }> {
  const parsed = ([BASE, OURS, THEIRS] as const).map((version) => classes.trees[version].original);
  for (const version of xpaths.length > 0 ? VERSIONS : []) {
    const tree = classes.trees[version];
    const selector = new RuleEvaluator(tree.original, parsed, options);
    const selected = new Set(xpaths.flatMap((xpath) => selector.select(xpath)));
    for (let node = 0; node < tree.count; node++) {
      const counts = version === BASE || classes.matches[version].oldOf(node) === NONE;
      if (!counts || !selected.has(tree.origin(node))) continue;
      const kind = tree.kinds[node];
      const id = classes.of(version, kind === ATTRIBUTE || kind === TEXT ? tree.parents[node] : node);
      yield { place: placeOf(id, kind === ATTRIBUTE ? tree.name(node).qname : undefined), tree, node };
    }
  }
}
