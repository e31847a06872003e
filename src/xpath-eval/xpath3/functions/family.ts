import type { Native } from '../engine.js';

/**
 * Functions by signature, written in one of two ways. Names that start with `x:` are helpers, hidden from users.
 *
 * - In TypeScript: `'name(xs:string?; xs:string) -> xs:boolean'`. The arguments may stop at a semicolon.
 * - In XPath, which keeps every item's type and can call functions: `'name($a as xs:string, $b)'`. There `$focus` is
 *   the caller's context item, and `fn:name()` is the engine's own version.
 */
export type Family = Readonly<Record<string, Native | string>>;

/** An argument that may be the empty sequence. */
export type Optional<Value> = Value | null;

export function fail(code: string, message: string): never {
  throw new Error(`${code}: ${message}`);
}
