import type { XPathOptions } from '../types/options.js';
import type { NodeKind, QueryItem } from '../types/results.js';
import { readable } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import { kindTest, ownTest } from '../xml/edit/node-test.js';
import { markupOf } from '../xml/serialize/serialize.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, type Kind, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Item } from './environment.js';
import { Expression } from './evaluate.js';
import { isNode } from './items.js';
import { environmentFor } from './options.js';

export const KIND_NAMES: Readonly<Record<Kind, NodeKind>> = {
  [DOCUMENT]: 'document',
  [ELEMENT]: 'element',
  [ATTRIBUTE]: 'attribute',
  [TEXT]: 'text',
  [COMMENT]: 'comment',
  [INSTRUCTION]: 'processing-instruction',
};

export function runQuery(tree: Tree, expression: string, options: XPathOptions): QueryItem[] {
  const environment = environmentFor(options, [tree]);
  return new Expression(expression).evaluate(XmlNode.of(tree, 0), environment).map((item) => describe(item, tree));
}

function describe(item: Item, tree: Tree): QueryItem {
  if (typeof item === 'string') return readable(item);
  if (typeof item !== 'object') return item;
  if (!isNode(item)) return { kind: Array.isArray(item) ? 'array' : 'map', value: item };
  return {
    kind: KIND_NAMES[item.nodeType],
    path: pathOf(item) || '/',
    name: item.xmlName.qname,
    value: readable(item.value),
    xml: markupOf(item),
    ...(item.tree === tree && { line: tree.line(item.index) }),
  };
}

function pathOf(node: XmlNode): string {
  const { nodeType: kind, xmlName: name, parentNode: parent } = node;
  if (!parent) return '';
  if (kind === ATTRIBUTE) return `${pathOf(parent)}/@${name.qname}`;
  return `${pathOf(parent)}/${kind === ELEMENT ? name.qname : kindTest(kind)}[${node.position(ownTest(kind, name))}]`;
}
