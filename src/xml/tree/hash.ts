import { HASH_PRIME, HASH_SEED } from '../../kernel/shared.js';
import { Bytes } from '../../platform/index.js';

// These hashes can collide, so they only find candidates. Where correctness depends on equality, compare the content.

function hashByte(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, HASH_PRIME);
}

export function hashBytes(bytes: Uint8Array, start = 0, stop = bytes.length): number {
  let hash = HASH_SEED;
  for (let at = start; at < stop; at++) hash = hashByte(hash, bytes[at]);
  return hash;
}

/** Equals `hashBytes` of the text in UTF-8. */
export function hashText(text: string): number {
  let hash = HASH_SEED;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) return hashBytes(Bytes.from(text));
    hash = hashByte(hash, code);
  }
  return hash;
}

/** Combines two hashes; their order matters. The kernel has the same function. */
export function mix(first: number, second: number): number {
  const sum = Math.imul(Math.imul(first, 0x9e3779b1) ^ (first >>> 15) ^ second, 0x85ebca6b);
  return sum ^ (sum >>> 13);
}
