import deepEqual from 'fast-deep-equal';
import { sameBytes } from '../bytes.js';
import { DOCUMENT, ELEMENT, ENTITY, ESCAPED, TEXT, UNORDERED } from './columns.js';
import type { Tree } from './tree.js';

/** Equal documents have the same Canonical XML with comments, and the same DOCTYPE. */
export function sameDocument(a: Tree, b: Tree): boolean {
  return a.doctype === b.doctype && sameSubtree(a, 0, b, 0);
}

/** Whether two subtrees have the same content. Hashes can collide, so equal hashes are confirmed by comparison. */
export function sameSubtree(a: Tree, x: number, b: Tree, y: number): boolean {
  if (a.hashes[x] !== b.hashes[y] || a.kinds[x] !== b.kinds[y]) return false;
  if (a.kinds[x] !== ELEMENT && a.kinds[x] !== DOCUMENT) return sameLeaf(a, x, b, y);
  if (a.subtreeEnds[x] - x !== b.subtreeEnds[y] - y) return false;
  if (sameSpelling(a, x, b, y) && a.readsAlike(x, b, y)) return true;
  if (!sameHead(a, x, b, y)) return false;
  if (a.has(x, UNORDERED) || b.has(y, UNORDERED)) return twinChildren(a, x, b, y) !== undefined;
  let other = b.firstChild(y);
  for (
    let child = a.firstChild(x);
    child < a.subtreeEnds[x];
    child = a.subtreeEnds[child], other = b.subtreeEnds[other]
  ) {
    if (!sameSubtree(a, child, b, other)) return false;
  }
  return true;
}

export function sameValue(a: Tree, x: number, b: Tree, y: number): boolean {
  if ((a.flags[x] | b.flags[y]) & ESCAPED) return sameSource(a, x, b, y) || a.value(x) === b.value(y);
  if (a.kinds[x] === TEXT && b.kinds[y] === TEXT) return sameSpan(a, x, b, y);
  return sameBytes(a.bytes, a.valueStart(x), a.valueStop(x), b.bytes, b.valueStart(y), b.valueStop(y));
}

function sameLeaf(a: Tree, x: number, b: Tree, y: number): boolean {
  return a.names[a.tags[x]].identity === b.names[b.tags[y]].identity && sameValue(a, x, b, y);
}

/** Whether two elements agree in name, namespace declarations and attributes. */
function sameHead(a: Tree, x: number, b: Tree, y: number): boolean {
  const inStep = a.name(x).identity === b.name(y).identity && a.declarations(x).size + b.declarations(y).size === 0;
  return (inStep && sameAttributesInOrder(a, x, b, y)) || deepEqual(headRecord(a, x), headRecord(b, y));
}

function sameAttributesInOrder(a: Tree, x: number, b: Tree, y: number): boolean {
  const count = a.firstChild(x) - x;
  if (count !== b.firstChild(y) - y) return false;
  for (let at = 1; at < count; at++) if (!sameLeaf(a, x + at, b, y + at)) return false;
  return true;
}

export function headRecord(tree: Tree, element: number): string[] {
  const fields = tree.attributes(element).map((node) => `${tree.name(node).identity}\0${tree.value(node)}`);
  for (const [prefix, uri] of tree.declarations(element)) fields.push(`\0${prefix}\0${uri}`);
  return [tree.name(element).identity, ...fields.sort()];
}

/**
 * Whether two nodes have the same bytes, namespaces in scope and entities, which proves that their content is equal.
 */
export function sameSource(a: Tree, x: number, b: Tree, y: number): boolean {
  return a.verbatim && b.verbatim && sameSpelling(a, x, b, y);
}

/** Like `sameSource`, for nodes of any trees. */
export function sameSpelling(a: Tree, x: number, b: Tree, y: number): boolean {
  return (
    sameSpan(a, x, b, y) &&
    (!(a.flags[x] & ENTITY) || a.doctype === b.doctype) &&
    a.scopes[a.tags[a.parents[x]]].equals(b.scopes[b.tags[b.parents[y]]])
  );
}

function sameSpan(a: Tree, x: number, b: Tree, y: number): boolean {
  return sameBytes(a.bytes, a.sourceStarts[x], a.sourceEnds[x], b.bytes, b.sourceStarts[y], b.sourceEnds[y]);
}

/**
 * The children of `x` and of `y`, reordered so that equal children have the same index. Undefined if that is
 * impossible.
 */
export function twinChildren(a: Tree, x: number, b: Tree, y: number): [number[], number[]] | undefined {
  const mine = a.children(x).sort((p, q) => a.hashes[p] - a.hashes[q]);
  const theirs = b.children(y).sort((p, q) => b.hashes[p] - b.hashes[q]);
  if (mine.length !== theirs.length) return undefined;
  for (const [at, child] of mine.entries()) {
    let twin = at;
    while (!sameSubtree(a, child, b, theirs[twin]) || !sameLeader(a, child, b, theirs[twin])) {
      if (++twin === theirs.length || b.hashes[theirs[twin]] !== a.hashes[child]) return undefined;
    }
    [theirs[at], theirs[twin]] = [theirs[twin], theirs[at]];
  }
  return [mine, theirs];
}

function sameLeader(a: Tree, x: number, b: Tree, y: number): boolean {
  const [mine, theirs] = [a.leaderOf(x), b.leaderOf(y)];
  return mine === 0 || theirs === 0 ? mine === theirs : sameSubtree(a, mine, b, theirs);
}

/** The innermost pair of nodes that holds the first difference between two unequal subtrees. */
export function firstDifference(a: Tree, x: number, b: Tree, y: number): [number, number] {
  if (a.kinds[x] !== b.kinds[y] || !sameHead(a, x, b, y)) return [x, y];
  const theirs = b.children(y);
  for (const [at, child] of a.children(x).entries()) {
    if (at < theirs.length && !sameSubtree(a, child, b, theirs[at])) return firstDifference(a, child, b, theirs[at]);
  }
  return [x, y];
}
