import { DEFAULT_LIMITS } from '../base/limits.js';
import { system } from './builtins.js';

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
