import { inDocumentOrder, rootOf } from '../xml/edit/document-order.js';
import type { XmlNode } from '../xml/edit/node.js';
import { looseTest, type NodeTest } from '../xml/edit/node-test.js';
import { expandedName, prefixOf } from '../xml/names.js';
import { CodePoints } from './code-points.js';
import { type Environment, type Item, UnboundPrefix } from './environment.js';
import { isNode, stringOf } from './items.js';
import type { Condition, Path, Simple, Step } from './simple-syntax.js';
import { at, take } from './steps.js';

export function evaluateSimple(simple: Simple, context: XmlNode, environment: Environment): readonly Item[] {
  if (simple.kind !== 'concat') {
    const found = simple.paths.map((path) => follow(path, context, environment));
    const items = found.length === 1 ? found[0] : inDocumentOrder(found.flatMap(nodesOnly));
    return simple.kind === 'count' ? [nodesOrSequence(items, environment).length] : items;
  }
  // Thousands of pieces may be cut from one long text, so its code points are counted only once.
  const texts = new Map<Item | undefined, CodePoints>();
  const pieces = simple.pieces.map((piece) => {
    if (typeof piece === 'string') return piece;
    const [first] = follow(piece.of, context, environment);
    const text = texts.get(first) ?? new CodePoints(stringOf(first ?? ''));
    texts.set(first, text);
    return text.substring(piece.start, piece.length);
  });
  return [pieces.join('')];
}

function follow({ start, filter, steps }: Path, context: XmlNode, environment: Environment): readonly Item[] {
  const first = startOf(start, context, environment);
  if (steps.length === 0) return at(filter, first);
  let nodes = nodesOnly(at(filter, first));
  /** Whether no node is inside another. If so, their children are already in document order and need no sort. */
  let areApart = nodes.length <= 1;
  for (const step of steps.map((each) => resolved(each, environment))) {
    if (nodes.length === 1) {
      nodes = take(step, nodes[0]);
      areApart = true;
    } else {
      nodes = nodes.flatMap((node) => take(step, node));
      areApart &&= step.axis === 'child';
      if (!areApart) nodes = inDocumentOrder(nodes);
    }
    areApart &&= step.axis !== 'descendant';
  }
  return nodes;
}

function startOf(start: string, context: XmlNode, { variables }: Environment): readonly Item[] {
  if (start === '.') return [context];
  if (start === '/') return [rootOf(context)];
  const value = variables.get(start.slice(1));
  if (!value) throw new Error(`the variable ${start} is not defined`);
  return value;
}

function resolved(step: Step, environment: Environment): Step {
  const expanded = (test: string): NodeTest => {
    if (test[0] === '@') return `@${resolve(test.slice(1), '', environment)}`;
    if (test === '*' || test.endsWith(')')) return test;
    const { anyNamespace = false, anyDefaultNamespace, defaultNamespace } = environment;
    const isLoose = (anyNamespace || anyDefaultNamespace) && !test.includes(':');
    return isLoose ? looseTest(test, anyNamespace) : resolve(test, defaultNamespace, environment);
  };
  const inFull = (condition: Condition): Condition => ({
    ...condition,
    field: condition.field.map(({ test, only }) => ({
      test: expanded(test),
      only: typeof only === 'object' ? inFull(only) : only,
    })),
  });
  const conditions = step.conditions.map(inFull);
  return { axis: step.axis, test: expanded(step.test), conditions, position: step.position };
}

function resolve(qname: string, defaultNamespace: string, environment: Environment): string {
  const prefix = prefixOf(qname);
  if (!prefix) return expandedName(defaultNamespace, qname);
  const uri = environment.namespace(prefix);
  if (uri === undefined) throw new UnboundPrefix(prefix);
  return expandedName(uri, qname.slice(prefix.length + 1));
}

function nodesOrSequence(items: readonly Item[], { version }: Environment): readonly Item[] {
  return version === '1.0' ? nodesOnly(items) : items;
}

function nodesOnly(items: readonly Item[]): readonly XmlNode[] {
  return items.map(asNode);
}

function asNode(item: Item): XmlNode {
  if (isNode(item)) return item;
  throw new Error('a path or a union needs nodes, and got a value');
}
