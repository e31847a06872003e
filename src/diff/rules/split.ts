import { listOf, separatorOf } from '../sequence/tokens.js';
import { decimalOf, spelled } from './decimal.js';

// The normal form of a value that is compared item by item. It uses two controls that no XML value has.

const ITEM = '\u0001';
const AROUND_NUMBER = '\u0002';
/** The digits of a colour such as `#001122` are no number. */
const NUMBER = /#\w+|[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/g;

/** With `hasNumbers`, each number is marked, so that a tolerance can judge it. */
export function splitForm(value: string, inAnyOrder: boolean, hasNumbers: boolean): string {
  // In order, `M1,2 L3,4` is `M1 2 L3 4`. In any order, `1,2 3,4` must keep its points whole.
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

/** A form's words and numbers in turn. One that was not split is all words. */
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
