import { outOfMemory } from './host';

// The kernel does one job at a time, so memory is only ever handed out, and is all taken back when the next job starts.

let top: usize = 0;

export function reset(): void {
  top = (__heap_base + 15) & ~15;
}

/** The bytes are not cleared. */
export function allocate(size: usize): usize {
  const start = top;
  top = (start + size + 15) & ~15;
  const missingPages = i32((top - 1) >>> 16) + 1 - memory.size();
  if (top < start || (missingPages > 0 && memory.grow(missingPages) < 0)) outOfMemory();
  return start;
}

/** A copy with twice the room. */
export function doubled(start: usize, size: usize): usize {
  const copy = allocate(2 * size);
  memory.copy(copy, start, size);
  return copy;
}

/** Where two spans first differ, counted from their starts; `length` if they do not. */
export function sameLength(one: usize, other: usize, length: usize): usize {
  let at: usize = 0;
  while (at < length && load<u8>(one + at) === load<u8>(other + at)) at++;
  return at;
}
