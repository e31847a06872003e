import { XupdiffError } from '../base/error.js';
import { refuseExpectation } from '../base/expectation.js';
import { type Assignment, NONE } from '../diff/assignment.js';
import { changesOf, statsOf } from '../diff/changes.js';
import { type Comparison, changesIn, compare } from '../diff/compare.js';
import { needsOf } from '../diff/pick/needs.js';
import { countingChanges } from '../diff/pick/only.js';
import { withChanges } from '../diff/pick/pick.js';
import { ignoresAnything } from '../diff/rules/rules.js';
import type { NodeChange } from '../diff/walk.js';
import { lazily } from '../platform/optional.js';
import { renderMarkdown } from '../report/markdown.js';
import { renderMarked } from '../report/marked.js';
import { renderMerged } from '../report/merged.js';
import { rowsFor } from '../report/pages/html.js';
import { pageOfOne } from '../report/pages/page.js';
import { redlineOf } from '../report/pages/redline.js';
import { innerLines, renderText, textLines } from '../report/text.js';
import { changesOfForm, noteLine, shownCounts, summary, type Viewed, visible } from '../report/view.js';
import type { DiffOptions, Format, PatchOptions, RenderOptions, XmlInput } from '../types/options.js';
import type { Change, Diff } from '../types/results.js';
import { read } from '../xml/parse/read.js';
import { createScript } from '../xupdate/write/create.js';
import { guarded } from './boundary.js';
import { checked } from './check-options.js';
import { indexesOf, nameOf } from './picking.js';

/** The version of the `json` view. Fields may be added without a new one. */
const JSON_VERSION = 1;

interface Internals {
  readonly comparison: Comparison;
  readonly options: DiffOptions;
  /** All changes, and those that count under `only`. */
  readonly all: () => readonly NodeChange[];
  readonly walked: () => readonly NodeChange[];
  /** `walked`, as the caller sees them. The caller gets a copy of the array, which it may sort. */
  readonly described: () => readonly Change[];
}

/** What `render` and `pick` need of a diff, hidden from the caller. An entry lives no longer than its diff. */
const internals = new WeakMap<Diff, Internals>();

/** Compares two documents as trees. Given as bytes, they must not be changed while the diff is in use. */
export function diff(oldXml: XmlInput, newXml: XmlInput, given: DiffOptions = {}): Diff {
  const options = checked(given);
  return diffOf(internalsOf(compared(oldXml, newXml, options), options));
}

function internalsOf(comparison: Comparison, options: DiffOptions): Internals {
  const all = once(() => changesIn(comparison));
  const walked = once(() => countingChanges(comparison, all()));
  return { comparison, options, all, walked, described: once(() => changesOf(comparison.assignment, walked())) };
}

function diffOf(known: Internals): Diff {
  const { comparison, walked } = known;
  const changes = once(() => [...known.described()]);
  const stats = once(() => statsOf(comparison, walked()));
  const result: Diff = {
    equal: comparison.options.only?.length ? walked().length === 0 : comparison.equal,
    get changes() {
      return changes();
    },
    get stats() {
      return stats();
    },
  };
  internals.set(result, known);
  return result;
}

function knownOf(result: Diff, caller: string): Internals {
  const known = internals.get(result);
  if (!known) throw new XupdiffError('BAD_OPTION', `${caller} needs the object that diff or pick returned, not a copy`);
  return known;
}

/** A diff with only some of the changes, given as an array or by a predicate. */
export function pick(result: Diff, wanted: readonly Change[] | ((change: Change) => unknown)): Diff {
  const { comparison, options, all, walked, described } = knownOf(result, 'pick');
  const taken = new Set(indexesOf(described(), wanted).map((at) => walked()[at]));
  return guarded(() => {
    const unmet = needsOf(comparison, all()).find(([change, needed]) => taken.has(change) && !taken.has(needed));
    if (unmet) {
      const [change, needed] = changesOf(comparison.assignment, unmet).map(nameOf);
      throw new XupdiffError('BAD_OPTION', `the ${change} needs the ${needed}, which is not picked`);
    }
    return diffOf(internalsOf(withChanges(comparison, all(), taken, options), { ...options, only: undefined }));
  });
}

/**
 * The comparison for patches and whole-document views. Under `only`, its new document has just the changes that count.
 */
function wholeOf({ comparison, options, all, walked }: Internals): Comparison {
  return comparison.options.only?.length ? withChanges(comparison, all(), new Set(walked()), options) : comparison;
}

