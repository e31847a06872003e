import type { XmlNode } from '../xml/edit/node.js';
import { XML_NAMESPACE } from '../xml/names.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { wordsOf } from './items.js';

/** The attributes that the internal subset declares with one of these types, each as the string `element attribute`. */
function declared(root: XmlNode, types: RegExp): Set<string> {
  const subset = (root.tree?.doctype ?? '').replace(/<!--.*?-->|"[^"]*"|'[^']*'/gs, ' "" ');
  const found = new Set<string>();
  for (const [, list] of subset.matchAll(/<!ATTLIST([^>]*)>/g)) {
    const [element, ...words] = wordsOf(list.replace(/\([^)]*\)/g, ' () '));
    for (const [at, word] of words.entries()) if (at > 0 && types.test(word)) found.add(`${element} ${words[at - 1]}`);
  }
  return found;
}

function* attributesBelow(node: XmlNode): Generator<[element: XmlNode, attribute: XmlNode]> {
  for (const attribute of node.attributeMap.values()) yield [node, attribute];
  for (let child = node.firstChild; child; child = child.nextSibling)
    if (child.nodeType === ELEMENT) yield* attributesBelow(child);
}

/**
 * The elements that have one of the IDs in `lists`, where each string may hold several, separated by spaces. An ID is
 * the value of `xml:id`, of `id`, or of an attribute that the DOCTYPE declares with the type `ID`.
 */
export function elementsWithIds(root: XmlNode, lists: readonly string[]): XmlNode[] {
  const wanted = new Set(lists.flatMap(wordsOf));
  const typed = declared(root, /^ID$/);
  const found = new Set<XmlNode>();
  for (const [element, { xmlName, value }] of attributesBelow(root)) {
    if (wanted.size === 0) break;
    const isNamed = xmlName.local === 'id' && (xmlName.uri === '' || xmlName.uri === XML_NAMESPACE);
    if ((isNamed || typed.has(`${element.xmlName.qname} ${xmlName.qname}`)) && wanted.delete(value.trim()))
      found.add(element);
  }
  return [...found];
}

/**
 * What refers to one of the IDs: attributes of the type `IDREF` or `IDREFS`, and elements with an `idref` attribute.
 */
export function referencesTo(root: XmlNode, ids: readonly string[]): XmlNode[] {
  const wanted = new Set(ids);
  const typed = declared(root, /^IDREFS?$/);
  return [...attributesBelow(root)].flatMap(([element, attribute]) => {
    const { qname } = attribute.xmlName;
    const isTyped = typed.has(`${element.xmlName.qname} ${qname}`);
    if (!(isTyped || qname === 'idref') || !wordsOf(attribute.value).some((id) => wanted.has(id))) return [];
    return isTyped ? attribute : element;
  });
}
