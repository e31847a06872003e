/** How often the guard looks, in milliseconds. */
const INTERVAL = 20;

/** What the guard, like V8, writes to standard error before it ends a process that has grown too large. */
export const OUT_OF_MEMORY = 'out of memory';

// The work blocks the main thread, so a second thread does the watching.
const WATCH = `
  const { parent, most, pause } = require('node:worker_threads').workerData;
  setInterval(() => {
    const isTooLarge = process.memoryUsage.rss() > most;
    try {
      if (isTooLarge) require('node:fs').writeSync(2, '${OUT_OF_MEMORY}');
    } finally {
      if (isTooLarge || (process.ppid !== parent && Atomics.load(pause, 0) === 0)) process.kill(process.pid, 'SIGKILL');
    }
  }, ${INTERVAL});`;

/**
 * Ends this process when it takes more than `most` bytes, or when the process `parent` has gone. The latter waits while the
 * one item of the returned array is 1.
 */
export function guard(
  { Worker }: typeof import('node:worker_threads'),
  parent: number,
  most = Number.POSITIVE_INFINITY,
): Int32Array {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  // Without `execArgv`, the thread would run the program's preloaded modules again.
  new Worker(WATCH, { eval: true, execArgv: [], env: {}, workerData: { parent, most, pause } }).unref();
  return pause;
}
