import type { ApplyOptions, VerifyOptions, XmlInput } from '../types/options.js';
import type { SameKind, Verdict } from '../types/results.js';
import { read } from '../xml/parse/read.js';
import { applyScript } from '../xupdate/apply/apply.js';
import { readScript } from '../xupdate/apply/read-script.js';
import { judge } from '../xupdate/verify.js';
import { guarded, inKindOf } from './boundary.js';
import { checked } from './check-options.js';

/** Applies an XUpdate script, wholly or not at all. Returns the kind that it was given, and never changes its input. */
export function applyPatch<Input extends XmlInput>(
  xml: Input,
  patch: XmlInput,
  given: ApplyOptions = {},
): SameKind<Input> {
  const options = checked(given);
  return guarded(() => {
    const base = read(xml, 'document', options);
    const { spelled, tree } = applyScript(base, readScript(patch, options, base), options);
    return inKindOf(xml, spelled, () => tree);
  });
}

/** Whether a script turns the old document into the new one. */
export function verifyPatch(oldXml: XmlInput, patch: XmlInput, newXml: XmlInput, given: VerifyOptions = {}): Verdict {
  const options = checked(given);
  return guarded(() => {
    const before = read(oldXml, 'old', options);
    return judge(before, readScript(patch, options, before), read(newXml, 'new', options), options);
  });
}
