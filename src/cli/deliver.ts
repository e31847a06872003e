import { isUtf8 } from 'node:buffer';
import type { Warning } from '../index.js';
import { visible } from '../report/view.js';
import { type Flags, Trouble } from './command.js';
import { fileTrouble } from './input.js';
import { displayName, type Paths, worded } from './messages.js';
import { stopProgress } from './progress.js';
import { endIfOrphaned, releaseSignals } from './rerun.js';
import { type Data, isDescriptor, type Staged, stage } from './stage.js';
import { isTerminal, STDERR, STDOUT, writeTo } from './streams.js';

/** Where a result goes, given the document that `--in-place` would replace; undefined for standard output. */
export function destination(flags: Flags, document?: string): string | undefined {
  const output = flags.text('output');
  if (!flags.has('in-place')) return output === '-' ? undefined : output;
  if (output !== undefined) throw new Trouble('--in-place and --output exclude each other');
  if (document === '-') throw new Trouble('standard input cannot be changed in place');
  if (document && isDescriptor(document))
    throw new Trouble(`${document} is a descriptor, and cannot be changed in place`);
  return document;
}

/** Writes results. No file is replaced until all are safely on disk. */
export function deliver(...given: (readonly [path: string | undefined, data: Data, exactPath?: Buffer])[]): void {
  const results = given.map(([path, ...rest]) => [path === '-' ? undefined : path, ...rest] as const);
  stopProgress();
  const staged: Staged[] = [];
  try {
    for (const [path, ...rest] of results) if (path !== undefined) staged.push(stage(path, ...rest));
    endIfOrphaned();
    for (const each of staged) each.commit();
  } finally {
    for (const each of staged) each.discard();
    releaseSignals();
  }
  for (const { remark } of staged) if (remark) say(`warning: ${remark}`);
  try {
    for (const [path, data] of results)
      if (path === undefined) writeTo(STDOUT, isTerminal(STDOUT) ? forTerminal(data) : data);
  } catch (error) {
    // EPIPE only means that the reader has stopped reading, as with `| head`.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileTrouble('cannot write to standard output', error);
  }
}

/** A document before and after a command, and where the result is to go. */
interface Edited {
  readonly path: string;
  readonly output: string | undefined;
  readonly original: Buffer;
  readonly result: Data;
}

/**
 * Writes results and returns the exit status. `--in-place` skips unchanged files, and `--check` only lists the changed
 * ones.
 */
export function deliverChanged(all: readonly Edited[], flags: Flags, ...more: (readonly [string, Data])[]): number {
  const changed = all.filter(({ original, result }) => typeof result === 'string' || !original.equals(result));
  if (flags.has('check')) {
    for (const { path } of changed) say(`${displayName(path)} would change`);
    return changed.length > 0 ? 1 : 0;
  }
  deliver(...more, ...(flags.has('in-place') ? changed : all).map(({ output, result }) => [output, result] as const));
  return 0;
}

/** A message on standard error. */
export function say(message: string): void {
  stopProgress();
  try {
    writeTo(STDERR, `xupdiff: ${visible(message)}\n`);
  } catch {
    // Standard error is not writable, so this failure cannot be reported.
  }
}

/** The library's `onWarning`, for a call on these files. */
export function warnerFor(paths: Paths): (warning: Warning) => void {
  return (warning) => say(`warning: ${worded(warning, paths)}`);
}

/** XML allows the C1 controls, which some terminals obey. */
function forTerminal(data: Data): string {
  const text = typeof data === 'string' ? data : Buffer.from(data).toString(isUtf8(data) ? 'utf8' : 'latin1');
  return text.replace(/[\x7f-\x9f]/g, (control) => `&#${control.charCodeAt(0)};`);
}
