import type { XmlNode } from '../xml/node.js';

export type Atom = string | number | boolean;

/** An XPath 3.1 map or array, or something in one. */
export type Structure = Atom | null | readonly Structure[] | { readonly [key: string]: Structure };

/** One item of an expression's value. */
export type Item = XmlNode | Exclude<Structure, null>;

/**
 * A function for use in XPath. Where an argument is a node set or a sequence, the function gets its first item: the
 * string value of a node, and '' if there is none.
 */
export type XPathFunction = (...args: never[]) => Atom;

export interface XPathOptions {
  /** The version of XPath. Default '1.0'. */
  readonly xpath?: '1.0' | '3.1';
  /** Namespace URIs by prefix. In a script, a declaration where the instruction stands goes first. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** The namespace of element names without a prefix. Needs XPath 3.1. */
  readonly defaultNamespace?: string;
  /** Values for `$name`. They are never spliced into the expression. */
  readonly variables?: Readonly<Record<string, Atom>>;
  /** Functions by name, for this call only. */
  readonly functions?: Readonly<Record<string, XPathFunction>>;
}

/** All that an expression can see besides the document. */
export interface Environment {
  readonly version: '1.0' | '3.1';
  readonly namespace: (prefix: string) => string | undefined;
  readonly defaultNamespace: string;
  readonly variables: Map<string, readonly Item[]>;
  readonly functions: ReadonlyMap<string, XPathFunction>;
  /** In XPath 1.0, let a name without a prefix match elements in any default namespace. */
  readonly anyDefaultNamespace?: boolean;
}
