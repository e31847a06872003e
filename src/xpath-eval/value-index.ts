import { inDocumentOrder } from '../xml/edit/document-order.js';
import type { XmlNode } from '../xml/edit/node.js';
import { accepts, keyOf, meets, type NodeSearch, shapeOf, valuesAt } from './columns.js';
import type { Condition, FieldStep } from './simple-syntax.js';

// A script of many instructions like `/r/i[@id='k7']` would read all the records for each of them. The index of
// columns.ts serves only a document that is still as it was parsed; this one is updated after edits.

/** Making an index costs about as much as this many searches without it. */
const SEARCHES_BEFORE_INDEX = 8;

/** Lists the nodes below `top` that pass a test, without conditions. */
type Lister = (top: XmlNode) => readonly XmlNode[];

/**
 * For each node that was searched, by the shape of the search: the index, or the number of searches so far without one.
 */
const indexes = new WeakMap<XmlNode, Map<string, ValueIndex | number>>();

/**
 * The nodes below `top` that pass the search's test and have the values that it asks for, in document order. The caller
 * still has to check the conditions. Undefined if no index applies, or if there have been too few searches to build
 * one.
 */
export function lookUp(top: XmlNode, search: NodeSearch, list: Lister): XmlNode[] | undefined {
  const equations = search.conditions.filter(({ kind }) => kind === 'equals').slice(0, 2);
  if (equations.length === 0 || search.test[0] === '@') return undefined;
  const known = indexes.get(top) ?? new Map<string, ValueIndex | number>();
  indexes.set(top, known);
  const shape = shapeOf(search);
  let index = known.get(shape) ?? 0;
  if (typeof index === 'number') {
    index = index < SEARCHES_BEFORE_INDEX ? index + 1 : new ValueIndex(top, { ...search, conditions: equations }, list);
    known.set(shape, index);
  }
  return typeof index === 'number' ? undefined : index.find(keyOf(equations.map(({ value }) => value)));
}

/** A node is indexed again after any edit inside it. Its outdated entries are removed when a search finds them. */
class ValueIndex {
  private readonly byKey = new Map<string, XmlNode[]>();
  private editsSeen: number;

  constructor(
    private readonly top: XmlNode,
    private readonly search: NodeSearch,
    private readonly list: Lister,
  ) {
    this.editsSeen = top.edits.length;
    for (const node of list(top)) this.file(node);
  }

  find(key: string): XmlNode[] {
    this.catchUp();
    const filed = [...new Set(this.byKey.get(key))];
    const found = inDocumentOrder(filed.filter((node) => this.covers(node) && this.keysOf(node).includes(key)));
    this.byKey.set(key, [...found]);
    return found;
  }

  private catchUp(): void {
    const { top } = this;
    const affected = new Set<XmlNode>();
    for (const { node, isInserted } of top.edits.slice(this.editsSeen)) {
      if (isInserted && this.search.axis === 'descendant') for (const below of this.list(node)) affected.add(below);
      for (let above: XmlNode | null = node; above && above !== top; above = above.parentNode) affected.add(above);
    }
    this.editsSeen = top.edits.length;
    for (const node of affected) if (this.covers(node)) this.file(node);
  }

  private covers(node: XmlNode): boolean {
    let above = node.parentNode;
    if (this.search.axis === 'descendant') while (above && above !== this.top) above = above.parentNode;
    return above === this.top && !node.isAttribute && node.passes(this.search.test);
  }

  private file(node: XmlNode): void {
    for (const key of this.keysOf(node)) {
      const filed = this.byKey.get(key);
      if (filed) filed.push(node);
      else this.byKey.set(key, [node]);
    }
  }

  private keysOf(node: XmlNode): string[] {
    const [first, second] = this.search.conditions.map((condition) => fieldValues(node, condition));
    return second ? first.flatMap((value) => second.map((other) => keyOf([value, other]))) : first;
  }
}

/** The values of the nodes that a condition looks at: for `[a/@b='v']`, those of `a/@b`. */
function fieldValues(node: XmlNode, { field }: Condition): string[] {
  if (node.tree && !node.changed) return valuesAt(node.tree, node.index, field);
  return field
    .reduce((nodes, step) => nodes.flatMap((each) => selectedBy(step, each)), [node])
    .map(({ value }) => value);
}

function selectedBy({ test, only }: FieldStep, parent: XmlNode): XmlNode[] {
  const all = parent.select(test);
  if (typeof only === 'number') return all.slice(only - 1, only);
  return only ? all.filter((node) => meetsAll([only], node)) : all;
}

export function meetsAll(conditions: readonly Condition[], node: XmlNode): boolean {
  return conditions.every((condition) => {
    if (node.tree && !node.changed) return meets(node.tree, node.index, condition);
    const values = fieldValues(node, condition);
    return condition.kind === 'equals' ? values.includes(condition.value) : accepts(condition, values[0]);
  });
}
