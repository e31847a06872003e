import { deserialize, serialize } from 'node:v8';
import { XupdiffError } from '../base/error.js';
import type { AbortSignalLike, AllOptions } from '../types/options.js';
import type { Memory } from './child.js';
import { inWorker } from './pool.js';
import { pack, type Reply, type Request, unpack } from './wire.js';

const DEFAULT_TIMEOUT = 30_000;
/** `total` is larger than `heap` because trees are typed arrays, which live outside the heap. */
const DEFAULT_MEMORY: Memory = { heap: 1e9, total: 4e9 };
/** More than any machine has, and still a size that Node takes. */
const MOST_MEMORY = 2 ** 40;
/** A timer set for longer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs one of the library's functions in a worker. The options have been checked. */
export async function call<Result>(name: string, args: readonly unknown[], given: AllOptions): Promise<Result> {
  const { timeout = DEFAULT_TIMEOUT, maxMemory, signal, onWarning, ...options } = given;
  refuseFunctions(options);
  // The call may have to wait, and must not see what its caller changes meanwhile.
  const request = serialized({ name, args: pack(args), options: { ...options, base: pack(options.base) } } as Request);
  const most = maxMemory && Math.min(maxMemory, MOST_MEMORY);
  const memory = most ? { heap: most, total: most } : DEFAULT_MEMORY;
  const ending = new AbortController();
  const abort = (): void =>
    ending.abort(new XupdiffError('ABORTED', 'the call was aborted', {}, { cause: signal?.reason }));
  const expire = (): void =>
    ending.abort(new XupdiffError('TIMEOUT', `the call took more than ${timeout} ms; \`timeout\` allows more`));
  const timer = timeout <= LONGEST_TIMER ? setTimeout(expire, timeout) : undefined;
  if (signal?.aborted) abort();
  const forget = signal && onAbort(signal, abort);
  let answer: Uint8Array;
  try {
    ending.signal.throwIfAborted();
    answer = await inWorker(request, memory, ending.signal);
  } finally {
    clearTimeout(timer);
    forget?.();
  }
  const reply: Reply = deserialize(answer);
  if ('failure' in reply) throw reply.failure;
  for (const warning of reply.warnings) onWarning?.(warning);
  if ('result' in reply) return reply.result as Result;
  throw new XupdiffError(reply.error.code, reply.error.reason, reply.error, reply.error);
}

/** Like `call`, for a function that returns a document. */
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

function serialized(request: Request): Uint8Array {
  try {
    return serialize(request);
  } catch (error) {
    throw new XupdiffError('BAD_OPTION', `an argument cannot go to a worker: ${(error as Error).message}`);
  }
}

const listeners = new WeakMap<AbortSignalLike, Set<() => void>>();

/**
 * All calls on one signal share one listener, since Node warns of more than ten. Returns a function that unsubscribes.
 */
function onAbort(signal: AbortSignalLike, listener: () => void): () => void {
  const all = listeners.get(signal) ?? new Set();
  if (!listeners.has(signal)) {
    listeners.set(signal, all);
    signal.addEventListener('abort', () => {
      for (const each of all) each();
    });
  }
  all.add(listener);
  return () => void all.delete(listener);
}
