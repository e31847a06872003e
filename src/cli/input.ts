import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { DEFAULT_LIMITS, limitError, PATCH_OVERHEAD } from '../base/limits.js';
import { type Flags, Trouble } from './command.js';
import { displayName, withFlags } from './messages.js';
import { tuneFor } from './tuning.js';

/** Reads a file, a pipe or `-`. A file's size is checked before it is read, and a pipe's as it is. */
export function readInput(path: string, flags: Flags): Buffer {
  const limit = flags.count('max-size') ?? DEFAULT_LIMITS.maxSize;
  const check = (size: number): void => {
    if (size <= limit + PATCH_OVERHEAD) return;
    throw new Trouble(
      `${displayName(path)}: ${withFlags(limitError('maxSize', `the input is larger than ${limit} bytes`).reason)}`,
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

function readSome(descriptor: number, into: Buffer): number {
  try {
    return patiently(() => readSync(descriptor, into));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EOF') return 0;
    throw error;
  }
}

/** Reads or writes, and waits where another process has set the pipe not to block. */
export function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Words an error of the system for the user; leaves any other as it is. */
export function fileTrouble(name: string, error: unknown): unknown {
  const described = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return described ? new Trouble(`${name}: ${described[1]}`) : error;
}
