import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readdirSync, readSync, realpathSync, type Stats, statSync } from 'node:fs';
import { sep } from 'node:path';
import { type Flags, Trouble } from '../command.js';
import { fileTrouble, mostBytes, readBytes } from '../input.js';

/** A file in a folder, or a part of an archive. */
export interface FileEntry {
  read(): Buffer;
  /** Why the entry cannot be compared, as for a folder that cannot be listed. */
  readonly failure?: unknown;
  /** Its path, if it is a file that is too large to read whole. */
  readonly large?: Buffer;
}

/** By their path within the folder or archive. */
export type Files = ReadonlyMap<string, FileEntry>;

const CHUNK = 1 << 20;

export function isFolder(path: string): boolean {
  return path !== '-' && statOf(path)?.isDirectory() === true;
}

function statOf(path: string | Buffer): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    // The later attempt to read the path reports the error.
    return undefined;
  }
}

/** Follows symbolic links, as diff does. Paths are bytes, since a name need not be UTF-8. */
export function filesIn(folder: string, flags: Flags): Files {
  const files = new Map<string, FileEntry>();
  const visit = (path: Buffer, name: string, above: readonly string[]): void => {
    const stats = statOf(path);
    const shown = name ? `${folder.replace(/\/+$/, '')}/${name}` : folder;
    const read = (): Buffer => readBytes(shown, flags, path);
    try {
      if (!stats || stats.isFile()) {
        files.set(name, { read, large: stats && stats.size > mostBytes(flags) ? path : undefined });
        return;
      }
      if (!stats.isDirectory()) throw new Trouble(`${shown}: this is not a regular file`);
      const real = realpathSync.native(path, 'latin1');
      if (above.includes(real)) throw new Trouble(`${shown}: this link leads to a folder above it`);
      for (const entry of readdirSync(path, 'buffer'))
        visit(Buffer.concat([path, Buffer.from(sep), entry]), (name && `${name}/`) + nameOf(entry), [...above, real]);
    } catch (error) {
      if (name === '') throw fileTrouble(shown, error);
      files.set(name, { read, failure: fileTrouble(shown, error) });
    }
  };
  visit(Buffer.from(folder), '', []);
  return files;
}

/** A name that is not UTF-8 is shown as `caf\xe9.xml`. */
export function nameOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
}

/** The bytes of a large file, a piece at a time. */
export function* chunksOf(path: Buffer): Generator<Buffer, undefined> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const chunk = Buffer.allocUnsafe(CHUNK);
    for (let length = readSync(descriptor, chunk); length > 0; length = readSync(descriptor, chunk))
      yield chunk.subarray(0, length);
  } catch (error) {
    throw fileTrouble(nameOf(path), error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function haveSameBytes(one: Buffer, other: Buffer): boolean {
  if (statOf(one)?.size !== statOf(other)?.size) return false;
  const others = chunksOf(other);
  try {
    for (const chunk of chunksOf(one)) if (!others.next().value?.equals(chunk)) return false;
    return true;
  } finally {
    others.return(undefined);
  }
}
