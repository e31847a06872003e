import { closed, takeBatch } from './host';
import { allocate, doubled } from './memory';
import { Spelling } from './names';
import {
  ATTRIBUTE,
  BATCH_BYTES,
  DEFAULTED,
  ELEMENT,
  ENTITY,
  FLAGS,
  HASHES,
  KINDS,
  OPAQUE,
  PARENTS,
  SOURCE_ENDS,
  SOURCE_STARTS,
  SUBTREE_ENDS,
  TAGS,
} from './shared';

// The nodes that the tokenizer finds go into a *batch* of columns, which the host takes whenever it is full. Hashes are
// combined as in xml/tree/columns.ts.

/** An element whose end tag is still to come, or the document. */
@unmanaged
export class OpenElement {
  node!: i32;
  name!: Spelling;
  scope!: i32;
  start!: i32;
  hash!: i32;
  flags!: i32;
}

export const batch = memory.data(BATCH_BYTES, 16);

/** The number of the batch's first node, how many it has, and how many it may have. */
let first = 0;
let count = 0;
let room = 0;

let stack: usize = 0;
let stackBytes: usize = 0;
export let depth = 0;
export let open = changetype<OpenElement>(0);

export function openDocument(): void {
  first = 1;
  count = 0;
  room = 0;
  depth = 0;
  stackBytes = 64 * offsetof<OpenElement>();
  stack = allocate(stackBytes);
  memory.fill(stack, 0, offsetof<OpenElement>());
  open = changetype<OpenElement>(stack);
}

export function closeDocument(stop: i32): void {
  flush(false);
  closed(0, first, stop, open.hash, open.flags);
}

export function flush(isFull: bool): void {
  room = takeBatch(count, isFull);
  first += count;
  count = 0;
}

export function mix(one: i32, other: i32): i32 {
  const sum = ((one * 0x9e3779b1) ^ (one >>> 15) ^ other) * 0x85ebca6b;
  return sum ^ (sum >>> 13);
}

/** Returns the node's index in the batch. */
function add(kind: i32, tag: i32, start: i32): i32 {
  if (count === room) flush(true);
  const index = count;
  count = index + 1;
  store<u8>(batch + index, kind, KINDS);
  store<i32>(batch + 4 * index, tag, TAGS);
  store<i32>(batch + 4 * index, open.node, PARENTS);
  store<i32>(batch + 4 * index, start, SOURCE_STARTS);
  return index;
}

function complete(index: i32, stop: i32, hash: i32, flags: i32): void {
  store<u8>(batch + index, flags, FLAGS);
  store<i32>(batch + 4 * index, hash, HASHES);
  store<i32>(batch + 4 * index, first + count, SUBTREE_ENDS);
  store<i32>(batch + 4 * index, stop, SOURCE_ENDS);
}

export function addLeaf(kind: i32, tag: i32, nameHash: i32, start: i32, stop: i32, valueHash: i32, flags: i32): void {
  const hash = mix(nameHash ^ kind, valueHash);
  complete(add(kind, tag, start), stop, hash, flags);
  open.hash = kind === ATTRIBUTE ? open.hash + mix(hash, 1) : mix(open.hash, hash);
  open.flags |= flags & (ENTITY | OPAQUE);
}

/** Counts a child that the host has added itself, after taking the batch. */
export function skipChild(size: i32, hash: i32): void {
  first += size;
  room = 0;
  open.hash = mix(open.hash, hash);
}

export function openElement(name: Spelling, scope: i32, scopeHash: i32, start: i32, flags: i32): void {
  const index = add(ELEMENT, name.tag, start);
  // This tells the host that the element is still open.
  store<i32>(batch + 4 * index, 0, SOURCE_ENDS);
  depth++;
  if (usize(depth + 1) * offsetof<OpenElement>() > stackBytes) {
    stack = doubled(stack, stackBytes);
    stackBytes *= 2;
  }
  open = changetype<OpenElement>(stack + depth * offsetof<OpenElement>());
  open.node = first + index;
  open.name = name;
  open.scope = scope;
  open.start = start;
  open.hash = mix(name.tagHash, scopeHash);
  open.flags = flags;
}

export function closeElement(stop: i32): void {
  const element = open;
  const index = element.node - first;
  if (index >= 0) complete(index, stop, element.hash, element.flags);
  else closed(element.node, first + count, stop, element.hash, element.flags);
  depth--;
  open = changetype<OpenElement>(changetype<usize>(element) - offsetof<OpenElement>());
  open.hash = mix(open.hash, element.hash);
  open.flags |= element.flags & (ENTITY | OPAQUE | DEFAULTED);
}
