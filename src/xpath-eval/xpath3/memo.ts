/** The cache is cleared at this size. A larger one would help where many expressions alternate, and use more memory. */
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
