import { sha256 } from '../platform/index.js';
import { compareCodePoints, isBlank } from '../xml/characters.js';
import { XML_SPACE } from '../xml/names.js';
import { type Declarations, declarationsMarkup } from '../xml/scope.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';

// How an anchored patch describes what it expects. Stored patches depend on all of this, so it never changes: see
// docs/reference/patch-format.md.

/** In characters of base64url. It guards against accidents, not forgery. */
const LENGTH = 11;

export function digestOfText(text: string): string {
  return sha256().update(text).digest('base64url').slice(0, LENGTH);
}

/** Whether a written `xml:space="preserve"` is in force at a node. In this format, one from the DOCTYPE does not count. */
export function isPreserved(tree: Tree, node: number): boolean {
  const space = tree.attributeValue(node, XML_SPACE);
  return space === undefined ? node !== 0 && isPreserved(tree, tree.parents[node]) : space === 'preserve';
}

/** A digest of some siblings, without their indentation unless `exactly`. Empty if there is only indentation. */
export function digestOfNodes(tree: Tree, nodes: readonly number[], exactly = false): string {
  const parts: string[] = [];
  const describe = (node: number, preserving: boolean): void => {
    const kind = tree.kinds[node];
    if (kind === ELEMENT) {
      const attributes = tree
        .attributes(node)
        .map((each) => `${tree.name(each).qname} ${tree.name(each).uri}=${tree.value(each)}`);
      parts.push(
        `<${tree.name(node).qname} ${tree.name(node).uri}${sortedMarkup(tree.declarations(node))}`,
        ...attributes.sort(compareCodePoints),
      );
      const space = tree.attributeValue(node, XML_SPACE);
      for (const child of tree.children(node)) describe(child, space === undefined ? preserving : space === 'preserve');
      parts.push('>');
      return;
    }
    const value = tree.value(node);
    if (exactly || preserving) parts.push(`${kind}${tree.name(node).qname} ${value}`);
    else if (kind !== TEXT || !isLayout(value)) parts.push(`${kind}${tree.name(node).qname} ${unindented(value)}`);
  };
  const preserving = nodes.length > 0 && isPreserved(tree, tree.parents[nodes[0]]);
  for (const node of nodes) describe(node, preserving);
  return parts.length === 0 && !exactly ? '' : digestOfText(parts.join('\0'));
}

/** A digest of the multi-line texts within some siblings, indentation included. */
export function digestOfLines(tree: Tree, nodes: readonly number[]): string {
  return digestOfText(
    textsWithLines(tree, nodes)
      .map((text) => tree.value(text))
      .join('\0'),
  );
}

/** Whether some siblings hold multi-line CDATA. That is taken for code, whose indentation matters. */
export function hasCode(tree: Tree, nodes: readonly number[]): boolean {
  return textsWithLines(tree, nodes).some((text) => tree.hasCdata(text));
}

function textsWithLines(tree: Tree, nodes: readonly number[]): number[] {
  const all = nodes.flatMap((top) => Array.from({ length: tree.size(top) }, (_, offset) => top + offset));
  return all.filter((node) => tree.kinds[node] === TEXT && !tree.isBlank(node) && tree.value(node).includes('\n'));
}

/**
 * A digest of the two items just outside a gap's neighbours: in `a b [gap] c d`, of `a` and `d`. `left` (`b`) or
 * `right` (`c`) is undefined at an end of the list.
 */
export function digestOfOuter(tree: Tree, left: number | undefined, right: number | undefined): string {
  const parent = tree.parents[left ?? right ?? 0];
  const outer: number[] = [];
  let previous = left === undefined ? 0 : tree.childBefore(parent, left);
  if (tree.kinds[previous] === TEXT) previous = tree.childBefore(parent, previous);
  if (previous !== 0) outer.push(previous);
  let next = tree.subtreeEnds[right ?? parent];
  if (tree.kinds[next] === TEXT) next++;
  if (next < tree.subtreeEnds[parent]) outer.push(next);
  return digestOfNodes(tree, outer);
}

/** How often a document refers to the entities of its internal subset. */
export function countReferences({ source, prolog }: Tree): string {
  const references = source.original.toString('utf8', prolog.doctypeStop).match(/(?<=&)[^\s&;]+(?=;)/g) ?? [];
  return String(references.filter((name) => prolog.entities.replacement(name) !== undefined).length);
}

export function sortedMarkup(declarations: Declarations): string {
  return declarationsMarkup(new Map([...declarations].sort(([a], [b]) => compareCodePoints(a, b))));
}

/** Whitespace with a line break. */
export function isLayout(text: string): boolean {
  return isBlank(text) && text.includes('\n');
}

export function unindented(text: string): string {
  return text.replace(/\n[ \t]*/g, '\n');
}

/** The siblings from `start` to before `end`. */
export function siblingsIn(tree: Tree, start: number, end: number): number[] {
  const nodes: number[] = [];
  for (let node = start; node < end; node = tree.subtreeEnds[node]) nodes.push(node);
  return nodes;
}
