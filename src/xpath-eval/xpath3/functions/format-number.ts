import { type Family, fail, type OrEmpty } from './family.js';
import { grouped } from './format-integer.js';

export const FORMAT_NUMBER_FUNCTIONS: Family = {
  'format-number($value, $picture)': 'format-number($value, $picture, ())',
  // Only floating point has a negative zero, but the engine's integers and decimals can hold one.
  'format-number($value, $picture, $format)': `
    x:format-number(if ($value instance of xs:decimal) then $value + 0 else $value, $picture, $format)`,
  'x:format-number(xs:numeric?, xs:string, xs:string?) -> xs:string': formatNumber,
};

/** One side of a picture's semicolon. */
interface Picture {
  readonly prefix: string;
  readonly whole: string;
  readonly fraction: string;
  readonly exponent: string;
  readonly suffix: string;
  /** The power of ten of a percent or per-mille sign. */
  readonly scale: number;
}

function formatNumber(given: OrEmpty<number>, source: string, formatName: OrEmpty<string>): string {
  if (formatName !== null) fail('FODF1280', `there is no decimal format "${formatName}"`);
  const [positive, negative = { ...positive, prefix: `-${positive.prefix}` }, extra] = source.split(';').map(pictureOf);
  if (extra) fail('FODF1310', `"${source}" has more than one semicolon`);
  const value = given ?? Number.NaN;
  if (Number.isNaN(value)) return 'NaN';
  const picture = value < 0 || Object.is(value, -0) ? negative : positive;
  return picture.prefix + (Number.isFinite(value) ? digitsFor(Math.abs(value), picture) : 'Infinity') + picture.suffix;
}

function pictureOf(source: string): Picture {
  const [valid, prefix, whole = '', fraction = '', exponent = '', suffix] =
    /^([^\d#.,]*)([#,]*[\d,]*)(?:\.([\d,]*[#,]*))?(?:e(\d+))?([^\d#.,]*)$/.exec(source) ?? [];
  const signs = source.match(/[%\u2030]/g) ?? [];
  const misplaced = /,,|,\.|\.,/.test(source) || whole.endsWith(',') || signs.length > (exponent ? 0 : 1);
  if (!valid || misplaced || !/[\d#]/.test(whole + fraction)) fail('FODF1310', `"${source}" is not a valid picture`);
  return { prefix, whole, fraction, exponent, suffix, scale: signs.length === 0 ? 0 : signs[0] === '%' ? 2 : 3 };
}

function digitsFor(value: number, { whole, fraction, exponent, scale }: Picture): string {
  const mandatory = (part: string): number => part.replace(/\D/g, '').length;
  let [leastWhole, leastFraction] = [mandatory(whole), mandatory(fraction)];
  let places = fraction.replaceAll(',', '').length;
  // At least one digit must be written, even for zero.
  if (leastWhole === 0 && places === 0) {
    if (exponent) [leastFraction, places] = [1, 1];
    else leastWhole = 1;
  }
  if (exponent && leastWhole === 0 && whole) leastWhole = 1;
  if (leastWhole === 0 && leastFraction === 0) leastFraction = 1;

  // Work on the shortest decimal spelling, in which 0.015 is a tie and 0.07 is exactly 7%.
  const [mantissa, power] = value.toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const wholeDigits = Number(power) + 1 + scale;
  const shown = exponent && value !== 0 ? wholeDigits - mandatory(whole) : 0;
  const rounded = String(roundHalfToEven(BigInt(digits), wholeDigits - shown + places - digits.length));

  const padded = rounded.padStart(places, '0');
  const before = padded
    .slice(0, padded.length - places)
    .replace(/^0+/, '')
    .padStart(leastWhole, '0');
  const after = padded
    .slice(padded.length - places)
    .replace(/0+$/, '')
    .padEnd(leastFraction, '0');
  const decimals = after && `.${reversed(grouped(reversed(after), reversed(fraction), false))}`;
  const ending = exponent && `e${shown < 0 ? '-' : ''}${String(Math.abs(shown)).padStart(exponent.length, '0')}`;
  return grouped(before, whole) + decimals + ending;
}

/** The whole number nearest to `digits` × 10^`power`. */
function roundHalfToEven(digits: bigint, power: number): bigint {
  const unit = 10n ** BigInt(Math.abs(power));
  if (power >= 0) return digits * unit;
  const [quotient, twiceRest] = [digits / unit, 2n * (digits % unit)];
  return quotient + (twiceRest === unit ? quotient % 2n : BigInt(twiceRest > unit));
}

export function reversed(text: string): string {
  return [...text].reverse().join('');
}
