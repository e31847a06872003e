import { BLANK, ELEMENT } from '../../xml/tree/columns.js';
import { HASH_PRIME, HASH_SEED } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';

/** A profile holds the first this many words. More would tell large subtrees apart better, and cost more. */
const MOST_WORDS = 300;
const MOST_NODES = 2 * MOST_WORDS;
const MOST_BYTES = 40 * MOST_WORDS;

/** By byte: the byte in lower case if it can be part of a word, and otherwise 0. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte > 0x7f) return byte;
  return /[A-Za-z0-9]/.test(String.fromCharCode(byte)) ? byte | 0x20 : 0;
});

const NINE = 0x39;

/** The sorted hashes of the words in a subtree's values. A number's hash is odd, and any other word's is even. */
export type Profile = Int32Array;

const scratch = new Int32Array(MOST_WORDS);

export function profileOf(tree: Tree, top: number): Profile {
  const { bytes, kinds, flags } = tree;
  let count = 0;
  for (
    let node = top, end = Math.min(tree.subtreeEnds[top], top + MOST_NODES);
    node < end && count < MOST_WORDS;
    node++
  ) {
    if (kinds[node] === ELEMENT || flags[node] & BLANK) continue;
    let at = tree.valueStart(node);
    for (const stop = Math.min(tree.valueStop(node), at + MOST_BYTES); at < stop && count < MOST_WORDS; at++) {
      if (!IN_WORD[bytes[at]]) continue;
      const isNumber = bytes[at] <= NINE;
      let hash = HASH_SEED;
      for (; at < stop && IN_WORD[bytes[at]]; at++) hash = Math.imul(hash ^ IN_WORD[bytes[at]], HASH_PRIME);
      scratch[count++] = isNumber ? hash | 1 : hash & ~1;
    }
  }
  return scratch.slice(0, count).sort();
}

/** The share of their words that two subtrees have in common, from 0 to 1. With no words at all, 1. */
export function similarity(a: Profile, b: Profile): number {
  return a.length + b.length === 0 ? 1 : (2 * commonWeight(a, b)) / (a.length + b.length);
}

/** A number weighs less than a word, since line numbers, versions and prices often change within a record. */
const NUMBER_WEIGHT = 0.25;

/** The weight of a word that `owners` siblings contain. The rarer the word, the better it identifies a sibling. */
export function weightAmong(owners: number, word: number): number {
  return (word & 1 ? NUMBER_WEIGHT : 1) / Math.max(1, owners);
}

/** The weight of all the words of a profile. */
export function weightOf(profile: Profile, weight: (word: number) => number): number {
  let total = 0;
  for (let at = 0; at < profile.length; at++) total += weight(profile[at]);
  return total;
}

/** The weight of the words that two profiles have in common; by default, their number. */
export function commonWeight(a: Profile, b: Profile, weight?: (word: number) => number): number {
  let common = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i] < b[j]) i++;
    else if (a[i] > b[j]) j++;
    else {
      common += weight ? weight(a[i]) : 1;
      i++;
      j++;
    }
  }
  return common;
}

/** Two subtrees at least this similar are taken for the same thing, even if their place, name or key differs. */
export const ALIKE = 0.5;

export function areAlike(before: Tree, x: number, after: Tree, y: number): boolean {
  return similarity(profileOf(before, x), profileOf(after, y)) >= ALIKE;
}
