import type { XmlNode } from './node.js';

/** Negative if `a` comes first in the document, positive if `b` does, and 0 if they are one node or in two trees. */
export function compareOrder(a: XmlNode, b: XmlNode): number {
  if (a.parentNode && a.parentNode === b.parentNode) return a.rank - b.rank;
  const excess = depthOf(a) - depthOf(b);
  let x = ancestor(a, excess);
  let y = ancestor(b, -excess);
  if (x === y) return excess;
  while (x.parentNode && y.parentNode && x.parentNode !== y.parentNode) {
    x = x.parentNode;
    y = y.parentNode;
  }
  return x.parentNode ? x.rank - y.rank : 0;
}

/** The nodes, once each, in document order. Those of different trees keep the order that they came in. */
export function inDocumentOrder(nodes: readonly XmlNode[]): XmlNode[] {
  return [...new Set(nodes)].sort(compareOrder);
}

export function rootOf(node: XmlNode): XmlNode {
  return ancestor(node, depthOf(node));
}

function depthOf(node: XmlNode): number {
  let depth = 0;
  for (let above = node.parentNode; above; above = above.parentNode) depth++;
  return depth;
}

function ancestor(node: XmlNode, levels: number): XmlNode {
  let found = node;
  for (let left = levels; left > 0; left--) found = found.parentNode as XmlNode;
  return found;
}
