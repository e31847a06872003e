import { entryOf } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import { plural } from '../view.js';
import type { Cell, Container, Format, Paragraph } from './blocks.js';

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
    const [removed, added] = labels.map(listed);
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

export function respanningsOf({ breadth: old = 1 }: Cell, { breadth: fresh = 1 }: Cell): string[] {
  return old === fresh ? [] : [`spanned ${plural(old, 'column')}, now ${fresh}`];
}

/**
 * Says how the markup around the paragraphs has changed, as when a `<warning>` becomes a `<tip>`. It says so at the first
 * paragraph that is affected, and not again while the following ones are.
 */
export class ContainerChanges {
  private previous = new Set<Container>();

  next(old: Paragraph, fresh: Paragraph): string[] {
    const differing = [without(old.containers, fresh.containers), without(fresh.containers, old.containers)];
    const [left, entered] = differing.map((own) =>
      listed(own.flatMap((container) => (this.previous.has(container) ? [] : withExtent(container)))),
    );
    this.previous = new Set(differing.flat());
    const places = [...(entered ? [`now in ${entered}`] : []), ...(left ? [`no longer in ${left}`] : [])];
    return places.length > 0 ? [places.join(', ')] : [];
  }
}

function withExtent({ label, paragraphs }: Container): string {
  return paragraphs > 1 ? `${label} (${paragraphs} paragraphs)` : label;
}

/** Of two nested `<section>` elements, one is left if the others have only one. */
function without(own: readonly Container[], others: readonly Container[]): Container[] {
  const left = [...own];
  for (const { label } of others) {
    const at = left.findIndex((each) => each.label === label);
    if (at >= 0) left.splice(at, 1);
  }
  return left;
}

function listed(labels: Iterable<string>): string {
  return Array.from(labels, (label) => excerpt(label, LONGEST.label)).join(', ');
}
