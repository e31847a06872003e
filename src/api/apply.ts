import { excerptsOfConflict, XupdiffError } from '../base/error.js';
import type { mergeTrees } from '../merge/merge.js';
import { Optional } from '../platform/optional.js';
import type { ApplyOptions, ReadOptions, ReplayOptions, VerifyOptions, XmlInput } from '../types/options.js';
import type { PartialResult, PatchDescription, SameKind, Verdict } from '../types/results.js';
import type { Decoded } from '../xml/encoding/decode.js';
import { parseResult, read } from '../xml/parse/read.js';
import type { Tree } from '../xml/tree/tree.js';
import { applyScript } from '../xupdate/apply/apply.js';
import { readScript } from '../xupdate/apply/read-script.js';
import { patchOf, type Rejected } from '../xupdate/apply/rejects.js';
import { respells } from '../xupdate/remainder.js';
import { judge } from '../xupdate/verify.js';
import { inKindOf, withOptions } from './boundary.js';

/** The merge, for the option `base`. It is optional so that a bundle which only patches can leave it out. @internal */
export const merger = new Optional<typeof mergeTrees>('BAD_OPTION');

/**
 * Applies a patch, or several in turn, wholly or not at all. The result has the input's type (string, bytes, DOM or
 * parsed document), and the input is never changed.
 */
export function applyPatch<Input extends XmlInput>(
  xml: Input,
  patch: XmlInput | readonly XmlInput[],
  options: ApplyOptions = {},
): SameKind<Input> {
  return withOptions(options, (options) => {
    const result = patched(read(xml, 'document', options), patch, options);
    return inKindOf(xml, result.source.decoded, () => result, options);
  });
}

/** @internal */
export function patched(document: Tree, patch: XmlInput | readonly XmlInput[], options: ApplyOptions): Tree {
  const base = options.base === undefined ? document : read(options.base, 'base', options);
  let result = base;
  const patches: readonly XmlInput[] = Array.isArray(patch) ? patch : [patch];
  for (const [at, each] of patches.entries()) {
    try {
      result.source.input = options.base === undefined ? 'document' : 'base';
      result = applyScript(result, readScript(each, options, result), options);
    } catch (error) {
      throw patches.length > 1 && error instanceof XupdiffError ? inChain(error, at, base) : error;
    }
  }
  return options.base === undefined ? result : parseResult(merged(base, document, result, options), options);
}

/** Makes those edits of an anchored patch that fit the document. Any other kind of patch applies wholly or not at all. */
export function applyWhatFits<Input extends XmlInput>(
  xml: Input,
  patch: XmlInput,
  options: ReplayOptions = {},
): PartialResult<SameKind<Input>> {
  return withOptions(options, (options) => {
    const document = read(xml, 'document', options);
    const script = readScript(patch, options, document);
    const rejected: Rejected = { misfits: [], instructions: [] };
    const result = applyScript(document, { ...script, rejected }, options);
    return {
      document: inKindOf(xml, result.source.decoded, () => result, options),
      ...(rejected.misfits.length > 0 && { rejects: patchOf(script.tree, rejected.instructions) }),
      misfits: rejected.misfits,
    };
  });
}

function inChain(error: XupdiffError, at: number, { source }: Tree): XupdiffError {
  const place = error.input === 'patch' ? { ...error, input: `patch[${at}]` } : { input: source.input };
  const reason = error.input === 'patch' ? error.reason : `at patch[${at}]: ${error.reason}`;
  return new XupdiffError(error.code, reason, place, error);
}

function merged(base: Tree, document: Tree, patched: Tree, options: ApplyOptions): Decoded {
  const { settled, conflicts } = merger.get('the option `base`')(base, [document, patched], options);
  const open = options.prefer ? [] : conflicts.filter((conflict) => !conflict.settled);
  if (open.length === 0) return settled;
  const lines = open.map((conflict) => {
    const [old, ours, theirs] = excerptsOfConflict(conflict).map((value) =>
      value === null ? 'none' : JSON.stringify(value),
    );
    return `\n  ${conflict.address}: was ${old}, is ${ours}, the patch gives ${theirs}`;
  });
  const reason = `the patch conflicts with other changes since the base:${lines.join('')}`;
  throw new XupdiffError('CONFLICT', reason, { input: 'document' }, { conflicts: open });
}

/** Whether a script turns the old document into the new one. */
export function verifyPatch(oldXml: XmlInput, patch: XmlInput, newXml: XmlInput, options: VerifyOptions = {}): Verdict {
  return withOptions(options, (options) => {
    const before = read(oldXml, 'old', options);
    return judge(before, readScript(patch, options, before), read(newXml, 'new', options), options);
  });
}

/** What kind of patch this is, and which document it is for. */
export function describePatch(patch: XmlInput, options: ReadOptions = {}): PatchDescription {
  return withOptions(options, (options) => {
    const {
      format,
      base = null,
      result,
      anchored = false,
      instructions,
      operations,
      remainder,
    } = readScript(patch, options);
    const hasEdits = instructions.length > 0 || Boolean(operations?.length);
    return {
      format,
      base,
      result: result ?? (hasEdits ? null : base),
      anchored,
      empty: !hasEdits && !(remainder && respells(remainder)),
    };
  });
}
