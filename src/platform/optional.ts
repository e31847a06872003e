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

/** Calls `make` at the first use, and then lets go of it and of all that it refers to. */
export function lazily<Value>(make: () => Value): () => Value {
  let state: { make: () => Value } | { value: Value } = { make };
  return () => {
    if ('make' in state) state = { value: state.make() };
    return state.value;
  };
}
