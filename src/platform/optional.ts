import { type ErrorCode, type Place, XupdiffError } from '../base/error.js';

/** A large part of the library that `xupdiff/core` goes without. The full entry provides it. */
export class Optional<Part> {
  private part: Part | undefined;

  constructor(private readonly code: ErrorCode) {}

  provide(part: Part): void {
    this.part = part;
  }

  get isProvided(): boolean {
    return this.part !== undefined;
  }

  /** `need` says what it is needed for. */
  get(need: string, place?: Place): Part {
    if (this.part !== undefined) return this.part;
    throw new XupdiffError(this.code, `${need} is not in 'xupdiff/core'; import from 'xupdiff' instead`, place);
  }
}

/** Calls `make` at the first use. */
export function lazily<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
