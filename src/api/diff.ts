import { excerpt, XupdiffError } from '../base/error.js';
import { changesOf, statsOf } from '../diff/changes.js';
import { type Comparison, compare } from '../diff/compare.js';
import { needsOf } from '../diff/pick/needs.js';
import { withChanges } from '../diff/pick/pick.js';
import { lazily } from '../platform/optional.js';
import { VIEWS, type ViewFormat } from '../report/views.js';
import type { DiffOptions, Format, PatchOptions, RenderOptions, XmlInput } from '../types/options.js';
import type { Change, Diff } from '../types/results.js';
import { read } from '../xml/parse/read.js';
import { createScript, isPatchFormat } from '../xupdate/write/create.js';
import { guarded, withOptions } from './boundary.js';

/** What `render` and `pick` need of a diff, hidden from the caller. An entry lives no longer than its diff. */
const comparisons = new WeakMap<Diff, Comparison>();

/** Compares two documents as trees. Given as bytes, they must not be changed while the diff is in use. */
export function diff(oldXml: XmlInput, newXml: XmlInput, options: DiffOptions = {}): Diff {
  return withOptions(options, (options) => diffOf(compared(oldXml, newXml, options)));
}

function diffOf(comparison: Comparison): Diff {
  const changes = lazily(() => guarded(() => changesOf(comparison.assignment, comparison.changes)));
  const stats = lazily(() => guarded(() => statsOf(comparison)));
  const result: Diff = {
    equal: comparison.equal,
    get changes() {
      return changes();
    },
    get stats() {
      return stats();
    },
  };
  comparisons.set(result, comparison);
  return result;
}

/** @internal */
export function comparisonOf(result: Diff, caller = 'render'): Comparison {
  const comparison = comparisons.get(result);
  if (comparison) return comparison;
  throw new XupdiffError('BAD_OPTION', `${caller} needs the object that diff or pick returned, not a copy`);
}

/** A diff with only some of the changes, given as an array or by a predicate. */
export function pick(result: Diff, wanted: readonly Change[] | ((change: Change) => unknown)): Diff {
  const comparison = comparisonOf(result, 'pick');
  const { assignment, changes } = guarded(() => ({ assignment: comparison.assignment, changes: comparison.changes }));
  // Not `result.changes`, which the caller may have sorted.
  const taken = new Set(indexesOf(changesOf(assignment, changes), wanted).map((at) => changes[at]));
  return guarded(() => {
    const needs = needsOf(comparison, comparison.allChanges());
    const unmet = needs.find(([change, needed]) => taken.has(change) && !taken.has(needed));
    if (!unmet) return diffOf(withChanges(comparison, taken));
    const [change, needed] = changesOf(assignment, unmet).map(nameOf);
    throw new XupdiffError('BAD_OPTION', `the ${change} needs the ${needed}, which is not picked`);
  });
}

/** The indexes of the wanted changes. A change is recognised by its kind and paths, so a copy from JSON works too. @internal */
export function indexesOf(all: readonly Change[], wanted: readonly Change[] | ((change: Change) => unknown)): number[] {
  if (typeof wanted === 'function') return [...all.keys()].filter((at) => wanted(all[at]));
  if (!Array.isArray(wanted)) throw new XupdiffError('BAD_OPTION', 'pick takes an array of changes or a predicate');
  const identityOf = (change: Change): string =>
    [change?.kind, change?.node, change?.old?.path, change?.new?.path].join('\0');
  const indexes = new Map(all.map((change, at) => [identityOf(change), at]));
  return wanted.map((change, at) => {
    const index = indexes.get(identityOf(change));
    if (index === undefined)
      throw new XupdiffError('BAD_OPTION', `the change at index ${at} is not one of this diff's`);
    return index;
  });
}

function nameOf(change: Change): string {
  const { address } = change.kind === 'insert' ? change.new : change.old;
  return `${change.kind} of ${change.node === 'doctype' ? 'the DOCTYPE' : excerpt(address, 200)}`;
}

/** A diff as a patch or a view. */
export function render(result: Diff, format: Format, options: RenderOptions = {}): string {
  return withOptions(options, (options) => {
    const comparison = comparisonOf(result);
    if (isPatchFormat(format)) return createScript(comparison, { ...options, format }).toString();
    if (Object.hasOwn(VIEWS, format)) return VIEWS[format as ViewFormat].one(comparison, options);
    throw new XupdiffError('BAD_OPTION', `there is no format ${JSON.stringify(format)}`);
  });
}

/** The patch that turns the old document into the new one, verified by replay. */
export function createPatch(oldXml: XmlInput, newXml: XmlInput, options: PatchOptions = {}): string {
  // Not through `render`, so that a bundler can leave the views out.
  return withOptions(options, (options) => createScript(compared(oldXml, newXml, options), options).toString());
}

function compared(oldXml: XmlInput, newXml: XmlInput, options: DiffOptions): Comparison {
  return compare(read(oldXml, 'old', options), read(newXml, 'new', options), options);
}
