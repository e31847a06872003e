import { rootOf } from '../xml/edit/document-order.js';
import type { XmlNode } from '../xml/edit/node.js';
import { expandedName } from '../xml/names.js';
import { CodePoints } from './code-points.js';
import { type Environment, type Item, UnboundPrefix } from './environment.js';
import { elementsWithIds } from './ids.js';
import { callUserFunction, isNode, stringOf } from './items.js';
import { tokensOf, withElementNames } from './tokens.js';
import { type Context, type EngineFunction, engine, NamespaceNode, type Value } from './xpath1-engine.js';

/** The engine's own versions count UTF-16 units, or need more of a DOM than our nodes have. */
const CORRECTED = new Map<string, { least: number; most: number; run: EngineFunction }>([
  ['string-length', { least: 0, most: 1, run: stringLength }],
  ['substring', { least: 2, most: 3, run: substring }],
  ['translate', { least: 3, most: 3, run: translate }],
  ['id', { least: 1, most: 1, run: id }],
]);

/** XPath 1.0 has no default namespace, so names without a prefix are rewritten to have this one. */
const DEFAULT_PREFIX = 'xupdiff.default';

export function compileXPath1(
  expression: string,
  defaultNamespace = '',
): (context: XmlNode, environment: Environment) => Item[] {
  const qualified = defaultNamespace
    ? withElementNames(expression, (local) => `${DEFAULT_PREFIX}:${local}`)
    : expression;
  const compiled = engine().parse(tightened(qualified));
  return (node, environment) =>
    itemsOf(
      compiled.evaluate({
        node,
        ...environment.focus,
        namespaces(prefix) {
          const uri = prefix === DEFAULT_PREFIX ? defaultNamespace : environment.namespace(prefix);
          if (uri) return uri;
          throw new UnboundPrefix(prefix);
        },
        variables(name) {
          const items = environment.variables.get(name);
          if (!items) throw new Error(`the variable $${name} is not defined`);
          return items.every(isNode) ? items : items[0];
        },
        functions: (name, uri) => userFunction(name, uri, environment) ?? (uri ? undefined : corrected(name)),
        allowAnyNamespaceForNoPrefix: environment.anyNamespace ? 'prefixed too' : environment.anyDefaultNamespace,
      }),
    );
}

/** XPath allows space before the bracket of a call and around `::`; the engine does not. */
function tightened(expression: string): string {
  const tokens = tokensOf(expression);
  const pieces = tokens.map(({ kind, text, start }, at) => {
    const spaced = expression.slice(start, tokens[at + 1]?.start);
    return kind === 'call' || kind === 'axis' || text === '::' ? spaced.trimEnd() : spaced;
  });
  return expression.slice(0, tokens[0]?.start) + pieces.join('');
}

/** A namespace node comes out as its URI. */
function itemsOf(value: Value): Item[] {
  const { XNodeSet, XNumber, XBoolean } = engine();
  if (value instanceof XNodeSet)
    return value.toArray().map((node) => (node instanceof NamespaceNode ? node.nodeValue : node));
  if (value.constructor === XNumber) return [value.numberValue()];
  return [value.constructor === XBoolean ? value.booleanValue() : value.stringValue()];
}

function userFunction(name: string, uri: string, { functions }: Environment): EngineFunction | undefined {
  const run = functions.get(expandedName(uri, name));
  return run && ((_, ...args) => callUserFunction(name, run, args.map(itemsOf)));
}

function corrected(name: string): EngineFunction | undefined {
  const found = CORRECTED.get(name);
  if (!found) return undefined;
  return (context, ...args) => {
    if (args.length < found.least || args.length > found.most)
      throw new Error(`wrong number of arguments for ${name}()`);
    return found.run(context, ...args);
  };
}

function stringLength({ contextNode }: Context, text?: Value): number {
  return new CodePoints(text?.stringValue() ?? contextNode.nodeValue).length;
}

function substring(_: Context, text: Value, start: Value, length?: Value): string {
  return new CodePoints(text.stringValue()).substring(start.numberValue(), length?.numberValue());
}

function translate(_: Context, text: Value, from: Value, to: Value): string {
  const [sources, targets] = [[...from.stringValue()], [...to.stringValue()]];
  const translated = (character: string): string => {
    const at = sources.indexOf(character);
    return at < 0 ? character : (targets[at] ?? '');
  };
  return Array.from(text.stringValue(), translated).join('');
}

function id({ contextNode }: Context, ids: Value): XmlNode[] {
  const root = rootOf(contextNode instanceof NamespaceNode ? contextNode.parentNode : contextNode);
  return elementsWithIds(root, itemsOf(ids).map(stringOf));
}
