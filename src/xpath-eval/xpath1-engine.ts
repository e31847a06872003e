import { lazily } from '../platform/optional.js';
import loadXPath from '../platform/packages/xpath.cjs';
import { compareOrder } from '../xml/edit/document-order.js';
import type { XmlNode } from '../xml/edit/node.js';
import { XML_NAMESPACE } from '../xml/names.js';
import { scopeAt } from '../xml/serialize/bind.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { decimal } from './items.js';

// The `xpath` package, fitted to our nodes. Its own types leave out the parts that are used here.

/** A node on the namespace axis. The engine would derive these from `xmlns` attributes, which our nodes do not have. */
export class NamespaceNode {
  readonly nodeType = '__namespace';
  readonly namespaceURI = null;
  readonly nodeName: string;

  constructor(
    readonly parentNode: XmlNode,
    readonly localName: string,
    readonly nodeValue: string,
  ) {
    this.nodeName = localName;
  }

  get ownerElement(): XmlNode {
    return this.parentNode;
  }
}

export type EngineNode = XmlNode | NamespaceNode;

export interface Value {
  stringValue(): string;
  numberValue(): number;
  booleanValue(): boolean;
}

export interface NodeSet extends Value {
  nodes: EngineNode[];
  size: number;
  members?: Set<EngineNode>;
  add(node: EngineNode): void;
  first(): EngineNode | null;
  toArray(): EngineNode[];
}

export interface Context {
  readonly contextNode: EngineNode;
  /** The engine passes this value through unchecked. 'prefixed too' is our addition, for the option `anyNamespace`. */
  readonly allowAnyNamespaceForNoPrefix?: boolean | 'prefixed too';
  /** We cache namespace nodes here, since each must be the same object throughout one evaluation. */
  readonly variableResolver: { namespaceNodes?: Map<XmlNode, NamespaceNode[]> };
}

interface EngineStep {
  readonly axis: number;
  /** The engine parses the predicate `[3]` as a path whose `filter.num` is 3. */
  readonly predicates: readonly { filter?: { num?: number } }[];
  readonly nodeTest: { type: number; matches(node: EngineNode, context: Context): boolean };
}

export type EngineFunction = (context: Context, ...args: Value[]) => unknown;

export interface Compiled {
  evaluate(options: {
    node: XmlNode;
    position?: number;
    size?: number;
    namespaces(prefix: string): string;
    variables(name: string): unknown;
    functions(name: string, uri: string): EngineFunction | undefined;
    allowAnyNamespaceForNoPrefix: Context['allowAnyNamespaceForNoPrefix'];
  }): Value;
}

export interface Engine {
  parse(expression: string): Compiled;
  XNodeSet: { new (): NodeSet; prototype: NodeSet };
  XNumber: { new (): Value; prototype: Value };
  XBoolean: new () => Value;
  Step: Record<
    | 'SELF'
    | 'DESCENDANTORSELF'
    | 'ANCESTORORSELF'
    | 'CHILD'
    | 'NAMESPACE'
    | 'ATTRIBUTE'
    | 'FOLLOWINGSIBLING'
    | 'PRECEDINGSIBLING',
    number
  >;
  /** The tests by name have the lowest numbers. */
  NodeTest: Record<'NAMETESTQNAME' | 'NODE', number> & {
    nameSpaceMatches(prefix: string | null, context: Context, node: EngineNode): boolean;
  };
  PathExpr: {
    applyStep(step: EngineStep, context: Context, node: EngineNode): EngineNode[];
    applySteps(steps: EngineStep[], context: Context, nodes: EngineNode[]): EngineNode[];
  };
}

export const engine = lazily(() => fitted(loadXPath() as Engine));

