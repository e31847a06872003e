import { Worker } from 'node:worker_threads';

/** How often the guard looks, in milliseconds. */
const INTERVAL = 20;
/** What V8 takes beyond the objects themselves, in bytes: for the young generation, compiled code and the guard. */
const OVERHEAD = 64 * 2 ** 20;

// A call blocks the worker's main thread, so a second thread does the watching.
const WATCH = `
  const { parent, most, interval } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.ppid !== parent || process.memoryUsage.rss() > most) process.kill(process.pid, 'SIGKILL');
  }, interval);`;

/**
 * Ends this process when its parent has gone, or when it has grown by more than `most` bytes. Returns a function that
 * says how much it has grown.
 */
export function guard(most: number): () => number {
  const start = process.memoryUsage.rss() + OVERHEAD;
  new Worker(WATCH, {
    eval: true,
    workerData: { parent: process.ppid, most: start + most, interval: INTERVAL },
  }).unref();
  return () => process.memoryUsage.rss() - start;
}
