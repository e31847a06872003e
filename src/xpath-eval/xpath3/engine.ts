import type * as Fontoxpath from 'fontoxpath';
import { lazily } from '../../platform/optional.js';
import loadFontoxpath from '../../platform/packages/fontoxpath.cjs';
import type { XmlNode } from '../../xml/edit/node.js';
import { type Environment, UnboundPrefix } from '../environment.js';

// The `fontoxpath` package, through its public API. The build mends some of its values: see scripts/mends.

/** The namespace of the functions that we give the engine. Users' expressions cannot name it. */
export const OWN_NAMESPACE = 'urn:xupdiff:xpath';

/** A function written in TypeScript. An empty sequence comes as null, and may be returned as null or undefined. */
export type Native = (this: Environment, ...args: never[]) => unknown;

interface Evaluation {
  readonly environment: Environment;
  /** What one of our functions threw. The engine passes on only its text, with a stack trace. */
  failure?: unknown;
}

/** The engine's hints of which nodes it wants are ignored: it tests every node again. */
const FACADE = {
  getAllAttributes: (node: XmlNode) => [...node.attributeMap.values()],
  getAttribute: (node: XmlNode, name: string) => node.attributeMap.get(name)?.value ?? null,
  getChildNodes: (node: XmlNode) => node.children(),
  getData: (node: XmlNode) => node.value,
  getFirstChild: (node: XmlNode) => node.firstChild,
  getLastChild: (node: XmlNode) => node.lastChild,
  getNextSibling: (node: XmlNode) => node.nextSibling,
  getParentNode: (node: XmlNode) => node.parentNode,
  getPreviousSibling: (node: XmlNode) => node.previousSibling,
} as unknown as Fontoxpath.IDomFacade;

/** The package keeps registered functions in a global table, so the build gives us a copy of our own. */
export const engine = lazily(loadFontoxpath);

/** The engine cannot unregister a function, so only our fixed set is registered, and never a user's. */
export function register(localName: string, parameters: string[], result: string, native: Native): void {
  const name = { namespaceURI: OWN_NAMESPACE, localName };
  engine().registerCustomXPathFunction(name, parameters, result, ({ currentContext }, ...args: unknown[]) => {
    const evaluation: Evaluation = currentContext;
    try {
      return native.apply(evaluation.environment, args as never[]) ?? null;
    } catch (error) {
      evaluation.failure = error;
      throw error;
    }
  });
}

/**
 * The engine has its own meaning for prefixes such as `map` and `math`. An alias lets the user's binding apply instead.
 */
export function aliasOf(prefix: string): string {
  return `${prefix}:`;
}

export function run(module: Fontoxpath.Element, context: XmlNode, environment: Environment): unknown[] {
  const { evaluateXPath } = engine();
  const evaluation: Evaluation = { environment };
  let lastPrefix = '';
  try {
    return evaluateXPath(module, context, FACADE, null, evaluateXPath.ALL_RESULTS_TYPE, {
      currentContext: evaluation,
      // The engine's cache would grow without limit.
      disableCache: true,
      namespaceResolver(prefix) {
        lastPrefix = prefix.replace(/:$/, '');
        return (prefix ? environment.namespace(lastPrefix) : environment.defaultNamespace) || null;
      },
    });
  } catch (error) {
    const message = tidy(error instanceof Error ? error.message : String(error));
    throw evaluation.failure ?? (message.startsWith('XPST0081') ? new UnboundPrefix(lastPrefix) : new Error(message));
  }
}

function tidy(message: string): string {
  return message
    .replace(/^No selector counterpart for: (\w+)\./, 'this kind of test is not supported ($1)')
    .replace(/ (?:while calling|for) dynamic-function/, '')
    .replace(/^(\w{4}\d{4}),? /, '$1: ')
    .replace(/\s*\n\s*/g, ' ');
}
