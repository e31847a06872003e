import { DEFAULT_LIMITS } from '../base/limits.js';
import { system, v8 } from './builtins.js';

/** Comparing two files takes up to about this many bytes of memory for each byte of one of them. */
const MEMORY_PER_BYTE = 25;
/** A tree holds places in the source as 32-bit numbers, and a patch may be about twice as large as a document. */
const LARGEST = 1_000_000_000;

/** The default of `--max-size`: what fits into the memory that the process may use, in whole megabytes. */
export function sizeThatFits(memory: number): number {
  const size = Math.floor(memory / MEMORY_PER_BYTE / 1e6) * 1e6;
  return Math.max(DEFAULT_LIMITS.maxSize, Math.min(LARGEST, size));
}

/** The machine's memory, or less in a container with a limit. */
export function usableMemory(): number {
  return Math.min(system().totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** Files of these sizes keep the optimizing compiler busy for most of a run. */
const MIDDLING = { from: 200_000, to: 6_000_000 };

let tuned = false;

/**
 * Tunes V8 for a medium-sized file, where the optimizing compiler costs more than it saves. Turning inlining off saves
 * a sixth of the run, and compiling functions three times later saves another twelfth; on a larger file both would cost
 * time. Only the command does this: the library leaves its host's settings alone.
 */
export function tuneFor(size: number): void {
  if (!tuned && size >= MIDDLING.from && size <= MIDDLING.to) {
    v8().setFlagsFromString('--no-turbo-inlining');
    // Other versions of V8 may lack these flags, or crash if they change while it runs.
    const isNode20 = process.versions.v8.startsWith('11.3.');
    if (isNode20) v8().setFlagsFromString('--interrupt-budget=400000');
  }
  tuned = true;
}

/** Lets the heap grow by a fifth between collections. V8 would let it grow fourfold, and `--stream` is for small machines. */
export function spareMemory(): void {
  v8().setFlagsFromString('--heap-growing-percent=20');
}
