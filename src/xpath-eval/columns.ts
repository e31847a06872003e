import { ANY_NODE, hasName, kindTest, type NodeTest } from '../xml/edit/node-test.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Condition, FieldStep } from './simple-syntax.js';

// Evaluates simple steps on a tree's typed arrays, which avoids making an object for each visited node. Here the names
// in all tests are expanded ones, with `@` before an attribute's.

/** A list of fewer nodes is searched afresh each time. */
const WORTH_AN_INDEX = 32;
/** A tree's cache is cleared at this many lists, so that many different queries cannot make it grow without limit. */
const MOST_LISTS = 200;

export interface NodeSearch {
  readonly axis: 'child' | 'descendant';
  readonly test: NodeTest;
  readonly conditions: readonly Condition[];
}

/** The nodes that pass a test. The indexes `byValues` and `texts` are built at the second search. */
interface NodeList {
  readonly nodes: number[];
  byValues?: Map<string, number[]>;
  texts?: string[];
}

const lists = new WeakMap<Tree, Map<string, NodeList>>();

/** The nodes below `top` that a step selects, in document order; up to `most` of them. */
export function search(tree: Tree, top: number, wanted: NodeSearch, most = tree.count): number[] {
  const { axis, test, conditions } = wanted;
  const meetingAll = (nodes: readonly number[]): number[] => {
    const found: number[] = [];
    for (let at = 0; at < nodes.length && found.length < most; at++)
      if (conditions.every((each) => meets(tree, nodes[at], each))) found.push(nodes[at]);
    return found;
  };
  if (tree.size(top) < WORTH_AN_INDEX || conditions.length === 0) return meetingAll(passing(tree, top, axis, test));
  const known = lists.get(tree) ?? new Map<string, NodeList>();
  lists.set(tree, known);
  const name = `${top} ${shapeOf(wanted)}`;
  const list = known.get(name);
  if (list) return meetingAll(candidates(tree, list, conditions));
  const nodes = passing(tree, top, axis, test);
  if (known.size >= MOST_LISTS) known.clear();
  known.set(name, { nodes });
  return meetingAll(nodes);
}

/** A cache key that is equal for searches which differ only in their values, such as `i[@id='a']` and `i[@id='b']`. */
export function shapeOf({ axis, test, conditions }: NodeSearch): string {
  return `${axis} ${test} ${conditions.map(({ kind, field }) => kind + JSON.stringify(field))}`;
}

/** The index key for the values of one or two `=` conditions. The separator U+0000 cannot occur in XML. */
export function keyOf(values: readonly string[]): string {
  return values.join('\0');
}

/** Narrows a list by its indexes. The result has every node that meets the conditions, and may have others. */
function candidates(tree: Tree, list: NodeList, conditions: readonly Condition[]): number[] {
  const [{ kind, field, value }] = conditions;
  if (kind === 'contains' && field.length === 0) {
    list.texts ??= list.nodes.map((node) => tree.stringValue(node));
    return list.nodes.filter((_, at) => list.texts?.[at].includes(value));
  }
  const equations = conditions.filter((each) => each.kind === 'equals').slice(0, 2);
  if (equations.length === 0 || list.nodes.length < WORTH_AN_INDEX) return list.nodes;
  list.byValues ??= indexOf(tree, list.nodes, equations);
  return list.byValues.get(keyOf(equations.map((each) => each.value))) ?? [];
}

function indexOf(tree: Tree, nodes: readonly number[], [first, second]: readonly Condition[]): Map<string, number[]> {
  const index = new Map<string, number[]>();
  const add = (values: string, node: number): void => {
    const found = index.get(values);
    if (!found) index.set(values, [node]);
    else if (found.at(-1) !== node) found.push(node);
  };
  for (const node of nodes) {
    for (const value of valuesAt(tree, node, first.field)) {
      if (!second) add(value, node);
      else for (const other of valuesAt(tree, node, second.field)) add(keyOf([value, other]), node);
    }
  }
  return index;
}

function passing(tree: Tree, top: number, axis: NodeSearch['axis'], test: NodeTest): number[] {
  const found: number[] = [];
  const { subtreeEnds, tags } = tree;
  if (axis === 'child') {
    for (let node = top + 1; node < subtreeEnds[top]; node = subtreeEnds[node])
      if (passes(tree, node, test)) found.push(node);
    return found;
  }
  const isName = test !== '*' && !test.endsWith(')');
  const mayPass = tree.names.map(({ local }) => !isName || test.endsWith(local));
  for (let node = top + 1; node < subtreeEnds[top]; node++)
    if (mayPass[tags[node]] && passes(tree, node, test)) found.push(node);
  return found;
}

function passes(tree: Tree, node: number, test: NodeTest): boolean {
  const kind = tree.kind(node);
  const { expanded } = tree.name(node);
  if (kind === ATTRIBUTE) return test[0] === '@' && test.length === expanded.length + 1 && test.endsWith(expanded);
  return (kind === ELEMENT && hasName(tree.name(node), test)) || test === ANY_NODE || test === kindTest(kind);
}

export function meets(tree: Tree, node: number, condition: Condition): boolean {
  let value: string | undefined;
  // If the field matches several nodes, `=` tries them all. The other conditions look only at the first.
  someField(tree, node, condition.field, 0, (field) => {
    value = condition.kind === 'has' ? '' : tree.stringValue(field);
    return condition.kind !== 'equals' || value === condition.value;
  });
  return accepts(condition, value);
}

/** Whether a condition holds, given its field's value; undefined if there is no such field. */
export function accepts({ kind, value }: Condition, found: string | undefined): boolean {
  if (kind === 'has') return found !== undefined;
  if (kind === 'equals') return found === value;
  return kind === 'contains' ? (found ?? '').includes(value) : (found ?? '').startsWith(value);
}

export function valuesAt(tree: Tree, node: number, field: readonly FieldStep[]): string[] {
  const values: string[] = [];
  someField(tree, node, field, 0, (found) => {
    values.push(tree.stringValue(found));
    return false;
  });
  return values;
}

/** Visits the nodes at the end of a path, until `visit` says true. */
function someField(
  tree: Tree,
  node: number,
  field: readonly FieldStep[],
  depth: number,
  visit: (field: number) => boolean,
): boolean {
  if (depth === field.length) return visit(node);
  const { test, only } = field[depth];
  const end = test[0] === '@' ? tree.firstChild(node) : tree.subtreeEnds[node];
  for (let child = node + 1, position = 0; child < end; child = tree.subtreeEnds[child]) {
    if (!passes(tree, child, test)) continue;
    position++;
    const isMeant = typeof only === 'object' ? meets(tree, child, only) : position === (only ?? position);
    if (isMeant && someField(tree, child, field, depth + 1, visit)) return true;
  }
  return false;
}
