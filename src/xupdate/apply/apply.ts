import { XupdiffError } from '../../base/error.js';
import { limitOf } from '../../base/limits.js';
import type { ReplayOptions, RunOptions, Warning } from '../../types/options.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import type { Decoded } from '../../xml/encoding/decode.js';
import { type Copy, Model } from '../../xml/parse/model.js';
import { parseResult } from '../../xml/parse/read.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import { serializeDocument } from '../../xml/serialize/serialize-document.js';
import { sameDocument } from '../../xml/tree/equal.js';
import { FINGERPRINT_TAG, fingerprint } from '../../xml/tree/fingerprint.js';
import type { Tree } from '../../xml/tree/tree.js';
import { applyRemainder } from '../remainder.js';
import type { ReadScript } from './read-script.js';
import { Run } from './run.js';

/** Checks the base, runs the script and checks that its result is a document. */
export function applyScript(base: Tree, script: ReadScript, options: ReplayOptions): Tree {
  if (!options.force) checkBase(base, script);
  const { made, spelled, model } = replay(base, script, options);
  const tree = parseResult(made, options, model);
  const result = spelled === made ? tree : parseResult(spelled, options);
  if (result !== tree && !sameDocument(tree, result)) {
    throw new XupdiffError('BAD_SCRIPT', 'the exact spelling at the end of the script changes content', {
      input: 'patch',
    });
  }
  if (!script.portable && !script.remainder && options.onWarning) warnOfUnportable(base, made, options.onWarning);
  return result;
}

/** Runs a script. `made` is the result of the instructions, and `spelled` is that result with the remainder applied. */
export function replay(
  base: Tree,
  script: ReadScript,
  options: RunOptions,
): { made: Decoded; spelled: Decoded; model?: Model } {
  const run = new Run(base, script, options);
  const { remainder } = script;
  const { charset } = base.source.form;
  if (remainder) {
    // If the remainder changes the encoding, the old encoding need not be able to hold the new characters.
    const made = write(run, base, new Repertoire(remainder.encoding ? UTF8 : charset));
    const spelled = applyRemainder(made, remainder, limitOf(options, 'maxSize'));
    if (spelled) return { made, spelled };
  }
  const copies: Copy[] = [];
  const made = write(run, base, script.portable ? Repertoire.of(base) : new Repertoire(charset), copies);
  return { made, spelled: made, model: new Model(base, copies) };
}

export function write(
  { document, doctype, script, raisesVersion }: Run,
  base: Tree,
  repertoire: Repertoire,
  copies?: Copy[],
): Decoded {
  // In a hand-written script, whitespace around a fragment is only layout.
  const keepsOuterSpace = script.isPositional || script.anchored;
  const growth = script.tree.bytes.length;
  return {
    text: serializeDocument(document, base, doctype, { repertoire, keepsOuterSpace, growth, raisesVersion, copies }),
    form: base.source.form,
  };
}

function warnOfUnportable(base: Tree, result: Decoded, warn: (warning: Warning) => void): void {
  const repertoire = Repertoire.of(base);
  if (!repertoire.hasUnportable || repertoire.isPortable(result.text.toString())) return;
  if (!repertoire.isPortable(base.source.original.toString())) return;
  const reason =
    'the patch writes characters as they are that other parsers may refuse or misread in this encoding or version of ' +
    'XML; a patch that is made from this very file writes references';
  warn({ reason, input: 'patch' });
}

export function checkBase(base: Tree, script: ReadScript): void {
  if (script.base === undefined) return;
  if (!script.base.startsWith(FINGERPRINT_TAG)) {
    const reason = "the patch's fingerprint is of a kind that this version of xupdiff does not know; use a newer one";
    throw new XupdiffError('BAD_SCRIPT', reason, script.tree.place(script.tree.root));
  }
  const actual = FINGERPRINT_TAG + fingerprint(base);
  if (actual === script.base) return;
  const place = { input: base.source.input };
  if (script.result && actual.startsWith(script.result)) {
    throw new XupdiffError(
      'ALREADY_APPLIED',
      `the patch has already been applied to this document${place.input === 'old' ? '; are the old and the new one in the wrong order?' : ''}`,
      place,
    );
  }
  const advice =
    '. Give that one as `base`, to have the result merged with this; or have the patch made with `anchored`. ' +
    'Its edits go by position, so with `force` they can change the wrong nodes without any error';
  const reason = `the patch was made for another document or version${place.input === 'document' ? advice : ''}`;
  throw new XupdiffError('WRONG_BASE', reason, place, { base: script.base });
}
