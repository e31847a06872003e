import { Bytes, sha256 } from '../../platform/index.js';
import { compareCodePoints, withControlsNamed } from '../characters.js';
import { ATTRIBUTE, COMMENT, ELEMENT, ESCAPED, OPAQUE, TEXT } from './columns.js';
import type { Tree } from './tree.js';

// The bytes that mark each item in version 1 of the canonical form: see docs/reference/patch-format.md. Stored patches
// depend on this form, so it never changes. A value has such a byte only from a reference like `&#x1;`,
// and the form then has the name of that reference.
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

/** A longer name or value is hashed directly, without being copied into the piece. */
const LONGEST_SPAN = 1 << 12;
const SLACK = 4;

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
  private readonly piece = Bytes.allocUnsafe(PIECE + LONGEST_SPAN + SLACK);
  private readonly target = viewOf(this.piece);
  private readonly source: DataView;
  /** By tag: the length of the qualified name in UTF-8, and its rank among all names. */
  private readonly nameLengths: Int32Array;
  private readonly ranks: Int32Array;
  private readonly sorted: number[] = [];

  constructor(private readonly tree: Tree) {
    const { names } = tree;
    this.source = viewOf(tree.bytes);
    this.nameLengths = Int32Array.from(names, (name) => Bytes.byteLength(name.qname));
    this.ranks = new Int32Array(names.length);
    const tags = [...names.keys()].sort((a, b) => compareCodePoints(names[a].qname, names[b].qname));
    for (const [rank, tag] of tags.entries()) this.ranks[tag] = rank;
  }

  digest(): string {
    const { doctype } = this.tree.prolog.entities;
    this.flush(this.nodes(doctype ? this.text(0, MARK.doctype, doctype.parts.join('\0')) : 0));
    return this.hash.digest('base64url');
  }

  // This runs for every node, so `at`, the length of the piece so far, is handed from call to call and not stored.

  private nodes(from: number): number {
    const { tree, piece, nameLengths } = this;
    const { kinds, flags, tags, parents, subtreeEnds, sourceStarts, sourceEnds, scopes, count } = tree;
    let at = from;
    for (let node = 1, open = 0; node < count; ) {
      const kind = kinds[node];
      const start = sourceStarts[node];
      if (kind === ELEMENT) {
        at = this.span(at, MARK.open, start + 1, start + 1 + nameLengths[tags[node]]);
        if (scopes[tags[node]] !== scopes[tags[open]]) at = this.declarations(at, node);
        open = node++;
        const first = node;
        while (node < count && kinds[node] === ATTRIBUTE) node++;
        if (node > first) at = this.attributes(at, first, node - first);
      } else if (kind === TEXT && !(flags[node] & ESCAPED)) at = this.span(at, MARK.text, start, sourceEnds[node++]);
      else at = this.leaf(at, node++);
      for (; open !== 0 && subtreeEnds[open] === node; open = parents[open]) {
        if (at >= PIECE) at = this.flush(at);
        piece[at++] = MARK.close;
      }
    }
    return at;
  }

  private declarations(at: number, element: number): number {
    const sorted = [...this.tree.declarations(element)].sort(([a], [b]) => compareCodePoints(a, b));
    return sorted.reduce((next, [prefix, uri]) => this.text(next, MARK.namespace, `${prefix}\0${uri}`), at);
  }

  private attributes(from: number, first: number, count: number): number {
    const { tree, sorted } = this;
    const { bytes, tags, sourceStarts, sourceEnds } = tree;
    for (let index = 0; index < count; index++) sorted[index] = first + index;
    if (count > 1) sortByRank(sorted, count, tags, this.ranks);
    let at = from;
    for (let index = 0; index < count; index++) {
      const node = sorted[index];
      const nameStop = sourceStarts[node] + this.nameLengths[tags[node]];
      at = this.span(at, MARK.attribute, sourceStarts[node], nameStop);
      if (tree.flags[node] & ESCAPED) at = this.text(at, MARK.value, this.valueOf(node));
      else {
        // The value starts after the first quote of the same kind as the closing one.
        const stop = sourceEnds[node] - 1;
        let quote = nameStop + 1;
        while (bytes[quote] !== bytes[stop]) quote++;
        at = this.span(at, MARK.value, quote + 1, stop);
      }
    }
    return at;
  }

  private leaf(at: number, node: number): number {
    const { tree } = this;
    const kind = tree.kinds[node];
    if (kind === TEXT || kind === COMMENT)
      return this.text(at, kind === TEXT ? MARK.text : MARK.comment, this.valueOf(node));
    return this.text(at, MARK.instruction, `${tree.name(node).qname}\0${tree.value(node)}`);
  }

  private valueOf(node: number): string {
    const value = this.tree.value(node);
    return this.tree.has(node, OPAQUE) ? withControlsNamed(value) : value;
  }

  private text(from: number, mark: number, text: string): number {
    const at = from >= PIECE ? this.flush(from) : from;
    this.piece[at] = mark;
    if (3 * text.length <= LONGEST_SPAN) return at + 1 + this.piece.write(text, at + 1);
    return this.flush(at + 1, text);
  }

  /** Copies four bytes at a time, and so up to three too many, which the next item overwrites. */
  private span(from: number, mark: number, start: number, stop: number): number {
    const { source, target } = this;
    const at = from >= PIECE ? this.flush(from) : from;
    this.piece[at] = mark;
    if (stop - start > LONGEST_SPAN || stop + SLACK > this.tree.bytes.length)
      return this.flush(at + 1, this.tree.bytes.subarray(start, stop));
    for (let read = start, to = at + 1; read < stop; read += 4, to += 4)
      target.setInt32(to, source.getInt32(read, true), true);
    return at + 1 + stop - start;
  }

  /** Hashes the piece, and then `more`. Returns the piece's new length. */
  private flush(length: number, more?: string | Bytes): 0 {
    this.hash.update(this.piece.subarray(0, length));
    if (more) this.hash.update(more);
    return 0;
  }
}

function viewOf({ buffer, byteOffset, byteLength }: Bytes): DataView {
  return new DataView(buffer, byteOffset, byteLength);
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
