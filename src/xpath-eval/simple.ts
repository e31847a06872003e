import { inDocumentOrder, rootOf } from '../xml/edit/document-order.js';
import type { XmlNode } from '../xml/edit/node.js';
import { ANY_NODE, type NodeTest } from '../xml/edit/node-test.js';
import { expandedName, prefixOf } from '../xml/names.js';
import { CodePoints } from './code-points.js';
import type { Environment, Item } from './environment.js';
import { isNode, stringOf } from './items.js';
import type { Path, Predicate, Simple, Step } from './simple-syntax.js';

/** A positional step costs the logarithm of the number of siblings. */
export function evaluateSimple(simple: Simple, context: XmlNode, environment: Environment): readonly Item[] {
  if (simple.kind === 'union') {
    const found = simple.paths.map((path) => follow(path, context, environment));
    return found.length === 1 ? found[0] : inDocumentOrder(found.flatMap(nodesOnly));
  }
  // Thousands of pieces may be cut from one long text, which is then counted once.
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
  if (!filter && steps.length === 0) return first;
  if (filter?.kind === 'range' && steps.length === 0) return keep(first, filter, environment);
  const starts = nodesOnly(keep(first, filter, environment));
  let nodes = starts;
  for (const step of steps) {
    nodes =
      nodes.length === 1 ? take(step, nodes[0], environment) : nodes.flatMap((node) => take(step, node, environment));
  }
  return starts.length > 1 && steps.length > 0 ? inDocumentOrder(nodes) : nodes;
}

function startOf(start: string, context: XmlNode, { variables }: Environment): readonly Item[] {
  if (start === '.') return [context];
  if (start === '/') return [rootOf(context)];
  const value = variables.get(start.slice(1));
  if (!value) throw new Error(`the variable ${start} is not defined`);
  return value;
}

function take({ test, predicate }: Step, parent: XmlNode, environment: Environment): readonly XmlNode[] {
  if (test.startsWith('@')) {
    const attribute = parent.attributeMap.get(resolve(test.slice(1), '', environment));
    return keep(attribute ? [attribute] : [], predicate, environment);
  }
  const isName = test !== '*' && !test.endsWith(')');
  const nodeTest: NodeTest = isName ? resolve(test, environment.defaultNamespace, environment) : test;
  if (predicate?.kind === 'range') return range(parent, nodeTest, Math.max(1, predicate.from), predicate.to);
  if (predicate?.kind === 'last') {
    for (let child = parent.lastChild; child; child = child.previousSibling) if (child.passes(nodeTest)) return [child];
  }
  return keep(parent.childrenPassing(nodeTest), predicate, environment);
}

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

function keep<Kept extends Item>(
  items: readonly Kept[],
  predicate: Predicate | undefined,
  environment: Environment,
): readonly Kept[] {
  if (!predicate) return items;
  if (predicate.kind === 'last') return items.slice(-1);
  if (predicate.kind === 'range') return items.slice(Math.max(0, predicate.from - 1), predicate.to);
  const name = resolve(predicate.qname, '', environment);
  return items.filter((item) => asNode(item).attributeMap.get(name)?.value === predicate.value);
}

function resolve(qname: string, defaultNamespace: string, environment: Environment): string {
  const prefix = prefixOf(qname);
  if (!prefix) return expandedName(defaultNamespace, qname);
  const uri = environment.namespace(prefix);
  if (uri === undefined) throw unboundPrefix(prefix);
  return expandedName(uri, qname.slice(prefix.length + 1));
}

export function unboundPrefix(prefix: string): Error {
  return new Error(`the prefix "${prefix}" is not declared; bind it with \`namespaces: { ${prefix}: 'URI' }\``);
}

function nodesOnly(items: readonly Item[]): readonly XmlNode[] {
  return items.map(asNode);
}

function asNode(item: Item): XmlNode {
  if (isNode(item)) return item;
  throw new Error('a path or a union needs nodes, and got a value');
}
