import { type Name, NO_NAME } from '../names.js';
import { Scope } from '../scope.js';
import { mix } from './hash.js';

// Kinds of node, numbered as in the DOM.
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const INSTRUCTION = 7;
export const COMMENT = 8;
export const DOCUMENT = 9;
export type Kind = 1 | 2 | 3 | 7 | 8 | 9;

/** The value may differ from its source, which can have references, CDATA or line ends to resolve. */
export const ESCAPED = 1;
/** Text that is all whitespace. */
export const BLANK = 2;
/** The source of the node, or of one below it, refers to an entity of the DOCTYPE. */
export const ENTITY = 4;
/** The value of the node, or of one below it, holds an opaque reference. */
export const OPAQUE = 8;
/** The order of this element's children does not count. */
export const UNORDERED = 16;
/** Between this element's children is source that gives no node: an empty CDATA section, or an empty entity. */
export const EMPTY_SOURCE = 32;
/** This element, or one below it, takes a namespace declaration from an ATTLIST of the DOCTYPE. */
export const DEFAULTED = 64;
/** This element is compared by its text alone. It has no attributes, and at most one child: all of that text. */
export const TEXT_ONLY = 128;

const COLUMNS = ['kinds', 'flags', 'tags', 'hashes', 'parents', 'subtreeEnds', 'sourceStarts', 'sourceEnds'] as const;
/** For more nodes than this, a typed array's `set` is faster than a loop. */
const LONG_COPY = 100;

/** The per-node arrays, which `Columns` and `Tree` both have. */
type Arrays = Pick<Columns, (typeof COLUMNS)[number]>;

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

  constructor(
    capacity: number,
    /** Returns the capacity to grow to from the current one, or throws at a limit. */
    private readonly nextCapacity = (current: number): number => 2 * current,
  ) {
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

  /** Starts from another tree's tags, so that its nodes can be copied as they are. */
  adoptTags(names: readonly Name[], scopes: readonly Scope[]): void {
    this.names = [...names];
    this.scopes = [...scopes];
  }

  /**
   * Copies the siblings from `first` to before `end` out of `model`, the tree whose tags were adopted. `start` is the
   * offset of the first sibling in this document's source.
   */
  addCopy(model: Arrays, first: number, end: number, start: number): void {
    const to = this.count;
    this.count += end - first;
    while (this.count > this.kinds.length) this.grow();
    const shift = start - model.sourceStarts[first];
    if (end - first <= LONG_COPY) this.copyFew(model, first, end, to - first, shift);
    else this.copyMany(model, first, end, to, shift);
    for (let node = to; node < this.count; node = this.subtreeEnds[node]) {
      this.parents[node] = this.open;
      this.fold(node, (this.flags[this.open] & UNORDERED) !== 0);
    }
  }

  /** Node by node, which saves a call for each column. */
  private copyFew(model: Arrays, first: number, end: number, offset: number, shift: number): void {
    for (let node = first; node < end; node++) {
      const to = node + offset;
      this.kinds[to] = model.kinds[node];
      this.flags[to] = model.flags[node];
      this.tags[to] = model.tags[node];
      this.hashes[to] = model.hashes[node];
      this.parents[to] = model.parents[node] + offset;
      this.subtreeEnds[to] = model.subtreeEnds[node] + offset;
      this.sourceStarts[to] = model.sourceStarts[node] + shift;
      this.sourceEnds[to] = model.sourceEnds[node] + shift;
    }
  }

  private copyMany(model: Arrays, first: number, end: number, to: number, shift: number): void {
    copyAdding(0, model.kinds, first, end, this.kinds, to);
    copyAdding(0, model.flags, first, end, this.flags, to);
    copyAdding(0, model.tags, first, end, this.tags, to);
    copyAdding(0, model.hashes, first, end, this.hashes, to);
    copyAdding(to - first, model.parents, first, end, this.parents, to);
    copyAdding(to - first, model.subtreeEnds, first, end, this.subtreeEnds, to);
    copyAdding(shift, model.sourceStarts, first, end, this.sourceStarts, to);
    copyAdding(shift, model.sourceEnds, first, end, this.sourceEnds, to);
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
    if (this.count === this.kinds.length) this.grow();
    const node = this.count++;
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

  private grow(): void {
    const larger = new Columns(this.nextCapacity(this.kinds.length));
    for (const column of COLUMNS) {
      larger[column].set(this[column]);
      Object.assign(this, { [column]: larger[column] });
    }
  }
}

type TypedColumn = Uint8Array | Int32Array;

function copyAdding(
  addend: number,
  source: TypedColumn,
  start: number,
  end: number,
  target: TypedColumn,
  to: number,
): void {
  if (addend === 0) target.set(source.subarray(start, end), to);
  else for (let at = start; at < end; at++) target[to + at - start] = source[at] + addend;
}
