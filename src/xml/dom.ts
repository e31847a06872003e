import type { DOMImplementation, Document, DocumentType, Element, Node } from '@xmldom/xmldom';
import { excerpt, Fault, XupdiffError } from '../base/error.js';
import { opaqueReference, readable } from './characters.js';
import { XmlNode } from './edit/node.js';
import { isQName, Name, NO_NAME, prefixOf, XML_NAMESPACE, XMLNS_NAMESPACE } from './names.js';
import type { Doctype } from './parse/doctype.js';
import { declarationName, declaredPrefix, NO_DECLARATIONS, Scope } from './scope.js';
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
const FRAGMENT = 11;

export function isDom(xml: unknown): xml is Document | Element {
  if (typeof xml !== 'object' || xml === null || !('nodeType' in xml)) return false;
  return xml.nodeType === DOCUMENT || xml.nodeType === ELEMENT;
}

export function documentOf(node: Document | Element): Document {
  return node.ownerDocument ?? (node as Document);
}

/** A DOM as text. xmldom's own serializer would lose carriage returns and pass ill-formed comments. */
export function fromDom(top: Document | Element, input: string): string {
  try {
    const [failure] = ERROR_NAMESPACES.flatMap((uri) => Array.from(top.getElementsByTagNameNS(uri, 'parsererror')));
    if (failure) throw new Fault(`the DOM holds its parser's error: ${excerpt(failure.textContent ?? '', 200)}`);
    if (top.nodeType === ELEMENT) return markupOf(convertElement(top, new Scope(), inheritedBy(top)));
    return childrenOf(top)
      .filter((node) => !isDeclaration(node))
      .map((node) =>
        node.nodeType === DOCTYPE ? doctypeText(node as DocumentType) : markupOf(convert(node, new Scope())),
      )
      .join('');
  } catch (error) {
    throw error instanceof Fault ? new XupdiffError('ILL_FORMED', error.message, { input }) : error;
  }
}

/** xmldom takes `<?xml version="1.0"?>` for a processing instruction. */
function isDeclaration(node: Node): boolean {
  return node.nodeType === INSTRUCTION && node.nodeName === 'xml';
}

/** What holds a node's children. An HTML `<template>` keeps them in its `content`. */
export function containerOf(node: Node): Node {
  const { content } = node as { content?: Node };
  return node.localName === 'template' && content?.nodeType === FRAGMENT ? content : node;
}

