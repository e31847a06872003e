import { decimal } from '../../items.js';
import { type Family, fail, type OrEmpty } from './family.js';

export const FORMAT_INTEGER_FUNCTIONS: Family = {
  'format-integer(xs:integer?, xs:string; xs:string?) -> xs:string': (
    value: OrEmpty<number>,
    picture: string,
    language?: OrEmpty<string>,
  ) => {
    if (value === null) return '';
    const [, token, modifier = ''] = /^(.*);(.*)$/s.exec(picture) ?? ['', picture];
    if (!token || !/^(?:[co](?:\(.+\))?)?[at]?$/.test(modifier))
      fail('FODF1310', `"${picture}" is not a valid picture`);
    const style = { ordinal: modifier.startsWith('o'), language, code: 'FODF1310' };
    return (value < 0 ? '-' : '') + formatInteger(Math.abs(value), token, style);
  },
};

export interface IntegerStyle {
  readonly ordinal?: boolean;
  readonly language?: OrEmpty<string>;
  /** The least number of digits, if that is more than the token asks for. */
  readonly width?: number;
  /** The error code for a bad token. */
  readonly code: string;
}

const ROMAN = 'm 1000,cm 900,d 500,cd 400,c 100,xc 90,l 50,xl 40,x 10,ix 9,v 5,iv 4,i 1';
const UNITS =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen';
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety';
const SCALES = { quadrillion: 1e15, trillion: 1e12, billion: 1e9, million: 1e6, thousand: 1e3, hundred: 100 };
const ODD_ORDINALS: Readonly<Record<string, string>> = {
  ...{ one: 'first', two: 'second', three: 'third', five: 'fifth' },
  ...{ eight: 'eighth', nine: 'ninth', twelve: 'twelfth' },
};

export function isEnglish(language?: OrEmpty<string>): boolean {
  return !language || /^en(?:-|$)/i.test(language);
}

/** Writes a number that is not negative. Falls back to digits if letters or Roman numerals cannot express it. */
export function formatInteger(value: number, token: string, style: IntegerStyle): string {
  const inWords = /^(?:w|W|Ww)$/.test(token);
  if ((inWords || style.ordinal) && !isEnglish(style.language)) {
    fail(style.code, `words and ordinals are not supported in the language "${style.language}"`);
  }
  if (inWords) return inCase(style.ordinal ? ordinalWords(value) : words(value), token);
  if (/^a$/i.test(token)) return value > 0 ? inCase(letters(value), token) : '0';
  if (/^i$/i.test(token)) return value > 0 && value < 4000 ? inCase(roman(value), token) : decimal(value);
  if (!/^(?=.*\p{Nd})(?:#[^\p{N}\p{L}#]?)*(?:\p{Nd}[^\p{N}\p{L}#]?)*\p{Nd}$/u.test(token)) {
    fail(style.code, `the format "${token}" is not supported`);
  }
  const width = Math.max(token.match(/\p{Nd}/gu)?.length ?? 0, style.width ?? 0);
  const digits = inFamily(grouped(decimal(value).padStart(width, '0'), token), token, style.code);
  return style.ordinal ? digits + ordinalWords(value).slice(-2) : digits;
}

/** `Xx` asks for title case, `X` for upper case and `x` for lower case. */
export function inCase(text: string, token: string): string {
  if (token.length > 1) return text.replace(/(?<=^|[ -])(?!and )./gu, (initial) => initial.toUpperCase());
  return token === token.toUpperCase() ? text.toUpperCase() : text.toLowerCase();
}

/** Puts in the pattern's separators, counting from the right. Evenly spaced ones repeat. */
export function grouped(digits: string, pattern: string, mayRepeat = true): string {
  const separators = new Map<number, string>();
  let size = 0;
  for (const sign of [...pattern].reverse()) {
    if (/[#\p{Nd}]/u.test(sign)) size++;
    else separators.set(size, sign);
  }
  const [[step, first] = [0, '']] = separators;
  const even = [...separators].every(([position, sign], at) => position === step * (at + 1) && sign === first);
  const repeats = mayRepeat && step > 0 && even && step * (separators.size + 1) >= size;
  const after = (left: number): string => (repeats ? (left % step ? '' : first) : (separators.get(left) ?? ''));
  return Array.from(digits, (digit, at) => (at > 0 ? after(digits.length - at) : '') + digit).join('');
}

/** Changes digits to those of the script that the token uses. */
export function inFamily(text: string, token: string, code: string): string {
  const [zero, ...others] = new Set((token.match(/\p{Nd}/gu) ?? ['0']).map(zeroOf));
  if (others.length > 0) fail(code, `"${token}" mixes the digits of several scripts`);
  return text.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));
}

/** The code point of the zero in a digit's script. Unicode has digits in runs of ten, and some runs are adjacent. */
function zeroOf(digit: string): number {
  const point = digit.codePointAt(0) as number;
  let start = point;
  while (/\p{Nd}/u.test(String.fromCodePoint(start - 1))) start--;
  return point - ((point - start) % 10);
}

function letters(value: number): string {
  return value === 0 ? '' : letters(Math.floor((value - 1) / 26)) + String.fromCharCode(0x61 + ((value - 1) % 26));
}

function roman(value: number): string {
  for (const [numeral, worth] of ROMAN.split(',').map((pair) => pair.split(' '))) {
    if (value >= Number(worth)) return numeral + roman(value - Number(worth));
  }
  return '';
}

function words(value: number): string {
  if (value < 20) return UNITS.split(' ')[value];
  const scale = Object.entries(SCALES).find(([, size]) => value >= size);
  if (!scale) return TENS.split(' ')[Math.floor(value / 10) - 2] + (value % 10 ? `-${words(value % 10)}` : '');
  const [name, size] = scale;
  const rest = value % size;
  return `${words(Math.floor(value / size))} ${name}${rest ? `${rest < 100 ? ' and' : ''} ${words(rest)}` : ''}`;
}

function ordinalWords(value: number): string {
  return words(value).replace(/\w+$/, (last) => ODD_ORDINALS[last] ?? `${last.replace(/y$/, 'ie')}th`);
}
