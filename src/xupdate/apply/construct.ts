import { excerpt, Fault } from '../../base/error.js';
import { limitError } from '../../base/limits.js';
import { cdataMarkup, checkCharacters, hasOpaque, hasOpaqueCharacter } from '../../xml/characters.js';
import { joinText } from '../../xml/edit/join.js';
import { XmlNode } from '../../xml/edit/node.js';
import { isQName, Name, NO_NAME, prefixOf, XML_NAMESPACE } from '../../xml/names.js';
import { read } from '../../xml/parse/read.js';
import { bindingFault, declaredPrefix } from '../../xml/scope.js';
import { checkValue } from '../../xml/serialize/spelling.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, type Kind, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Item } from '../../xpath-eval/environment.js';
import { isNode, stringOf } from '../../xpath-eval/items.js';
import type { Content, Select } from '../script.js';

/** What one node counts towards `maxGrowth`: about the memory that it takes once edited. */
const BYTES_PER_NODE = 128;

/** Makes the nodes and values that content stands for, and stops a script that makes too many. */
export class ContentBuilder {
  /** Whether it has made a character that XML 1.0 forbids. */
  hasMadeControl = false;
  private allowance: number;

  constructor(
    private readonly evaluate: (select: Select) => readonly Item[],
    document: Tree,
    private readonly script: Tree,
    private readonly maxGrowth: number,
  ) {
    this.allowance = [document, script].reduce(
      (sum, tree) => sum + 2 * (tree.bytes.length + tree.count * BYTES_PER_NODE),
      maxGrowth,
    );
  }

  readonly count = (nodes: number, bytes: number): void => {
    this.allowance -= nodes * BYTES_PER_NODE + bytes;
    if (this.allowance < 0)
      throw limitError('maxGrowth', `the script grows the document by more than ${this.maxGrowth} bytes`);
  };

  /** New nodes without a parent. */
  nodes(content: readonly Content[]): XmlNode[] {
    const nodes: XmlNode[] = [];
    for (const each of content) {
      if (each.kind === 'value-of') this.copies(this.evaluate(each.select), nodes);
      else nodes.push(this.node(each));
    }
    return nodes.filter((node) => node.nodeType !== TEXT || node.tree || node.value !== '');
  }

  private value(content: readonly Content[]): string {
    return valueOfAll(this.nodes(content), this.script);
  }

  private node(content: Exclude<Content, { kind: 'value-of' }>): XmlNode {
    switch (content.kind) {
      case 'literal':
        return XmlNode.of(content.tree, content.node);
      case 'tag': {
        const element = XmlNode.of(content.tree, content.node);
        element.removeChildren();
        return this.fill(element, content.content);
      }
      case 'element': {
        const element = XmlNode.create(ELEMENT, content.name);
        if (content.declarations.size > 0) element.declarations = content.declarations;
        return this.fill(element, content.content);
      }
      case 'string':
        this.hasMadeControl ||= hasOpaqueCharacter(content.value);
        return XmlNode.text(content.value);
      case 'text':
        return this.leaf(TEXT, NO_NAME, this.value(content.content));
      case 'cdata':
        return cdata(this.leaf(TEXT, NO_NAME, this.value(content.content)));
      case 'comment':
        return this.leaf(COMMENT, NO_NAME, this.value(content.content));
      case 'attribute':
        return this.leaf(ATTRIBUTE, content.name, this.value(content.content));
      case 'processing-instruction':
        return this.leaf(INSTRUCTION, content.name, instructionData(this.value(content.content)));
    }
  }

  private leaf(kind: Kind, name: Name, value: string): XmlNode {
    checkValue(kind, value);
    return XmlNode.create(kind, name, value);
  }

  private fill(element: XmlNode, content: readonly Content[]): XmlNode {
    for (const node of this.nodes(content)) element.insert(node);
    for (let child = element.firstChild; child; child = child.nextSibling) joinText(child);
    return element;
  }

  private copies(items: readonly Item[], into: XmlNode[]): void {
    if (!items.some(isNode)) {
      into.push(this.leaf(TEXT, NO_NAME, this.string(items)));
      return;
    }
    for (const item of items) {
      if (!isNode(item)) this.copies([item], into);
      else if (item.nodeType === DOCUMENT) this.copies(item.children(), into);
      else into.push(item.clone(this.count));
    }
  }

  /** The values of an XPath 3.1 sequence get spaces between them, as in XSLT. */
  private string(items: readonly Item[]): string {
    const texts = items.map((item) => {
      const text = stringOf(item);
      this.count(0, text.length);
      return text;
    });
    return texts.join(items.some(isNode) ? '' : ' ');
  }
}

/** Joins content into one value. Comments and processing instructions written literally in the script are left out. */
export function valueOfAll(nodes: readonly XmlNode[], script: Tree): string {
  const isRemark = ({ nodeType, tree }: XmlNode): boolean =>
    tree === script && (nodeType === COMMENT || nodeType === INSTRUCTION);
  return nodes.map((node) => (isRemark(node) ? '' : node.value)).join('');
}

/** The space after a target is not part of the data. */
export function instructionData(value: string): string {
  return value.replace(/^[ \t\r\n]+/, '');
}

/**
 * A text node takes its spelling from its source, so a CDATA section is made by parsing one. Text that CDATA cannot
 * hold is returned as it is.
 */
export function cdata(text: XmlNode): XmlNode {
  if (/^$|\r/.test(text.value) || hasOpaque(text.value)) return text;
  const tree = read(`<a>${cdataMarkup(text.value)}</a>`, 'patch');
  return XmlNode.of(tree, tree.firstChild(tree.root));
}

/** Checks and resolves the name that a script gives a node. A given `namespace` overrides the prefix's binding. */
export function constructedName(
  kind: 'element' | 'attribute' | 'processing-instruction',
  written: string,
  lookup: (prefix: string) => string | undefined,
  namespace?: string,
): Name {
  const qname = written.trim();
  const prefix = prefixOf(qname);
  const isTarget = kind === 'processing-instruction';
  if (!isQName(qname) || (isTarget && (prefix || /^xml$/i.test(qname)))) {
    throw new Fault(`"${excerpt(qname)}" is not a valid ${kind} name`);
  }
  if (isTarget) return new Name(qname);
  if (kind === 'attribute' && declaredPrefix(qname) !== undefined) {
    throw new Fault('a namespace declaration is not an attribute; names bring the declarations that they need');
  }
  const uri = namespace ?? (prefix || kind === 'element' ? lookup(prefix) : '');
  if (uri === undefined) throw new Fault(`the prefix "${prefix}" is not declared`);
  checkCharacters(uri);
  const local = prefix ? qname.slice(prefix.length + 1) : qname;
  if (uri === '' || uri === XML_NAMESPACE) return new Name(uri ? `xml:${local}` : local, uri);
  const fault = bindingFault(prefix, uri);
  if (fault) throw new Fault(fault);
  return new Name(qname, uri);
}
