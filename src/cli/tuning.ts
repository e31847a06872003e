import { createRequire } from 'node:module';

/** Files of these sizes keep the optimizing compiler busy for most of a run. */
const MIDDLING = { from: 200_000, to: 6_000_000 };

let tuned = false;

/**
 * On a middling file the compiler's inlining takes longer than it pays back: without it such a run is a sixth shorter,
 * and one on a larger file a sixth longer. The library leaves its host's settings alone.
 */
export function tuneFor(size: number): void {
  if (!tuned && size >= MIDDLING.from && size <= MIDDLING.to) {
    (createRequire(import.meta.url)('node:v8') as typeof import('node:v8')).setFlagsFromString('--no-turbo-inlining');
  }
  tuned = true;
}
