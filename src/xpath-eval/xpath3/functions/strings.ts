import { CodePoints } from '../../code-points.js';
import { wordsOf } from '../../items.js';
import { type Family, fail, type OrEmpty } from './family.js';

export const STRING_FUNCTIONS: Family = {
  'default-language()': `xs:language('en')`,
  'normalize-unicode(xs:string?; xs:string) -> xs:string': (text: OrEmpty<string>, given = 'NFC') => {
    const form = given.trim().toUpperCase();
    if (!/^(?:NFK?[CD])?$/.test(form)) fail('FOCH0003', `the normalization form "${given}" is not supported`);
    return form ? (text ?? '').normalize(form) : (text ?? '');
  },
  // The engine's versions go wrong on no-break spaces, on ranges before the start, and beyond U+FFFF.
  'normalize-space()': 'normalize-space(string($focus))',
  'normalize-space(xs:string?) -> xs:string': (text: OrEmpty<string>) => wordsOf(text).join(' '),
  'substring(xs:string?, xs:double; xs:double) -> xs:string': (text: OrEmpty<string>, start: number, length?: number) =>
    new CodePoints(text ?? '').substring(start, length),
  'string-to-codepoints(xs:string?) -> xs:integer*': (text: OrEmpty<string>) =>
    Array.from(text ?? '', (character) => character.codePointAt(0)),
};
