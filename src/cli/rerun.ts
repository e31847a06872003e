import { statSync } from 'node:fs';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { guard } from '../platform/guard.js';
import { processes, threads } from './builtins.js';
import { Trouble } from './command.js';
import { usableMemory } from './memory.js';

// Node's stack and heap suit the library's default limits, and only flags at its start can enlarge them.

/** In KB: most of the 8 MB that Linux and macOS give a main thread. Node's default is an eighth of that. */
const DEEP_STACK = 7000;

/** In a rerun, the id of the process that waits for it. */
const parent = Number(process.env.XUPDIFF_PARENT);
delete process.env.XUPDIFF_PARENT;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** While its one item is 1, the guard of a rerun waits. */
let pause: Int32Array | undefined;

/** Makes a rerun end with the command that started it. */
export function followParent(): void {
  if (parent) pause = guard(threads(), parent);
}

function ignore(): void {}

/** Lets a write finish rather than leave its temporary file behind. A signal that comes meanwhile is ignored. */
export function holdSignals(): void {
  pause?.fill(1);
  if (!process.listeners(SIGNALS[0]).includes(ignore)) for (const signal of SIGNALS) process.on(signal, ignore);
}

export function releaseSignals(): void {
  pause?.fill(0);
  for (const signal of SIGNALS) process.off(signal, ignore);
}

/** For the moment before a file is replaced, since `followParent` looks only now and then. */
export function endIfOrphaned(): void {
  if (parent && process.ppid !== parent) throw new Trouble('the command was ended');
}

/**
 * If `maxDepth` needs a larger stack or a file a larger heap, runs the command again with one, and returns its status.
 * A file is large above `mostBytes`.
 */
export function rerunWithRoom(
  maxDepth = 0,
  files: readonly string[] = [],
  mostBytes = DEFAULT_LIMITS.maxSize,
): number | undefined {
  const isDeep = maxDepth > DEFAULT_LIMITS.maxDepth && process.platform !== 'win32';
  const isLarge = files.some((file) => sizeOf(file) > mostBytes);
  if (parent || !(isDeep || isLarge)) return undefined;
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  const flags = [
    ...(isDeep ? [`--stack-size=${DEEP_STACK}`] : []),
    ...(isLarge ? [`--max-old-space-size=${Math.floor(usableMemory() / 2 ** 20)}`] : []),
  ].filter((flag) => !given.includes(flag.replace(/=.*/, '')));
  const args = process.argv.slice(1);
  const { status, signal } = processes().spawnSync(process.execPath, [...process.execArgv, ...flags, ...args], {
    stdio: descriptorsFor(args),
    env: { ...process.env, XUPDIFF_PARENT: String(process.pid) },
  });
  if (status === null) throw new Trouble(`the run was ended by ${signal}, probably for lack of memory [LIMIT]`);
  return status;
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // It may be an XPath and no file. If it is a file, reading it will report the error.
    return 0;
  }
}

/** The standard three, and those that the shell's `<(…)` gives as `/dev/fd/63`. */
function descriptorsFor(args: readonly string[]): (number | 'ignore')[] {
  const named = args.flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(arg)?.[1] ?? []).map(Number);
  const passed = [0, 1, 2, ...named];
  return Array.from({ length: Math.max(...passed) + 1 }, (_, at) => (passed.includes(at) ? at : 'ignore'));
}
