import { statSync } from 'node:fs';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { processes } from './builtins.js';
import { Trouble } from './command.js';
import { usableMemory } from './memory.js';

// Node's stack and heap suit the library's default limits, and only flags at its start can enlarge them.

/** In KB: most of the 8 MB that Linux and macOS give a main thread. Node's default is an eighth of that. */
const DEEP_STACK = 7000;

/**
 * If `maxDepth` needs a larger stack or a file a larger heap, runs the command again with one, and returns its status.
 */
export function rerunWithRoom(maxDepth = 0, files: readonly string[] = []): number | undefined {
  const isDeep = maxDepth > DEFAULT_LIMITS.maxDepth && process.platform !== 'win32';
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  const flags = [
    ...(isDeep ? [`--stack-size=${DEEP_STACK}`] : []),
    ...(files.some(isLarge) ? [`--max-old-space-size=${Math.floor(usableMemory() / 2 ** 20)}`] : []),
  ].filter((flag) => !given.includes(flag.replace(/=.*/, '')));
  if (flags.length === 0) return undefined;
  const args = process.argv.slice(1);
  const { status, signal } = processes().spawnSync(process.execPath, [...process.execArgv, ...flags, ...args], {
    stdio: descriptorsFor(args),
  });
  if (status === null) throw new Trouble(`the run was ended by ${signal}, probably for lack of memory [LIMIT]`);
  return status;
}

function isLarge(path: string): boolean {
  try {
    return statSync(path).size > DEFAULT_LIMITS.maxSize;
  } catch {
    // It may be an XPath and no file. If it is a file, reading it will report the error.
    return false;
  }
}

/** The standard three, and those that the shell's `<(…)` gives as `/dev/fd/63`. */
function descriptorsFor(args: readonly string[]): (number | 'ignore')[] {
  const named = args.flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(arg)?.[1] ?? []).map(Number);
  const passed = [0, 1, 2, ...named];
  return Array.from({ length: Math.max(...passed) + 1 }, (_, at) => (passed.includes(at) ? at : 'ignore'));
}
