import { listOf, type SeparatedList, type Separator, separatorOf } from '../sequence/tokens.js';
import { decimalOf, spelled } from './decimal.js';

// The normal form of a value that is compared item by item: its items and separators, without the spacing around them.

/** A control character, which no XML value can hold. */
const AROUND_NUMBER = '\u0002';
const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/g;
/** Also matches what only looks like numbers, so as to pass over it: a colour such as `#001122`, or `10.0.0.1`. */
const NUMBER_OR_LOOKALIKE = new RegExp(String.raw`#\w+|\d+(?:\.\d+){2,}|${NUMBER.source}`, 'g');
/** In an SVG path, `1.5.5` is the numbers 1.5 and .5. */
const SVG_PATH = /^\s*m[\s\d.,+\-mzlhvcsqtae]*$/i;
/** A single comma between two items, of which at least one is a number. */
const COMMA_AT_NUMBER = /,(?<=\d\s*,)(?=\s*[^,\s])|,(?<=[^,\s]\s*,)(?=\s*[-+.]?\d)/g;

/** With `hasNumbers`, each number is marked, so that a tolerance can judge it. */
export function splitForm(value: string, inAnyOrder: boolean, hasNumbers: boolean): string {
  // If order counts, a comma is just a space: `M1,2 L3,4` equals `M1 2 L3 4`. If not, `1,2 3,4` must sort as two
  // points.
  const point = /\d,[-+.]?\d/.exec(value);
  const hasPoints = point !== null && /\s/.test(value.slice(point.index)) && !value.includes(';');
  const text = inAnyOrder ? value : value.replace(COMMA_AT_NUMBER, ' ');
  const marked = (number: string): string => {
    const decimal = decimalOf(number);
    return decimal
      ? `${inAnyOrder ? '' : ' '}${AROUND_NUMBER}${spelled(decimal)}${AROUND_NUMBER}${inAnyOrder ? '' : ' '}`
      : number;
  };
  const separator = inAnyOrder && hasPoints ? ' ' : separatorOf([text]);
  const list = listOf(
    hasNumbers ? text.replace(SVG_PATH.test(text) ? NUMBER : NUMBER_OR_LOOKALIKE, marked) : text,
    separator,
  );
  const items = withEmptyItems(list, separator).map((item) =>
    item.replace(/\s+/g, ' ').replace(/^([\w-]+) ?([:=]) ?/, '$1$2'),
  );
  return (inAnyOrder ? items.sort(byWordsThenNumbers) : items).join(separator);
}

/** An empty item holds a place: `a,,b` is not `a,b`. A last `;` only ends its item, as in CSS. */
function withEmptyItems({ items, end }: SeparatedList, separator: Separator): string[] {
  const emptyIn = (gap: string, expected: number): string[] =>
    separator === ' '
      ? []
      : gap
          .split(separator)
          .slice(1 + expected)
          .fill('');
  return [
    ...items.flatMap(({ lead, text }, at) => [...emptyIn(lead, at === 0 ? 0 : 1), text]),
    ...emptyIn(end, separator === ';' ? 1 : 0),
  ];
}

/** Cuts a normal form into text and marked numbers, alternating. A form without markers is a single piece of text. */
export function piecesOf(form: string): string[] {
  return form.split(AROUND_NUMBER);
}

function byWordsThenNumbers(a: string, b: string): number {
  const [one, other] = [piecesOf(a), piecesOf(b)];
  const [words, others] = [one, other].map((pieces) => pieces.filter((_, at) => at % 2 === 0).join(AROUND_NUMBER));
  if (words !== others) return words < others ? -1 : 1;
  const at = one.findIndex((piece, index) => piece !== other[index]);
  return at < 0 ? 0 : Number(one[at]) - Number(other[at]);
}
