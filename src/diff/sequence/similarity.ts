import { zeros } from '../../base/collections.js';
import { HASH_PRIME, HASH_SEED } from '../../kernel/shared.js';
import { BLANK, ELEMENT } from '../../xml/tree/columns.js';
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

/** The sorted hashes of the words in a subtree's values. */
export type Profile = Int32Array;

const scratch = new Int32Array(MOST_WORDS);

export function profileOf(tree: Tree, top: number): Profile {
  return sortedWords(addWords(tree, top, tree.subtreeEnds[top], 0));
}

/** The profile of several runs of nodes, each from `start` to the end of `node`. */
export function profileOfParts(tree: Tree, parts: readonly { start: number; node: number }[]): Profile {
  const count = parts.reduce((filled, { start, node }) => addWords(tree, start, tree.subtreeEnds[node], filled), 0);
  return sortedWords(count);
}

function sortedWords(count: number): Profile {
  const profile = zeros(count);
  for (let at = 0; at < count; at++) profile[at] = scratch[at];
  return profile.sort();
}

/** Puts the words of some nodes into `scratch`, after those that it has. Returns how many it then has. */
function addWords(tree: Tree, start: number, end: number, filled: number): number {
  const { bytes, kinds, flags } = tree;
  let count = filled;
  for (let node = start; node < end && node < start + MOST_NODES && count < MOST_WORDS; node++) {
    if (kinds[node] === ELEMENT || flags[node] & BLANK) continue;
    let at = tree.valueStart(node);
    for (const stop = Math.min(tree.valueStop(node), at + MOST_BYTES); at < stop && count < MOST_WORDS; at++) {
      if (!IN_WORD[bytes[at]]) continue;
      let hash = HASH_SEED;
      hash = Math.imul(hash ^ IN_WORD[bytes[at]], HASH_PRIME);
      for (; at + 1 < stop && IN_WORD[bytes[at + 1]] && !(isCapital(bytes[at + 1]) && !isCapital(bytes[at])); at++)
        hash = Math.imul(hash ^ IN_WORD[bytes[at + 1]], HASH_PRIME);
      scratch[count++] = hash;
    }
  }
  return count;
}

function isCapital(byte: number): boolean {
  return byte >= 0x41 && byte <= 0x5a;
}

/** The share of their words that two subtrees have in common, from 0 to 1. With no words at all, 1. */
export function similarity(a: Profile, b: Profile): number {
  return a.length + b.length === 0 ? 1 : (2 * commonWeight(a, b)) / (a.length + b.length);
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
