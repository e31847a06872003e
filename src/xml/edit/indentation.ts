import { isBlank } from '../characters.js';
import { XML_SPACE } from '../names.js';
import { ELEMENT, TEXT } from '../tree/columns.js';
import type { XmlNode } from './node.js';

/** How a list of children is laid out: the indentation of each, and how much of that is more than their parent has. */
export interface Layout {
  readonly indent: string;
  readonly step: string;
}

/** The layout shown by the whitespace before a child, and before the parent's end tag; none if they are on one line. */
export function layoutOf(beforeChild: string, beforeEnd: string): Layout | undefined {
  if (!beforeChild.includes('\n')) return undefined;
  const [indent, outer] = [beforeChild, beforeEnd].map((space) => space.slice(space.lastIndexOf('\n') + 1));
  return { indent, step: indent.startsWith(outer) ? indent.slice(outer.length) : '' };
}

/** Whitespace from one layout, as the other would have it at the same depth. */
export function reindented(space: string, from: Layout, to: Layout): string {
  const lineStart = space.lastIndexOf('\n') + 1;
  if (lineStart === 0 || !space.startsWith(from.indent, lineStart)) return space;
  let rest = space.slice(lineStart + from.indent.length);
  let indent = to.indent;
  for (; from.step !== '' && rest.startsWith(from.step); rest = rest.slice(from.step.length)) indent += to.step;
  return space.slice(0, lineStart) + indent + rest;
}

/** Whether the whitespace among an element's children is only layout. */
export function isLaidOut(element: XmlNode): boolean {
  const children = element.children();
  const isPreserved = element.attributeMap.get(XML_SPACE)?.value === 'preserve';
  const hasWords = children.some((child) => child.nodeType === TEXT && !isBlank(child.value));
  return !isPreserved && !hasWords && children.some((child) => child.nodeType !== TEXT);
}

/** Changes the indentation inside an element from one layout to another. */
export function reindent(element: XmlNode, from: Layout, to: Layout): void {
  if (element.nodeType !== ELEMENT || !isLaidOut(element)) return;
  for (const child of element.children()) {
    const value = child.nodeType === TEXT ? reindented(child.value, from, to) : undefined;
    if (value === undefined) reindent(child, from, to);
    else if (value !== child.value) child.setValue(value);
  }
}
