import { entryOf } from '../../base/collections.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { customRank } from '../identity/fields.js';
import { ENOUGH_RECORDS, takeTurns } from '../identity/shapes.js';

/** What the elements of one name show in one document. */
interface Turns {
  /** The label of the leaders in the longest list whose children take turns, and that list's length. */
  leader: number;
  longest: number;
  /** Whether the children take turns with that leader in every list. */
  always: boolean;
}

const known = new WeakMap<Tree, Map<number, Turns>>();

/**
 * Finds the lists in which a *leader* names the element after it, as in `<key>Zone</key><string>UTC</string>`. Where order
 * is ignored, the two are still one unit. Children can also take turns by chance. So a leader called `key`, `name` or `id`
 * needs a list with two units, and any other a list with four. Without that name, or for a list with a single unit,
 * all lists of that name must take turns in all the documents.
 */
export class Leaders {
  constructor(private readonly all: readonly Tree[]) {}

  /** By child of a parsed element, its leader. Undefined if the list has none. */
  among(tree: Tree, parent: number): Map<number, number> | undefined {
    const children = inTurns(tree, parent);
    if (!children) return undefined;
    const { label, local } = tree.name(children[0]);
    const seen = [...new Set([tree, ...this.all])].flatMap((each) => turnsIn(each).get(tree.name(parent).label) ?? []);
    const longest = Math.max(...seen.map((each) => (each.leader === label ? each.longest : 0)));
    const always = seen.every((each) => each.always && each.leader === label);
    const [units, mostUnits] = [children.length / 2, longest / 2];
    const isLed = Number.isFinite(customRank(local))
      ? units > 1 || (always && mostUnits > 1)
      : always && mostUnits >= ENOUGH_RECORDS;
    if (!isLed) return undefined;
    return new Map(children.flatMap((child, at) => (at % 2 === 1 ? [[child, children[at - 1]]] : [])));
  }
}

/** The child elements, if there are some and they take turns. */
function inTurns(tree: Tree, parent: number): number[] | undefined {
  const start = childElements(tree, parent, 4);
  if (start.length === 0 || !takeTurns(tree, start, tree.name(start[0]).label)) return undefined;
  const children = childElements(tree, parent);
  return takeTurns(tree, children, tree.name(start[0]).label) ? children : undefined;
}

/** By the label of the parent. */
function turnsIn(tree: Tree): Map<number, Turns> {
  return entryOf(known, tree, () => {
    const byLabel = new Map<number, Turns>();
    for (let parent = 1; parent < tree.count; parent++) {
      if (tree.kinds[parent] !== ELEMENT || childElements(tree, parent, 1).length === 0) continue;
      const children = inTurns(tree, parent) ?? [];
      const leader = children.length > 0 ? tree.name(children[0]).label : 0;
      const turns = entryOf(byLabel, tree.name(parent).label, () => ({ leader, longest: 0, always: true }));
      turns.always &&= leader !== 0 && leader === turns.leader;
      if (children.length > turns.longest) Object.assign(turns, { leader, longest: children.length });
    }
    return byLabel;
  });
}
