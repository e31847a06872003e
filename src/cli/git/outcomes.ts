import { isUtf8 } from 'node:buffer';
import { XupdiffError } from '../../index.js';
import type { FileOutcome } from '../../report/files.js';
import { lineDiff } from '../../report/lines.js';
import { changesOfForm, declaresLate } from '../../report/view.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import { type Decoded, decode } from '../../xml/encoding/decode.js';
import { type Flags, Trouble } from '../command.js';
import { contextOf } from '../flags.js';
import { type FolderComparison, readIfPossible } from '../folders/compare.js';
import type { Files } from '../folders/files.js';
import { gunzipped, mostBytes } from '../input.js';
import { SETTINGS_NAME } from '../settings.js';
import type { Blob, ChangedFile } from './changed-files.js';

// How `review` and git's diff driver see a changed file.

/** Compares a file as a tree if it can, and otherwise by lines. Every file that git lists gets at least one outcome. */
export function outcomesOf(
  { path, old, fresh, origin }: ChangedFile,
  comparison: FolderComparison,
  flags: Flags,
): FileOutcome[] {
  const blobs = [old, fresh].flatMap((blob) => blob ?? []);
  if (blobs.length === 0)
    return [
      {
        path,
        status: 'error',
        message: `${path}: it is unmerged, or has more than two versions here; see xupdiff resolve, or name two revisions`,
      },
    ];
  const isLarge = blobs.some(({ size }) => size > mostBytes(flags));
  const byLines = (): Pick<FileOutcome, 'lines' | 'remarks'> =>
    isLarge ? { remarks: ['too large to show; --max-size allows more'] } : linesOf(old, fresh, flags);
  if (!old || !fresh) {
    const read = (): Buffer | undefined => (isLarge ? undefined : readIfPossible(blobs[0]));
    return [{ path, status: old ? 'deleted' : 'added', read, ...byLines() }];
  }
  const oldPath = old.path === path ? undefined : old.path;
  const modes = old.mode === fresh.mode ? [] : [`mode changed from ${old.mode} to ${fresh.mode}`];
  const unlessChanged = origin ? 'renamed' : modes.length > 0 ? 'mode changed' : 'equal';
  const filesOf = (blob: Blob): Files => new Map([[path, blob]]);
  const isRegular = !isLarge && blobs.every(({ mode }) => mode.startsWith('100')) && !path.endsWith(SETTINGS_NAME);
  // xupdiff reads past a blank line before `<?xml`, but to other parsers the file is then ill-formed.
  const [wasLate, isLate] = blobs.map((blob) => isRegular && declaresLate(blob.read()));
  const outcomes =
    isRegular && wasLate === isLate
      ? [...comparison.outcomes(filesOf(old), filesOf(fresh))]
      : [{ path, status: 'bytes differ' } as const];
  const own: FileOutcome | undefined = outcomes.find((outcome) => outcome.path === path);
  const whole = (outcome: FileOutcome, ...remarks: string[]): FileOutcome => ({
    ...outcome,
    oldPath,
    origin,
    remarks: [...modes, ...remarks],
  });
  if (own?.status === 'changed') return [whole(own)];
  if (own?.status === 'bytes differ' || own?.status === 'error') {
    const { lines, remarks = [] } = byLines();
    if (own.status === 'error' && !lines) return [whole(own)];
    const cause = own.status === 'error' ? [`compared by lines, because ${own.message}`] : [];
    const isSame = !isLarge && old.read().equals(fresh.read());
    const status = isSame ? unlessChanged : lines?.length ? 'lines differ' : 'bytes differ';
    return status === 'equal' ? [] : [whole({ path, status, lines }, ...cause, ...remarks)];
  }
  if (old.read().equals(fresh.read()) && unlessChanged === 'equal') return [];
  const parts = outcomes.filter((outcome) => outcome !== own);
  const itself = whole(
    { path, status: unlessChanged, note: own?.note },
    ...(parts.length > 0 ? [] : formOf(old, fresh, flags)),
  );
  return parts.length > 0 && unlessChanged === 'equal' ? parts : [itself, ...parts];
}

function formOf(old: Blob, fresh: Blob, flags: Flags): string[] {
  const [before, after] = [old, fresh].map((blob) => textOf(blob, flags));
  return before && after ? changesOfForm(before, after) : [];
}

/** A binary file has no lines. Line ends that change throughout get one remark, and are not compared. */
export function linesOf(
  old: Blob | undefined,
  fresh: Blob | undefined,
  flags: Flags,
): Pick<FileOutcome, 'lines' | 'remarks'> {
  const [before, after] = [old, fresh].map((blob) => (blob ? textOf(blob, flags)?.text.toString() : ''));
  if (before === undefined || after === undefined) return {};
  const uniform = (text: string): string => (/(?<!\r)\n/.test(text) ? text : text.replaceAll('\r\n', '\n'));
  const texts = [before, after].every((text) => !uniform(text).includes('\r\n'))
    ? [before, after].map(uniform)
    : [before, after];
  return {
    lines: lineDiff(texts[0], texts[1], contextOf(flags)),
    remarks: old && fresh ? formOf(old, fresh, flags) : [],
  };
}

function unpackedIfPossible(blob: Blob, flags: Flags): Buffer {
  try {
    return gunzipped(blob.read(), blob.path, flags);
  } catch (error) {
    if (error instanceof Trouble) return blob.read();
    throw error;
  }
}

/** Bytes that are in no known encoding are read as Latin-1, which keeps different bytes apart. */
function textOf(blob: Blob, flags: Flags): Decoded | undefined {
  const bytes = unpackedIfPossible(blob, flags);
  let decoded: Decoded;
  try {
    decoded = decode(bytes, 'file', flags.text('encoding'));
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    decoded = {
      text: isUtf8(bytes) ? bytes : Buffer.from(bytes.toString('latin1')),
      form: { charset: UTF8, bom: false },
    };
  }
  return decoded.text.includes(0) ? undefined : decoded;
}
