/** How many of the ascending `values` are at most `limit`, by binary search. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The value that a map has for a key, which is made first if there is none. */
export function entryOf<Key, Value>(
  map: Pick<Map<Key, Value>, 'get' | 'has'> & { set(key: Key, value: Value): unknown },
  key: Key,
  make: () => NoInfer<Value>,
): Value {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Value;
  const made = make();
  map.set(key, made);
  return made;
}

/** In numbers. A slab stays in memory while any array in it does, so it is small. */
const SLAB = 4096;

let slab = new ArrayBuffer(0);
let slabUsed = SLAB;

/** An array of zeros. Short ones share a buffer, since making a buffer takes far longer than filling it. */
export function zeros(length: number): Int32Array {
  if (length <= 16 || length > SLAB / 4) return new Int32Array(length);
  if (slabUsed + length > SLAB) [slab, slabUsed] = [new ArrayBuffer(4 * SLAB), 0];
  slabUsed += length;
  return new Int32Array(slab, 4 * (slabUsed - length), length);
}
