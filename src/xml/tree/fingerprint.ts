import { countUpTo, entryOf } from '../../base/collections.js';
import * as shared from '../../kernel/shared.js';
import { Bytes, sha256 } from '../../platform/index.js';
import { compareCodePoints, withControlsNamed } from '../characters.js';
import { type Kernel, withKernel } from '../kernel.js';
import type { Scope } from '../scope.js';
import { ATTRIBUTE, COMMENT, ELEMENT, OPAQUE, TEXT } from './columns.js';
import type { Tree } from './tree.js';

/** The kernel gets the source of this many bytes at a time. More would not stay in the processor's cache. */
const WINDOW = 1 << 17;
/** The bytes of the kernel's columns for one node, and the numbers in its facts about a tag: see kernel/canonical.ts. */
const [NODE_BYTES, FACTS] = [22, 5];

/** The version of the form, which a patch puts before the digest. */
export const FINGERPRINT_TAG = 'c1:';

const known = new WeakMap<Tree, string>();

/** SHA-256 of the document's content, whatever its spelling, in base64url. */
export function fingerprint(tree: Tree): string {
  return entryOf(known, tree, () => withKernel((kernel) => fingerprintWith(kernel, tree)));
}

export function fingerprintWith(kernel: Kernel, tree: Tree, windowSize = WINDOW): string {
  const { kinds, sourceStarts, bytes, count } = tree;
  const hash = sha256();
  const { doctype } = tree.prolog.entities;
  if (doctype) hash.update(item(shared.MARK_DOCTYPE, doctype.parts));
  const declarations = new Map([...new Set(tree.scopes)].map((scope) => [scope, declarationsOf(scope)]));
  const size = Math.min(windowSize, bytes.length);
  const longest = [...declarations.values()].reduce((most, { length }) => Math.max(most, length), size);
  const output = kernel.exports.startForm(longest + shared.SLACK);
  kernel.hosts.takeForm = (length, node) => {
    hash.update(kernel.bytesAt(output, length));
    if (node !== 0) hash.update(itemOf(tree, node));
  };
  const facts = putFacts(kernel, tree, declarations);
  const window = kernel.allocate(size + shared.SLACK);
  let [columns, capacity] = [0, 0];
  for (let first = 1, end = 1; first < count; first = end) {
    const start = sourceStarts[first];
    end = first + Math.max(1, countUpTo(sourceStarts.subarray(first, count), start + size) - 1);
    while (end < count && kinds[end] === ATTRIBUTE) end++;
    if (end - first > capacity) {
      capacity = 2 * (end - first);
      columns = kernel.allocate(NODE_BYTES * capacity);
      kernel.exports.setFormTables(facts, columns, capacity);
    }
    for (const [at, column] of [tree.tags, tree.subtreeEnds, sourceStarts, tree.sourceEnds].entries())
      kernel.intsAt(columns + 4 * at * capacity, end - first).set(column.subarray(first, end));
    for (const [at, column] of [kinds, tree.flags].entries())
      kernel.bytesAt(columns + (20 + at) * capacity, end - first).set(column.subarray(first, end));
    const source = bytes.subarray(start, start + size);
    kernel.bytesAt(window, size).set(source);
    kernel.exports.writeForm(first, end - first, window, source.length, start);
  }
  kernel.exports.finishForm();
  return hash.digest('base64url');
}

/** Gives the kernel its table of facts about each tag, and returns the table's address. */
function putFacts(kernel: Kernel, { names, scopes }: Tree, declarations: ReadonlyMap<Scope, Bytes>): number {
  const factsOfScopes = new Map(
    Array.from(declarations, ([scope, items], number) => {
      const address = kernel.allocate(items.length + shared.SLACK);
      kernel.bytesAt(address, items.length).set(items);
      return [scope, [number, address, items.length]];
    }),
  );
  const address = kernel.allocate(4 * FACTS * names.length);
  const facts = kernel.intsAt(address, FACTS * names.length);
  const tags = [...names.keys()].sort((a, b) => compareCodePoints(names[a].qname, names[b].qname));
  for (const [rank, tag] of tags.entries())
    facts.set([Bytes.byteLength(names[tag].qname), rank, ...(factsOfScopes.get(scopes[tag]) as number[])], FACTS * tag);
  return address;
}

function item(mark: number, fields: readonly string[]): string {
  return String.fromCharCode(mark) + fields.join(String.fromCharCode(shared.MARK_VALUE));
}

function declarationsOf({ declared }: Scope): Bytes {
  const sorted = [...declared].sort(([a], [b]) => compareCodePoints(a, b));
  return Bytes.from(sorted.map((binding) => item(shared.MARK_NAMESPACE, binding)).join(''));
}

/** An item that the kernel cannot write. A value has a mark only from a reference like `&#x1;`, and then has its name. */
function itemOf(tree: Tree, node: number): string {
  const [kind, { qname }] = [tree.kinds[node], tree.name(node)];
  if (kind === ELEMENT) return item(shared.MARK_OPEN, [qname]);
  const value = tree.has(node, OPAQUE) ? withControlsNamed(tree.value(node)) : tree.value(node);
  if (kind === TEXT || kind === COMMENT) return item(kind === TEXT ? shared.MARK_TEXT : shared.MARK_COMMENT, [value]);
  return item(kind === ATTRIBUTE ? shared.MARK_ATTRIBUTE : shared.MARK_INSTRUCTION, [qname, value]);
}
