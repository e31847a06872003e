import { XupdiffError } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import type { Limits } from '../../types/options.js';
import { charsetFor, isWide, UTF8 } from '../../xml/encoding/charset.js';
import { parse } from '../../xml/parse/parse.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import { COMMENT, INSTRUCTION } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';

/** Whether the new document has a character that the old encoding lacks, where XML allows no reference. */
export function outgrowsEncoding(before: Tree, after: Tree): boolean {
  const repertoire = wantsPortable(before, after) ? Repertoire.of(before) : new Repertoire(before.source.form.charset);
  if (repertoire.universal) return false;
  const texts = after.names
    .map(({ qname }) => qname)
    .concat(
      after.declared.map(([prefix]) => prefix),
      after.doctype ?? '',
    );
  for (let node = 1; node < after.count; node++) {
    if (after.kinds[node] === COMMENT || after.kinds[node] === INSTRUCTION) texts.push(after.value(node));
  }
  return !repertoire.holdsVerbatim(texts.join(''));
}

/**
 * Whether a script should ask for unportable characters as references. It should not if the new file has the same rules
 * of encoding and itself holds such characters literally.
 */
export function wantsPortable(before: Tree, after: Tree): boolean {
  const repertoire = Repertoire.of(before);
  if (!repertoire.hasUnportable) return false;
  return !repertoire.isRuleOf(after) || repertoire.isPortable(after.source.original.toString());
}

/** A document given as a string is saved as UTF-8, whatever it declares. This corrects its XML declaration. */
export function withTrueDeclaration(tree: Tree, limits: Limits): Tree {
  const { original, form, input } = tree.source;
  const stop = tree.prolog.declarationStop;
  const declaration = original.toString('latin1', 0, stop);
  const corrected = declaration.replace(/(encoding\s*=\s*["'])(?!utf-8)[^"']*/i, '$1UTF-8');
  if (form.charset !== UTF8 || corrected === declaration) return tree;
  return parse({ text: Bytes.concat([Bytes.from(corrected), original.subarray(stop)]), form }, input, limits);
}

/**
 * For exact bytes. A string has no encoding of its own, so it is taken to be in the one that it declares. Otherwise the
 * patch would save it as UTF-8 under a false declaration.
 */
export function inDeclaredEncoding(before: Tree, after: Tree, limits: Limits): Tree {
  const { decoded, original, input } = after.source;
  const { form } = before.source;
  const [old, label] = [before, after].map(({ source, prolog }) =>
    /encoding\s*=\s*["']([^"']*)/
      .exec(source.original.toString('latin1', 0, prolog.declarationStop))?.[1]
      .toLowerCase(),
  );
  const isString = decoded.bytes === undefined && decoded.form.charset === UTF8;
  if (!isString || label === undefined) return after;
  // Single bytes that declare UTF-16 are read as UTF-8, so such a declaration misleads nobody.
  const charset = label === old ? form.charset : isWide(label) ? UTF8 : (charsetFor(label, input) ?? UTF8);
  if (charset === UTF8) return after;
  if (!charset.canEncode(original.toString()))
    throw new XupdiffError('ENCODING', `it declares ${charset.name}, which lacks some of its characters`, { input });
  return parse(
    { text: original, form: { charset, bom: decoded.form.bom && form.bom && label === old } },
    input,
    limits,
  );
}
