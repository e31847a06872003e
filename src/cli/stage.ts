import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { zlib } from './builtins.js';
import { Trouble } from './command.js';
import { fileTrouble, isGzip } from './input.js';
import { holdSignals, releaseSignals } from './rerun.js';
import { writeAll } from './streams.js';

export type Data = string | Uint8Array;

/** A write that is prepared, so that several can be made together or not at all. */
export interface Staged {
  commit(): void;
  discard(): void;
  /** What the user should know about the file once it is written. */
  readonly remark?: string;
}

/**
 * Prepares a write. For a regular file, the data is flushed to a temporary file beside it, so a failure or kill leaves
 * the old file whole. `exactPath` is for a regular file whose name is not UTF-8.
 */
export function stage(path: string, data: Data, exactPath?: Buffer): Staged {
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw fileTrouble(`cannot write ${path}`, error);
    }
  };
  const direct = (write: () => void): Staged => ({
    commit() {
      // A write to a pipe may block, and must then be open to Ctrl-C.
      releaseSignals();
      attempt(write);
    },
    discard() {},
  });
  const old = attempt(() => fs.statSync(exactPath ?? path, { throwIfNoEntry: false }));
  if (old?.isDirectory()) throw new Trouble(`cannot write ${path}: this is a directory`);
  const target = exactPath ?? Buffer.from(attempt(() => followLinks(path)));
  const descriptor = descriptorAt(target.toString());
  if (descriptor?.isOurs) {
    if (!old || isNodesOwn(old)) throw new Trouble(`cannot write ${path}: this descriptor is not open`);
    return direct(() => writeAll(descriptor.number, data));
  }
  // Write directly to a device, a pipe or another process's descriptor: renaming over them would replace them.
  if (descriptor || (old && !old.isFile())) return direct(() => fs.appendFileSync(path, data));

  const folder = dirname(target.toString('latin1'));
  const temporary = Buffer.from(join(folder, `.xupdiff.${process.pid}.${process.hrtime.bigint()}.tmp`), 'latin1');
  const isPacked = old?.size ? attempt(() => startsGzip(target)) : /\.(gz|svgz)$/.test(path);
  const bytes = isPacked && !(typeof data === 'object' && isGzip(data)) ? zlib().gzipSync(data) : data;
  holdSignals();
  const discard = (): void => fs.rmSync(temporary, { force: true });
  const file = attempt(() => {
    if (old) fs.accessSync(target, fs.constants.W_OK);
    return fs.openSync(temporary, 'wx', old ? 0o600 : 0o666);
  });
  try {
    return attempt(() => {
      fs.writeFileSync(file, bytes);
      const remark =
        old && !keepOwnerAndMode(file, old) ? `${path} now has your group, as you are not in its old one` : undefined;
      fs.fsyncSync(file);
      return { commit: () => attempt(() => fs.renameSync(temporary, target)), discard, remark };
    });
  } catch (error) {
    discard();
    throw error;
  } finally {
    fs.closeSync(file);
  }
}

function startsGzip(path: Buffer): boolean {
  const start = Buffer.alloc(2);
  let file: number;
  try {
    file = fs.openSync(path, 'r');
  } catch {
    // A file may be writable and not readable.
    return false;
  }
  try {
    fs.readSync(file, start);
    return isGzip(start);
  } finally {
    fs.closeSync(file);
  }
}

/** Whether a path stands for an open descriptor, as `/dev/stdout` does, rather than for a file's name. */
export function isDescriptor(path: string): boolean {
  return fs.existsSync(path) && descriptorAt(followLinks(path)) !== undefined;
}

function descriptorAt(path: string): { number: number; isOurs: boolean } | undefined {
  if (!/^\d+$/.test(basename(path)) || !fs.existsSync(dirname(path))) return undefined;
  const folder = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd$/.exec(fs.realpathSync(dirname(path)));
  if (!folder) return undefined;
  return { number: Number(basename(path)), isOurs: Number(folder[1] ?? process.pid) === process.pid };
}

/** Follows symbolic links to a descriptor or a file. The file need not exist yet. */
function followLinks(path: string): string {
  if (descriptorAt(path) || !fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

/**
 * Whether a descriptor is Node's own: an event queue, or a pipe of which Node holds both ends. A path such as
 * `/dev/fd/5` leads to one if the shell did not open that number. Writing there loses the result or crashes the
 * process.
 */
function isNodesOwn(target: fs.Stats): boolean {
  if ((target.mode & fs.constants.S_IFMT) === 0) return true;
  const readsIt = (name: string): boolean =>
    fs.statSync(`/dev/fd/${name}`, { throwIfNoEntry: false })?.ino === target.ino &&
    (fs.lstatSync(`/dev/fd/${name}`).mode & fs.constants.S_IWUSR) === 0;
  return target.isFIFO() && fs.readdirSync('/dev/fd').some(readsIt);
}

/** Returns whether the group was kept. If not, the new group gets no more rights than everybody has. */
function keepOwnerAndMode(file: number, old: fs.Stats): boolean {
  // Only root may change a file's owner, but any member of the old group may keep the group.
  for (const owner of [old.uid, -1]) {
    try {
      fs.fchownSync(file, owner, old.gid);
      break;
    } catch {}
  }
  const { uid, gid } = fs.fstatSync(file);
  let mode = old.mode & (uid === old.uid ? 0o7777 : 0o3777);
  if (gid !== old.gid) mode &= 0o5707 | ((mode & 0o7) << 3);
  fs.fchmodSync(file, mode);
  return gid === old.gid;
}
