import { NONE } from '../../diff/assignment.js';
import { ELEMENT, ESCAPED, TEXT } from '../../xml/tree/columns.js';
import { isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Classes } from '../match/classes.js';
import { BASE, opposite, type Side } from '../versions.js';

/**
 * Whether `side` changed anything in a class that would be lost if the other side's removal of the class won. Children
 * that the other side moved out are not lost, and neither are new children that ride along with them.
 */
export function isEdited(classes: Classes, id: number, side: Side, ridesAlong: (child: number) => boolean): boolean {
  if (classes.isUntouched(id, side)) return false;
  const [old, now] = ([BASE, side] as const).map((version) =>
    ownPart(classes.trees[version], classes.member(id, version)),
  );
  const isRescued = (child: number): boolean =>
    classes.has(child, opposite(side)) && classes.parentIn(child, BASE) === id;
  const isChanged = (child: number): boolean =>
    !classes.stays(child, side) || isEdited(classes, child, side, ridesAlong);
  return (
    old !== now ||
    classes.childrenIn(id, BASE).some((child) => !isRescued(child) && !classes.has(child, side)) ||
    classes.childrenIn(id, side).some((child) => !isRescued(child) && !ridesAlong(child) && isChanged(child))
  );
}

/** Whether a side has changed the number of sentences in a paragraph of the base, as a split or a join does. */
export function recutsText(classes: Classes, id: number, side: Side): boolean {
  if (classes.isNew(id) || classes.isUntouched(id, side)) return false;
  const fresh = classes.has(id, side) ? id : classes.successor(id, side);
  if (fresh === NONE) return false;
  const [old, now] = [classes.at(id, BASE), classes.at(fresh, side)].map(([tree, node]) =>
    isMixed(tree, node) ? tree.stringValue(node).split(/[.!?]\s+\S/).length : 0,
  );
  return old !== now;
}

/**
 * A node's own content, for comparing: no child elements, but their places among the text. Line wrapping counts only in
 * code.
 */
function ownPart(tree: Tree, node: number): string {
  if (tree.kinds[node] !== ELEMENT) return `${tree.name(node).qname} ${unwrapped(tree.value(node))}`;
  const attributes = tree.attributes(node).map((each) => `${tree.name(each).qname}=${unwrapped(tree.value(each))}`);
  const isCode = holdsCode(tree, node);
  const textOf = (child: number): string => (isCode ? tree.value(child) : unwrapped(tree.value(child)));
  const texts = tree.children(node).map((child) => (tree.kinds[child] === TEXT ? textOf(child) : null));
  const values = texts.some(Boolean) ? texts.filter((text) => text !== '') : [];
  return JSON.stringify([tree.name(node).qname, [...tree.declarations(node)], attributes.sort(), values]);
}

export function unwrapped(text: string): string {
  return text.replace(/[ \t\n]+/g, ' ').trim();
}

/** Whether an element's text is code: in CDATA, or under `xml:space="preserve"`. */
export function holdsCode(compared: Tree, node: number): boolean {
  const [tree, element] = [compared.original, compared.origin(node)];
  const isCdata = (child: number): boolean =>
    tree.kinds[child] === TEXT && tree.has(child, ESCAPED) && tree.hasCdata(child);
  return tree.preservesSpace(element) || tree.children(element).some(isCdata);
}
