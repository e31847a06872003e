import { compareOrder, inDocumentOrder, rootOf } from '../../../xml/edit/document-order.js';
import type { XmlNode } from '../../../xml/edit/node.js';
import { isNode } from '../../items.js';
import { type Family, fail, type OrEmpty } from './family.js';

/** Everything that needs document order. See `paths.ts` for why the engine must not do the sorting. */
export const ORDER_FUNCTIONS: Family = {
  'x:in-order(array(*)) -> node()*': ordered,
  'x:only-nodes(array(*)) -> node()*': (items: unknown[]) => onlyNodes(items, 'XPTY0019', 'the left side of "/"'),
  'x:step-result($items)': `
    if ($items instance of node()*) then x:in-order(array { $items })
    else if (empty($items[. instance of node()])) then $items
    else x:fail('XPTY0018: the last step of a path gives both nodes and other items')`,
  'x:unionOp(array(*), array(*)) -> node()*': (a: unknown[], b: unknown[]) => ordered(operand(a.concat(b))),
  'x:intersectOp(array(*), array(*)) -> node()*': (a: unknown[], b: unknown[]) => sift(a, b, true),
  'x:exceptOp(array(*), array(*)) -> node()*': (a: unknown[], b: unknown[]) => sift(a, b, false),
  'x:nodeBeforeOp(node()?, node()?) -> xs:boolean?': precedes,
  'x:nodeAfterOp(node()?, node()?) -> xs:boolean?': (a: OrEmpty<XmlNode>, b: OrEmpty<XmlNode>) => precedes(b, a),
  'innermost($nodes as node()*)': '$nodes except $nodes/ancestor::node()',
  'outermost($nodes as node()*)': 'x:outermost(array { $nodes })',
  'x:outermost(array(*)) -> node()*': (nodes: XmlNode[]) => {
    const all = new Set(nodes);
    const isInside = ({ parentNode: parent }: XmlNode): boolean => !!parent && (all.has(parent) || isInside(parent));
    return ordered(nodes.filter((node) => !isInside(node)));
  },
};

/** Separate trees may come in any order, so long as it is always the same. */
const treeRanks = new WeakMap<XmlNode, number>();
let treesRanked = 0;

function rankOfTree(node: XmlNode): number {
  const root = rootOf(node);
  if (!treeRanks.has(root)) treeRanks.set(root, treesRanked++);
  return treeRanks.get(root) as number;
}

function ordered(nodes: XmlNode[]): XmlNode[] {
  if (nodes.length < 2) return nodes;
  const root = rootOf(nodes[0]);
  return nodes.every((node) => rootOf(node) === root) ? inDocumentOrder(nodes) : [...new Set(nodes)].sort(compare);
}

function compare(a: XmlNode, b: XmlNode): number {
  return rankOfTree(a) - rankOfTree(b) || compareOrder(a, b);
}

function precedes(a: OrEmpty<XmlNode>, b: OrEmpty<XmlNode>): OrEmpty<boolean> {
  return a && b && compare(a, b) < 0;
}

function sift(items: unknown[], others: unknown[], keepShared: boolean): XmlNode[] {
  const shared = new Set(operand(others));
  return ordered(operand(items).filter((node) => shared.has(node) === keepShared));
}

function operand(items: unknown[]): XmlNode[] {
  return onlyNodes(items, 'XPTY0004', 'an operand of union, intersect or except');
}

function onlyNodes(items: unknown[], code: string, what: string): XmlNode[] {
  return items.every(isNode) ? items : fail(code, `${what} must hold only nodes`);
}
