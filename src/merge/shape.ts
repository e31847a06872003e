import { type Assignment, NONE } from '../diff/assignment.js';
import { isMixed } from '../diff/walk.js';
import { ELEMENT, TEXT, UNORDERED } from '../xml/tree/columns.js';
import { headRecord } from '../xml/tree/equal.js';

/**
 * A text that is the same for what two sides have added alike. Nodes of the base inside it count by which they are, so
 * the same new wrapper is one change, whatever either side does to the things in it. Indentation does not count.
 */
export function shapeOf(match: Assignment, node: number): string {
  return JSON.stringify(shape(match, node, true));
}

/** The same, but by content alone. */
export function contentOf(match: Assignment, node: number): string {
  return JSON.stringify(shape(match, node, false));
}

function shape(match: Assignment, node: number, byOrigin: boolean): unknown {
  const { after: tree } = match;
  if (byOrigin && tree.kinds[node] !== TEXT && match.oldOf(node) !== NONE) return match.oldOf(node);
  if (tree.kinds[node] !== ELEMENT)
    return [tree.kinds[node], tree.name(node).qname, tree.value(node).replace(/\n[ \t]*/g, '\n')];
  const isList = !isMixed(tree, node) && !tree.isOnlyChild(tree.firstChild(node));
  const children = tree
    .children(node)
    .flatMap((child) => (isList && tree.isBlank(child) ? [] : [shape(match, child, byOrigin)]));
  return [
    headRecord(tree, node),
    tree.has(node, UNORDERED) ? children.map((child) => JSON.stringify(child)).sort() : children,
  ];
}
