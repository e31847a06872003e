import { type ErrorCode, type Place, XupdiffError } from '../base/error.js';

/** A large part of the library that `xupdiff/core` leaves out. The entry `xupdiff` calls `provide`. */
export class Optional<Part> {
  private part: Part | undefined;

  constructor(private readonly code: ErrorCode) {}

  provide(part: Part): void {
    this.part = part;
  }

  get isProvided(): boolean {
    return this.part !== undefined;
  }

  /** Returns the part, or throws if it was not provided. `need` names the feature in the error message. */
  get(need: string, place?: Place): Part {
    if (this.part !== undefined) return this.part;
    throw new XupdiffError(this.code, `${need} is not in 'xupdiff/core'; import from 'xupdiff' instead`, place);
  }
}

/** Calls `make` at the first use and caches the value. `make` is then dropped, so its closure can be collected. */
export function lazily<Value>(make: () => Value): () => Value {
  let state: { make: () => Value } | { value: Value } = { make };
  return () => {
    if ('make' in state) state = { value: state.make() };
    return state.value;
  };
}
