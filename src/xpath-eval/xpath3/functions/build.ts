import { XmlNode } from '../../../xml/edit/node.js';
import { Name } from '../../../xml/names.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT } from '../../../xml/tree/columns.js';

// Makes the nodes that functions return.

export const FN_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';

export type Content = readonly (XmlNode | string)[];

/** An element in the functions' namespace. Attributes without a value are left out. */
export function element(name: string, content: Content, attributes: Record<string, string | undefined> = {}): XmlNode {
  const made = XmlNode.create(ELEMENT, new Name(name, FN_NAMESPACE));
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) made.insert(XmlNode.create(ATTRIBUTE, new Name(key), value));
  }
  return fill(made, content);
}

export function document(content: Content): XmlNode {
  return fill(XmlNode.create(DOCUMENT), content);
}

function fill(parent: XmlNode, content: Content): XmlNode {
  for (const part of content) if (part) parent.insert(typeof part === 'string' ? XmlNode.text(part) : part);
  return parent;
}
