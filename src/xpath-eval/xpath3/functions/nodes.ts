import { XupdiffError } from '../../../base/error.js';
import { escapeText } from '../../../xml/characters.js';
import { rootOf } from '../../../xml/edit/document-order.js';
import { XmlNode } from '../../../xml/edit/node.js';
import { isQName, prefixOf, XML_NAMESPACE } from '../../../xml/names.js';
import { read } from '../../../xml/parse/read.js';
import { scopeAt } from '../../../xml/serialize/bind.js';
import { markupOf } from '../../../xml/serialize/serialize.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT } from '../../../xml/tree/columns.js';
import { elementsWithIds, referencesTo } from '../../ids.js';
import { isNode } from '../../items.js';
import { document, type Family, fail, type OrEmpty } from './family.js';

export const NODE_FUNCTIONS: Family = {
  'id($ids)': 'id($ids, $focus)',
  'id(xs:string*, node()) -> element()*': withIds,
  'element-with-id($ids)': 'id($ids, $focus)',
  'element-with-id(xs:string*, node()) -> element()*': withIds,
  'idref($ids)': 'idref($ids, $focus)',
  'idref(xs:string*, node()) -> node()*': (ids: string[], node: XmlNode) => referencesTo(rootOf(node), ids),
  'lang($wanted)': 'lang($wanted, $focus)',
  'lang(xs:string?, node()) -> xs:boolean': hasLanguage,
  // Only validation against a schema makes an element nilled.
  'nilled()': 'nilled($focus)',
  'nilled(node()?) -> xs:boolean?': (node: OrEmpty<XmlNode>) => (node?.nodeType === ELEMENT ? false : null),
  'namespace-uri()': 'namespace-uri($focus)',
  'namespace-uri(node()?) -> xs:anyURI': (node: OrEmpty<XmlNode>) => node?.xmlName.uri ?? '',
  'in-scope-prefixes(element()) -> xs:string*': (element: XmlNode) => ['xml', ...scopeAt(element).bindings().keys()],
  'namespace-uri-for-prefix(xs:string?, element()) -> xs:anyURI?': (prefix: OrEmpty<string>, element: XmlNode) =>
    scopeAt(element).lookup(prefix ?? '') || null,
  'resolve-QName($name as xs:string?, $element as element())': '$name ! QName(x:namespace-of(., $element), .)',
  'x:namespace-of(xs:string, element()) -> xs:string': (name: string, element: XmlNode) => {
    if (!isQName(name)) fail('FOCA0002', `"${name}" is not a qualified name`);
    return scopeAt(element).lookup(prefixOf(name)) ?? fail('FONS0004', `the prefix of "${name}" is not in scope`);
  },
  'parse-xml(xs:string?) -> document-node()?': (text: OrEmpty<string>) => (text === null ? null : parseXml(text)),
  'parse-xml-fragment(xs:string?) -> document-node()?': (text: OrEmpty<string>) =>
    text === null ? null : parseFragment(text),
  'serialize($items)':
    'x:serialize(array { array:flatten($items) ! (if (. instance of node()) then . else string(.)) })',
  'serialize($items, $parameters)': `
    if (empty($parameters)) then serialize($items) else x:fail('SEPM0016: serialize() supports no parameters')`,
  'x:serialize(array(*)) -> xs:string': (items: (XmlNode | string)[]) =>
    items
      .map((item, at) =>
        isNode(item) ? markup(item) : (typeof items[at - 1] === 'string' ? ' ' : '') + escapeText(item),
      )
      .join(''),
};

function withIds(lists: string[], node: XmlNode): XmlNode[] {
  return elementsWithIds(rootOf(node), lists);
}

function hasLanguage(wanted: OrEmpty<string>, node: OrEmpty<XmlNode>): boolean {
  if (!node) return false;
  const language = node.getAttributeNodeNS(XML_NAMESPACE, 'lang');
  if (!language) return hasLanguage(wanted, node.parentNode);
  return `${language.value}-`.toLowerCase().startsWith(`${wanted ?? ''}-`.toLowerCase());
}

function parseXml(text: string): XmlNode {
  try {
    return XmlNode.of(read(text, 'the string'), 0);
  } catch (error) {
    if (!(error instanceof XupdiffError) || error.code === 'LIMIT') throw error;
    return fail('FODC0006', `the string is not well-formed XML: ${error.reason}`);
  }
}

function parseFragment(text: string): XmlNode {
  const declaration = /^<\?xml(?:\s+version\s*=\s*(["'])1\.\d+\1)?\s+encoding\s*=\s*(["'])[\w.-]+\2\s*\?>/;
  const wrapper = parseXml(`<fragment>${text.replace(declaration, '')}</fragment>`).firstChild as XmlNode;
  return document(wrapper.children().map((child) => child.clone()));
}

function markup(node: XmlNode): string {
  if (node.nodeType === ATTRIBUTE) fail('SENR0001', 'an attribute cannot be serialized on its own');
  return node.nodeType === DOCUMENT ? node.children().map(markupOf).join('') : markupOf(node);
}
