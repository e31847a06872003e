import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { XupdiffError } from '../base/error.js';
import type { AllOptions } from '../types/options.js';
import { pack, type Reply, type Request, unpack } from './wire.js';

const DEFAULT_TIMEOUT = 30_000;
const DEFAULT_MEMORY = 1_000_000_000;
/** A timer set for longer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** An idle worker ends after this many milliseconds, and gives its memory back. */
const IDLE_TIME = 10_000;

/** By megabytes of heap, since that is fixed when a worker starts. */
const pools = new Map<number, Piscina<Request, Reply>>();

function poolFor(maxMemory: number): Piscina<Request, Reply> {
  const megabytes = Math.min(2 ** 20, Math.ceil(maxMemory / 2 ** 20));
  const pool =
    pools.get(megabytes) ??
    new Piscina<Request, Reply>({
      filename: new URL('./worker.js', import.meta.url).href,
      minThreads: 0,
      // With only one, a runaway call would hold up all others.
      maxThreads: Math.max(2, availableParallelism()),
      idleTimeout: IDLE_TIME,
      // The program's own flags, such as --input-type, may not suit a worker.
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: megabytes },
      // A worker's failure also rejects its call, which is where it is reported.
    }).on('error', () => {});
  pools.set(megabytes, pool);
  return pool;
}

/** Runs one of the library's functions in a worker. The options have been checked. */
export async function call<Result>(name: string, args: readonly unknown[], given: AllOptions): Promise<Result> {
  const { timeout = DEFAULT_TIMEOUT, maxMemory = DEFAULT_MEMORY, signal, onWarning, ...options } = given;
  refuseFunctions(options);
  const request = { name, args: pack(args), options: { ...options, base: pack(options.base) } } as Request;
  const ending = new AbortController();
  const abort = (): void =>
    ending.abort(new XupdiffError('ABORTED', 'the call was aborted', {}, { cause: signal?.reason }));
  const expire = (): void =>
    ending.abort(new XupdiffError('TIMEOUT', `the call took more than ${timeout} ms; \`timeout\` allows more`));
  const timer = timeout <= LONGEST_TIMER ? setTimeout(expire, timeout) : undefined;
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  let reply: Reply;
  try {
    ending.signal.throwIfAborted();
    reply = await poolFor(maxMemory).run(request, { signal: ending.signal });
  } catch (error) {
    throw ending.signal.aborted ? ending.signal.reason : explained(error, maxMemory);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
  for (const warning of reply.warnings) onWarning?.(warning);
  if ('result' in reply) return reply.result as Result;
  throw new XupdiffError(reply.error.code, reply.error.reason, reply.error, reply.error);
}

/** The same, for a function that gives a document. */
export async function callForDocument<Result>(
  name: string,
  args: readonly unknown[],
  options: AllOptions,
): Promise<Result> {
  return unpack(await call(name, args, options), options) as Result;
}

function refuseFunctions(options: AllOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (typeof value === 'function' || (name === 'functions' && Object.keys(value).length > 0))
      throw new XupdiffError(
        'BAD_OPTION',
        `\`${name}\` holds a function, which cannot go to a worker; import from 'xupdiff' to use it`,
      );
  }
}

function explained(error: unknown, maxMemory: number): unknown {
  const { code, name, message } = error as NodeJS.ErrnoException;
  if (name === 'DataCloneError') return new XupdiffError('BAD_OPTION', `an argument cannot go to a worker: ${message}`);
  if (code !== 'ERR_WORKER_OUT_OF_MEMORY') return error;
  return new XupdiffError('LIMIT', `the call needs more than ${maxMemory} bytes of memory; \`maxMemory\` allows more`);
}
