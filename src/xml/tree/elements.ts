import { ELEMENT, TEXT } from './columns.js';
import type { Tree } from './tree.js';

export function childElements(tree: Tree, parent: number, most = tree.count): number[] {
  const found: number[] = [];
  const end = tree.subtreeEnds[parent];
  for (let child = tree.firstChild(parent); child < end && found.length < most; child = tree.subtreeEnds[child]) {
    if (tree.kinds[child] === ELEMENT) found.push(child);
  }
  return found;
}

/** Whether an element has text of its own, other than whitespace. */
export function isMixed(tree: Tree, element: number): boolean {
  for (let child = tree.firstChild(element); child < tree.subtreeEnds[element]; child = tree.subtreeEnds[child]) {
    if (tree.kinds[child] === TEXT && !tree.isBlank(child)) return true;
  }
  return false;
}