function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (let child = containerOf(node).firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

/** For each child that a tree has for a node, its nodes in the DOM. A tree joins adjacent texts, and has no empty one. */
export function runsIn(parent: Node): Node[][] {
  const isText = (node: Node | undefined): boolean => [TEXT, CDATA, ENTITY_REFERENCE].includes(node?.nodeType ?? 0);
  const runs: Node[][] = [];
  for (const child of childrenOf(parent)) {
    const last = runs.at(-1);
    if (child.nodeType === DOCTYPE || isDeclaration(child)) continue;
    if (!isText(child)) runs.push([child]);
    else if (parent.nodeType === DOCUMENT || child.nodeValue === '') continue;
    else if (isText(last?.[0])) last?.push(child);
    else runs.push([child]);
  }
  return runs;
}

/** The namespaces that an element's ancestors declare. */
export function inheritedBy(element: Element): Map<string, string> {
  const inherited = new Map<string, string>();
  for (let above = element.parentNode; above?.nodeType === ELEMENT; above = above.parentNode)
    for (const [prefix, uri] of declarationsOn(above as Element))
      if (!inherited.has(prefix)) inherited.set(prefix, uri);
  if (element.namespaceURI) inherited.delete(element.prefix ?? '');
  return inherited;
}

function declarationsOn({ attributes }: Element): [prefix: string, uri: string][] {
  return Array.from(attributes).flatMap(({ name, value }): [string, string][] => {
    const prefix = declaredPrefix(name);
    return prefix === undefined ? [] : [[prefix, value]];
  });
}

/** In an HTML document, `nodeName` is in capitals. */
export function qnameOf({ prefix, localName, nodeName }: Node): string {
  return prefix ? `${prefix}:${localName}` : (localName ?? nodeName);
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

function convertElement(source: Element, outer: Scope, inherited = NO_DECLARATIONS): XmlNode {
  const declarations = new Map([...inherited, ...declarationsOn(source)]);
  const scope = outer.with(declarations);
  const element = XmlNode.create(ELEMENT, nameOf(source, scope));
  element.declarations = declarations;
  const plain = Array.from(source.attributes).filter(({ name }) => declaredPrefix(name) === undefined);
  for (const node of [...plain, ...childrenOf(source)]) element.insert(convert(node, scope));
  return element;
}

/** Nodes from `createElement` and `setAttribute` have no namespace of their own: they get the one in scope. */
function nameOf(node: Node, scope: Scope): Name {
  const { nodeType, namespaceURI } = node;
  const nodeName = qnameOf(node);
  if (!isQName(nodeName)) throw new Fault(`"${excerpt(nodeName)}" is not a valid name`);
  const prefix = prefixOf(nodeName);
  const uri = namespaceURI ?? (prefix || nodeType === ELEMENT ? scope.lookup(prefix) : '');
  if (uri === undefined) throw new Fault(`the prefix "${prefix}" is not declared`);
  return new Name(nodeName, prefix === 'xml' ? XML_NAMESPACE : uri);
}

/** A new DOM of the same kind as `like`. */
export function toDom(tree: Tree, like: Document | Element): Document | Element {
  const document = documentOf(like).implementation.createDocument(null, '', null);
  const build = (node: number): Node => {
    const built = createdFor(tree, node, document);
    for (const child of tree.children(node)) containerOf(built).appendChild(build(child));
    return built;
  };
  const tops = tree.children(0).map((child) => document.appendChild(build(child)));
  placeDoctype(tree, document, tops)();
  return like.nodeType === DOCUMENT ? document : (document.documentElement as Element);
}

/** A node without its children. As in xmldom's parser, an opaque reference becomes the text `&name;`. */
export function createdFor(tree: Tree, node: number, document: Document): Node {
  const { qname, uri } = tree.name(node);
  if (tree.kinds[node] === TEXT) return document.createTextNode(readable(tree.value(node)));
  if (tree.kinds[node] === COMMENT) return document.createComment(tree.value(node));
  if (tree.kinds[node] === INSTRUCTION) return document.createProcessingInstruction(qname, tree.value(node));
  const element = document.createElementNS(uri || null, qname);
  for (const [prefix, bound] of tree.declarations(node))
    element.setAttributeNS(XMLNS_NAMESPACE, declarationName(prefix), bound);
  for (const attribute of tree.attributes(node)) {
    const name = tree.name(attribute);
    element.setAttributeNS(name.uri || null, name.qname, readable(tree.value(attribute)));
  }
  return element;
}

/** Makes a tree's DOCTYPE, and returns the step that puts it in its place among `tops`, the document's other children. */
export function placeDoctype(tree: Tree, document: Document, tops: readonly Node[]): () => void {
  const { doctype } = tree.prolog.entities;
  const node = doctype ? doctypeNode(doctype, document.implementation) : null;
  const next = tops[tree.children(0).findIndex((child) => tree.sourceStarts[child] > tree.prolog.doctypeStart)];
  return () => {
    if (node) document.insertBefore(node, next);
    // xmldom does not set this by itself.
    if (document.doctype !== node) Object.assign(document, { doctype: node });
  };
}

/** Only xmldom has an internal subset, and keeps the quotes around the identifiers. */
function doctypeNode({ parts: [name, publicId, systemId, subset] }: Doctype, dom: DOMImplementation): DocumentType {
  const standard = dom.createDocumentType(name, publicId.slice(1, -1), systemId.slice(1, -1));
  return 'internalSubset' in standard ? dom.createDocumentType(name, publicId, systemId, subset) : standard;
}
