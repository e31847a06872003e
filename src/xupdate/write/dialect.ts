import { COMMENT, ELEMENT, INSTRUCTION } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { isMistakable } from './content.js';
import type { Dialect } from './edit.js';

/** The bytes of each instruction and constructor of XUpdate, without its select and content. */
export const COST = {
  remove: '<xu:remove select=""/>\n'.length,
  append: '<xu:append select="" child="10"></xu:append>\n'.length,
  update: '<xu:update select=""></xu:update>\n'.length,
  move: '<xu:variable name="m1" select=""/>\n<xu:value-of select="$m1"/>'.length,
  element: '<xu:element name=""></xu:element>'.length,
  attribute: '<xu:attribute name=""></xu:attribute>'.length,
  comment: '<xu:comment></xu:comment>'.length - '<!---->'.length,
  range: '/node()[position()>=10 and position()&lt;=20]'.length,
  step: '/text()[1]'.length,
  valueOf: '<xu:value-of select="concat()"/>'.length,
  substring: 'substring(,100,100),'.length,
};

export const XUPDATE_DIALECT: Dialect = {
  canMove: true,
  canRename: true,
  canReuse: true,
  hasRanges: true,
  canDeclare: () => true,
  cost: COST,
  literalCost(tree, node) {
    const kind = tree.kinds[node];
    if (kind === ELEMENT) return tree.length(node) + (isMistakable(tree.name(node)) ? constructionCost(tree, node) : 0);
    return tree.length(node) + (kind === COMMENT ? COST.comment : kind === INSTRUCTION ? 2 * COST.element : 0);
  },
};

export function constructionCost(tree: Tree, element: number): number {
  return COST.element + (tree.firstChild(element) - element - 1) * COST.attribute;
}
