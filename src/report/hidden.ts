import { NONE } from '../diff/assignment.js';
import type { Comparison } from '../diff/compare.js';
import type { NodeChange } from '../diff/walk.js';
import type { DiffOptions } from '../types/options.js';
import { innerLines } from './text.js';

/** Whether the views of a comparison leave out a change that they would show with some of its options reset. */
export function hidesChanges(comparison: Comparison, reset: DiffOptions): boolean {
  const fuller = comparison.under(reset);
  if (fuller.equal || comparison.equal) return !fuller.equal;
  const nameIn = ({ assignment: { before, after } }: Comparison, { kind, x, y, prefix }: NodeChange): string =>
    [kind, x === NONE || before.origin(x), y === NONE || after.origin(y), prefix].join();
  const shown = new Set(comparison.changes.map((change) => nameIn(comparison, change)));
  // The indentation of an inserted or deleted node is not shown in any case.
  if (fuller.changes.some((change) => !change.isIncidental && !shown.has(nameIn(fuller, change)))) return true;
  // A value that is shown as changed may hold XML with more changes than are shown.
  const insideOf = (each: Comparison): string =>
    each.changes.flatMap((change) => innerLines(each, change, {}) ?? []).join('\n');
  const { embedded } = comparison.rules.options;
  return (
    comparison.embedded !== undefined && insideOf(comparison) !== insideOf(comparison.under({ ...reset, embedded }))
  );
}
