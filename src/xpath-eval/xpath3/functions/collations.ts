import { Bytes } from '../../../platform/index.js';
import { compareCodePoints } from '../../../xml/characters.js';
import { wordsOf } from '../../items.js';
import { Memo } from '../memo.js';
import type { Text } from './family.js';
import { type Family, fail } from './family.js';

const CODEPOINT = 'http://www.w3.org/2005/xpath-functions/collation/codepoint';
const HTML = 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive';
const UCA = 'http://www.w3.org/2013/collation/UCA';

const UCA_PARAMETERS: Readonly<Record<string, Intl.CollatorOptions>> = {
  'strength=primary': { sensitivity: 'base' },
  'strength=1': { sensitivity: 'base' },
  'strength=secondary': { sensitivity: 'accent' },
  'strength=2': { sensitivity: 'accent' },
  'strength=tertiary': { sensitivity: 'variant' },
  'strength=3': { sensitivity: 'variant' },
  'numeric=yes': { numeric: true },
  'numeric=no': { numeric: false },
  'caseFirst=upper': { caseFirst: 'upper' },
  'caseFirst=lower': { caseFirst: 'lower' },
  'fallback=yes': {},
  'fallback=no': {},
};

export const COLLATION_FUNCTIONS: Family = {
  'default-collation()': `'${CODEPOINT}'`,
  'compare(xs:string?, xs:string?; xs:string) -> xs:integer?': (a: Text, b: Text, collation?: string) =>
    a === null || b === null ? null : Math.sign(comparerFor(collation)(a, b)),
  'collation-key($text)': 'collation-key($text, default-collation())',
  'collation-key($text as xs:string, $collation as xs:string)': 'xs:base64Binary(x:key-bytes($text, $collation))',
  'x:key-bytes(xs:string, xs:string) -> xs:hexBinary': (text: string, collation?: string) =>
    Bytes.from(folderFor(collation)(text)).toString('hex').toUpperCase(),
  'contains-token(xs:string*, xs:string; xs:string) -> xs:boolean': (lists: string[], token: string, uri?: string) => {
    const compare = comparerFor(uri);
    const wanted = wordsOf(token).join(' ');
    return lists.flatMap(wordsOf).some((word) => compare(word, wanted) === 0);
  },
  'contains(xs:string?, xs:string?; xs:string) -> xs:boolean': search((text, part) => text.includes(part)),
  'starts-with(xs:string?, xs:string?; xs:string) -> xs:boolean': search((text, part) => text.startsWith(part)),
  'ends-with(xs:string?, xs:string?; xs:string) -> xs:boolean': search((text, part) => text.endsWith(part)),
  'substring-before(xs:string?, xs:string?; xs:string) -> xs:string': search((text, part, original) =>
    original.slice(0, Math.max(0, text.indexOf(part))),
  ),
  'substring-after(xs:string?, xs:string?; xs:string) -> xs:string': search((text, part, original) =>
    text.includes(part) ? original.slice(text.indexOf(part) + part.length) : '',
  ),
  'deep-equal($a, $b)': 'fn:deep-equal($a, $b)',
  'deep-equal($a, $b, $collation as xs:string)': `
    if ($collation = '${CODEPOINT}') then fn:deep-equal($a, $b)
    else x:fail('FOCH0002: deep-equal() supports only the code point collation')`,
};

function search<Result>(find: (text: string, part: string, original: string) => Result) {
  return (text: Text, part: Text, collation?: string): Result => {
    const fold = folderFor(collation);
    return find(fold(text ?? ''), fold(part ?? ''), text ?? '');
  };
}

/** A function that folds strings, so that those equal under the collation become identical. It keeps their length. */
export function folderFor(collation?: Text): (text: string) => string {
  if ((collation ?? CODEPOINT) === CODEPOINT) return (text) => text;
  if (collation === HTML) return (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  if (collation?.startsWith(UCA)) fail('FOCH0004', 'this function does not support UCA collations');
  return fail('FOCH0002', `the collation "${collation}" is not supported`);
}

const collators = new Memo<Intl.Collator>();

export function comparerFor(collation?: Text): (a: string, b: string) => number {
  if (collation === UCA || collation?.startsWith(`${UCA}?`)) {
    return collators.get(collation, () => collatorFor(collation.slice(UCA.length + 1))).compare;
  }
  const fold = folderFor(collation);
  return (a, b) => compareCodePoints(fold(a), fold(b));
}

function collatorFor(parameters: string): Intl.Collator {
  let language = 'en';
  const options: Intl.CollatorOptions = {};
  for (const parameter of parameters.split(';').filter(Boolean)) {
    if (parameter.startsWith('lang=') && isKnownLanguage(parameter.slice(5))) language = parameter.slice(5);
    else if (Object.hasOwn(UCA_PARAMETERS, parameter)) Object.assign(options, UCA_PARAMETERS[parameter]);
    else fail('FOCH0002', `the collation parameter "${parameter}" is not supported`);
  }
  return new Intl.Collator(language, options);
}

/** `Intl` would take the machine's language in place of one that it does not know. */
export function isKnownLanguage(tag: string): boolean {
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}
