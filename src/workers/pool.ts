import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';

// The workers are child processes. A thread cannot contain V8's fatal errors: one string that is too large for its heap
// would abort the whole program.

/** With only one, a runaway call would hold up all others. */
const MOST_WORKERS = Math.max(2, availableParallelism());
/** An idle worker ends after this many milliseconds, and gives its memory back. */
const IDLE_TIME = 10_000;

/** In bytes: of JavaScript heap, and in all. Both are fixed when a worker starts. */
export interface Memory {
  readonly heap: number;
  readonly total: number;
}

/** What a worker sends back. `isSpent` means that it holds too much memory to be given another call. */
export interface Answer {
  readonly reply: Uint8Array;
  readonly isSpent: boolean;
}

/** Oldest first. */
const idle = new Map<ChildProcess, { readonly total: number; readonly timer: NodeJS.Timeout }>();
const waiting = new Set<() => void>();
let running = 0;

/** Gives a request to a worker. The reply is undefined if the worker ran out of memory. */
export async function inWorker(
  request: Uint8Array,
  memory: Memory,
  signal: AbortSignal,
): Promise<Uint8Array | undefined> {
  await turn(signal);
  let worker: ChildProcess | undefined;
  let answer: Answer | undefined;
  try {
    signal.throwIfAborted();
    worker = workerFor(memory);
    answer = await answerOf(worker, request, signal);
    return answer?.reply;
  } finally {
    if (worker && answer && !answer.isSpent) rest(worker, memory);
    else worker?.kill('SIGKILL');
    const [next] = waiting;
    if (next) next();
    else running--;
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

function workerFor({ heap, total }: Memory): ChildProcess {
  const [ready] = [...idle].findLast(([, each]) => each.total === total) ?? [];
  if (ready) return wake(ready);
  const [oldest] = idle.keys();
  if (oldest && idle.size + running > MOST_WORKERS) wake(oldest).kill('SIGKILL');
  const worker = fork(fileURLToPath(new URL('./worker.js', import.meta.url)), [String(total)], {
    // The program's own flags, such as --input-type or --inspect, do not suit a worker.
    execArgv: [`--max-old-space-size=${Math.ceil(heap / 2 ** 20)}`],
    env: { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  // A failure during a call is reported by that call.
  return worker.on('error', () => {}).on('exit', () => wake(worker));
}

function answerOf(worker: ChildProcess, request: Uint8Array, signal: AbortSignal): Promise<Answer | undefined> {
  let forget: () => void;
  return new Promise<Answer | undefined>((resolve, reject) => {
    // Status 1 means that the worker could not start. Any other exit means that V8, the system or its guard killed it.
    const onExit = (status: number | null): void =>
      status === 1 ? reject(new Error('a worker of xupdiff/async cannot start')) : resolve(undefined);
    worker.on('message', resolve).on('exit', onExit).on('error', reject);
    forget = () => void worker.off('message', resolve).off('exit', onExit).off('error', reject);
    signal.addEventListener('abort', () => reject(signal.reason));
    // If the worker ends while it is still reading, its exit says why.
    worker.send(request, () => {});
  }).finally(() => forget());
}

/** An idle worker does not keep the program running. */
function rest(worker: ChildProcess, { total }: Memory): void {
  idle.set(worker, { total, timer: setTimeout(() => wake(worker).kill('SIGKILL'), IDLE_TIME).unref() });
  worker.unref();
  worker.channel?.unref();
}

function wake(worker: ChildProcess): ChildProcess {
  clearTimeout(idle.get(worker)?.timer);
  idle.delete(worker);
  worker.ref();
  worker.channel?.ref();
  return worker;
}
