import { ATTRIBUTE, DEFAULTED, DOCUMENT, ELEMENT, ENTITY, OPAQUE, UNORDERED } from '../../kernel/shared.js';
import { type Name, NO_NAME } from '../names.js';
import { Scope } from '../scope.js';
import { mix } from './hash.js';

export {
  ATTRIBUTE,
  BLANK,
  COMMENT,
  DEFAULTED,
  DOCUMENT,
  ELEMENT,
  EMPTY_SOURCE,
  ENTITY,
  ESCAPED,
  INSTRUCTION,
  OPAQUE,
  TEXT,
  TEXT_ONLY,
  UNORDERED,
} from '../../kernel/shared.js';

export type Kind = 1 | 2 | 3 | 7 | 8 | 9;

const COLUMNS = ['kinds', 'flags', 'tags', 'hashes', 'parents', 'subtreeEnds', 'sourceStarts', 'sourceEnds'] as const;

/** The per-node arrays, which `Columns` and `Tree` both have. */
type Arrays = Pick<Columns, ColumnName>;
export type ColumnName = (typeof COLUMNS)[number];

/**
 * The nodes of a document in document order, as parallel arrays: a node is an index, and 0 is the document. An
 * element is followed by its attributes, then by its children. No object is made per node, so that tens of millions
 * fit outside the JavaScript heap.
 */
export class Columns {
  count = 1;
  kinds: Uint8Array;
  flags: Uint8Array;
  /** Indexes into `names` and `scopes`. */
  tags: Int32Array;
  parents: Int32Array;
  /** The first node after the subtree. */
  subtreeEnds: Int32Array;
  /** The span of the source, in bytes. */
  sourceStarts: Int32Array;
  sourceEnds: Int32Array;
  /** Hash of the subtree's content, whatever its spelling. */
  hashes: Int32Array;
  names: Name[] = [NO_NAME];
  scopes: Scope[] = [new Scope()];
  /** The element that new nodes go into. */
  open = 0;

  constructor(capacity: number) {
    this.kinds = new Uint8Array(capacity);
    this.flags = new Uint8Array(capacity);
    this.tags = new Int32Array(capacity);
    this.parents = new Int32Array(capacity);
    this.subtreeEnds = new Int32Array(capacity);
    this.sourceStarts = new Int32Array(capacity);
    this.sourceEnds = new Int32Array(capacity);
    this.hashes = new Int32Array(capacity);
    this.kinds[0] = DOCUMENT;
  }

  addTag(name: Name, scope: Scope): number {
    this.scopes.push(scope);
    return this.names.push(name) - 1;
  }

  /** Makes room for more nodes, in arrays of at most `most`. Returns the number of the first. */
  reserve(more: number, most = Number.POSITIVE_INFINITY): number {
    const first = this.count;
    this.count += more;
    if (this.count <= this.kinds.length) return first;
    const larger = new Columns(Math.min(most, Math.max(this.count, 2 * this.kinds.length)));
    for (const column of COLUMNS) {
      larger[column].set(this[column]);
      Object.assign(this, { [column]: larger[column] });
    }
    return first;
  }

  /** Copies a subtree of `model`, a tree with the same source and the same tags, into the open element. */
  addCopy(model: Arrays, top: number): void {
    const copy = this.count;
    this.copySiblings(model, top, model.subtreeEnds[top], this.open, 0);
    this.fold(copy, (this.flags[this.open] & UNORDERED) !== 0);
  }

  /** Copies the nodes from `first` to before `end` of a tree with the same tags. Their source is `shift` bytes further on. */
  copySiblings(model: Arrays, first: number, end: number, parent: number, shift: number): void {
    const to = this.reserve(end - first);
    const offset = to - first;
    copyAdding(0, model.kinds, first, end, this.kinds, to);
    copyAdding(0, model.flags, first, end, this.flags, to);
    copyAdding(0, model.tags, first, end, this.tags, to);
    copyAdding(0, model.hashes, first, end, this.hashes, to);
    copyAdding(offset, model.parents, first, end, this.parents, to);
    copyAdding(offset, model.subtreeEnds, first, end, this.subtreeEnds, to);
    copyAdding(shift, model.sourceStarts, first, end, this.sourceStarts, to);
    copyAdding(shift, model.sourceEnds, first, end, this.sourceEnds, to);
    for (let node = to; node < this.count; node = this.subtreeEnds[node]) this.parents[node] = parent;
  }

  /** Starts an element. Its attributes must be added before its children. */
  openElement(tag: number, start: number, flags: number): void {
    const node = this.add(ELEMENT, tag, start, flags);
    const scope = this.scopes[tag];
    this.hashes[node] = mix(this.names[tag].hash, scope === this.scopes[this.tags[this.open]] ? 0 : scope.hash);
    this.open = node;
  }

  /** Ends the open element, or the document. */
  close(stop: number): void {
    const node = this.open;
    this.subtreeEnds[node] = this.count;
    this.sourceEnds[node] = stop;
    if (node === 0) return;
    this.open = this.parents[node];
    this.fold(node, (this.flags[this.open] & UNORDERED) !== 0);
  }

  addLeaf(kind: Kind, tag: number, start: number, stop: number, valueHash: number, flags: number): void {
    const node = this.add(kind, tag, start, flags);
    this.subtreeEnds[node] = node + 1;
    this.sourceEnds[node] = stop;
    this.hashes[node] = mix(this.names[tag].hash ^ kind, valueHash);
    this.fold(node, kind === ATTRIBUTE || (this.flags[this.open] & UNORDERED) !== 0);
  }

  private add(kind: Kind, tag: number, start: number, flags: number): number {
    const node = this.reserve(1);
    this.kinds[node] = kind;
    this.flags[node] = flags;
    this.tags[node] = tag;
    this.parents[node] = this.open;
    this.sourceStarts[node] = start;
    return node;
  }

  private fold(node: number, inAnyOrder: boolean): void {
    const { hashes, open } = this;
    hashes[open] = inAnyOrder ? (hashes[open] + mix(hashes[node], 1)) | 0 : mix(hashes[open], hashes[node]);
    this.flags[open] |= this.flags[node] & (ENTITY | OPAQUE | DEFAULTED);
  }
}

/** For more nodes than this, a typed array's `set` is faster than a loop. */
const LONG_COPY = 100;

type TypedColumn = Uint8Array | Int32Array;

function copyAdding(
  addend: number,
  source: TypedColumn,
  start: number,
  end: number,
  target: TypedColumn,
  to: number,
): void {
  if (addend === 0 && end - start > LONG_COPY) target.set(source.subarray(start, end), to);
  else for (let at = start; at < end; at++) target[to + at - start] = source[at] + addend;
}
