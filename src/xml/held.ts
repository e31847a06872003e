import { exported } from '../platform/index.js';
import { lazily } from '../platform/optional.js';
import type { ParsedDocument } from '../types/options.js';
import { bytesOf, type Decoded, stringOf } from './encoding/decode.js';
import { FINGERPRINT_TAG, fingerprint } from './tree/fingerprint.js';
import type { Tree } from './tree/tree.js';

/** What a `ParsedDocument` holds, out of its owner's reach. */
export interface Holding {
  readonly decoded: Decoded;
  readonly tree: () => Tree;
  /** Set where it came from another thread, so that asking for it parses nothing. */
  readonly fingerprint?: string;
}

const holdings = new WeakMap<object, Holding>();

class HeldDocument implements ParsedDocument {
  toString(): string {
    return stringOf(heldBy(this).decoded);
  }

  toBytes(): Uint8Array {
    return exported(bytesOf(heldBy(this).decoded));
  }

  get fingerprint(): string {
    const holding = heldBy(this);
    return holding.fingerprint ?? FINGERPRINT_TAG + fingerprint(holding.tree());
  }
}

function heldBy(document: ParsedDocument): Holding {
  return holdings.get(document) as Holding;
}

/** The tree is made at its first use. A merge with markers has none, and fails only then. */
export function hold(decoded: Decoded, tree: () => Tree, known?: string): ParsedDocument {
  const document = Object.freeze(new HeldDocument());
  holdings.set(document, { decoded, tree: lazily(tree), fingerprint: known });
  return document;
}

export function holdingOf(value: unknown): Holding | undefined {
  return typeof value === 'object' && value !== null ? holdings.get(value) : undefined;
}
