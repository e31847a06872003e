import { XupdiffError } from '../../base/error.js';
import { PATCH_OVERHEAD } from '../../base/limits.js';
import type { Assignment } from '../../diff/assignment.js';
import { type Comparison, compare } from '../../diff/compare.js';
import { targetFor } from '../../diff/rules/target.js';
import type { Bytes } from '../../platform/index.js';
import type { Limits, PatchOptions, WriteOptions } from '../../types/options.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import { fingerprint } from '../../xml/tree/fingerprint.js';
import type { Tree } from '../../xml/tree/tree.js';
import { FINGERPRINT_TAG, write } from '../apply/apply.js';
import { readScript } from '../apply/read-script.js';
import { Run } from '../apply/run.js';
import { makeRemainder } from '../remainder.js';
import type { Instruction, Script } from '../script.js';
import { verifyOwn } from '../verify.js';
import { instruct } from './instruct.js';
import { Planner } from './plan.js';
import { Prefixes } from './prefixes.js';
import { printScript } from './print.js';
import { outgrowsEncoding, wantsPortable, withTrueDeclaration } from './recode.js';

/** The fingerprint of the result only serves to word an error, so this much of it will do. */
const RESULT_LENGTH = 16;

/** Writes the script for a comparison, as UTF-8. */
export function createScript(comparison: Comparison, options: PatchOptions): Bytes {
  const { before, after } = comparison.assignment;
  if (options.bytes && !before.verbatim) {
    throw new XupdiffError('BAD_OPTION', 'a patch cannot both give the exact bytes and ignore changes');
  }
  let target = before.verbatim ? after : targetFor(comparison, options);
  // A document that its old encoding cannot hold has to take the new one's.
  const recodes = !options.bytes && outgrowsEncoding(before.original, target);
  if (recodes) target = withTrueDeclaration(target, options);
  const { keys, namespaces } = comparison.options;
  const plain = target === after ? comparison : compare(before.original, target, { keys, namespaces });
  const script = scriptFor(plain, recodes || options.bytes === true, options);
  if (options.verify !== false) verifyOwn(before.original, script, after.original, options);
  return script;
}

function scriptFor({ assignment, equal }: Comparison, exact: boolean, options: WriteOptions & Limits): Bytes {
  const { before, after } = assignment;
  const base = options.fingerprint === false ? undefined : FINGERPRINT_TAG + fingerprint(before);
  const result = base && !equal ? (FINGERPRINT_TAG + fingerprint(after)).slice(0, RESULT_LENGTH) : undefined;
  const portable = !exact && !equal && wantsPortable(before, after);
  const print = (instructions: (prefixes: Prefixes) => Instruction[]): Bytes => {
    const prefixes = new Prefixes(before, after);
    const script: Script = { instructions: instructions(prefixes), base, result, portable };
    const text = printScript(script, prefixes);
    const remainder = exact ? remainderFor(text, before, after, options) : undefined;
    return remainder ? printScript({ ...script, remainder }, prefixes) : text;
  };

  let text = print((prefixes) => instructionsFor(assignment, prefixes));
  if (text.length > after.source.original.length + PATCH_OVERHEAD) {
    // Constructors, expanded entities or a scattered remainder can outweigh the document itself.
    const whole = normalizeLineEnds(after.source.original.toString());
    const other = print(() => [{ kind: 'document', text: whole }]);
    if (other.length < text.length) text = other;
  }
  return text;
}

function instructionsFor(assignment: Assignment, prefixes: Prefixes): Instruction[] {
  const { before, after } = assignment;
  const instructions = instruct(assignment, new Planner(assignment).pair(0, 0).edits, prefixes);
  if (before.doctype !== after.doctype) instructions.unshift({ kind: 'doctype', text: after.doctype ?? '' });
  return instructions;
}

function remainderFor(script: Bytes, before: Tree, after: Tree, limits: Limits): Script['remainder'] {
  const { charset } = before.source.form;
  const repertoire = new Repertoire(charset.name === after.source.form.charset.name ? charset : UTF8);
  const made = write(new Run(before, readScript(script, limits), limits), before, repertoire);
  return makeRemainder(made, after.source.decoded);
}
