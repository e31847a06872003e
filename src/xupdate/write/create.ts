import { XupdiffError } from '../../base/error.js';
import { PATCH_OVERHEAD } from '../../base/limits.js';
import type { Assignment } from '../../diff/assignment.js';
import { type Comparison, compare } from '../../diff/compare.js';
import { match } from '../../diff/matcher.js';
import { wholeOf } from '../../diff/pick/pick.js';
import { type Target, targetFor } from '../../diff/rules/target.js';
import { refuseExpectation } from '../../options/expecting.js';
import type { Bytes } from '../../platform/index.js';
import { Optional } from '../../platform/optional.js';
import type { Limits, PatchOptions } from '../../types/options.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import { FINGERPRINT_TAG, fingerprint } from '../../xml/tree/fingerprint.js';
import type { Tree } from '../../xml/tree/tree.js';
import { xpathOptionsOf } from '../../xpath-eval/options.js';
import { anchoredInstructions } from '../anchored/write.js';
import { write } from '../apply/apply.js';
import { readScript } from '../apply/read-script.js';
import { Run } from '../apply/run.js';
import { makeRemainder } from '../remainder.js';
import type { Instruction, Script } from '../script.js';
import { verifyOwn } from '../verify.js';
import { XUPDATE_DIALECT } from './dialect.js';
import { instruct } from './instruct.js';
import { Planner } from './plan.js';
import { Prefixes } from './prefixes.js';
import { printScript } from './print.js';
import { inDeclaredEncoding, outgrowsEncoding, wantsPortable, withTrueDeclaration } from './recode.js';

/** The result's fingerprint is only used to report "already applied", so a few characters are enough. */
const RESULT_LENGTH = 16;

/** What a patch says about itself. */
export type Notes = Pick<Script, 'base' | 'result' | 'portable' | 'anchored'>;

/** The writer of RFC 5261. `exact` asks for the new document's very bytes. */
export const xmlPatchWriter = new Optional<(assignment: Assignment, notes: Notes, exact: boolean) => Bytes>(
  'BAD_OPTION',
);

export const dashWriter = new Optional<(assignment: Assignment) => Bytes>('BAD_OPTION');

/** A DASH player sees no indentation, comments or DOCTYPE. */
const AS_PLAYERS_READ = { ignoreWhitespace: true, ignoreComments: true, ignoreDoctype: true };

type PatchFormat = NonNullable<PatchOptions['format']>;

/** Gives the patch from the old document of a comparison to `target`, which equals `wanted` under the rules. */
type PatchWriter = (comparison: Comparison, target: Target, wanted: Tree, options: PatchOptions) => Bytes;

/** Every format of patch is one row here. The views have a table of their own. */
export const PATCHES: Readonly<Record<PatchFormat, PatchWriter>> = {
  xupdate: /* @__PURE__ */ printedBy(() => scriptFor),
  rfc5261: /* @__PURE__ */ printedBy(() => xmlPatchWriter.get('RFC 5261')),
  dash: dashPatch,
};

export function isPatchFormat(format: string): format is PatchFormat {
  return Object.hasOwn(PATCHES, format);
}

/** Writes the patch for a comparison, as UTF-8. */
export function createScript(compared: Comparison, given: PatchOptions): Bytes {
  const options = { ...compared.rules.options, ...given };
  refuseExpectation(options);
  const comparison = wholeOf(compared);
  const { before, after } = comparison.assignment;
  if (options.bytes && (!before.verbatim || compared.isPartial)) {
    throw new XupdiffError('BAD_OPTION', 'a patch cannot both give the exact bytes and ignore changes');
  }
  const wanted = options.bytes ? inDeclaredEncoding(before, after, options) : after.original;
  const target = before.verbatim ? { tree: wanted } : targetFor(comparison);
  return PATCHES[options.format ?? 'xupdate'](comparison, target, wanted, options);
}

function printedBy(printer: () => typeof scriptFor): PatchWriter {
  return (comparison, { tree, seed }, wanted, options) => {
    const { oldTree } = comparison;
    // If the old encoding cannot hold the result, the patch must also change the encoding.
    const recodes = !options.bytes && outgrowsEncoding(oldTree, tree);
    const target = recodes ? withTrueDeclaration(tree, options) : tree;
    const identity = { ...xpathOptionsOf(options), keys: options.keys };
    const { assignment } = target === comparison.assignment.after ? comparison : match(oldTree, target, identity, seed);
    const exact = recodes || options.bytes === true;
    const script = printer()(assignment, notesFor(assignment, exact, options), exact, options);
    if (options.verify !== false) verifyOwn(oldTree, script, wanted, options, target);
    return script;
  };
}

function dashPatch(
  { oldTree: before }: Comparison,
  { tree: target }: Target,
  after: Tree,
  options: PatchOptions,
): Bytes {
  if (options.bytes) throw new XupdiffError('BAD_OPTION', 'a DASH patch cannot give exact bytes');
  const { assignment } = compare(before, target, {
    ...xpathOptionsOf(options),
    keys: options.keys,
    ...AS_PLAYERS_READ,
  });
  const patch = dashWriter.get('DASH')(assignment);
  if (options.verify !== false) verifyOwn(before, patch, after, { ...options, ...AS_PLAYERS_READ });
  return patch;
}

function notesFor(assignment: Assignment, exact: boolean, options: PatchOptions): Notes {
  const { before, after } = assignment;
  const equal = assignment.isIdentical(0) && before.doctype === after.doctype;
  const { anchored } = options;
  const base = anchored || options.fingerprint === false ? undefined : FINGERPRINT_TAG + fingerprint(before);
  const result = base && !equal ? (FINGERPRINT_TAG + fingerprint(after)).slice(0, RESULT_LENGTH) : undefined;
  return { base, result, anchored, portable: !exact && !equal && wantsPortable(before, after) };
}

function scriptFor(assignment: Assignment, notes: Notes, exact: boolean, limits: Limits): Bytes {
  const { before, after } = assignment;
  const print = (instructions: (prefixes: Prefixes) => Instruction[]): Bytes => {
    const prefixes = new Prefixes(before, after);
    const script: Script = { ...notes, instructions: instructions(prefixes) };
    const text = printScript(script, prefixes);
    const remainder = exact ? remainderFor(text, before, after, limits) : undefined;
    return remainder ? printScript({ ...script, remainder }, prefixes) : text;
  };

  let text = print((prefixes) => (notes.anchored ? anchoredInstructions : instructionsFor)(assignment, prefixes));
  if (!notes.anchored && text.length > after.source.original.length + PATCH_OVERHEAD) {
    // The script has outgrown the new document, so try a script that simply contains that document.
    const whole = normalizeLineEnds(after.source.original.toString());
    const other = print(() => [{ kind: 'document', text: whole }]);
    if (other.length < text.length) text = other;
  }
  return text;
}

function instructionsFor(assignment: Assignment, prefixes: Prefixes): Instruction[] {
  const { before, after } = assignment;
  const instructions = instruct(assignment, new Planner(assignment, XUPDATE_DIALECT).pair(0, 0).edits, prefixes);
  if (before.doctype !== after.doctype) instructions.unshift({ kind: 'doctype', text: after.doctype ?? '' });
  return instructions;
}

function remainderFor(script: Bytes, before: Tree, after: Tree, limits: Limits): Script['remainder'] {
  const { charset } = before.source.form;
  const repertoire = new Repertoire(charset.name === after.source.form.charset.name ? charset : UTF8);
  const made = write(new Run(before, readScript(script, limits), limits), before, repertoire);
  return makeRemainder(made, after.source.decoded);
}
