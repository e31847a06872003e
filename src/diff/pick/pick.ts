import { Comparison } from '../compare.js';
import { blended } from '../rules/target.js';
import type { NodeChange } from '../walk.js';
import { Picked } from './selection.js';

/**
 * Compares the old document with a version that has only the `taken` changes. `taken` must include every change that
 * its members need.
 */
export function withChanges(comparison: Comparison, taken: ReadonlySet<NodeChange>): Comparison {
  const { oldTree, assignment, rules, asked } = comparison;
  const all = comparison.allChanges();
  if (taken.size === all.length && !comparison.isPartial) return comparison;
  let { newTree } = comparison;
  if (taken.size < all.length)
    newTree = taken.size === 0 ? oldTree : blended(comparison, new Picked(assignment, all, taken)).tree;
  return new Comparison(oldTree, newTree, rules.with({ only: undefined }), { exact: asked.exact });
}

/** For patches and the views of whole documents. Under `only`, its new document has just the changes that count. */
export function wholeOf(comparison: Comparison): Comparison {
  return comparison.isPartial ? withChanges(comparison, new Set(comparison.changes)) : comparison;
}
