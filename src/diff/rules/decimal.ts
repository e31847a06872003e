// Numbers as exact decimals, since doubles would round two long integers together.

/** `digits` times ten to the `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** Anything longer is compared as text, which bounds the arithmetic. */
const LONGEST = 400;

export function decimalOf(text: string): Decimal | undefined {
  const found = text.length <= LONGEST && /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/.exec(text);
  if (!found) return undefined;
  const [, sign, whole, fraction = '', power = '0'] = found;
  const significant = (whole + fraction).replace(/0+$/, '');
  const exponent = significant === '' ? 0 : Number(power) + whole.length - significant.length;
  return { digits: BigInt(`${sign}0${significant}`), exponent };
}

/** A quick test of a value's first byte: `+`, `-`, `.` and the digits lie between `+` and `9`. */
export function mayStartNumber(byte: number): boolean {
  return byte >= 0x2b && byte <= 0x39;
}

/** One spelling for each number. */
export function spelled({ digits, exponent }: Decimal): string {
  return `${digits}e${exponent}`;
}

export function areWithin(a: Decimal, b: Decimal, tolerance: Decimal): boolean {
  const least = Math.min(a.exponent, b.exponent, tolerance.exponent);
  const [x, y, most] = [a, b, tolerance].map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - least));
  return x - y <= most && y - x <= most;
}
