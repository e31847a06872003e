import { Optional } from '../platform/optional.js';
import type { XPathFunction } from '../types/options.js';
import type { Structure } from '../types/results.js';
import type { XmlNode } from '../xml/edit/node.js';

/** One item of an expression's value. */
export type Item = XmlNode | Exclude<Structure, null>;

/** The evaluator for XPath 3.1. */
export const xpath3 = new Optional<(xpath: string, context: XmlNode, environment: Environment) => Item[]>('BAD_OPTION');

/** All that an expression can see besides the document. */
export interface Environment {
  readonly version: '1.0' | '3.1';
  readonly namespace: (prefix: string) => string | undefined;
  readonly defaultNamespace: string;
  readonly variables: Map<string, readonly Item[]>;
  readonly functions: ReadonlyMap<string, XPathFunction>;
  /** What `position()` and `last()` give outside predicates; by default 1. */
  readonly focus?: { readonly position: number; readonly size: number };
  /** In XPath 1.0, let a name without a prefix match elements in any default namespace. */
  readonly anyDefaultNamespace?: boolean;
  /** In either version, let a name without a prefix match elements in any namespace. */
  readonly anyNamespace?: boolean;
}

export class UnboundPrefix extends Error {
  constructor(readonly prefix: string) {
    super(`the prefix "${prefix}" is not declared; bind it with \`namespaces: { ${prefix}: 'URI' }\``);
  }
}
