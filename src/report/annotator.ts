import { XmlNode } from '../xml/edit/node.js';
import { freshPrefix, Name } from '../xml/names.js';
import type { Declarations, Scope } from '../xml/scope.js';
import { bind } from '../xml/serialize/bind.js';
import { Output } from '../xml/serialize/output.js';
import { plainStyle, writeNode } from '../xml/serialize/serialize.js';
import { startTag } from '../xml/serialize/start-tag.js';
import { ATTRIBUTE, ELEMENT, OPAQUE, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';

/** The view says XML 1.1 only if it may refer to a control character. */
export function declarationFor(...trees: Tree[]): string {
  const hasControls = trees.some(({ original }) => original.has(0, OPAQUE) && original.prolog.xml11);
  return `<?xml version="${hasControls ? '1.1' : '1.0'}" encoding="UTF-8"?>\n`;
}

/**
 * Writes documents with annotations in a separate namespace. If the input uses the annotations' prefix, another is
 * chosen. If the input uses their namespace URI, with any number of `~` after it, one more `~` is appended, which a
 * reader can undo.
 */
export class Annotator {
  readonly output = new Output(plainStyle());
  readonly prefix: string;

  constructor(
    prefix: string,
    readonly uri: string,
    trees: readonly Tree[],
  ) {
    const taken = new Set(trees.flatMap(({ original }) => original.declared.map(([each]) => each)));
    this.prefix = freshPrefix(prefix, (each) => taken.has(each));
  }

  /** An element of the input, without attributes or children. */
  copy(tree: Tree, element: number): XmlNode {
    const copy = XmlNode.create(ELEMENT, this.nameOf(tree, element));
    copy.declarations = this.declarationsOf(tree, element);
    return copy;
  }

  copyAttribute(tree: Tree, attribute: number): XmlNode {
    return XmlNode.create(ATTRIBUTE, this.nameOf(tree, attribute), tree.shownValue(attribute));
  }

  declarationsOf(tree: Tree, element: number): Declarations {
    return new Map([...tree.declarations(element)].map(([prefix, uri]) => [prefix, this.escape(uri)]));
  }

  create(local: string): XmlNode {
    return XmlNode.create(ELEMENT, new Name(`${this.prefix}:${local}`, this.uri));
  }

  note(element: XmlNode, local: string, value: string): void {
    element.insert(XmlNode.create(ATTRIBUTE, new Name(`${this.prefix}:${local}`, this.uri), value));
  }

  /** Writes a start tag, or the whole of an empty element. Returns the scope inside. */
  open(element: XmlNode, outer: Scope, isEmpty = false): Scope {
    if (!outer.outer) element.declarations = new Map(element.declarations).set(this.prefix, this.uri);
    const binding = bind(element, outer);
    this.output.text(startTag(element, outer, binding, this.output) + (isEmpty ? '/>' : '>'));
    return binding.scope;
  }

  close(element: XmlNode): void {
    this.output.text(`</${element.xmlName.qname}>`);
  }

  text(value: string, scope: Scope): void {
    writeNode(XmlNode.text(value), scope, this.output);
  }

  leaf(tree: Tree, node: number, scope: Scope): void {
    // In a projection, a text's own value is the form by which it is compared.
    if (tree.kinds[node] === TEXT && !tree.verbatim) this.text(tree.shownValue(node), scope);
    else writeNode(XmlNode.of(tree, node), scope, this.output);
  }

  private nameOf(tree: Tree, node: number): Name {
    const name = tree.original.name(tree.origin(node));
    return name.uri.startsWith(this.uri) ? new Name(name.qname, this.escape(name.uri)) : name;
  }

  private escape(uri: string): string {
    return uri.startsWith(this.uri) && /^~*$/.test(uri.slice(this.uri.length)) ? `${uri}~` : uri;
  }
}
