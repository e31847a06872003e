import { entryOf } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import type { Format, Paragraph } from './blocks.js';

/** In characters. A label is cut later than the words, since two addresses may differ only at their ends. */
const LONGEST = { words: 60, label: 400 };

/**
 * How the markup of a paragraph has changed, as in `“30 days”: strike-through added`. If its words have changed too,
 * formats have no fixed places. Then a label counts if only one version has it, on words that both have.
 */
export function restylingsOf(old: Paragraph, fresh: Paragraph): string[] {
  const hasSameWords = old.words === fresh.words;
  const identityOf = ({ label, at, words }: Format): string => (hasSameWords ? `${label}\0${at}\0${words}` : label);
  const byWords = new Map<string, [removed: Set<string>, added: Set<string>]>();
  for (const [side, [own, other]] of [[old, fresh] as const, [fresh, old] as const].entries()) {
    const others = new Set(other.formats.map(identityOf));
    for (const format of own.formats.filter((each) => !others.has(identityOf(each)))) {
      const words = format.words === own.words ? '' : format.words;
      if (hasSameWords || other.words.includes(words))
        entryOf(byWords, words, (): [Set<string>, Set<string>] => [new Set(), new Set()])[side].add(format.label);
    }
  }
  return Array.from(byWords, ([words, labels]) => {
    const [removed, added] = labels.map((each) =>
      Array.from(each, (label) => excerpt(label, LONGEST.label)).join(', '),
    );
    const change =
      removed === added
        ? `${added} moved`
        : removed && added
          ? `${removed} → ${added}`
          : removed
            ? `${removed} removed`
            : `${added} added`;
    return words === '' ? change : `“${excerpt(words, LONGEST.words)}”: ${change}`;
  });
}
