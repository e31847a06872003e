import { hashOfTag, newName, tagOf } from './host';
import { allocate, sameLength } from './memory';
import { HASH_SEED } from './shared';
import { byteAt, classOf, hashed, IN_NAME } from './values';

/** A name as the source spells it. Its bytes follow it in memory, since the window moves on. */
@unmanaged
export class Spelling {
  number!: i32;
  hash!: i32;
  length!: usize;
  /** `IS_NAME`, `HAS_PREFIX` and `DECLARES`. */
  traits!: i32;
  /** The last start tag with an attribute of this name. It detects a duplicate without a search. */
  seenIn!: i32;
  /** The tag and its hash in the scope in which the name was last used. */
  scope!: i32;
  tag!: i32;
  tagHash!: i32;
  /** The same as an attribute without a prefix, which is in no scope. */
  plainTag!: i32;
  plainHash!: i32;

  get bytes(): usize {
    return changetype<usize>(this) + offsetof<Spelling>();
  }

  useIn(scope: i32, at: i32): void {
    if (this.scope === scope) return;
    this.tag = tagOf(this.number, scope, at);
    this.tagHash = hashOfTag(this.tag);
    this.scope = scope;
  }

  usePlain(at: i32): void {
    if (this.plainTag !== 0) return;
    this.plainTag = tagOf(this.number, -1, at);
    this.plainHash = hashOfTag(this.plainTag);
  }
}

/** A hash table of pointers, with linear probing. */
let slots: usize = 0;
let mask = 0;
let count = 0;

export function forgetNames(): void {
  count = 0;
  makeSlots(256);
}

function makeSlots(size: i32): void {
  mask = size - 1;
  slots = allocate(4 * size);
  memory.fill(slots, 0, 4 * size);
}

/** The name that starts at `start`, which is `offset` in the source. It is empty if none does. */
export function nameAt(start: usize, offset: i32): Spelling {
  let hash = HASH_SEED;
  let at = start;
  for (let byte = byteAt(at); classOf(byte) & IN_NAME; byte = byteAt(at)) {
    hash = hashed(hash, byte);
    at++;
  }
  const length = at - start;
  for (let slot = hash & mask; load<usize>(slots + 4 * slot) !== 0; slot = (slot + 1) & mask) {
    const known = load<Spelling>(slots + 4 * slot);
    if (known.hash === hash && known.length === length && sameLength(start, known.bytes, length) === length)
      return known;
  }
  return added(start, length, hash, offset);
}

function added(start: usize, length: usize, hash: i32, offset: i32): Spelling {
  const name = changetype<Spelling>(allocate(offsetof<Spelling>() + length));
  memory.copy(name.bytes, start, length);
  name.number = count;
  name.hash = hash;
  name.length = length;
  name.traits = newName(offset, offset + i32(length));
  name.seenIn = 0;
  name.scope = -1;
  name.plainTag = 0;
  count++;
  if (2 * count > mask) {
    const old = slots;
    const size = mask + 1;
    makeSlots(4 * size);
    for (let slot = 0; slot < size; slot++)
      if (load<usize>(old + 4 * slot) !== 0) place(load<Spelling>(old + 4 * slot));
  }
  place(name);
  return name;
}

function place(name: Spelling): void {
  let slot = name.hash & mask;
  while (load<usize>(slots + 4 * slot) !== 0) slot = (slot + 1) & mask;
  store<Spelling>(slots + 4 * slot, name);
}
