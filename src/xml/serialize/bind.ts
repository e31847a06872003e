import type { XmlNode } from '../edit/node.js';
import { freshPrefix, Name } from '../names.js';
import { Scope } from '../scope.js';
import { ELEMENT } from '../tree/columns.js';

/** An element's namespaces in a given place. */
export interface Binding {
  /** What is in scope inside it: its own declarations, and those that its names need. */
  readonly scope: Scope;
  /** Other names for the attributes whose own prefix cannot be used here. */
  readonly renamed: ReadonlyMap<XmlNode, Name>;
}

export function bind(element: XmlNode, outer: Scope): Binding {
  const declarations = new Map(element.declarations).set(element.xmlName.prefix, element.xmlName.uri);
  const renamed = new Map<XmlNode, Name>();
  for (const attribute of element.attributeMap.values()) {
    const { prefix, local, uri } = attribute.xmlName;
    if (uri === '') continue;
    let usable = prefix;
    if (prefix === '' || (declarations.get(prefix) ?? uri) !== uri) {
      const bindings = outer.with(declarations).bindings();
      const bound = [...bindings].find(([other, otherUri]) => other !== '' && otherUri === uri);
      usable = bound?.[0] ?? freshPrefix('ns', (other) => bindings.has(other));
      renamed.set(attribute, new Name(`${usable}:${local}`, uri));
    }
    declarations.set(usable, uri);
  }
  return { scope: outer.with(declarations), renamed };
}

/** The namespaces in scope at a node, as they would be written. */
export function scopeAt(node: XmlNode | null): Scope {
  if (!node) return new Scope();
  const outer = scopeAt(node.parentNode);
  return node.nodeType === ELEMENT ? bind(node, outer).scope : outer;
}
