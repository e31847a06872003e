import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import { archives, zlib } from '../builtins.js';
import { type Flags, Trouble } from '../command.js';
import { fileTrouble, readInput } from '../input.js';

/** Files by their path within a folder or an archive. Each is read when it is called. */
export type Files = ReadonlyMap<string, () => Buffer>;

export function isFolder(path: string): boolean {
  return path !== '-' && statOf(path)?.isDirectory() === true;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    // Reading it tells what is wrong.
    return undefined;
  }
}

/** Follows symbolic links, as diff does. What cannot be listed or read stands as a file that fails. */
export function filesIn(folder: string, flags: Flags): Files {
  const files = new Map<string, () => Buffer>();
  const failing = (error: unknown) => (): never => {
    throw error;
  };
  const visit = (name: string, above: readonly string[]): void => {
    const path = join(folder, name);
    const stats = statOf(path);
    try {
      if (!stats || stats.isFile()) files.set(name, () => readInput(path, flags));
      else if (!stats.isDirectory()) throw new Trouble(`${path}: this is not a regular file`);
      else if (above.includes(realpathSync(path))) throw new Trouble(`${path}: this link leads to a folder above it`);
      else
        for (const entry of readdirSync(path)) visit(name ? `${name}/${entry}` : entry, [...above, realpathSync(path)]);
    } catch (error) {
      if (name === '') throw fileTrouble(path, error);
      files.set(name, failing(fileTrouble(path, error)));
    }
  };
  visit('', []);
  return files;
}

export function isZip(bytes: Buffer): boolean {
  return /^504b(0304|0506)$/.test(bytes.toString('hex', 0, 4));
}

export function filesInZip(bytes: Buffer, name: string, flags: Flags): Files {
  const entries = unpacking(name, flags, () => new (archives())(bytes).getEntries()).filter(
    (entry) => !entry.isDirectory,
  );
  // The library holds each part to the size that it declares.
  if (entries.reduce((sum, { header }) => sum + header.size, 0) > mostBytes(flags)) throw tooLarge(name, flags);
  const files = new Map(
    entries.map((entry) => [
      entry.entryName,
      () => unpacking(`${name}/${entry.entryName}`, flags, () => entry.getData()),
    ]),
  );
  if (files.size < entries.length) throw new Trouble(`${name}: the archive has two parts of one name`);
  return files;
}

/** The content of gzip data, and any other as it is. */
export function gunzipped(bytes: Buffer, name: string, flags: Flags): Buffer {
  if (bytes.toString('hex', 0, 2) !== '1f8b') return bytes;
  return unpacking(name, flags, () =>
    zlib().gunzipSync(bytes, { maxOutputLength: Math.min(2 ** 31, mostBytes(flags)) }),
  );
}

function unpacking<Result>(name: string, flags: Flags, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge(name, flags)
      : new Trouble(`${name}: it cannot be unpacked: ${message.replace('ADM-ZIP: ', '')}`);
  }
}

function mostBytes(flags: Flags): number {
  return flags.count('max-size') ?? DEFAULT_LIMITS.maxSize;
}

function tooLarge(name: string, flags: Flags): Trouble {
  return new Trouble(
    `${name}: unpacked, it is larger than it says or than ${mostBytes(flags)} bytes; --max-size allows more [LIMIT]`,
  );
}
