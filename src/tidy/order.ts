import { byCodes, folded, type SortUnit } from '../diff/identity/order.js';

/** Markup that is put together only once, at the end. Joining it at each level would be quadratic in a deep document. */
export type Markup = string | readonly Markup[];

/** An entry of a list, tidied. `bare` is its first element without the comments and the indentation before it. */
export interface Tidied {
  readonly entry: SortUnit;
  readonly markup: Markup;
  readonly bare: Markup;
}

/** Sorts by name, then by key, and then by all that the entries hold. */
export function sorted(entries: readonly Tidied[]): Tidied[] {
  const starts = new Map<Markup, Start>();
  const startOf = (markup: Markup, length: number): Start => {
    const known = starts.get(markup);
    if (known && (known.isWhole || known.text.length >= length)) return known;
    const text = joined(markup, length);
    const isWhole = text.length < length;
    // The rest of a number or of a word could change how its start is folded.
    const start = {
      text,
      isWhole,
      key: isWhole
        ? `${folded(text)}\0${text}`
        : folded(text.slice(0, Math.max(text.lastIndexOf('<'), text.lastIndexOf(' ')))),
    };
    starts.set(markup, start);
    return start;
  };
  const compare = (one: Markup, other: Markup, length = FIRST_LOOK): number => {
    const [a, b] = [startOf(one, length), startOf(other, length)];
    const isOpen = (!a.isWhole && b.key.startsWith(a.key)) || (!b.isWhole && a.key.startsWith(b.key));
    return isOpen ? compare(one, other, 4 * length) : byCodes(a.key, b.key);
  };
  return entries.toSorted(
    (a, b) => byCodes(a.entry.order, b.entry.order) || compare(a.bare, b.bare) || compare(a.markup, b.markup),
  );
}

/** Two entries are first compared by this many characters, and by more only if those are alike. */
const FIRST_LOOK = 256;

/** The start of some markup, and as much of its `naturalKey` as that start decides. */
interface Start {
  readonly text: string;
  readonly key: string;
  readonly isWhole: boolean;
}

/** The text of some markup, or at least its first `length` characters. */
export function joined(markup: Markup, length = Number.POSITIVE_INFINITY): string {
  let text = '';
  for (const stack = [markup]; stack.length > 0 && text.length < length; ) {
    const part = stack.pop() as Markup;
    if (typeof part === 'string') text += part;
    else for (let at = part.length - 1; at >= 0; at--) stack.push(part[at]);
  }
  return text;
}
