import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { holdTree } from '../../api/boundary.js';
import { comparisonOf } from '../../api/diff.js';
import { combined } from '../../api/settings.js';
import { XupdiffError } from '../../base/error.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import type { DiffOptions, Format } from '../../index.js';
import { compareStreams } from '../../stream/reduce.js';
import type { Rereadable } from '../../stream/text.js';
import { zlib } from '../builtins.js';
import { type Flags, Trouble } from '../command.js';
import { inTime } from '../deadline.js';
import { warnerFor } from '../deliver.js';
import { fileTrouble, isGzip } from '../input.js';
import { spareMemory, usableMemory } from '../memory.js';
import { displayName, troubleOf } from '../messages.js';
import { showShare } from '../progress.js';
import { type Applied, type DiffUnderSettings, diffUnder } from '../settings.js';

export const STREAMED_FORMATS: readonly Format[] = ['summary', 'csv', 'changed'];

/** Ends a message that an XPath matches nothing. */
const UNSEEN = ', unless in unchanged records, which --stream does not keep';
const CHUNK = 1 << 20;
/** Comparing two excerpts in which everything has changed takes about this many bytes of memory for each byte of one. */
const MEMORY_PER_BYTE = 50;
/** Cutting a file into units takes about this many times as long as reading it again for the excerpt. */
const FIRST_READING = 8;

/** The diff of two files of any size, for the views by records. */
export async function streamedDiff(
  [oldPath, newPath]: readonly string[],
  format: Format,
  applied: Applied,
  flagged: DiffOptions,
  flags: Flags,
): Promise<DiffUnderSettings> {
  if (!STREAMED_FORMATS.includes(format))
    throw new Trouble(`--stream gives the formats ${STREAMED_FORMATS.join(', ')}, and not ${format}`);
  if (flags.order.includes('trace')) throw new Trouble('--trace needs the whole document, and cannot go with --stream');
  spareMemory();
  const paths = { old: oldPath, new: newPath };
  const sizes = [oldPath, newPath].map(sizeOf);
  let work = 0;
  const [oldFile, newFile] = [oldPath, newPath].map((path): Rereadable => {
    let readings = 0;
    return () => {
      const weight = readings++ === 0 ? FIRST_READING : 1;
      return chunksOf(path, (bytes) => {
        work += weight * bytes;
        inTime(() => showShare(work / ((FIRST_READING + 1) * (sizes[0] + sizes[1]))));
      });
    };
  });
  const said = new Set<string>();
  // The lines of an excerpt are not those of its file.
  const onWarning: DiffOptions['onWarning'] = ({ reason: own, input, xpath }) => {
    const reason = xpath === undefined ? own : own + UNSEEN;
    if (said.size < said.add(reason).size) warnerFor(paths)({ reason, input });
  };
  const mostBytes =
    flags.count('max-size') ?? Math.min(DEFAULT_LIMITS.maxSize, Math.floor(usableMemory() / MEMORY_PER_BYTE));
  try {
    return await compareStreams(oldFile, newFile, {
      options: combined(applied.options, flagged),
      isForChanged: format === 'changed',
      mostBytes,
      compare: (old, fresh) =>
        inTime(() => {
          const compared = diffUnder(applied, [old, fresh].map(holdTree), { ...flagged, onWarning });
          const comparison = comparisonOf(compared.result);
          comparison.match();
          return [compared, comparison];
        }),
    });
  } catch (error) {
    const isNoMatch = error instanceof XupdiffError && error.code === 'NO_MATCH';
    throw troubleOf(isNoMatch ? new XupdiffError(error.code, error.reason + UNSEEN) : error, paths);
  }
}

function sizeOf(path: string): number {
  try {
    const stats = path === '-' ? undefined : statSync(path);
    if (stats?.isFile()) return stats.size;
  } catch (error) {
    throw fileTrouble(path, error);
  }
  throw new Trouble(`${displayName(path)}: --stream reads a file twice, so it takes no pipe or folder`);
}

/** A file's bytes, unpacked if it is gzipped. `onRead` gets the number of bytes of the file itself that were read. */
async function* chunksOf(path: string, onRead: (bytes: number) => void): AsyncGenerator<Buffer> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const chunk = Buffer.allocUnsafe(CHUNK);
    let length = readSync(descriptor, chunk);
    if (length > 1 && isGzip(chunk)) yield* unpacked(path, onRead);
    else {
      for (; length > 0; length = readSync(descriptor, chunk)) {
        onRead(length);
        yield chunk.subarray(0, length);
      }
    }
  } catch (error) {
    const isOfPacking = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    throw isOfPacking
      ? new Trouble(`${path}: it cannot be unpacked: ${(error as Error).message}`)
      : fileTrouble(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

async function* unpacked(path: string, onRead: (bytes: number) => void): AsyncGenerator<Buffer> {
  const [file, gunzip] = [createReadStream(path), zlib().createGunzip({ chunkSize: CHUNK / 4 })];
  file.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  let counted = 0;
  try {
    for await (const chunk of gunzip) {
      onRead(file.bytesRead - counted);
      counted = file.bytesRead;
      yield chunk;
    }
  } finally {
    file.destroy();
  }
}
