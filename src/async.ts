// The entry `xupdiff/async`: the library's functions as promises, run in processes that can be ended.

import { XupdiffError } from './base/error.js';
import { checked } from './options/check.js';
import './index.js';
import { indexesOf } from './api/diff.js';
import type * as Options from './types/options.js';
import type { CallOptions, Format, ParsedDocument, XmlInput } from './types/options.js';
import type {
  Change,
  Diff,
  MergeResult,
  PartialResult,
  PatchDescription,
  QueryItem,
  SameKind,
  Verdict,
} from './types/results.js';
import { call, callForDocument } from './workers/call.js';
import { pack, unpack } from './workers/wire.js';

// It reads no document, so it needs no worker.
export { optionsFor } from './api/settings.js';
export type * from './core.js';
export type { AbortSignalLike, CallOptions } from './types/options.js';
export { XupdiffError };

/** What a diff was made from: the documents, and then for each `pick` the indexes of the changes that it took. */
interface Origin {
  readonly documents: unknown[];
  readonly picks: readonly (readonly number[])[];
  readonly options: Options.DiffOptions;
  /** The changes in the worker's order. The caller may sort its own array. */
  readonly changes: readonly Change[];
}

/** A worker keeps no state, so `render` and `pick` recompute the diff from its origin. */
const origins = new WeakMap<Diff, Origin>();

function originOf(result: Diff): Origin {
  const origin = origins.get(result);
  if (!origin)
    throw new XupdiffError('BAD_OPTION', "pass the object that diff or pick of 'xupdiff/async' returned, not a copy");
  return origin;
}

async function diffFrom(origin: Origin, limits: CallOptions): Promise<Diff> {
  const result = await call<Diff>('diff', [...origin.documents, origin.picks], { ...origin.options, ...limits });
  origins.set(result, {
    ...origin,
    changes: [...result.changes],
    options: { ...origin.options, onWarning: undefined },
  });
  return result;
}

/** Parses a document once, for many calls. The result never changes, whatever becomes of the input. */
export async function parse(xml: XmlInput, options: Options.ReadOptions & CallOptions = {}): Promise<ParsedDocument> {
  return callForDocument('parse', [xml], checked(options));
}

/** The patch that turns the old document into the new one, verified by replay. */
export async function createPatch(
  oldXml: XmlInput,
  newXml: XmlInput,
  options: Options.PatchOptions & CallOptions = {},
): Promise<string> {
  return call('createPatch', [oldXml, newXml], checked(options));
}

/** Applies a patch, or several in turn, wholly or not at all. The result has the input's type. */
export async function applyPatch<Input extends XmlInput>(
  xml: Input,
  patch: XmlInput | readonly XmlInput[],
  options: Options.ApplyOptions & CallOptions = {},
): Promise<SameKind<Input>> {
  return callForDocument('applyPatch', [xml, patch], checked(options));
}

/** Makes those edits of an anchored patch that fit the document. Any other kind of patch applies wholly or not at all. */
export async function applyWhatFits<Input extends XmlInput>(
  xml: Input,
  patch: XmlInput,
  options: Options.ReplayOptions & CallOptions = {},
): Promise<PartialResult<SameKind<Input>>> {
  const result = await call<PartialResult<unknown>>('applyWhatFits', [xml, patch], checked(options));
  return { ...result, document: unpack(result.document, options) as SameKind<Input> };
}

/** Whether a script turns the old document into the new one. */
export async function verifyPatch(
  oldXml: XmlInput,
  patch: XmlInput,
  newXml: XmlInput,
  options: Options.VerifyOptions & CallOptions = {},
): Promise<Verdict> {
  return call('verifyPatch', [oldXml, patch, newXml], checked(options));
}

/** What kind of patch this is, and which document it is for. */
export async function describePatch(
  patch: XmlInput,
  options: Options.ReadOptions & CallOptions = {},
): Promise<PatchDescription> {
  return call('describePatch', [patch], checked(options));
}

/** The nodes or values that an XPath gives. */
export async function query(
  xml: XmlInput,
  expression: string,
  options: Options.QueryOptions & CallOptions = {},
): Promise<QueryItem[]> {
  return call('query', [xml, expression], checked(options));
}

/** Combines the changes that two sides have made to one base. With `null` for the base, it unites the two. */
export async function merge<Input extends XmlInput>(
  base: XmlInput | null,
  ours: Input,
  theirs: XmlInput,
  options: Options.MergeOptions & CallOptions = {},
): Promise<MergeResult<SameKind<Input>>> {
  const { document, conflicts } = await call<MergeResult<unknown>>('merge', [base, ours, theirs], checked(options));
  return { document: unpack(document, options) as SameKind<Input>, conflicts };
}

/** Compares two documents as trees. The result keeps a copy of both, for `render` and `pick`. */
export async function diff(
  oldXml: XmlInput,
  newXml: XmlInput,
  options: Options.DiffOptions & CallOptions = {},
): Promise<Diff> {
  const { signal, ...rest } = checked(options);
  return diffFrom(
    { documents: pack([oldXml, newXml]) as unknown[], picks: [], options: rest, changes: [] },
    { signal },
  );
}

/** A diff with only some of the changes, given as an array or by a predicate. */
export async function pick(
  result: Diff,
  wanted: readonly Change[] | ((change: Change) => unknown),
  options: CallOptions = {},
): Promise<Diff> {
  const origin = originOf(result);
  return diffFrom({ ...origin, picks: [...origin.picks, indexesOf(origin.changes, wanted)] }, checked(options));
}

/** Changes the nodes that XPaths select, wholly or not at all. The result has the same type as the input. */
export async function edit<Input extends XmlInput>(
  xml: Input,
  edits: Options.Edit | readonly Options.Edit[],
  options: Options.EditOptions & CallOptions = {},
): Promise<SameKind<Input>> {
  return callForDocument('edit', [xml, edits], checked(options));
}

/** Indents a document and sorts its unordered lists, so that the same content gives the same bytes. */
export async function tidy<Input extends XmlInput>(
  xml: Input,
  options: Options.TidyOptions & CallOptions = {},
): Promise<SameKind<Input>> {
  return callForDocument('tidy', [xml], checked(options));
}

/** A diff as a patch or a view. The worker compares the documents again. */
export async function render(
  result: Diff,
  format: Format,
  options: Options.RenderOptions & CallOptions = {},
): Promise<string> {
  const origin = originOf(result);
  // As in the synchronous function, only `diff` has warnings to give.
  const { timeout, signal, maxMemory, onWarning: _, ...view } = checked<Options.AllOptions>(options);
  return call('render', [...origin.documents, origin.picks, format, view], {
    ...origin.options,
    ...checked({ timeout, signal, maxMemory }),
  });
}

/** Rejects with `NOT_EQUAL`, with the text view for its message, unless the documents are equal under the options. */
export async function assertXmlEqual(
  actual: XmlInput,
  expected: XmlInput,
  options: Options.DiffOptions & CallOptions = {},
): Promise<void> {
  return call('assertXmlEqual', [actual, expected], checked(options));
}
