import { entriesOf, naturalKey, type SortUnit } from '../../diff/identity/order.js';
import { isStated } from '../../diff/identity/scheme.js';
import { ENOUGH_RECORDS } from '../../diff/identity/shapes.js';
import { lazily } from '../../platform/optional.js';
import { ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import type { Classes } from '../match/classes.js';
import { BASE, OURS, SIDES, type Three, three, VERSIONS, type Version } from '../versions.js';

// A list that is sorted in all three versions stays sorted: if ours adds `b` and `z` after `a`, and theirs adds `m`, the
// result is `a b m z`.

/** The orders in which people and programs keep lists. The first is that of `tidy`. */
const ORDERS: readonly ((entry: SortUnit, value: string, markup: string) => string)[] = [
  ({ order }, _, markup) => `${order}\0${naturalKey(markup)}`,
  (_, value) => naturalKey(value),
  (_, value) => value.toLowerCase(),
  (_, value) => value,
];

/**
 * By class, a text to sort by, if the entries of some `names` are in one order in all three versions. A comment or the
 * value of a pair has the text of its entry.
 */
export function sortKeysIn(
  classes: Classes,
  parent: number,
  names: ReadonlySet<number>,
): Map<number, string> | undefined {
  // Most lists are not sorted, which the first few entries of one version show.
  const lists = three((version) =>
    lazily(() =>
      (classes.has(parent, version) ? entriesOf(classes.keys[version], classes.member(parent, version)) : []).filter(
        ({ element }) => names.has(classes.trees[version].name(element).label),
      ),
    ),
  );
  for (const order of ORDERS) {
    const found = new Map<number, string>();
    const isSorted = (version: Version): boolean => {
      const keys = classes.keys[version];
      let previous = '';
      return lists[version]().every((entry) => {
        const fields = keys.fields(entry.element).map((field) => keys.tree.stringValue(field));
        const value = entry.key ?? (fields.join('\0') || keys.tree.stringValue(entry.element));
        const [last, text] = [previous, order(entry, value, keys.tree.markup(entry.element))];
        for (const each of entry.nodes) found.set(classes.of(version, each), text);
        previous = text;
        return last <= text;
      });
    };
    if (VERSIONS.every(isSorted))
      return isMeant(
        classes,
        parent,
        three((version) => lists[version]()),
      )
        ? found
        : undefined;
  }
  return undefined;
}

/** Whether lists that are sorted are so on purpose. */
function isMeant(classes: Classes, parent: number, lists: Three<readonly SortUnit[]>): boolean {
  const [tree, node] = classes.at(parent, OURS);
  const namesIn = (version: Version): number =>
    new Set(lists[version].map(({ element }) => classes.trees[version].name(element).label)).size;
  // Two names are in alphabetical order by chance half of the time, so the base must show that order too.
  const showsNames = SIDES.every((side) => namesIn(side) <= Math.max(1, namesIn(BASE)));
  return tree.has(node, UNORDERED) || (showsNames && SIDES.some((side) => showsOrder(classes, lists[side], side)));
}

/** Paragraphs and cells are in alphabetical order only by chance, and so may a few records be that have no stated key. */
function showsOrder(classes: Classes, entries: readonly SortUnit[], version: Version): boolean {
  const keys = classes.keys[version];
  const element = entries[0]?.element;
  if (keys.tree.kinds[element] !== ELEMENT) return false;
  return (
    isStated(keys.of(element)) || (entries.length >= ENOUGH_RECORDS && ['keyed', 'set'].includes(keys.kindOf(element)))
  );
}
