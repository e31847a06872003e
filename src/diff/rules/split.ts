import { listOf, separatorOf } from '../sequence/tokens.js';
import { decimalOf, spelled } from './decimal.js';

// The normal form of a value that is compared item by item. Its markers are control characters, which XML values cannot
// hold.

const ITEM = '\u0001';
const AROUND_NUMBER = '\u0002';
/** The digits of a colour such as `#001122` are no number. */
const NUMBER = /#\w+|[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/g;

/** With `hasNumbers`, each number is marked, so that a tolerance can judge it. */
export function splitForm(value: string, inAnyOrder: boolean, hasNumbers: boolean): string {
  // If order counts, a comma is just a space: `M1,2 L3,4` equals `M1 2 L3 4`. If not, `1,2 3,4` must sort as two
  // points.
  const commaAtNumber = /(?<=\d)\s*,|,\s*(?=[-+.]?\d)/g;
  const hasPoints = /\d,[-+.]?\d.*\s/s.test(value) && !value.includes(';');
  const text = inAnyOrder ? value : value.replace(commaAtNumber, ' ');
  const marked = (number: string): string => {
    const decimal = decimalOf(number);
    return decimal
      ? `${inAnyOrder ? '' : ' '}${AROUND_NUMBER}${spelled(decimal)}${AROUND_NUMBER}${inAnyOrder ? '' : ' '}`
      : number;
  };
  const list = listOf(
    hasNumbers ? text.replace(NUMBER, marked) : text,
    inAnyOrder && hasPoints ? ' ' : separatorOf([text]),
  );
  const items = list.items.map((item) => item.text.replace(/\s+/g, ' ').replace(/^([\w-]+) ?([:=]) ?/, '$1$2'));
  return ITEM + (inAnyOrder ? items.sort(byWordsThenNumbers) : items).join(ITEM);
}

/** Cuts a normal form into text and marked numbers, alternating. A form without markers is a single piece of text. */
export function piecesOf(form: string): string[] {
  return form.split(AROUND_NUMBER);
}

function byWordsThenNumbers(a: string, b: string): number {
  const [one, other] = [piecesOf(a), piecesOf(b)];
  const [words, others] = [one, other].map((pieces) => pieces.filter((_, at) => at % 2 === 0).join(ITEM));
  if (words !== others) return words < others ? -1 : 1;
  const at = one.findIndex((piece, index) => piece !== other[index]);
  return at < 0 ? 0 : Number(one[at]) - Number(other[at]);
}
