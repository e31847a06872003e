import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { XupdiffError } from '../index.js';
import { DEFAULT_LIMITS, limitError, PATCH_OVERHEAD } from '../xml/limits.js';
import { type Flags, Trouble } from './command.js';
import { tuneFor } from './tuning.js';

export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** Reads a file, a pipe or `-`. A file's size is checked before it is read, and a pipe's as it is. */
export function readInput(path: string, flags: Flags): Buffer {
  const limit = flags.count('max-size') ?? DEFAULT_LIMITS.maxSize;
  const check = (size: number): void => {
    if (size <= limit + PATCH_OVERHEAD) return;
    throw new Trouble(
      `${displayName(path)}: ${limitError('maxSize', `the input is larger than ${limit} bytes`).reason}`,
    );
  };
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.isDirectory()) throw new Trouble(`${displayName(path)}: this is a directory, not a file`);
    check(stats.size);
    tuneFor(stats.size);
    return stats.isFile() && stats.size > 0 ? readFileSync(descriptor) : readStream(descriptor, check);
  } catch (error) {
    throw fileTrouble(displayName(path), error);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

function readStream(descriptor: number, check: (size: number) => void): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(1 << 20);
  for (let size = 0; ; ) {
    const length = readSome(descriptor, chunk);
    if (length === 0) return Buffer.concat(chunks);
    size += length;
    check(size);
    chunks.push(Buffer.from(chunk.subarray(0, length)));
  }
}

/** Waits for data, also on a pipe that another process has set not to block. */
function readSome(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Words an error of the system for the user; leaves any other as it is. */
export function fileTrouble(name: string, error: unknown): unknown {
  const described = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return described ? new Trouble(`${name}: ${described[1]}`) : error;
}

/** Calls the library, and puts the names of files in place of those of its arguments in an error. */
export function naming<Result>(paths: Readonly<Record<string, string>>, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    const path = paths[error.input ?? ''];
    const place =
      path === undefined ? [] : [displayName(path), error.line, error.column].filter((part) => part !== undefined);
    throw new Trouble(`${place.join(':')}${place.length > 0 ? ': ' : ''}${error.reason} [${error.code}]`);
  }
}
