import { XmlNode } from '../../../xml/edit/node.js';
import { Name } from '../../../xml/names.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT } from '../../../xml/tree/columns.js';
import type { Native } from '../engine.js';

/**
 * Functions by signature, written in one of two ways. Names that start with `x:` are helpers, hidden from users.
 *
 * - In TypeScript: `'name(xs:string?; xs:string) -> xs:boolean'`. The arguments may stop at a semicolon.
 * - In XPath, which keeps every item's type and can call functions: `'name($a as xs:string, $b)'`. There `$focus` is
 *   the caller's context item, and `fn:name()` is the engine's own version.
 */
export type Family = Readonly<Record<string, Native | string>>;

/** An argument that may be the empty sequence. */
export type OrEmpty<Value> = Value | null;

export function fail(code: string, message: string): never {
  throw new Error(`${code}: ${message}`);
}

// Makes the nodes that functions return.

export const FN_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';

export type Children = readonly (XmlNode | string)[];

/** An element in the functions' namespace. Attributes without a value are left out. */
export function element(name: string, content: Children, attributes: Record<string, string | undefined> = {}): XmlNode {
  const made = XmlNode.create(ELEMENT, new Name(name, FN_NAMESPACE));
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) made.insert(XmlNode.create(ATTRIBUTE, new Name(key), value));
  }
  return fill(made, content);
}

export function document(content: Children): XmlNode {
  return fill(XmlNode.create(DOCUMENT), content);
}

function fill(parent: XmlNode, content: Children): XmlNode {
  for (const part of content) if (part) parent.insert(typeof part === 'string' ? XmlNode.text(part) : part);
  return parent;
}

export type Text = OrEmpty<string>;
