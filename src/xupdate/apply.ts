import type { ApplyOptions, RunOptions } from '../types/options.js';
import { type Charset, UTF8 } from '../xml/charset.js';
import type { Decoded } from '../xml/decode.js';
import { sameDocument } from '../xml/equal.js';
import { XupdiffError } from '../xml/error.js';
import { fingerprint } from '../xml/fingerprint.js';
import { limitOf } from '../xml/limits.js';
import { parseResult } from '../xml/result.js';
import { serializeDocument } from '../xml/serialize-document.js';
import type { Tree } from '../xml/tree.js';
import type { ReadScript } from './read.js';
import { applyRemainder } from './remainder.js';
import { Run } from './run.js';

/** The version of the form that fingerprints are taken over. */
export const FINGERPRINT_TAG = 'c1:';

/** Checks the base, runs the script and checks that its result is a document. */
export function applyScript(base: Tree, script: ReadScript, options: ApplyOptions): { spelled: Decoded; tree: Tree } {
  if (!options.force) checkBase(base, script);
  const { made, spelled } = replay(base, script, options);
  const tree = parseResult(made, options, base);
  if (spelled !== made && !sameDocument(tree, parseResult(spelled, options, tree))) {
    throw new XupdiffError('BAD_SCRIPT', 'the exact spelling at the end of the script changes content', {
      input: 'patch',
    });
  }
  return { spelled, tree };
}

/** Runs a script. `made` is what its instructions give, and `spelled` that with the remainder applied. */
export function replay(base: Tree, script: ReadScript, options: RunOptions): { made: Decoded; spelled: Decoded } {
  const run = new Run(base, script, options);
  const { remainder } = script;
  if (remainder) {
    // Where the encoding is about to change, the old one need not hold the new characters.
    const made = write(run, base, remainder.encoding ? UTF8 : undefined);
    const spelled = applyRemainder(made, remainder, limitOf(options, 'maxSize'));
    if (spelled) return { made, spelled };
  }
  const made = write(run, base);
  return { made, spelled: made };
}

export function write({ document, doctype }: Run, base: Tree, charset?: Charset): Decoded {
  return { text: serializeDocument(document, base, doctype, charset), form: base.source.form };
}

function checkBase(base: Tree, script: ReadScript): void {
  if (script.base === undefined) return;
  const wayOut = 'to apply it anyway, use --force';
  if (!script.base.startsWith(FINGERPRINT_TAG)) {
    const reason = `the patch's fingerprint is of a kind that this version of xupdiff does not know; ${wayOut}`;
    throw new XupdiffError('BAD_SCRIPT', reason, script.tree.place(script.tree.root));
  }
  const actual = FINGERPRINT_TAG + fingerprint(base);
  if (actual === script.base) return;
  const place = { input: base.source.input };
  if (script.result && actual.startsWith(script.result)) {
    throw new XupdiffError('ALREADY_APPLIED', 'the patch has already been applied to this document', place);
  }
  throw new XupdiffError('WRONG_BASE', `the patch was made for another document or version; ${wayOut}`, place);
}
