import { createHash } from 'node:crypto';
import { ATTRIBUTE, COMMENT, ELEMENT, ESCAPED, TEXT } from './columns.js';
import { Sink } from './sink.js';
import type { Tree } from './tree.js';

// Version 1 of the form that is hashed: see docs/sync.md. Stored patches depend on it, so it never changes.
// XML allows none of these bytes in a name or value, so nothing needs escaping.
const MARK = {
  value: 0,
  open: 1,
  close: 2,
  namespace: 3,
  attribute: 4,
  text: 5,
  comment: 6,
  instruction: 7,
  doctype: 8,
};

/** The form is hashed in pieces of about this size, which stay in the processor's cache. */
const PIECE = 1 << 16;

/** SHA-256 of the document's content, whatever its spelling, in base64url. */
export function fingerprint(tree: Tree): string {
  const hash = createHash('sha256');
  const form = new CanonicalForm(tree);
  const open: number[] = [];
  if (tree.doctype !== undefined) form.field(MARK.doctype, tree.doctype);
  for (let node = 1; node < tree.count; ) {
    if (tree.kinds[node] === ELEMENT) open.push(tree.ends[node]);
    node = form.write(node);
    for (; open.length > 0 && open[open.length - 1] === node; open.pop()) form.sink.byte(MARK.close);
    if (form.sink.length >= PIECE) {
      hash.update(form.sink.bytes());
      form.sink.length = 0;
    }
  }
  return hash.update(form.sink.bytes()).digest('base64url');
}

class CanonicalForm {
  readonly sink: Sink;
  /** By tag: the qualified name in UTF-8, and its rank among all names. */
  private readonly names: Buffer[];
  private readonly ranks: Int32Array;
  private readonly sorted: number[] = [];

  constructor(private readonly tree: Tree) {
    this.sink = new Sink(Math.min(2 * PIECE, tree.bytes.length));
    this.names = tree.names.map((name) => Buffer.from(name.qname));
    this.ranks = new Int32Array(this.names.length);
    const tags = [...this.names.keys()].sort((a, b) => byCodePoints(tree.names[a].qname, tree.names[b].qname));
    for (const [rank, tag] of tags.entries()) this.ranks[tag] = rank;
  }

  field(mark: number, text: string): void {
    this.sink.byte(mark);
    this.sink.text(text);
  }

  /** Writes a leaf or a start tag, and returns the next node. */
  write(node: number): number {
    const kind = this.tree.kinds[node];
    if (kind === ELEMENT) return this.startTag(node);
    if (kind === TEXT || kind === COMMENT) this.value(kind === TEXT ? MARK.text : MARK.comment, node);
    else {
      this.name(MARK.instruction, node);
      this.value(MARK.value, node);
    }
    return node + 1;
  }

  private startTag(element: number): number {
    const { tree, sorted, ranks } = this;
    this.name(MARK.open, element);
    const declarations = tree.declarations(element);
    if (declarations.size > 0) {
      for (const [prefix, uri] of [...declarations].sort(([a], [b]) => byCodePoints(a, b))) {
        this.field(MARK.namespace, `${prefix}\0${uri}`);
      }
    }
    let count = 0;
    for (let node = element + 1; node < tree.count && tree.kinds[node] === ATTRIBUTE; node++) sorted[count++] = node;
    if (count > 1) sortByRank(sorted, count, tree.tags, ranks);
    for (let at = 0; at < count; at++) {
      this.name(MARK.attribute, sorted[at]);
      this.value(MARK.value, sorted[at]);
    }
    return element + 1 + count;
  }

  private name(mark: number, node: number): void {
    const name = this.names[this.tree.tags[node]];
    this.sink.byte(mark);
    this.sink.span(name, 0, name.length);
  }

  private value(mark: number, node: number): void {
    const { tree, sink } = this;
    sink.byte(mark);
    if (tree.has(node, ESCAPED)) sink.text(tree.value(node));
    else sink.span(tree.bytes, tree.valueStart(node), tree.valueStop(node));
  }
}

/** Insertion sort, which allocates nothing, for the usual handful of attributes. */
function sortByRank(nodes: number[], count: number, tags: Int32Array, ranks: Int32Array): void {
  if (count > 16) {
    nodes.length = count;
    nodes.sort((a, b) => ranks[tags[a]] - ranks[tags[b]]);
    return;
  }
  for (let next = 1; next < count; next++) {
    const node = nodes[next];
    let at = next;
    for (; at > 0 && ranks[tags[nodes[at - 1]]] > ranks[tags[node]]; at--) nodes[at] = nodes[at - 1];
    nodes[at] = node;
  }
}

/** The order of UTF-8 bytes. JavaScript's own, by UTF-16 units, differs only past U+D7FF. */
function byCodePoints(a: string, b: string): number {
  if (/[\uD800-\uFFFF]/.test(a)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : Number(a > b);
}
