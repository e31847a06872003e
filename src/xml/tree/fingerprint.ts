import { Bytes, type Hash, sha256 } from '../../platform/index.js';
import { compareCodePoints } from '../characters.js';
import { ATTRIBUTE, COMMENT, ELEMENT, ESCAPED, TEXT } from './columns.js';
import type { Tree } from './tree.js';

// Version 1 of the form that is hashed: see docs/patch-format.md. Stored patches depend on it, so it never changes.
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

const NOTHING = Bytes.allocUnsafe(0);

/** The version of the form, which a patch puts before the digest. */
export const FINGERPRINT_TAG = 'c1:';

const known = new WeakMap<Tree, string>();

/** SHA-256 of the document's content, whatever its spelling, in base64url. */
export function fingerprint(tree: Tree): string {
  const digest = known.get(tree) ?? new CanonicalForm(tree).digest();
  known.set(tree, digest);
  return digest;
}

class CanonicalForm {
  private readonly hash = sha256();
  private readonly piece = Bytes.allocUnsafe(PIECE);
  private length = 0;
  /** By tag: the qualified name in UTF-8, and its rank among all names. */
  private readonly names: Bytes[];
  private readonly ranks: Int32Array;
  private readonly sorted: number[] = [];

  constructor(private readonly tree: Tree) {
    this.names = tree.names.map((name) => Bytes.from(name.qname));
    this.ranks = new Int32Array(this.names.length);
    const tags = [...this.names.keys()].sort((a, b) => compareCodePoints(tree.names[a].qname, tree.names[b].qname));
    for (const [rank, tag] of tags.entries()) this.ranks[tag] = rank;
  }

  digest(): string {
    const { tree } = this;
    const { kinds, flags, tags, parents, subtreeEnds, sourceStarts, sourceEnds, scopes, bytes, count } = tree;
    const { doctype } = tree.prolog.entities;
    if (doctype) this.text(MARK.doctype, doctype.parts.join('\0'));
    for (let node = 1, open = 0; node < count; ) {
      const kind = kinds[node];
      if (kind === ELEMENT) {
        const name = this.names[tags[node]];
        this.put(MARK.open, name, 0, name.length);
        if (scopes[tags[node]] !== scopes[tags[open]]) this.declarations(node);
        open = node++;
        if (node < count && kinds[node] === ATTRIBUTE) node = this.attributes(node);
      } else if (kind === TEXT && !(flags[node] & ESCAPED))
        this.put(MARK.text, bytes, sourceStarts[node], sourceEnds[node++]);
      else this.leaf(node++);
      for (; open !== 0 && subtreeEnds[open] === node; open = parents[open]) this.put(MARK.close, NOTHING, 0, 0);
    }
    return this.hash.update(this.piece.subarray(0, this.length)).digest('base64url');
  }

  private declarations(element: number): void {
    const sorted = [...this.tree.declarations(element)].sort(([a], [b]) => compareCodePoints(a, b));
    for (const [prefix, uri] of sorted) this.text(MARK.namespace, `${prefix}\0${uri}`);
  }

  /** Returns the node after the last of them. */
  private attributes(first: number): number {
    const { tree, sorted } = this;
    let count = 0;
    for (let node = first; node < tree.count && tree.kinds[node] === ATTRIBUTE; node++) sorted[count++] = node;
    if (count > 1) sortByRank(sorted, count, tree.tags, this.ranks);
    for (let at = 0; at < count; at++) {
      const node = sorted[at];
      const name = this.names[tree.tags[node]];
      this.put(MARK.attribute, name, 0, name.length);
      if (tree.flags[node] & ESCAPED) this.text(MARK.value, tree.value(node));
      else {
        // The closing quote tells which one opens the value.
        const stop = tree.sourceEnds[node] - 1;
        let quote = tree.sourceStarts[node] + name.length + 1;
        while (tree.bytes[quote] !== tree.bytes[stop]) quote++;
        this.put(MARK.value, tree.bytes, quote + 1, stop);
      }
    }
    return first + count;
  }

  private leaf(node: number): void {
    const { tree } = this;
    const kind = tree.kinds[node];
    if (kind === TEXT || kind === COMMENT) this.text(kind === TEXT ? MARK.text : MARK.comment, tree.value(node));
    else this.text(MARK.instruction, `${tree.name(node).qname}\0${tree.value(node)}`);
  }

  private text(mark: number, text: string): void {
    this.put(mark, NOTHING, 0, 0);
    if (this.length + 3 * text.length >= PIECE) this.flush().update(text);
    else this.length += this.piece.write(text, this.length);
  }

  private put(mark: number, source: Bytes, start: number, stop: number): void {
    const { piece } = this;
    if (this.length + stop - start >= PIECE) this.flush();
    let to = this.length;
    piece[to++] = mark;
    if (stop - start < PIECE) for (let at = start; at < stop; at++) piece[to++] = source[at];
    this.length = to;
    if (stop - start >= PIECE) this.flush().update(source.subarray(start, stop));
  }

  private flush(): Hash {
    this.hash.update(this.piece.subarray(0, this.length));
    this.length = 0;
    return this.hash;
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
