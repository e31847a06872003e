import { XupdiffError } from '../base/error.js';
import { changesOf, countsOf, statsOf } from '../diff/changes.js';
import { type Comparison, compare } from '../diff/compare.js';
import { type NodeChange, nodeChangesOf } from '../diff/walk.js';
import { lazily } from '../platform/optional.js';
import { renderHtml } from '../report/html.js';
import { renderMarked } from '../report/marked.js';
import { renderMerged } from '../report/merged.js';
import { renderText } from '../report/text.js';
import { summary, type Viewed, visible } from '../report/view.js';
import type { DiffOptions, Format, PatchOptions, RenderOptions, XmlInput } from '../types/options.js';
import type { Diff } from '../types/results.js';
import { read } from '../xml/parse/read.js';
import { createScript } from '../xupdate/write/create.js';
import { guarded } from './boundary.js';
import { checked } from './check-options.js';

/** The version of the `json` view. Fields may be added without a new one. */
const JSON_VERSION = 1;

interface Internals {
  readonly comparison: Comparison;
  readonly options: DiffOptions;
  readonly walked: () => readonly NodeChange[];
}

/** What `render` needs of a diff, out of its holder's reach. An entry lives no longer than its diff. */
const internals = new WeakMap<Diff, Internals>();

/** Compares two documents as trees. Given as bytes, they must not be changed while the diff is in use. */
export function diff(oldXml: XmlInput, newXml: XmlInput, given: DiffOptions = {}): Diff {
  const options = checked(given);
  const comparison = compared(oldXml, newXml, options);
  const walked = once(() => nodeChangesOf(comparison.assignment));
  const changes = once(() => changesOf(comparison.assignment, walked()));
  const stats = once(() => statsOf(comparison, walked()));
  const result: Diff = {
    equal: comparison.equal,
    get changes() {
      return changes();
    },
    get stats() {
      return stats();
    },
  };
  internals.set(result, { comparison, options, walked });
  return result;
}

/** A diff as a script or a view. */
export function render(result: Diff, format: Format, given: RenderOptions = {}): string {
  const options = checked(given);
  const known = internals.get(result);
  if (!known) throw new XupdiffError('BAD_OPTION', 'render needs the very object that diff returned');
  const { comparison, walked } = known;
  const { assignment } = comparison;
  return guarded(() => {
    switch (format) {
      case 'xupdate':
      case 'rfc5261':
      case 'dash':
        return createScript(comparison, { ...known.options, ...options, format }).toString();
      case 'text':
        return renderText(viewedOf(result), options);
      case 'stat':
        return `${summary(countsOf(walked()))}\n`;
      case 'json':
        return `${visible(JSON.stringify({ version: JSON_VERSION, ...result }, null, 2))}\n`;
      case 'html':
        return renderHtml(viewedOf(result), options);
      case 'merged':
        return renderMerged(assignment, options);
      case 'marked':
        return renderMarked(assignment);
      default:
        throw new XupdiffError('BAD_OPTION', `there is no format ${JSON.stringify(format)}`);
    }
  });
}

/** What the views of a diff are made from, for those that show several diffs together. */
export function viewedOf(result: Diff): Viewed {
  const { comparison, walked } = internals.get(result) as Internals;
  return { assignment: comparison.assignment, changes: walked() };
}

/** Throws `NOT_EQUAL`, with the text view for its message, unless the documents are equal under the options. */
export function assertXmlEqual(actual: XmlInput, expected: XmlInput, given: DiffOptions = {}): void {
  const options = checked(given);
  guarded(() => {
    const before = read(expected, 'expected', options);
    const { equal, assignment } = compare(before, read(actual, 'actual', options, before), options);
    if (equal) return;
    const view = renderText(
      { assignment, changes: nodeChangesOf(assignment) },
      { oldName: 'expected', newName: 'actual' },
    );
    throw new XupdiffError('NOT_EQUAL', `the documents differ\n${view}`);
  });
}

/** The patch that turns the old document into the new one, verified by replay. */
export function createPatch(oldXml: XmlInput, newXml: XmlInput, given: PatchOptions = {}): string {
  const options = checked(given);
  // Not through `render`, so that a bundler can leave the views out.
  return guarded(() => createScript(compared(oldXml, newXml, options), options).toString());
}

function compared(oldXml: XmlInput, newXml: XmlInput, options: DiffOptions): Comparison {
  return guarded(() => {
    const before = read(oldXml, 'old', options);
    return compare(before, read(newXml, 'new', options, before), options);
  });
}

function once<Value>(compute: () => Value): () => Value {
  return lazily(() => guarded(compute));
}
