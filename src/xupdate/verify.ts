import { XupdiffError } from '../base/error.js';
import { refuseExpectation } from '../base/expectation.js';
import { changesOf } from '../diff/changes.js';
import { compare } from '../diff/compare.js';
import { countingChanges, marksOf } from '../diff/pick/only.js';
import { projectBoth } from '../diff/project-both.js';
import { warnOfIdleRules } from '../diff/rules/idle.js';
import { Rules } from '../diff/rules/rules.js';
import { type NodeChange, nodeChangesOf } from '../diff/walk.js';
import type { Bytes } from '../platform/index.js';
import type { EqualityOptions, ReadOptions, VerifyOptions } from '../types/options.js';
import type { Verdict } from '../types/results.js';
import { isSpace } from '../xml/bytes.js';
import { bytesOf, type Decoded } from '../xml/encoding/decode.js';
import { parse } from '../xml/parse/parse.js';
import { parseResult } from '../xml/parse/result.js';
import { isRespelled } from '../xml/respelled.js';
import { firstDifference } from '../xml/tree/equal.js';
import { Positions } from '../xml/tree/positions.js';
import type { Prolog, Tree } from '../xml/tree/tree.js';
import { applyScript, checkBase, replay } from './apply/apply.js';
import { type ReadScript, readScript } from './apply/read-script.js';
import { inDeclaredEncoding } from './write/recode.js';

/**
 * Verifies a script that we wrote: parses its text, checks its base and runs it with the ordinary applier. The result
 * must be the target's text apart from spelling, or else equal a fresh parse of the new file. The writer's own tree of
 * the new file is not trusted, since parts of it may have been copied from the old tree. The target is the new file, or
 * under rules a document that has been proven equal to it.
 */
export function verifyOwn(before: Tree, text: Bytes, after: Tree, options: VerifyOptions, target = after): void {
  const { source } = after;
  const limits: ReadOptions = {
    lenient: options.lenient,
    maxSize: options.maxSize,
    maxNodes: options.maxNodes,
    maxDepth: options.maxDepth,
    maxExpansion: options.maxExpansion,
    maxGrowth: options.maxGrowth,
  };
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
      const wanted = parse(source.decoded, source.input, limits);
      difference = treeDifference(before, parseResult(spelled, limits, before), wanted, options);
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

/** Says where a result first differs from the wanted document, if it does. */
function treeDifference(
  before: Tree,
  resultTree: Tree,
  wantedTree: Tree,
  options: EqualityOptions,
): string | undefined {
  const rules = new Rules(options, [before, wantedTree]);
  const { before: result, after: wanted, equal } = projectBoth(resultTree, wantedTree, rules);
  if (equal) return undefined;
  if (result.doctype !== wanted.doctype) return 'the result has another DOCTYPE';
  const node = wanted.origin(firstDifference(result, 0, wanted, 0)[1]);
  const { original } = wanted;
  return `the result differs at ${new Positions(original).path(node)}, line ${original.line(node)} of the new document`;
}

/**
 * Like `treeDifference`, for the option `only`. What it selects in the old document counts too, since the patch may
 * have removed that, or changed it so that it is no longer selected.
 */
function selectedDifference(before: Tree, result: Tree, wanted: Tree, given: EqualityOptions): string | undefined {
  const options = { ...given, onWarning: undefined };
  const [, selectedBefore] = marksOf(compare(before, wanted, options));
  const comparison = compare(result, wanted, options);
  const { assignment } = comparison;
  const [inResult, inWanted] = marksOf(comparison, () => {});
  // A patch that must leave the root alone declares a new prefix further down, which is as good.
  const isOnlyDeclaredElsewhere = ({ x, y, prefix }: NodeChange): boolean =>
    prefix !== undefined &&
    result.scope(assignment.before.origin(x)).lookup(prefix) ===
      wanted.scope(assignment.after.origin(y)).lookup(prefix);
  const changes = countingChanges(
    comparison,
    nodeChangesOf(assignment).filter((each) => !isOnlyDeclaredElsewhere(each)),
    [inResult, inWanted.map((mark, node) => mark | selectedBefore[node])],
  );
  const [change] = changesOf(assignment, changes.slice(0, 1));
  return change && `the result differs at ${(change.new ?? change.old).path}`;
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
    : (options.only?.length ? selectedDifference : treeDifference)(before, result, after, options);
  warnOfIdleRules([result, after], options);
  return difference === undefined ? { equal: true } : { equal: false, difference };
}