/** This replaces internal methods, which is why the package's version is pinned. */
function fitted(xpath: Engine): Engine {
  const { XNodeSet, XNumber, PathExpr, Step, NodeTest } = xpath;
  // As shipped, adding to a node set scans it, which makes every step quadratic.
  XNodeSet.prototype.add = function add(this: NodeSet, node) {
    this.members ??= new Set();
    if (this.members.size < this.members.add(node).size) this.size = this.nodes.push(node);
  };
  XNodeSet.prototype.toArray = function toArray(this: NodeSet) {
    return this.nodes.toSorted(compare);
  };
  XNodeSet.prototype.first = function first(this: NodeSet) {
    return this.nodes.length > 0 ? this.nodes.reduce((a, b) => (compare(a, b) <= 0 ? a : b)) : null;
  };
  // As shipped, -1e-7 comes out as 0.000000-1.
  XNumber.prototype.toString = function (this: Value) {
    return decimal(this.numberValue());
  };
  const { nameSpaceMatches } = NodeTest;
  NodeTest.nameSpaceMatches = (prefix, context, node) =>
    (!prefix && context.allowAnyNamespaceForNoPrefix === 'prefixed too' && node.nodeType === ELEMENT) ||
    nameSpaceMatches(prefix, context, node);
  // As shipped, duplicate nodes are not removed between steps, and so multiply.
  const { applyStep, applySteps } = PathExpr;
  PathExpr.applySteps = (steps, context, nodes) =>
    steps.reduce((from, step) => {
      const found = applySteps([step], context, from);
      const mayRepeat = from.length > 1 && step.axis !== Step.CHILD && step.axis !== Step.ATTRIBUTE;
      return mayRepeat ? [...new Set(found)] : found;
    }, nodes);
  PathExpr.applyStep = (step, context, node) => {
    const { axis, nodeTest } = step;
    const passes = (each: EngineNode): boolean => nodeTest.type === NodeTest.NODE || nodeTest.matches(each, context);
    if (axis === Step.NAMESPACE) return namespaceNodes(node, context).filter(passes);
    // As shipped, following-sibling::a[1] goes through all the siblings.
    const { num: position = Number.POSITIVE_INFINITY } = step.predicates[0]?.filter ?? {};
    if (axis === Step.FOLLOWINGSIBLING) return siblings(node, 'nextSibling', passes, position);
    if (axis === Step.PRECEDINGSIBLING) return siblings(node, 'previousSibling', passes, position);
    // As shipped, a name matches attributes on every axis.
    const found = applyStep(step, context, node);
    // As shipped, node() does not match a namespace node.
    const hasSelf = axis === Step.SELF || axis === Step.DESCENDANTORSELF || axis === Step.ANCESTORORSELF;
    if (node instanceof NamespaceNode && hasSelf && nodeTest.type === NodeTest.NODE) return [node, ...found];
    const leavesOutSelf =
      node.nodeType !== ELEMENT && axis !== Step.ATTRIBUTE && nodeTest.type <= NodeTest.NAMETESTQNAME;
    return leavesOutSelf ? found.filter((each) => each !== node) : found;
  };
  return xpath;
}

function siblings(
  start: EngineNode,
  way: 'nextSibling' | 'previousSibling',
  passes: (node: XmlNode) => boolean,
  most: number,
): XmlNode[] {
  const found: XmlNode[] = [];
  for (let node = start instanceof NamespaceNode ? null : start[way]; node && found.length < most; node = node[way]) {
    if (passes(node)) found.push(node);
  }
  return found;
}

function namespaceNodes(element: EngineNode, { variableResolver: memory }: Context): NamespaceNode[] {
  if (element.nodeType !== ELEMENT) return [];
  memory.namespaceNodes ??= new Map();
  const bindings = scopeAt(element).bindings().set('xml', XML_NAMESPACE);
  const nodes =
    memory.namespaceNodes.get(element) ?? [...bindings].map((binding) => new NamespaceNode(element, ...binding));
  memory.namespaceNodes.set(element, nodes);
  return nodes;
}

function compare(a: EngineNode, b: EngineNode): number {
  const order = compareOrder(
    a instanceof NamespaceNode ? a.parentNode : a,
    b instanceof NamespaceNode ? b.parentNode : b,
  );
  return order || Number(a instanceof NamespaceNode) - Number(b instanceof NamespaceNode);
}
