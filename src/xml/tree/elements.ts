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

/** The siblings before and after a node, other than indentation; 0 where it has none. */
export function neighboursOf(tree: Tree, node: number): number[] {
  const parent = tree.parents[node];
  let [previous, next] = [tree.childBefore(parent, node), tree.subtreeEnds[node]];
  if (tree.isBlank(previous)) previous = tree.childBefore(parent, previous);
  if (tree.isBlank(next)) next++;
  return [previous, next < tree.subtreeEnds[parent] ? next : 0];
}

/** Whether an element has text of its own, other than whitespace. */
export function isMixed(tree: Tree, element: number): boolean {
  for (let child = tree.firstChild(element); child < tree.subtreeEnds[element]; child = tree.subtreeEnds[child]) {
    if (tree.kinds[child] === TEXT && !tree.isBlank(child)) return true;
  }
  return false;
}

/** Whether there is text other than whitespace anywhere in a subtree. */
export function hasWords(tree: Tree, top: number): boolean {
  for (let node = top; node < tree.subtreeEnds[top]; node++)
    if (tree.kinds[node] === TEXT && !tree.isBlank(node)) return true;
  return false;
}

/**
 * The element that a comment or a processing instruction goes with: the next one, or in `<a/> <!-- about a -->` the one
 * whose line it ends. 0 if text or the end of the list comes first. For trees without indentation.
 */
export function elementBeside(tree: Tree, comment: number): number {
  const { kinds, sourceStarts, sourceEnds } = tree;
  const parent = tree.parents[comment];
  const [previous, end] = [tree.childBefore(parent, comment), tree.subtreeEnds[parent]];
  const breaksLine = (start: number, stop: number): boolean =>
    /[\r\n]/.test(tree.bytes.toString('latin1', start, stop));
  const endsLine =
    kinds[previous] === ELEMENT &&
    !breaksLine(sourceEnds[previous], sourceStarts[comment]) &&
    breaksLine(sourceEnds[comment], comment + 1 < end ? sourceStarts[comment + 1] : sourceEnds[parent]);
  if (endsLine) return previous;
  let next = comment + 1;
  while (next < end && kinds[next] !== ELEMENT && kinds[next] !== TEXT) next++;
  return next < end && kinds[next] === ELEMENT ? next : 0;
}
