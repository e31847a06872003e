import { isUtf8 } from 'node:buffer';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { visible } from '../report/view.js';
import { type Flags, Trouble } from './command.js';
import { fileTrouble } from './input.js';
import { stopProgress } from './progress.js';

export type Data = string | Uint8Array;

/** Where a result goes, given the document that `--in-place` would replace; undefined for standard output. */
export function destination(flags: Flags, document?: string): string | undefined {
  const output = flags.text('output');
  if (!flags.has('in-place')) return output === '-' ? undefined : output;
  if (output !== undefined) throw new Trouble('--in-place and --output exclude each other');
  if (document === '-') throw new Trouble('standard input cannot be changed in place');
  return document;
}

/** Writes results. No file is replaced until all are safely on disk. */
export function deliver(...given: (readonly [path: string | undefined, data: Data])[]): void {
  const results = given.map(([path, data]) => [path === '-' ? undefined : path, data] as const);
  stopProgress();
  const staged: Staged[] = [];
  try {
    for (const [path, data] of results) if (path !== undefined) staged.push(stage(path, data));
    for (const each of staged) each.commit();
  } finally {
    for (const each of staged) each.discard();
  }
  for (const [path, data] of results)
    if (path === undefined) process.stdout.write(process.stdout.isTTY ? forTerminal(data) : data);
}

/** A message on standard error. */
export function say(message: string): void {
  stopProgress();
  process.stderr.write(`xupdiff: ${visible(message)}\n`);
}

/** XML allows the C1 controls, which some terminals obey. */
function forTerminal(data: Data): string {
  const text = typeof data === 'string' ? data : Buffer.from(data).toString(isUtf8(data) ? 'utf8' : 'latin1');
  return text.replace(/[\x7f-\x9f]/g, (control) => `&#${control.charCodeAt(0)};`);
}

interface Staged {
  commit(): void;
  discard(): void;
}

/** Writes and flushes a temporary file beside the target, so that a failure or a kill leaves the old file whole. */
function stage(path: string, data: Data): Staged {
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw fileTrouble(`cannot write ${path}`, error);
    }
  };
  const old = attempt(() => fs.statSync(path, { throwIfNoEntry: false }));
  if (old?.isDirectory()) throw new Trouble(`cannot write ${path}: this is a directory`);
  // A device or a pipe is not to be replaced.
  if (old && !old.isFile()) return { commit: () => attempt(() => fs.writeFileSync(path, data)), discard() {} };
  const target = attempt(() => followLinks(path));
  const temporary = join(dirname(target), `.${basename(target).slice(0, 40)}.${process.pid}.${Date.now()}.tmp`);
  const discard = (): void => fs.rmSync(temporary, { force: true });
  const descriptor = attempt(() => {
    if (old) fs.accessSync(target, fs.constants.W_OK);
    return fs.openSync(temporary, 'wx', old ? 0o600 : 0o666);
  });
  try {
    attempt(() => {
      fs.writeFileSync(descriptor, data);
      if (old) keepOwnerAndMode(descriptor, old);
      fs.fsyncSync(descriptor);
    });
  } catch (error) {
    discard();
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
  return { commit: () => attempt(() => fs.renameSync(temporary, target)), discard };
}

/** Also a link to a file that is not there yet. */
function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

function keepOwnerAndMode(descriptor: number, old: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, old.uid, old.gid);
  } catch {
    // Only root may give a file away.
  }
  fs.fchmodSync(descriptor, old.mode & 0o7777);
}
