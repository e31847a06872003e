import type { DOMImplementation, Document, DocumentType, Element, Node } from '@xmldom/xmldom';
import { excerpt, Fault, XupdiffError } from '../base/error.js';
import type { DomDocument } from '../types/options.js';
import { opaqueReference, readable } from './characters.js';
import { XmlNode } from './edit/node.js';
import { isQName, Name, NO_NAME, prefixOf, XML_NAMESPACE, XMLNS_NAMESPACE } from './names.js';
import type { Doctype } from './parse/doctype.js';
import { declarationName, declaredPrefix, Scope } from './scope.js';
import { markupOf } from './serialize/serialize.js';
import { checkValue } from './serialize/spelling.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, type Kind, TEXT } from './tree/columns.js';
import type { Tree } from './tree/tree.js';

// Any standard DOM will do: a browser's, jsdom's or xmldom's. The code uses xmldom's types.

/** A browser's parser does not throw. It returns a document with an error element in one of these namespaces. */
const ERROR_NAMESPACES = ['http://www.w3.org/1999/xhtml', 'http://www.mozilla.org/newlayout/xml/parsererror.xml'];

const CDATA = 4;
const ENTITY_REFERENCE = 5;
const DOCTYPE = 10;

export function isDomDocument(xml: unknown): xml is Document {
  return typeof xml === 'object' && xml !== null && 'nodeType' in xml && xml.nodeType === DOCUMENT;
}

/** A DOM as text. xmldom's own serializer would lose carriage returns and pass ill-formed comments. */
export function fromDom(document: Document, input: string): string {
  try {
    const [failure] = ERROR_NAMESPACES.flatMap((uri) =>
      Array.from(document.getElementsByTagNameNS(uri, 'parsererror')),
    );
    if (failure) throw new Fault(`the DOM holds its parser's error: ${excerpt(failure.textContent ?? '', 200)}`);
    return childrenOf(document)
      .filter((node) => !(node.nodeType === INSTRUCTION && node.nodeName === 'xml'))
      .map((node) =>
        node.nodeType === DOCTYPE ? doctypeText(node as DocumentType) : markupOf(convert(node, new Scope())),
      )
      .join('');
  } catch (error) {
    throw error instanceof Fault ? new XupdiffError('ILL_FORMED', error.message, { input }) : error;
  }
}

function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

function doctypeText({ name, publicId, systemId, internalSubset }: DocumentType): string {
  // xmldom keeps the quotes of the identifiers that it parsed.
  const literal = (id: string): string => (/^(["']).*\1$/s.test(id) ? id : id.includes('"') ? `'${id}'` : `"${id}"`);
  const system = systemId ? ` ${publicId ? '' : 'SYSTEM '}${literal(systemId)}` : '';
  const subset = internalSubset ? ` [${internalSubset}]` : '';
  return `<!DOCTYPE ${name}${publicId ? ` PUBLIC ${literal(publicId)}` : ''}${system}${subset}>`;
}

function convert(node: Node, outer: Scope): XmlNode {
  if (node.nodeType === ELEMENT) return convertElement(node as Element, outer);
  if (node.nodeType === ENTITY_REFERENCE) return XmlNode.text(opaqueReference(node.nodeName));
  const kind = node.nodeType === CDATA ? TEXT : (node.nodeType as Kind);
  checkValue(kind, node.nodeValue ?? '');
  const named = kind === ATTRIBUTE || kind === INSTRUCTION;
  return XmlNode.create(kind, named ? nameOf(node, outer) : NO_NAME, node.nodeValue ?? '');
}

function convertElement(source: Element, outer: Scope): XmlNode {
  const attributes = Array.from(source.attributes);
  const declarations = new Map<string, string>();
  for (const { name, value } of attributes) {
    const prefix = declaredPrefix(name);
    if (prefix !== undefined) declarations.set(prefix, value);
  }
  const scope = outer.with(declarations);
  const element = XmlNode.create(ELEMENT, nameOf(source, scope));
  element.declarations = declarations;
  const plain = attributes.filter(({ name }) => declaredPrefix(name) === undefined);
  for (const node of [...plain, ...childrenOf(source)]) element.insert(convert(node, scope));
  return element;
}

/** Nodes from `createElement` and `setAttribute` have no namespace of their own: they get the one in scope. */
function nameOf({ nodeName, nodeType, namespaceURI }: Node, scope: Scope): Name {
  if (!isQName(nodeName)) throw new Fault(`"${excerpt(nodeName)}" is not a valid name`);
  const prefix = prefixOf(nodeName);
  const uri = namespaceURI ?? (prefix || nodeType === ELEMENT ? scope.lookup(prefix) : '');
  if (uri === undefined) throw new Fault(`the prefix "${prefix}" is not declared`);
  return new Name(nodeName, prefix === 'xml' ? XML_NAMESPACE : uri);
}

/** A new DOM of the same kind as `like`. As in xmldom's parser, an opaque reference becomes the text `&name;`. */
export function toDom(tree: Tree, like: DomDocument): Document {
  const { implementation } = like as Document;
  const document = implementation.createDocument(null, '', null);
  const build = (node: number): Node => {
    const { qname, uri } = tree.name(node);
    if (tree.kinds[node] === TEXT) return document.createTextNode(readable(tree.value(node)));
    if (tree.kinds[node] === COMMENT) return document.createComment(tree.value(node));
    if (tree.kinds[node] === INSTRUCTION) return document.createProcessingInstruction(qname, tree.value(node));
    const element = document.createElementNS(uri || null, qname);
    for (const [prefix, bound] of tree.declarations(node)) {
      element.setAttributeNS(XMLNS_NAMESPACE, declarationName(prefix), bound);
    }
    for (const attribute of tree.attributes(node)) {
      const name = tree.name(attribute);
      element.setAttributeNS(name.uri || null, name.qname, readable(tree.value(attribute)));
    }
    for (const child of tree.children(node)) element.appendChild(build(child));
    return element;
  };
  const { doctype } = tree.prolog.entities;
  const top = tree.children(0);
  for (const child of top) document.appendChild(build(child));
  if (doctype) {
    const next = document.childNodes[top.findIndex((child) => tree.sourceStarts[child] > tree.prolog.doctypeStart)];
    const node = document.insertBefore(doctypeNode(doctype, implementation), next);
    // xmldom does not set this by itself.
    if (document.doctype !== node) Object.assign(document, { doctype: node });
  }
  return document;
}

/** Only xmldom has an internal subset, and keeps the quotes around the identifiers. */
function doctypeNode({ parts: [name, publicId, systemId, subset] }: Doctype, dom: DOMImplementation): DocumentType {
  const standard = dom.createDocumentType(name, publicId.slice(1, -1), systemId.slice(1, -1));
  return 'internalSubset' in standard ? dom.createDocumentType(name, publicId, systemId, subset) : standard;
}
