/** Entries kept. More spares more work when many expressions take turns, and holds more memory. */
const CAPACITY = 256;

/** Remembers recent results, and never grows past a fixed size. */
export class Memo<Value> {
  private readonly known = new Map<string, Value>();

  get(key: string, make: () => Value): Value {
    let value = this.known.get(key);
    if (value === undefined) {
      value = make();
      if (this.known.size === CAPACITY) this.known.clear();
      this.known.set(key, value);
    }
    return value;
  }
}
