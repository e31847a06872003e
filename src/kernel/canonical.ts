import { takeForm } from './host';
import { allocate, doubled, reset } from './memory';
import {
  ATTRIBUTE,
  COMMENT,
  ELEMENT,
  ENTITY,
  ESCAPED,
  INSTRUCTION,
  MARK_ATTRIBUTE,
  MARK_CLOSE,
  MARK_COMMENT,
  MARK_OPEN,
  MARK_TEXT,
  MARK_VALUE,
  OPAQUE,
  SLACK,
} from './shared';
import { byteAt, decode, decodedStop } from './values';

// Writes the canonical form of a tree, from batches of its columns and a window with their source. The host writes the item
// of a node that has an entity, or that is not wholly in the window.

/** What the host has worked out for each tag. */
@unmanaged
class TagFacts {
  /** The length of the qualified name in UTF-8, and its rank among all names. */
  length!: usize;
  rank!: i32;
  scope!: i32;
  /** The items for the declarations by which that scope differs from the one around it. */
  declarations!: usize;
  declarationsLength!: usize;
}

@unmanaged
class OpenItem {
  end!: i32;
  scope!: i32;
}

/** Runs of the tree's columns, which the host copies here, for the nodes from `first` on. */
let kinds: usize = 0;
let flags: usize = 0;
let tags: usize = 0;
let subtreeEnds: usize = 0;
let sourceStarts: usize = 0;
let sourceEnds: usize = 0;
/** Room for the indexes of one element's attributes. */
let order: usize = 0;
let first = 0;

let facts: usize = 0;
let windowStop: usize = 0;
/** An offset in the source plus this is an address. */
let shift: usize = 0;

let output: usize = 0;
let outputStop: usize = 0;
let written: usize = 0;

let stack: usize = 0;
let stackBytes: usize = 0;
let depth: usize = 0;

/** `outputBytes` must exceed the size of a window, and of the declarations of any scope. Returns the output's address. */
export function startForm(outputBytes: usize): usize {
  reset();
  output = allocate(outputBytes + SLACK);
  outputStop = output + outputBytes;
  written = output;
  stackBytes = 64 * offsetof<OpenItem>();
  stack = allocate(stackBytes);
  depth = 0;
  top().end = -1;
  top().scope = 0;
  return output;
}

export function setFormTables(tagFacts: usize, columns: usize, capacity: usize): void {
  facts = tagFacts;
  tags = columns;
  subtreeEnds = columns + 4 * capacity;
  sourceStarts = columns + 8 * capacity;
  sourceEnds = columns + 12 * capacity;
  order = columns + 16 * capacity;
  kinds = columns + 20 * capacity;
  flags = columns + 21 * capacity;
}

/** A run never parts an element from its attributes. `offset` is where the window starts in the source. */
export function writeForm(firstNode: i32, count: i32, window: usize, length: usize, offset: i32): void {
  first = firstNode;
  shift = window - offset;
  windowStop = window + length;
  for (let index = 0; index < count; ) {
    if (byteAt(kinds + index) === ELEMENT) index = element(index, count);
    else {
      leaf(index);
      index++;
    }
    for (; top().end === first + index; depth--) mark(MARK_CLOSE, 0);
  }
}

export function finishForm(): void {
  handOver(0);
}

function top(): OpenItem {
  return changetype<OpenItem>(stack + depth * offsetof<OpenItem>());
}

function factsOf(index: i32): TagFacts {
  return changetype<TagFacts>(facts + load<i32>(tags + 4 * index) * offsetof<TagFacts>());
}

function startOf(index: i32): usize {
  return load<i32>(sourceStarts + 4 * index) + shift;
}

function handOver(node: i32): void {
  takeForm(i32(written - output), node);
  written = output;
}

/** Starts an item, with room for so many more bytes. */
function mark(byte: i32, more: usize): void {
  if (written + more + 2 > outputStop) handOver(0);
  store<u8>(written, byte);
  written++;
}

/** Copies up to a word too much, which the next item overwrites. */
function copy(start: usize, length: usize): void {
  const to = written;
  if (ASC_FEATURE_SIMD) for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(start + at));
  else for (let at: usize = 0; at < length; at++) store<u8>(to + at, load<u8>(start + at));
  written = to + length;
}

/** Returns the index after the element's attributes. */
function element(index: i32, count: i32): i32 {
  const own = factsOf(index);
  const nameStart = startOf(index) + '<'.length;
  if (nameStart + own.length > windowStop) handOver(first + index);
  else {
    mark(MARK_OPEN, own.length);
    copy(nameStart, own.length);
  }
  if (own.scope !== top().scope) {
    if (written + own.declarationsLength > outputStop) handOver(0);
    copy(own.declarations, own.declarationsLength);
  }
  depth++;
  if ((depth + 1) * offsetof<OpenItem>() > stackBytes) {
    stack = doubled(stack, stackBytes);
    stackBytes *= 2;
  }
  top().end = load<i32>(subtreeEnds + 4 * index);
  top().scope = own.scope;
  let end = index + 1;
  for (; end < count && byteAt(kinds + end) === ATTRIBUTE; end++) store<i32>(order + 4 * (end - index - 1), end);
  const attributes = end - index - 1;
  if (attributes > 1) sortByRank(attributes);
  for (let at = 0; at < attributes; at++) leaf(load<i32>(order + 4 * at));
  return end;
}

/** Shellsort, which for the usual handful of attributes is an insertion sort. */
function sortByRank(count: i32): void {
  let gap = 1;
  while (gap < count / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let next = gap; next < count; next++) {
      const index = load<i32>(order + 4 * next);
      let at = next;
      for (; at >= gap && factsOf(load<i32>(order + 4 * (at - gap))).rank > factsOf(index).rank; at -= gap)
        store<i32>(order + 4 * at, load<i32>(order + 4 * (at - gap)));
      store<i32>(order + 4 * at, index);
    }
  }
}

function leaf(index: i32): void {
  const kind = byteAt(kinds + index);
  const own = byteAt(flags + index);
  let start = startOf(index);
  let stop: usize = load<i32>(sourceEnds + 4 * index) + shift;
  if (stop > windowStop || own & (ENTITY | OPAQUE) || kind === INSTRUCTION) {
    handOver(first + index);
    return;
  }
  if (kind === ATTRIBUTE) {
    mark(MARK_ATTRIBUTE, stop - start);
    copy(start, factsOf(index).length);
    mark(MARK_VALUE, 0);
    // The value starts after the first quote of the same kind as the closing one.
    stop--;
    start += factsOf(index).length;
    while (byteAt(start) !== byteAt(stop)) start++;
    start++;
  } else if (kind === COMMENT) {
    mark(MARK_COMMENT, stop - start);
    start += '<!--'.length;
    stop -= '-->'.length;
  } else mark(MARK_TEXT, stop - start);
  if (own & ESCAPED) {
    // Without an entity or an opaque reference, a value that has been parsed can always be decoded.
    decode(kind, start, stop, written, false);
    written = decodedStop;
  } else copy(start, stop - start);
}
