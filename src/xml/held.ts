import { exported } from '../platform/index.js';
import { lazily } from '../platform/optional.js';
import type { ParsedDocument } from '../types/options.js';
import { bytesOf, type Decoded, stringOf } from './encoding/decode.js';
import { FINGERPRINT_TAG, fingerprint } from './tree/fingerprint.js';
import type { Tree } from './tree/tree.js';

/** What a `ParsedDocument` holds, hidden from the library's caller. */
export interface Holding {
  readonly decoded: Decoded;
  readonly tree: () => Tree;
  /** Set for a document from a worker process, so that reading its fingerprint needs no parse. */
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

/** The tree is made at its first use. For a merge with conflict markers, that first use throws. */
export function hold(decoded: Decoded, tree: () => Tree, known?: string): ParsedDocument {
  const document = Object.freeze(new HeldDocument());
  holdings.set(document, { decoded, tree: lazily(tree), fingerprint: known });
  return document;
}

export function holdingOf(value: unknown): Holding | undefined {
  return typeof value === 'object' && value !== null ? holdings.get(value) : undefined;
}
