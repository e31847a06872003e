import { Fault } from '../base/error.js';
import type { XmlNode } from '../xml/edit/node.js';
import { Name } from '../xml/names.js';
import { bindingFault, declarationName, type Scope } from '../xml/scope.js';
import { bind, scopeAt } from '../xml/serialize/bind.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { splitTag } from '../xml/tree/written.js';

// RFC 5261's rules for prefixes and declarations.

/** The element and its attributes that have a prefix. */
function namedBy(element: XmlNode): XmlNode[] {
  return [element, ...[...element.attributeMap.values()].filter(({ xmlName }) => xmlName.prefix)];
}

/**
 * Gives added names the document's prefix for their namespace, if it has one (section 4.2.3). `meant` maps a namespace
 * in the patch to the namespace that it means in the document.
 */
export function adopt(node: XmlNode, parent: XmlNode | null, meant: (uri: string) => string): XmlNode {
  const rename = (each: XmlNode, scope: Scope): void => {
    const { prefix, local } = each.xmlName;
    const uri = meant(each.xmlName.uri);
    const fits = (other: string): boolean => scope.lookup(other) === uri && (other !== '' || each.nodeType === ELEMENT);
    const chosen = fits(prefix) ? prefix : ([...scope.bindings().keys()].sort().find(fits) ?? prefix);
    if (chosen !== prefix || uri !== each.xmlName.uri)
      each.rename(new Name(chosen ? `${chosen}:${local}` : local, uri));
  };
  const visit = (element: XmlNode, outer: Scope): void => {
    const declared = [...element.declarations];
    if (declared.some(([, uri]) => meant(uri) !== uri))
      element.declarations = new Map(declared.map(([prefix, uri]) => [prefix, meant(uri)]));
    for (const each of namedBy(element)) rename(each, outer.with(element.declarations));
    const { scope } = bind(element, outer);
    for (const child of element.children()) if (child.nodeType === ELEMENT) visit(child, scope);
  };
  if (node.nodeType === ELEMENT) visit(node, scopeAt(parent));
  else if (node.nodeType === ATTRIBUTE && node.xmlName.prefix) rename(node, scopeAt(parent));
  return node;
}

/** By element, the prefixes whose declaration an operation has removed, although the element's source still has it. */
const undeclared = new WeakMap<XmlNode, Set<string>>();

/**
 * Whether an element declares a prefix. Trees omit a declaration that repeats an ancestor's, so the source is read too.
 */
export function declares(element: XmlNode, prefix: string): boolean {
  if (element.declarations.has(prefix)) return true;
  const { tree, index } = element;
  if (!tree || undeclared.get(element)?.has(prefix)) return false;
  return splitTag(tree, index).written.some(({ qname }) => qname === declarationName(prefix));
}

/**
 * Changes a prefix's declaration on an element, or removes it if `uri` is undefined. Names that use it change namespace
 * too.
 */
export function rebind(element: XmlNode, prefix: string, uri: string | undefined): void {
  const fault = uri === undefined ? undefined : bindingFault(prefix, uri);
  if (fault) throw new Fault(`invalid-namespace-uri: ${fault}`);
  const old = scopeAt(element).lookup(prefix);
  const now = uri ?? scopeAt(element.parentNode).lookup(prefix);
  const visit = (node: XmlNode): void => {
    for (const each of namedBy(node).filter(({ xmlName }) => xmlName.prefix === prefix && xmlName.uri !== now)) {
      const { qname } = each.xmlName;
      if (now === undefined) throw new Fault(`invalid-namespace-prefix: ${qname} still needs the prefix`);
      const name = new Name(qname, now);
      const namesake = each.nodeType === ATTRIBUTE ? node.attributeMap.get(name.expanded) : undefined;
      if (namesake)
        throw new Fault(`invalid-namespace-uri: ${qname} and ${namesake.xmlName.qname} would be one attribute`);
      each.rename(name);
    }
    for (const child of node.children().filter(({ nodeType }) => nodeType === ELEMENT)) {
      if (!declares(child, prefix)) visit(child);
      else if (old !== undefined && !child.declarations.has(prefix))
        child.declarations = new Map([...child.declarations, [prefix, old]]);
    }
  };
  visit(element);
  const declarations = new Map(element.declarations);
  if (uri === undefined) {
    declarations.delete(prefix);
    undeclared.set(element, (undeclared.get(element) ?? new Set<string>()).add(prefix));
  } else declarations.set(prefix, uri);
  element.declarations = declarations;
}
