// The ways to cut a value up, for comparing, merging and the views.

/** Runs of letters and digits, runs of whitespace, and single signs. */
export function wordsOf(text: string): string[] {
  return text.match(/\uFFFE[^\uFFFF]*\uFFFF|[\p{L}\p{N}\p{M}_]+|[ \t\r\n]+|./gsu) ?? [];
}

export type Separator = ';' | ',' | ' ';

/** A reference, and what is in quotes or parentheses, holds no separator. */
const ATOMS = /&#?\w+;|"[^"]*"|(?<!\w)'[^']*'|\([^()]*\)|./gs;

/** The strongest that some versions of a list have: `font: a, b; color: red` has two items. */
export function separatorOf(values: readonly string[]): Separator {
  const atoms = new Set(values.flatMap((value) => value.match(ATOMS) ?? []));
  return atoms.has(';') ? ';' : atoms.has(',') ? ',' : ' ';
}

export interface List {
  /** Each with the separator and the spaces before it. */
  readonly items: { readonly lead: string; readonly text: string }[];
  /** The same after the last. */
  readonly end: string;
}

export function listOf(value: string, separator: Separator): List {
  const items: List['items'] = [];
  let [lead, text, pending] = ['', '', ''];
  for (const [atom] of value.matchAll(ATOMS)) {
    const isSpace = /^[ \t\r\n]$/.test(atom);
    if (atom === separator || (isSpace && separator === ' ')) {
      if (text !== '') items.push({ lead, text });
      lead = (text === '' ? lead : pending) + atom;
      [text, pending] = ['', ''];
    } else if (!isSpace) [text, pending] = [text + pending + atom, ''];
    else if (text === '') lead += atom;
    else pending += atom;
  }
  return text === '' ? { items, end: lead } : { items: [...items, { lead, text }], end: pending };
}
