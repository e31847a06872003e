import { DEFAULT_LIMITS } from '../base/limits.js';
import { processes, v8 } from './builtins.js';

/** Files of these sizes keep the optimizing compiler busy for most of a run. */
const MIDDLING = { from: 200_000, to: 6_000_000 };
/** Up to this size few objects live long, so the heap's young generation can stay small. */
const FEW_SURVIVORS = 4_000_000;

let tuned = false;

/**
 * Tunes V8 for a medium-sized file, where the optimizing compiler costs more than it saves. Turning inlining off saves
 * a sixth of the run, and compiling functions three times later saves another twelfth; on a larger file both would cost
 * time. Fresh memory is slow too, so a small young generation saves another twelfth when much has changed. Only the
 * command does this: the library leaves its host's settings alone.
 */
export function tuneFor(size: number): void {
  if (!tuned && size >= MIDDLING.from && size <= MIDDLING.to) {
    v8().setFlagsFromString('--no-turbo-inlining');
    // Other versions of V8 may lack these flags, or crash if they change while it runs.
    const isNode20 = process.versions.v8.startsWith('11.3.');
    if (isNode20) v8().setFlagsFromString('--interrupt-budget=400000');
    if (isNode20 && size <= FEW_SURVIVORS) v8().setFlagsFromString('--semi-space-growth-factor=1');
  }
  tuned = true;
}

/** In KB: most of the 8 MB that Linux and macOS give a main thread. Node takes an eighth of that by itself. */
const DEEP_STACK = '--stack-size=7000';

/**
 * Node's stack allows little more than the default `maxDepth`. For more, reruns the command with a larger stack and
 * returns its status.
 */
export function rerunIfDeep(maxDepth = 0): number | undefined {
  const hasRoom = maxDepth <= DEFAULT_LIMITS.maxDepth || process.execArgv.some((arg) => arg.startsWith('--stack-size'));
  if (hasRoom || process.platform === 'win32') return undefined;
  const args = process.argv.slice(1);
  // The shell's <(…) gives descriptors, which have to be passed on.
  const passed = [
    0,
    1,
    2,
    ...args.flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(arg)?.[1] ?? []).map(Number),
  ];
  const stdio = Array.from({ length: Math.max(...passed) + 1 }, (_, at) => (passed.includes(at) ? at : 'ignore'));
  return processes().spawnSync(process.execPath, [...process.execArgv, DEEP_STACK, ...args], { stdio }).status ?? 2;
}
