import { BLANK, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { commonWeight, profileOfParts, weightOf } from '../sequence/similarity.js';
import type { Census } from './census.js';
import type { Field } from './fields.js';

// How unlikely it is, in bits, that two different records have the same value or the same words by accident.

const DIGIT_BITS = 3;
/** A letter is worth one bit, and a word at most this many, as people choose among few words. */
const MOST_LETTERS = 6;
/** A value is worth at most this many bits, since values get copied, and one more for every `BYTES_PER_BIT`. */
export const MOST_BITS = 20;
const BYTES_PER_BIT = 16;
/** Two texts that share less of their words than this are unrelated. */
const LEAST_SHARE = 1 / 3;
/** A word that is only added to a text, or only removed, counts this much of one that is replaced. */
const ADDED_WORD = 1 / 8;

/** What typing a field's value is worth, apart from its first `skipped` bytes. */
export function bitsOfValue(tree: Tree, { node, start }: Field, skipped: number): number {
  const { bytes, kinds, flags } = tree;
  let bits = 0;
  for (let leaf = start; leaf < tree.subtreeEnds[node]; leaf++) {
    if (kinds[leaf] === ELEMENT || flags[leaf] & BLANK) continue;
    for (let at = tree.valueStart(leaf) + skipped, stop = tree.valueStop(leaf), letters = 0; at < stop; at++) {
      const byte = bytes[at];
      letters = byte >= 0x61 && byte <= 0x7a ? letters + 1 : 0;
      if (byte >= 0x30 && byte <= 0x39) bits += DIGIT_BITS;
      else if (byte >= 0x41 && letters <= MOST_LETTERS) bits++;
      if (bits >= MOST_BITS) return MOST_BITS + tree.length(node) / BYTES_PER_BIT;
    }
  }
  return bits;
}

/** What it is worth that two elements differ only in their tags, even if each of their fields is common. */
export function bitsOfContent(before: Tree, x: number, after: Tree, y: number): number {
  const [olds, news] = [before.children(x), after.children(y)];
  const isEqual = olds.length === news.length && olds.every((old, at) => before.hashes[old] === after.hashes[news[at]]);
  return isEqual ? olds.reduce((sum, old) => sum + before.length(old), 0) / BYTES_PER_BIT : 0;
}

/** What the words are worth that some old fields share with some new ones: as much as equal values, if that is all. */
export function bitsOfWords(census: Census, before: Tree, olds: Field[], after: Tree, news: Field[]): number {
  const [old, fresh] = [profileOfParts(before, olds), profileOfParts(after, news)];
  if (commonWeight(old, fresh) === 0) return 0;
  const bitsOf = census.bitsOfWord;
  const [fewer, more] = [weightOf(old, bitsOf), weightOf(fresh, bitsOf)].sort((a, b) => a - b);
  const share = commonWeight(old, fresh, bitsOf) / (fewer + ADDED_WORD * (more - fewer));
  const length = Math.min(lengthOf(before, olds), lengthOf(after, news));
  const most = Math.min(fewer, MOST_BITS * Math.min(olds.length, news.length) + length / BYTES_PER_BIT);
  return Math.max(0, (most * (share - LEAST_SHARE)) / (1 - LEAST_SHARE));
}

function lengthOf(tree: Tree, fields: readonly Field[]): number {
  return fields.reduce((sum, { node }) => sum + tree.length(node), 0);
}
