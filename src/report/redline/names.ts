import { ELEMENT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';

// Formats for prose are read by local names, since each has had several namespaces.

/** The value of an attribute. Undefined also if there is no element. */
export function attributeOf(tree: Tree, element: number | undefined, local: string): string | undefined {
  const attribute = (element ? tree.attributes(element) : []).find((each) => tree.name(each).local === local);
  return attribute === undefined ? undefined : tree.value(attribute);
}

/** The first element on a path of children. */
export function childOf(tree: Tree, element: number | undefined, ...locals: string[]): number | undefined {
  return locals.reduce(
    (parent, local) => (parent ? childElements(tree, parent) : []).find((each) => tree.name(each).local === local),
    element,
  );
}

/** All elements of a document whose local names match. */
export function elementsCalled(tree: Tree, locals: RegExp): number[] {
  const matches = tree.names.map(({ local }) => locals.test(local));
  const found: number[] = [];
  for (let node = 1; node < tree.count; node++)
    if (tree.kinds[node] === ELEMENT && matches[tree.tags[node]]) found.push(node);
  return found;
}
