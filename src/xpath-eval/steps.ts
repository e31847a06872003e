import type { XmlNode } from '../xml/edit/node.js';
import { ANY_NODE, isLoose, type NodeTest } from '../xml/edit/node-test.js';
import { ATTRIBUTE } from '../xml/tree/columns.js';
import { search } from './columns.js';
import type { Condition, Position, Step } from './simple-syntax.js';
import { lookUp, meetsAll } from './value-index.js';

/** Evaluates a step whose names are expanded. An unchanged subtree is searched in the tree's arrays: see columns.ts. */
export function take(step: Step, from: XmlNode): readonly XmlNode[] {
  const { axis, test, conditions, position } = step;
  const indexed = from.changed && conditions.length > 0 ? fromIndex(step, from) : undefined;
  if (indexed) return at(position, indexed);
  if (axis === 'descendant') return descendants(step, from, []);
  if (axis === 'self') return at(position, isSelected(step, from) ? [from] : []);
  if (axis !== 'child') return siblings(step, from);
  if (conditions.length > 0 && from.tree && !from.changed)
    return at(position, search(from.tree, from.index, { axis, test, conditions })).map((index) =>
      from.descendant(index),
    );
  if (conditions.length === 0 && test[0] !== '@' && !isLoose(test)) {
    if (position?.kind === 'range') return range(from, test, Math.max(1, position.from), position.to);
    for (let child = position && from.lastChild; child; child = child.previousSibling)
      if (child.passes(test)) return [child];
  }
  const found = from.select(test);
  return at(position, conditions.length === 0 ? found : found.filter(childFilter(from, conditions)));
}

function fromIndex(step: Step, from: XmlNode): XmlNode[] | undefined {
  const { axis, test, conditions } = step;
  if (axis !== 'child' && axis !== 'descendant') return undefined;
  const list = (top: XmlNode): XmlNode[] =>
    axis === 'child' ? top.select(test) : descendants({ ...step, conditions: [] }, top, []);
  return lookUp(from, { axis, test, conditions }, list)?.filter((node) => meetsAll(conditions, node));
}

/**
 * Tests the children of a changed element. Most are unchanged, and one search of the parsed tree covers all of those.
 */
function childFilter({ tree, index }: XmlNode, conditions: readonly Condition[]): (child: XmlNode) => boolean {
  const met = new Set(tree ? search(tree, index, { axis: 'child', test: ANY_NODE, conditions }) : []);
  return (child) =>
    tree && child.tree === tree && !child.changed && child.nodeType !== ATTRIBUTE && tree.parents[child.index] === index
      ? met.has(child.index)
      : meetsAll(conditions, child);
}

export function at<Item>(position: Position | undefined, items: readonly Item[]): readonly Item[] {
  if (!position) return items;
  return position.kind === 'last' ? items.slice(-1) : items.slice(Math.max(0, position.from - 1), position.to);
}

/** The children at the positions `from` to `to`. Finding each takes logarithmic time in the number of siblings. */
function range(parent: XmlNode, test: NodeTest, from: number, to: number): XmlNode[] {
  const found: XmlNode[] = [];
  for (let position = from; position <= to; position++) {
    const node =
      test === ANY_NODE && position > from ? found[found.length - 1].nextSibling : parent.nthChild(test, position);
    if (!node) break;
    found.push(node);
  }
  return found;
}

function siblings(step: Step, from: XmlNode): readonly XmlNode[] {
  const next = step.axis === 'following-sibling' ? 'nextSibling' : 'previousSibling';
  const most = step.position?.kind === 'range' ? step.position.to : Number.POSITIVE_INFINITY;
  const found: XmlNode[] = [];
  for (let node = from[next]; node && found.length < most; node = node[next])
    if (isSelected(step, node)) found.push(node);
  return next === 'nextSibling' ? at(step.position, found) : at(step.position, found).toReversed();
}

function descendants(step: Step, top: XmlNode, found: XmlNode[]): XmlNode[] {
  const { test, conditions } = step;
  if (top.tree && !top.changed) {
    for (const index of search(top.tree, top.index, { axis: 'descendant', test, conditions }))
      found.push(top.descendant(index));
    return found;
  }
  if (test[0] === '@') found.push(...top.select(test).filter((node) => meetsAll(conditions, node)));
  for (let child = top.firstChild; child; child = child.nextSibling) {
    if (isSelected(step, child)) found.push(child);
    if (child.isContainer) descendants(step, child, found);
  }
  return found;
}

function isSelected({ test, conditions }: Step, node: XmlNode): boolean {
  const passes = node.nodeType === ATTRIBUTE ? test === ANY_NODE : node.passes(test);
  return passes && meetsAll(conditions, node);
}
