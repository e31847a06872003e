import { Fault } from '../base/error.js';
import { isBlank } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import { kindTest } from '../xml/edit/node-test.js';
import type { Name } from '../xml/names.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT } from '../xml/tree/columns.js';
import type { Editor } from '../xupdate/apply/editor.js';
import { declares, rebind } from './names.js';

// What RFC 5261's operations do to their target. A message starts with the RFC's name for the error.

/** What an operation needs while it runs. */
export interface Work {
  readonly editor: Editor;
  readonly target: XmlNode;
  /** The operation's children, as new nodes. */
  readonly content: readonly XmlNode[];
  adopt(node: XmlNode, parent: XmlNode | null): XmlNode;
}

export function addNodes({ editor, target, content, adopt }: Work, pos: string | undefined): void {
  const isBeside = pos === 'before' || pos === 'after';
  const parent = isBeside ? target.parentNode : target;
  if (!parent?.isContainer || target.nodeType === ATTRIBUTE)
    throw new Fault(`invalid-node-types: nothing can be added ${isBeside ? 'beside' : 'to'} such a node`);
  if (parent.nodeType === DOCUMENT && content.some((node) => node.nodeType === ELEMENT))
    throw new Fault('invalid-root-element-operation: a document has only one root element');
  if (parent.nodeType === DOCUMENT && content.some((node) => node.nodeType === TEXT && !isBlank(node.value)))
    throw new Fault('invalid-xml-prolog-operation: text cannot stand outside the root element');
  const next = pos === 'before' ? target : pos === 'after' ? target.nextSibling : pos ? target.firstChild : null;
  editor.insert(
    parent,
    content.map((node) => adopt(node, parent)),
    next,
  );
}

export function addAttribute(work: Work, name: Name): void {
  const element = elementOf(work);
  if (element.attributeMap.has(name.expanded))
    throw new Fault(`invalid-attribute-value: the element has the attribute ${name.qname} already; use replace`);
  work.editor.insert(element, [work.adopt(XmlNode.create(ATTRIBUTE, name, textOf(work)), element)], null);
}

export function addNamespace(work: Work, prefix: string): void {
  if (declares(elementOf(work), prefix))
    throw new Fault(`invalid-namespace-prefix: the element declares the prefix ${prefix} already; use replace`);
  rebind(work.target, prefix, textOf(work));
}

export function changeNamespace(work: Work, prefix: string, removes: boolean): void {
  if (!declares(elementOf(work), prefix))
    throw new Fault(`unlocated-node: the element does not declare the prefix ${prefix}`);
  rebind(work.target, prefix, removes ? undefined : textOf(work));
}

export function replace(work: Work): void {
  const { editor, target, content, adopt } = work;
  if (target.nodeType === ATTRIBUTE || target.nodeType === TEXT) {
    textOf(work);
    editor.update(target, content);
    return;
  }
  const nodes = content.filter((node) => node.nodeType !== TEXT || !isBlank(node.value));
  if (nodes.length !== 1 || nodes[0].nodeType !== target.nodeType) {
    const kind = target.nodeType === ELEMENT ? 'element' : kindTest(target.nodeType);
    throw new Fault(`invalid-node-types: exactly one ${kind} must take its place`);
  }
  editor.replace(target, [adopt(nodes[0], target.parentNode)]);
}

export function remove({ editor, target }: Work, ws: string | undefined): void {
  if (!target.parentNode || (target.nodeType === ELEMENT && target.parentNode.nodeType === DOCUMENT))
    throw new Fault('invalid-root-element-operation: the root element can only be replaced');
  if (ws && (target.nodeType === ATTRIBUTE || target.nodeType === TEXT))
    throw new Fault('invalid-whitespace-directive: ws is not allowed for an attribute or a text');
  for (const [side, space] of [['before', target.previousSibling] as const, ['after', target.nextSibling] as const]) {
    if (ws !== side && ws !== 'both') continue;
    if (space?.nodeType !== TEXT || !isBlank(space.value))
      throw new Fault(`invalid-whitespace-directive: there is no whitespace ${side} the node`);
    editor.remove(space);
  }
  editor.remove(target);
}

function elementOf({ target }: Work): XmlNode {
  if (target.nodeType === ELEMENT) return target;
  throw new Fault('invalid-node-types: only an element has attributes and namespaces');
}

function textOf({ content }: Work): string {
  if (content.some((node) => node.nodeType !== TEXT)) throw new Fault('invalid-node-types: a value can only be text');
  return content.map(({ value }) => value).join('');
}
