import { threads } from './builtins.js';
import { isTerminal, STDERR } from './streams.js';

/** Runs in a worker, since the main thread is busy. The state is 0 while waiting, 1 while writing and 2 when over. */
const TICKER = `
const { workerData: { state, activity, started } } = require('node:worker_threads');
const { writeSync } = require('node:fs');
for (let wait = 2000 - (Date.now() - started); Atomics.wait(state, 0, 0, wait) === 'timed-out'; wait = 500) {
  if (Atomics.compareExchange(state, 0, 0, 1) !== 0) break;
  state[1] = 1;
  const bar = state[2] ? ' [' + '#'.repeat(state[2] / 5).padEnd(20, '-') + '] ' + state[2] + '%' : '';
  try { writeSync(2, '\\r\\x1b[Kxupdiff: ' + activity + bar + ', ' + Math.floor((Date.now() - started) / 1000) + ' s'); } catch {}
  Atomics.store(state, 0, 0);
}`;

/** The ticker's state, whether it has written anything, and the percentage of the work that is done, if that is known. */
let shared: Int32Array | undefined;

/** On a terminal, shows the activity and the elapsed time once two seconds have passed. */
export function startProgress(activity: string): void {
  if (shared || !isTerminal(STDERR) || process.env.TERM === 'dumb') return;
  const { Worker } = threads();
  shared = new Int32Array(new SharedArrayBuffer(12));
  new Worker(TICKER, { eval: true, workerData: { state: shared, activity, started: Date.now() } }).unref();
}

/** Adds a bar, for work whose size is known. */
export function showShare(share: number): void {
  if (shared) shared[2] = Math.max(1, Math.min(99, 100 * share));
}

export function stopProgress(): void {
  if (!shared) return;
  while (Atomics.compareExchange(shared, 0, 0, 2) === 1) Atomics.wait(shared, 0, 1, 1);
  Atomics.notify(shared, 0);
  if (shared[1] === 1) process.stderr.write('\r\x1b[K');
  shared = undefined;
}
