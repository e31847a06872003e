// The ways to cut a value up, for comparing, merging and the views.

/** Runs of letters and digits, runs of whitespace, and single other characters. */
export function wordsOf(text: string): string[] {
  return text.match(/\uFFFE[^\uFFFF]*\uFFFF|[\p{L}\p{N}\p{M}_]+|[ \t\r\n]+|./gsu) ?? [];
}

export type Separator = ';' | ',' | ' ';

/** A separator does not count inside a reference, quotes or parentheses, so each of these is one atom. */
const ATOMS = /&#?\w+;|"[^"]*"|(?<!\w)'[^']*'|\([^()]*\)|./gs;

/**
 * The separator of a list, given its versions: `;` beats `,`, which beats a space. So `font: a, b; color: red` has two
 * items.
 */
export function separatorOf(values: readonly string[]): Separator {
  const atoms = new Set(values.flatMap((value) => value.match(ATOMS) ?? []));
  return atoms.has(';') ? ';' : atoms.has(',') ? ',' : ' ';
}

export interface SeparatedList {
  /** An item's `lead` is the separator and the spaces before it. */
  readonly items: { readonly lead: string; readonly text: string }[];
  /** The separator and the spaces after the last item. */
  readonly end: string;
}

export function listOf(value: string, separator: Separator): SeparatedList {
  const items: SeparatedList['items'] = [];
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
