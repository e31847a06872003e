import { availableParallelism } from 'node:os';
import { XupdiffError } from '../base/error.js';
import { Child, type Memory, type WorkerAnswer } from './child.js';

// The workers are child processes. A thread cannot contain V8's fatal errors: one string that is too large for its heap
// would abort the whole program.

/** With only one, a runaway call would hold up all others. */
const MOST_WORKERS = Math.max(2, availableParallelism());
/** An idle worker ends after this many milliseconds, and gives its memory back. */
const IDLE_TIME = 10_000;

/** Oldest first, each with the timer that ends it. */
const idle = new Map<Child, NodeJS.Timeout>();
const waiting = new Set<() => void>();
let running = 0;

/** Gives a request to a worker, and returns its reply. */
export async function inWorker(request: Uint8Array, memory: Memory, signal: AbortSignal): Promise<Uint8Array> {
  await turn(signal);
  try {
    signal.throwIfAborted();
    const ready = [...idle.keys()].findLast((each) => each.memory.total === memory.total);
    // An idle worker may have been ended from outside just now. A call changes nothing, so it can be made again.
    const reply = ready && (await replyOf(wake(ready), request, signal).catch(unlessWorkerFailed));
    return reply ?? (await replyOf(started(memory), request, signal));
  } finally {
    const [next] = waiting;
    if (next) next();
    else running--;
  }
}

function unlessWorkerFailed(error: unknown): undefined {
  if (error instanceof XupdiffError && error.code === 'WORKER') return undefined;
  throw error;
}

async function replyOf(worker: Child, request: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
  let answer: WorkerAnswer | undefined;
  try {
    signal.throwIfAborted();
    answer = await worker.ask(request, signal);
    return answer.reply;
  } finally {
    if (answer && !answer.isSpent) rest(worker);
    else worker.end();
  }
}

/** Waits until fewer than `MOST_WORKERS` calls run. A call that ends hands its place to the next in line. */
function turn(signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const start = (): void => {
      waiting.delete(start);
      resolve();
    };
    if (running < MOST_WORKERS) {
      running++;
      start();
    } else waiting.add(start);
    signal.addEventListener('abort', () => waiting.delete(start) && reject(signal.reason));
  });
}

function started(memory: Memory): Child {
  const [oldest] = idle.keys();
  if (oldest && idle.size + running > MOST_WORKERS) wake(oldest).end();
  const worker: Child = new Child(memory, () => wake(worker));
  return worker;
}

function rest(worker: Child): void {
  idle.set(worker, setTimeout(() => wake(worker).end(), IDLE_TIME).unref());
  worker.setIdle(true);
}

function wake(worker: Child): Child {
  clearTimeout(idle.get(worker));
  if (idle.delete(worker)) worker.setIdle(false);
  return worker;
}