/** A diff as a script or a view. */
export function render(result: Diff, format: Format, given: RenderOptions = {}): string {
  const options = checked(given);
  const known = knownOf(result, 'render');
  const { oldName = 'old', newName = 'new', note } = options;
  const outcome = (): string => summary(shownCounts(known.walked()));
  const remarks = (): string[] => [...changesOfFormIn(result), ...(note ? [note] : [])];
  return guarded(() => {
    if (format === 'merged' || format === 'marked') refuseExpectation(known.options, 'this view holds just one');
    switch (format) {
      case 'xupdate':
      case 'rfc5261':
      case 'dash':
        return createScript(wholeOf(known), { ...known.options, ...options, format }).toString();
      case 'text':
        return renderText(listedOf(result), options);
      case 'stat':
        return `${outcome()}\n${noteLine(options)}`;
      case 'json':
        return `${visible(JSON.stringify({ version: JSON_VERSION, ...result, note }, null, 2))}\n`;
      case 'html':
        return pageOfOne(
          { outcome: outcome(), remarks: remarks(), rows: rowsFor(viewedOf(result), '') },
          { oldName, newName, look: 'sides' },
        );
      case 'redline':
        return pageOfOne(
          { ...redlineOf(viewedOf(result)), remarks: note ? [note] : [] },
          { oldName, newName, look: 'redline' },
        );
      case 'markdown': {
        const lines = textLines(listedOf(result), { context: options.context });
        const file = { name: `${oldName} → ${newName}`, outcome: outcome(), remarks: note ? [note] : [], lines };
        return renderMarkdown(outcome(), [file]);
      }
      case 'merged':
        return renderMerged(wholeOf(known).assignment, options);
      case 'marked':
        return renderMarked(wholeOf(known).assignment);
      default:
        throw new XupdiffError('BAD_OPTION', `there is no format ${JSON.stringify(format)}`);
    }
  });
}

/** What the views that list changes are made from, also where they show several diffs together. */
export function listedOf(result: Diff): Viewed {
  const { comparison, walked } = knownOf(result, 'render');
  return { ...comparison, changes: walked() };
}

/** The same for the views that show whole documents. */
export function viewedOf(result: Diff): Viewed {
  const known = knownOf(result, 'render');
  const whole = wholeOf(known);
  const isAll = whole.assignment === known.comparison.assignment;
  return { ...whole, changes: isAll ? known.walked() : changesIn(whole) };
}

export function changesOfFormIn(result: Diff): string[] {
  const [old, fresh] = knownOf(result, 'render').comparison.rules.all;
  return changesOfForm(old.source.decoded, fresh.source.decoded);
}

/** Whether a diff leaves out a change that it would list with some of its options reset. */
export function hidesChanges(result: Diff, reset: DiffOptions): boolean {
  const { comparison, options, walked } = knownOf(result, 'render');
  const [oldTree, newTree] = comparison.rules.all;
  return guarded(() => {
    const under = (more: DiffOptions): Comparison =>
      compare(oldTree, newTree, {
        ...options,
        ...reset,
        ...more,
        exact: false,
        trace: undefined,
        onWarning: undefined,
      });
    const fuller = under({});
    if (fuller.equal || (result.equal && !fuller.options.only?.length)) return !fuller.equal;
    const nameIn = ({ before, after }: Assignment, { kind, x, y, prefix }: NodeChange): string =>
      [kind, x === NONE || before.origin(x), y === NONE || after.origin(y), prefix].join();
    const shown = new Set(walked().map((change) => nameIn(comparison.assignment, change)));
    // The indentation of an inserted or deleted node is not shown in any case.
    const isHidden = (change: NodeChange): boolean =>
      !change.isIncidental && !shown.has(nameIn(fuller.assignment, change));
    if (countingChanges(fuller).some(isHidden)) return true;
    // A value that is shown as changed may hold XML with more changes than are shown.
    const insideOf = (each: Comparison): string => {
      const changes = countingChanges(each);
      return changes.flatMap((change) => innerLines({ ...each, changes }, change, {}) ?? []).join('\n');
    };
    return (
      comparison.embedded !== undefined && insideOf(comparison) !== insideOf(under({ embedded: options.embedded }))
    );
  });
}

/** The patch that turns the old document into the new one, verified by replay. */
export function createPatch(oldXml: XmlInput, newXml: XmlInput, given: PatchOptions = {}): string {
  const options = checked(given);
  // Not through `render`, so that a bundler can leave the views out.
  return guarded(() =>
    createScript(wholeOf(internalsOf(compared(oldXml, newXml, options), options)), options).toString(),
  );
}

function compared(oldXml: XmlInput, newXml: XmlInput, options: DiffOptions): Comparison {
  return guarded(() => {
    const before = read(oldXml, 'old', options);
    // Under rules a patch is proven against this very tree, so none of it may be copied from the old one.
    return compare(before, read(newXml, 'new', options, ignoresAnything(options) ? undefined : before), options);
  });
}

function once<Value>(compute: () => Value): () => Value {
  return lazily(() => guarded(compute));
}
