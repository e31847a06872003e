import { isBlank } from '../characters.js';
import { XML_SPACE } from '../names.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, TEXT } from '../tree/columns.js';
import { XmlNode } from './node.js';

/** How a list of children is indented. `indent` precedes each child, and `step` is the part that the parent lacks. */
export interface Indentation {
  readonly indent: string;
  readonly step: string;
}

/** The layout shown by the whitespace before a child, and before the parent's end tag; none if they are on one line. */
export function layoutOf(beforeChild: string, beforeEnd: string): Indentation | undefined {
  if (!beforeChild.includes('\n')) return undefined;
  const [indent, outer] = [beforeChild, beforeEnd].map((space) => space.slice(space.lastIndexOf('\n') + 1));
  return { indent, step: indent.startsWith(outer) ? indent.slice(outer.length) : '' };
}

/** Converts whitespace from the layout `from` to the layout `to`, keeping its depth of nesting. */
export function reindented(space: string, from: Indentation, to: Indentation): string {
  const lineStart = space.lastIndexOf('\n') + 1;
  if (lineStart === 0 || !space.startsWith(from.indent, lineStart)) return space;
  let rest = space.slice(lineStart + from.indent.length);
  let indent = to.indent;
  for (; from.step !== '' && rest.startsWith(from.step); rest = rest.slice(from.step.length)) indent += to.step;
  return space.slice(0, lineStart) + indent + rest;
}

/** Whether the whitespace among an element's children is only layout. */
function isLaidOut(element: XmlNode): boolean {
  const children = element.children();
  const isPreserved = element.attributeMap.get(XML_SPACE)?.value === 'preserve';
  const hasWords = children.some((child) => child.nodeType === TEXT && !isBlank(child.value));
  return !isPreserved && !hasWords && children.some((child) => child.nodeType !== TEXT);
}

/** One level of indentation, for a document that has no indented node to take it from. */
const DEFAULT_STEP = '  ';

const isSpace = (node: XmlNode | null): node is XmlNode & { nodeType: typeof TEXT } =>
  node?.nodeType === TEXT && isBlank(node.value);

/** The whitespace before a node, if it starts a line. */
function indentOf({ previousSibling: previous, parentNode: parent }: XmlNode): string | undefined {
  if (isSpace(previous) && previous.value.includes('\n'))
    return previous.value.slice(previous.value.lastIndexOf('\n') + 1);
  return parent?.nodeType === DOCUMENT ? '' : undefined;
}

/** One level of indentation: what a node has more than its parent. Failing that, the same for its nearest ancestor. */
function stepAt(node: XmlNode | null): string {
  if (!node?.parentNode) return DEFAULT_STEP;
  const [own, outer] = [indentOf(node), indentOf(node.parentNode)];
  return own && outer !== undefined && own !== outer && own.startsWith(outer)
    ? own.slice(outer.length)
    : stepAt(node.parentNode);
}

function preservesSpace(node: XmlNode | null): boolean {
  const space = node?.attributeMap.get(XML_SPACE)?.value;
  return space === undefined ? node !== null && preservesSpace(node.parentNode) : space === 'preserve';
}

/**
 * Puts each new child on an indented line. Returns the nodes to insert, whitespace included, and the child to insert
 * them before. Undefined if that would change text, or if the neighbouring child does not start a line.
 */
export function laidOutIn(
  parent: XmlNode,
  nodes: readonly XmlNode[],
  next: XmlNode | null,
): [XmlNode[], XmlNode | null] | undefined {
  const attributes = nodes.filter(({ nodeType }) => nodeType === ATTRIBUTE);
  const items = nodes.filter((node) => node.nodeType !== ATTRIBUTE && !isSpace(node));
  let [left, right] = [next ? next.previousSibling : parent.lastChild, next];
  while (isSpace(left)) left = left.previousSibling;
  while (isSpace(right)) right = right.nextSibling;
  const amongText = [left, right, ...items].some((node) => node?.nodeType === TEXT);
  if (parent.nodeType !== ELEMENT || items.length === 0 || amongText || preservesSpace(parent)) return undefined;
  const goesBefore = right !== null && (right === next || left === null);
  const neighbour = goesBefore ? right : left;
  const model = (neighbour && !goesBefore ? ownerOfLine(neighbour) : neighbour) ?? parent;
  const [outer, step] = [indentOf(model), stepAt(model)];
  if (outer === undefined) return undefined;
  const indent = neighbour ? outer : outer + step;
  for (const item of items) layOut(item, indent, step);
  const lines = items.flatMap((item) =>
    goesBefore ? [item, XmlNode.text(`\n${indent}`)] : [XmlNode.text(`\n${indent}`), item],
  );
  if (neighbour) return [[...attributes, ...lines], goesBefore ? neighbour : neighbour.nextSibling];
  parent.removeChildren();
  return [[...attributes, ...lines, XmlNode.text(`\n${outer}`)], null];
}

/** The comment that ends a node's line and so belongs to it, as in `<a/> <!-- why -->`. */
export function commentAfter({ nextSibling: next }: XmlNode): XmlNode | undefined {
  const comment = isSpace(next) && !next.value.includes('\n') ? next.nextSibling : next;
  return comment?.nodeType === COMMENT && endsLine(comment) ? comment : undefined;
}

function endsLine({ nextSibling: next }: XmlNode): boolean {
  return next?.nodeType === TEXT && /^[ \t]*\n/.test(next.value);
}

/** For such a comment, the node before it. Any other node owns its line itself. */
function ownerOfLine(node: XmlNode): XmlNode {
  const previous = node.previousSibling;
  const owner = isSpace(previous) ? previous.previousSibling : previous;
  return owner && commentAfter(owner) === node ? owner : node;
}

function layOut(element: XmlNode, indent: string, step: string): void {
  if (element.nodeType !== ELEMENT || !isLaidOut(element)) return;
  for (const child of element.children()) {
    if (child.nodeType === TEXT) child.remove();
    else {
      element.insert(XmlNode.text(`\n${indent}${step}`), child);
      layOut(child, indent + step, step);
    }
  }
  element.insert(XmlNode.text(`\n${indent}`));
}

/** Removes the line break and indentation before a node that is alone on its line. */
export function removeLineOf(node: XmlNode): void {
  const previous = node.previousSibling;
  if (
    node.nodeType === TEXT ||
    !endsLine(node) ||
    !isSpace(previous) ||
    !previous.value.includes('\n') ||
    preservesSpace(node.parentNode)
  )
    return;
  const rest = previous.value.slice(0, previous.value.lastIndexOf('\n'));
  if (rest === '') previous.remove();
  else previous.setValue(rest);
}
