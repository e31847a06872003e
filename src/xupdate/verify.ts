import { project } from '../diff/projection.js';
import type { Limits, VerifyOptions } from '../types/options.js';
import type { Verdict } from '../types/results.js';
import { bytesOf, type Decoded } from '../xml/decode.js';
import { firstDifference, sameDocument } from '../xml/equal.js';
import { XupdiffError } from '../xml/error.js';
import { Positions } from '../xml/positions.js';
import { parseResult } from '../xml/result.js';
import type { Tree } from '../xml/tree.js';
import { applyScript, replay } from './apply.js';
import { type ReadScript, readScript } from './read.js';

/**
 * Proves a script that we wrote: parses its text, runs it with the ordinary applier and writes the result out. That
 * must be the new document's very text, or else parse to the same tree.
 */
export function verifyOwn(before: Tree, script: Buffer, after: Tree, exact: boolean, limits: Limits): void {
  let difference: string | undefined;
  try {
    const { spelled } = replay(before, readScript(script, limits), limits);
    if (exact) difference = byteDifference(spelled, after);
    else if (!spelled.text.equals(after.source.original))
      difference = treeDifference(parseResult(spelled, limits, before), after);
  } catch (error) {
    if (!(error instanceof XupdiffError) || error.code === 'LIMIT') throw error;
    difference = `it cannot be applied: ${error.message}`;
  }
  if (difference === undefined) return;
  throw new XupdiffError('VERIFY_FAILED', `the script failed verification, which is a bug in xupdiff: ${difference}`);
}

/** Says where a result first differs from the wanted document, if it does. */
function treeDifference(result: Tree, wanted: Tree): string | undefined {
  if (sameDocument(result, wanted)) return undefined;
  if (result.doctype !== wanted.doctype) return 'the result has another DOCTYPE';
  const node = wanted.origin(firstDifference(result, 0, wanted, 0)[1]);
  const { original } = wanted;
  return `the result differs at ${new Positions(original).path(node)}, line ${original.line(node)} of the new document`;
}

function byteDifference(result: Decoded, wanted: Tree): string | undefined {
  const [got, want] = [bytesOf(result), bytesOf(wanted.source.decoded)];
  if (got.equals(want)) return undefined;
  let at = 0;
  while (got[at] === want[at]) at++;
  return `the result differs at byte ${at + 1}`;
}

/** Judges anyone's script. One that does not fit the old document is an error, not a verdict. */
export function judge(before: Tree, script: ReadScript, after: Tree, options: VerifyOptions): Verdict {
  const { spelled, tree } = applyScript(before, script, options);
  const compared = (each: Tree): Tree => project(each, [before, after], options);
  const difference = options.bytes ? byteDifference(spelled, after) : treeDifference(compared(tree), compared(after));
  return difference === undefined ? { equal: true } : { equal: false, difference };
}
