import { customRank } from '../diff/identity/fields.js';
import type { Keys } from '../diff/identity/keys.js';
import { takeTurns } from '../diff/identity/shapes.js';
import { lazily } from '../platform/optional.js';
import { childElements } from '../xml/tree/elements.js';
import { byCodes, naturalKey } from './tags.js';

/** An element with the comments that go with it, or the comments after the last element. */
export interface Item {
  readonly element: number | undefined;
  /** Tidied already. Each comment has the line break or space that is between it and the element. */
  readonly markup: string;
  /** Where the element starts in `markup`. */
  readonly start: number;
}

/** Sorts the items of a list by name, then by key, then by all that they hold. No inferred key is used: it could change. */
export function sorted(items: readonly Item[], parent: number, keys: Keys): Item[] {
  const { tree } = keys;
  const records = items.filter(({ element }) => element !== undefined);
  const [first] = childElements(tree, parent, 1);
  // In `<key>Zone</key><string>UTC</string>`, the two stay together.
  const arePairs =
    records.length > 2 &&
    isKeyName(tree.name(first).local) &&
    takeTurns(tree, childElements(tree, parent), tree.name(first).label);
  const size = arePairs ? 2 : 1;
  const groups = Array.from({ length: records.length / size }, (_, at) => {
    const group = records.slice(at * size, (at + 1) * size);
    const element = group[0].element as number;
    const { local, qname } = tree.name(element);
    const key = arePairs ? tree.stringValue(element) : keyOf(element, keys);
    return {
      group,
      order: `${isKeyName(local) ? customRank(local) : 9}${naturalKey(qname)}\0${naturalKey(key ?? '')}`,
      content: lazily(() => naturalKey(group.map(({ markup }) => markup).join(''))),
      bare: lazily(() => naturalKey(group[0].markup.slice(group[0].start))),
    };
  });
  groups.sort((a, b) => byCodes(a.order, b.order) || byCodes(a.bare(), b.bare()) || byCodes(a.content(), b.content()));
  return [...groups.flatMap(({ group }) => group), ...items.slice(records.length)];
}

function isKeyName(local: string): boolean {
  return Number.isFinite(customRank(local));
}

/** The declared key, or else an attribute or a child called `id`, `key` or `name`. */
function keyOf(element: number, keys: Keys): string | undefined {
  const { tree } = keys;
  const rankOf = (field: number): number => customRank(tree.name(field).local);
  const fields = [...tree.attributes(element), ...childElements(tree, element)].filter(
    (field) => isKeyName(tree.name(field).local) && childElements(tree, field, 1).length === 0,
  );
  // Of several, the least, so that the order in which they are written does not matter.
  const values = fields.map((field) => `${rankOf(field)}${tree.stringValue(field).trim()}`).sort();
  return keys.declaredValue(element) ?? values[0]?.slice(1);
}
