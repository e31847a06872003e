import type { Delta } from './script.js';

// Spells a new text as copies from an old one, the way rsync does:
//
//     old: "the quick brown fox"   new: "the quick red fox"   delta: [[0, 10], "red", [15, 4]]
//
// The common start and end are matches at once. The old text between them is cut into blocks, and each block is filed
// under its hash. A window of one block's length then slides along the new text, with a hash that is updated in
// constant time. Where that finds a block, the match is extended in both directions, and the window jumps past it.

/** The old text is indexed in blocks of this many UTF-16 units, so a common stretch of twice that is usually found. */
const BLOCK = 12;
/** How far a match may grow backwards over earlier ones. More would make periodic text take quadratic time. */
const MOST_TAKEN_BACK = 4096;
/** A block's hash is its units as the digits of a number in this base, modulo 2^32. */
const BASE = 0x01000193;

/** A stretch that both texts have: at `from` in the old one, and at `to` in the new. */
interface CommonRun {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

/** Spells `after` as copies from `before` and new pieces, in linear time. Copies are at least `least` units long. */
export function makeDelta(before: string, after: string, least: number): Delta {
  const delta: (string | [number, number])[] = [];
  let done = 0;
  for (let { from, to, length } of findMatches(before, after)) {
    // A copy must not start or end in the middle of a character.
    if (isLowSurrogate(after, to)) [from, to, length] = [from + 1, to + 1, length - 1];
    if (isLowSurrogate(after, to + length) || isLowSurrogate(before, from + length)) length--;
    if (length < least) continue;
    if (to > done) delta.push(after.slice(done, to));
    delta.push([from, length]);
    done = to + length;
  }
  if (done < after.length) delta.push(after.slice(done));
  return delta;
}

export function applyDelta(before: string, delta: Delta): string {
  return delta
    .map((piece) => (typeof piece === 'string' ? piece : before.slice(piece[0], piece[0] + piece[1])))
    .join('');
}

function findMatches(before: string, after: string): CommonRun[] {
  const head = commonLength(before, 0, after, 0, after.length);
  const shorter = Math.min(before.length, after.length);
  let tail = 0;
  while (
    head + tail < shorter &&
    before.charCodeAt(before.length - 1 - tail) === after.charCodeAt(after.length - 1 - tail)
  )
    tail++;
  const matches: CommonRun[] = [{ from: 0, to: 0, length: head }];
  const stop = after.length - tail;
  if (stop - head >= BLOCK) scan(before, indexBlocks(before, head, before.length - tail), after, stop, matches);
  return [...matches, { from: before.length - tail, to: stop, length: tail }];
}

/** By hash, where a block starts, plus one. */
function indexBlocks(text: string, start: number, stop: number): Int32Array {
  // A power of two, at most half full.
  const table = new Int32Array(2 ** (33 - Math.clz32((stop - start) / BLOCK + 1)));
  for (let at = stop - BLOCK; at >= start; at -= BLOCK) table[slot(blockHash(text, at), table)] = at + 1;
  return table;
}

/** Rolls a hash along the new text, and extends each hit both ways. */
function scan(before: string, table: Int32Array, after: string, stop: number, matches: CommonRun[]): void {
  // BASE to the power of BLOCK: the weight of the unit that leaves the window, once the hash has been shifted.
  let outgoing = 1;
  for (let power = 0; power < BLOCK; power++) outgoing = Math.imul(outgoing, BASE);
  let at = matches[0].length;
  for (let hash = blockHash(after, at); at + BLOCK <= stop; ) {
    const last = matches[matches.length - 1];
    const found = table[slot(hash, table)] - 1;
    // The table knows only one place for each block. In repetitive text the right one is more often straight on from
    // the last match, as after a replacement of equal length, so that is tried first.
    const inStep = last.from + at - last.to;
    const from = commonLength(before, inStep, after, at, at + BLOCK) === BLOCK ? inStep : found;
    const length = from < 0 ? 0 : commonLength(before, from, after, at, stop);
    if (length >= BLOCK) {
      addMatch(matches, before, after, { from, to: at, length });
      at += length;
      hash = blockHash(after, at);
    } else {
      hash = (Math.imul(hash, BASE) + after.charCodeAt(at + BLOCK) - Math.imul(after.charCodeAt(at), outgoing)) | 0;
      at++;
    }
  }
}

/** Grows a match backwards. It replaces the earlier matches that it covers whole, and stops at one that it does not. */
function addMatch(matches: CommonRun[], before: string, after: string, { from, to, length }: CommonRun): void {
  const previous = matches[matches.length - 1];
  const most = Math.min(from, to, to - previous.to - previous.length + MOST_TAKEN_BACK);
  let back = 0;
  while (back < most && before.charCodeAt(from - 1 - back) === after.charCodeAt(to - 1 - back)) back++;
  while (matches.length > 0 && matches[matches.length - 1].to >= to - back) matches.pop();
  const last = matches.at(-1);
  if (last) back = Math.min(back, to - last.to - last.length);
  matches.push({ from: from - back, to: to - back, length: length + back });
}

/** For how many units the texts agree from `from` and `to` on, up to `stop` in the new one. */
function commonLength(before: string, from: number, after: string, to: number, stop: number): number {
  const most = Math.min(before.length - from, stop - to);
  let length = 0;
  while (length < most && before.charCodeAt(from + length) === after.charCodeAt(to + length)) length++;
  return length;
}

function blockHash(text: string, start: number): number {
  let hash = 0;
  for (let at = start; at < start + BLOCK; at++) hash = (Math.imul(hash, BASE) + text.charCodeAt(at)) | 0;
  return hash;
}

function slot(hash: number, table: Int32Array): number {
  return (Math.imul(hash, 0x9e3779b1) >>> 4) & (table.length - 1);
}

function isLowSurrogate(text: string, at: number): boolean {
  return (text.charCodeAt(at) & 0xfc00) === 0xdc00;
}
