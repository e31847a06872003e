import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { limitError, PATCH_OVERHEAD } from '../base/limits.js';
import { lazily } from '../platform/optional.js';
import { processes, zlib } from './builtins.js';
import { type Flags, Trouble } from './command.js';
import { timedOut, timeLeft } from './deadline.js';
import { sizeThatFits, tuneFor, usableMemory } from './memory.js';
import { displayName, naming, withFlags } from './messages.js';

const defaultSize = lazily(() => sizeThatFits(usableMemory()));

export function mostBytes(flags: Flags): number {
  return flags.count('max-size') ?? defaultSize();
}

/** Reads a document or a patch, which may be gzipped. */
export function readInput(path: string, flags: Flags, exactPath?: Buffer): Buffer {
  return gunzipped(readBytes(path, flags, exactPath), displayName(path), flags);
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Decompresses gzip data, and returns any other data unchanged. */
export function gunzipped(bytes: Buffer, name: string, flags: Flags): Buffer {
  if (!isGzip(bytes)) return bytes;
  const maxOutputLength = Math.min(2 ** 31, mostBytes(flags));
  const unpacked = unpacking(name, flags, () => zlib().gunzipSync(bytes, { maxOutputLength }));
  tuneFor(unpacked.length);
  return unpacked;
}

export function unpacking<Result>(name: string, flags: Flags, call: () => Result): Result {
  try {
    return naming({}, call, name);
  } catch (error) {
    if (error instanceof Trouble) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(name, flags);
    throw new Trouble(`${name}: it cannot be unpacked: ${message.replace(/^ADM-ZIP: | \{0\}/g, '')}`);
  }
}

export function tooLarge(name: string, flags: Flags): Trouble {
  return new Trouble(
    `${name}: unpacked, it exceeds its declared size or ${mostBytes(flags)} bytes; --max-size allows more [LIMIT]`,
    'LIMIT',
  );
}

/**
 * Reads a file, a pipe or `-`. A file's size is checked before it is read, and a pipe's while it is read. `exactPath`
 * is for a name that is not UTF-8.
 */
export function readBytes(path: string, flags: Flags, exactPath?: Buffer): Buffer {
  const limit = mostBytes(flags);
  const check = (size: number): void => {
    if (size <= limit + PATCH_OVERHEAD) return;
    throw new Trouble(
      `${displayName(path)}: ${withFlags(limitError('maxSize', `the input is larger than ${limit} bytes`).reason)}`,
      'LIMIT',
    );
  };
  let descriptor = 0;
  try {
    const source = path === '-' ? 0 : (exactPath ?? path);
    if (timeLeft() !== undefined && mayStall(source)) return readInTime(path, limit + PATCH_OVERHEAD, check);
    if (source !== 0) descriptor = openSync(source, 'r');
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

function mayStall(source: string | Buffer | 0): boolean {
  const stats = source === 0 ? fstatSync(source) : statSync(source);
  return !stats.isFile() && !stats.isDirectory();
}

/** Nothing can interrupt a read that blocks, so under a time limit a child process does the reading. */
function readInTime(path: string, most: number, check: (size: number) => void): Buffer {
  const named = path !== '-' && !/^\/(dev\/(fd|stdin)|proc\/self)\b/.test(path);
  const input = named ? 'ignore' : path === '-' ? 0 : openSync(path, 'r');
  const copy = `(${named} ? fs.createReadStream(process.argv[1]) : process.stdin).pipe(process.stdout)`;
  const { error, status, stdout } = processes().spawnSync(process.execPath, ['-e', copy, '--', path], {
    stdio: [input, 'pipe', 'ignore'],
    timeout: timeLeft(),
    killSignal: 'SIGKILL',
    maxBuffer: most + 1,
  });
  if (input !== 'ignore' && input !== 0) closeSync(input);
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT')
    throw new Trouble(`${displayName(path)}: ${withFlags(timedOut().reason)} [TIMEOUT]`);
  check(stdout?.length ?? 0);
  if (status !== 0) throw error ?? new Trouble(`${displayName(path)}: it cannot be read`);
  return stdout;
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

/** Runs a read or write, and retries on EAGAIN, which occurs if another process has made the pipe non-blocking. */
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

/** Turns a system error into a `Trouble` that names the file. Returns any other error unchanged. */
export function fileTrouble(name: string, error: unknown): unknown {
  const described = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return described ? new Trouble(`${name}: ${described[1]}`) : error;
}
