import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { excerpt, XupdiffError } from '../base/error.js';
import { OUT_OF_MEMORY } from '../platform/guard.js';

/** In bytes: of JavaScript heap, and in all. Both are fixed when a worker starts. */
export interface Memory {
  readonly heap: number;
  readonly total: number;
}

/** What a worker sends back. `isSpent` means that it holds too much memory to be given another call. */
export interface WorkerAnswer {
  readonly reply: Uint8Array;
  readonly isSpent: boolean;
}

/** The flags with which a program finds its modules, as under Yarn's PnP. Others, such as `--inspect`, do not suit. */
const LOADERS =
  /(?<!\S)(?:(?:-r|--require|--import|--(?:experimental-)?loader)[= ]+(?:"(?:\\.|[^"\\])*"|\S+)|--preserve-symlinks\S*)/g;
/** How V8 and the guard say that memory has run out. */
const EXHAUSTED = new RegExp(`${OUT_OF_MEMORY}|Allocation failed|invalid (size|array length|table size)`, 'i');
/** How many characters of a worker's standard error are kept. */
const MOST_HEARD = 10_000;

/** One worker process. */
export class Child {
  private readonly process: ChildProcess;
  private heard = '';

  constructor(
    readonly memory: Memory,
    onEnd: () => void,
  ) {
    const { NODE_OPTIONS = '' } = process.env;
    const env = {
      ...process.env,
      NODE_OPTIONS: NODE_OPTIONS.match(LOADERS)?.join(' '),
      NODE_EXTRA_CA_CERTS: undefined,
      // Under `node --watch`, this would make the worker report its modules on our channel.
      WATCH_REPORT_DEPENDENCIES: undefined,
    };
    try {
      this.process = fork(fileURLToPath(new URL('./worker.js', import.meta.url)), [String(memory.total)], {
        execArgv: [`--max-old-space-size=${Math.ceil(memory.heap / 2 ** 20)}`],
        env,
        serialization: 'advanced',
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      });
    } catch (error) {
      throw startError(error);
    }
    // A failure during a call is reported by that call.
    this.process.on('error', onEnd).on('exit', onEnd);
    this.process.stderr?.on('data', (chunk) => {
      this.heard = (this.heard + chunk).slice(0, MOST_HEARD);
    });
  }

  ask(request: Uint8Array, signal: AbortSignal): Promise<WorkerAnswer> {
    const worker = this.process;
    let forget: () => void;
    this.heard = '';
    return new Promise<WorkerAnswer>((resolve, reject) => {
      // A preloaded module may send messages of its own.
      const onMessage = (message: Partial<WorkerAnswer> | null): unknown =>
        message?.reply && resolve(message as WorkerAnswer);
      const onClose = (status: number | null, cause: string | null): void => reject(this.endError(status, cause));
      const onError = (error: Error): void => reject(startError(error));
      worker.on('message', onMessage).on('close', onClose).on('error', onError);
      forget = () => void worker.off('message', onMessage).off('close', onClose).off('error', onError);
      signal.addEventListener('abort', () => reject(signal.reason));
      // If the worker ends while it is still reading, its end says why.
      if (worker.pid !== undefined) worker.send(request, () => {});
    }).finally(() => forget());
  }

  /** An idle worker must not keep the program running. */
  setIdle(isIdle: boolean): void {
    const { process: worker } = this;
    for (const handle of [worker, worker.channel, worker.stderr as Socket | null]) handle?.[isIdle ? 'unref' : 'ref']();
  }

  end(): void {
    // A process that could not start has no pid, and killing it would signal our own process group.
    if (this.process.pid !== undefined) this.process.kill('SIGKILL');
  }

  private endError(status: number | null, signal: string | null): XupdiffError {
    const { heap, total } = this.memory;
    if (EXHAUSTED.test(this.heard)) {
      const reason = `the call needs more than ${heap} bytes of heap, or ${total} bytes in all; \`maxMemory\` allows more`;
      return new XupdiffError('LIMIT', reason);
    }
    const complaint = /^\w*Error\b.*/m.exec(this.heard)?.[0] ?? this.heard.trim();
    const how = signal ? `was ended from outside, by ${signal}` : `ended with status ${status}`;
    return new XupdiffError('WORKER', `a worker ${how}${complaint && `: ${excerpt(complaint, 300)}`}`);
  }
}

function startError(cause: unknown): XupdiffError {
  const { code, message } = cause as NodeJS.ErrnoException;
  const why =
    code === 'ERR_ACCESS_DENIED'
      ? "Node's permission model forbids child processes; run with --allow-child-process, or import from 'xupdiff'"
      : message;
  return new XupdiffError('WORKER', `a worker cannot start: ${why}`, {}, { cause });
}
