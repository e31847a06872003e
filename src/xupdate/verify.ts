import { XupdiffError } from '../base/error.js';
import { changesOf } from '../diff/changes.js';
import { Comparison } from '../diff/compare.js';
import { warnOfIdleRules } from '../diff/rules/evaluator.js';
import { type Asked, Rules } from '../diff/rules/rules.js';
import { refuseExpectation } from '../options/expecting.js';
import { limitsOf } from '../options/table.js';
import type { Bytes } from '../platform/index.js';
import type { EqualityOptions, ReadOptions, VerifyOptions } from '../types/options.js';
import type { Verdict } from '../types/results.js';
import { isSpace } from '../xml/bytes.js';
import { bytesOf, type Decoded } from '../xml/encoding/decode.js';
import { parseResult } from '../xml/parse/read.js';
import { isRespelled } from '../xml/respelled.js';
import { firstDifference } from '../xml/tree/equal.js';
import { Positions } from '../xml/tree/positions.js';
import type { Prolog, Tree } from '../xml/tree/tree.js';
import { applyScript, checkBase, replay } from './apply/apply.js';
import { type ReadScript, readScript } from './apply/read-script.js';
import { inDeclaredEncoding } from './write/recode.js';

/**
 * Verifies a script that we wrote: parses its text, checks its base and runs it with the ordinary applier. The result
 * must be the target's text apart from spelling, or else equal the new file as a tree. The target is the new file, or under
 * rules a document that has been proven equal to it.
 */
export function verifyOwn(before: Tree, text: Bytes, after: Tree, options: VerifyOptions, target = after): void {
  const { source } = after;
  const limits: ReadOptions = limitsOf(options);
  let difference: string | undefined;
  try {
    const script = readScript(text, limits, before);
    checkBase(before, script);
    // A remainder could mask wrong instructions, so use `applyScript`, which checks that it changes only spelling.
    const spelled = script.remainder
      ? applyScript(before, script, limits).source.decoded
      : replay(before, script, limits).spelled;
    if (options.bytes) difference = byteDifference(spelled, source.decoded);
    else if (!sameText(bodyOf(spelled.text, before.prolog), bodyOf(target.source.original, target.prolog))) {
      difference = treeDifference(before, parseResult(spelled, limits), after, {
        ...options,
        only: undefined,
      });
    }
  } catch (error) {
    if (!(error instanceof XupdiffError) || error.code === 'LIMIT') throw error;
    difference = `it cannot be applied: ${error.message}`;
  }
  if (difference === undefined) return;
  throw new XupdiffError('VERIFY_FAILED', `the script failed verification, which is a bug in xupdiff: ${difference}`);
}

function sameText(made: Bytes, wanted: Bytes): boolean {
  return made.equals(wanted) || isRespelled(wanted, made);
}

/** A document's text without its XML declaration and its last line ends, which no patch carries. */
function bodyOf(text: Bytes, { declarationStop }: Prolog): Bytes {
  let stop = text.length;
  while (isSpace(text[stop - 1])) stop--;
  const hasDeclaration = /^\s*<\?xml\s[^>]*>$/.test(text.toString('latin1', 0, declarationStop));
  return text.subarray(hasDeclaration ? declarationStop : 0, stop);
}

/** Says where a patch's result first differs from the wanted document, if it does. */
function treeDifference(
  base: Tree,
  result: Tree,
  wanted: Tree,
  options: EqualityOptions,
  asked?: Asked,
): string | undefined {
  const comparison = new Comparison(result, wanted, new Rules(options, [base, wanted]), asked, base);
  if (comparison.equal) return undefined;
  if (comparison.isPartial) {
    const [change] = changesOf(comparison.assignment, comparison.changes.slice(0, 1));
    return `the result differs at ${(change.new ?? change.old).path}`;
  }
  const { before, after } = comparison.projections;
  if (before.doctype !== after.doctype) return 'the result has another DOCTYPE';
  const node = after.origin(firstDifference(before, 0, after, 0)[1]);
  return `the result differs at ${new Positions(wanted).path(node)}, line ${wanted.line(node)} of the new document`;
}

function byteDifference(result: Decoded, wanted: Decoded): string | undefined {
  const [got, want] = [bytesOf(result), bytesOf(wanted)];
  if (got.equals(want)) return undefined;
  let at = 0;
  while (got[at] === want[at]) at++;
  return `the result differs at byte ${at + 1}`;
}

/** Checks any script against a wanted result. Throws if the script cannot be applied to the old document. */
export function judge(before: Tree, script: ReadScript, after: Tree, options: VerifyOptions): Verdict {
  refuseExpectation(options);
  const result = applyScript(before, script, options);
  const difference = options.bytes
    ? byteDifference(result.source.decoded, inDeclaredEncoding(before, after, options).source.decoded)
    : treeDifference(before, result, after, options, { onWarning: options.onWarning });
  warnOfIdleRules([result, after], options);
  return difference === undefined ? { equal: true } : { equal: false, difference };
}
