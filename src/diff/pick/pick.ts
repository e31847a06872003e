import type { ReadOptions } from '../../types/options.js';
import { type Comparison, compare } from '../compare.js';
import { blended } from '../rules/target.js';
import type { NodeChange } from '../walk.js';
import { Picked } from './selection.js';

/**
 * Compares the old document with a version that has only the `taken` changes. `taken` must include every change that
 * its members need.
 */
export function withChanges(
  comparison: Comparison,
  all: readonly NodeChange[],
  taken: ReadonlySet<NodeChange>,
  limits: ReadOptions,
): Comparison {
  const { assignment } = comparison;
  const options = { ...comparison.options, only: undefined, trace: undefined, onWarning: undefined };
  if (taken.size === all.length) return { ...comparison, options };
  const { original } = assignment.before;
  return compare(
    original,
    taken.size === 0 ? original : blended(comparison, limits, new Picked(assignment, all, taken)).tree,
    options,
  );
}
