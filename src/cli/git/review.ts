import { isUtf8 } from 'node:buffer';
import { join } from 'node:path';
import { type Format, XupdiffError } from '../../index.js';
import { lineDiff } from '../../report/lines.js';
import { changesOfForm, declaresLate } from '../../report/view.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import { type Decoded, decode } from '../../xml/encoding/decode.js';
import { type Command, type Flags, Trouble, toggle, valued } from '../command.js';
import { destination } from '../deliver.js';
import {
  COLOR,
  CONFIG,
  CONTEXT,
  contextOf,
  EQUALITY,
  EXCLUDE,
  equalityOptions,
  IDENTITY,
  INPUT,
  OUTPUT,
  wantsColor,
} from '../flags.js';
import { FolderComparison } from '../folders/compare.js';
import type { Files } from '../folders/files.js';
import type { Outcome } from '../folders/outcome.js';
import { reportFiles } from '../folders/report.js';
import { FOLDER_FORMATS } from '../folders/view.js';
import { gunzipped, mostBytes } from '../input.js';
import { SETTINGS_NAME, SettingsFinder } from '../settings.js';
import { isTerminal, STDOUT } from '../streams.js';
import { type Blob, type ChangedFile, withChangedFiles } from './changed-files.js';
import { askGit, git, workingTree } from './run-git.js';

export const reviewCommand: Command = {
  operands: '[REVISIONS] [-- PATHS]',
  least: 0,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Show what git diff would show for these operands, with XML compared as trees. Exits 0 if nothing changed, 1 if something did, 2 on trouble.',
  flags: {
    'What to compare:': {
      cached: toggle('Compare with the index, not the working tree'),
      staged: toggle('Same as --cached'),
      'merge-base': toggle('Compare from where the two revisions parted'),
      ...EXCLUDE,
    },
    'Output:': {
      format: valued('What to write [text]', { choices: FOLDER_FORMATS }),
      stat: toggle('Only count the changes'),
      quiet: toggle('Only give the exit status', { alias: 'q' }),
      ...CONTEXT,
      ...COLOR,
      ...OUTPUT,
    },
    'What counts as a change:': { ...EQUALITY, ...IDENTITY, ...CONFIG },
    'Input:': INPUT,
  },
  common: ['cached', 'format', 'stat', 'unified', 'output', 'ignore-whitespace'],
  examples: [
    ['xupdiff review main...topic', 'What a branch changes'],
    ['xupdiff review --cached --format html -o review.html', 'What is staged, side by side'],
  ],
  run(operands, flags) {
    const root = workingTree();
    const finder = new SettingsFinder(flags, 'comparing');
    const settingsAt = (path: string, part?: string) => finder.at(root && join(root, path), part);
    const comparison = new FolderComparison(['a', 'b'], equalityOptions(flags), flags, settingsAt);
    const { revisions, paths } = split(operands, flags);
    const chosen = [
      ...['cached', 'staged', 'merge-base'].flatMap((name) => (flags.has(name) ? `--${name}` : [])),
      ...revisions,
    ];
    // Settings can hide changes, so a change to them is shown whatever the paths are.
    const isOneFile = revisions.some((each) => git('cat-file', '-t', each).output.toString() === 'blob\n');
    const queries = [
      [...chosen, '--', ...paths],
      ...(paths.length > 0 && !isOneFile ? [[...chosen, '--', `:(top,glob)**/${SETTINGS_NAME}`]] : []),
    ];
    const format = (flags.has('stat') ? 'stat' : (flags.text('format') ?? 'text')) as Format;
    const color = wantsColor(flags, destination(flags) === undefined && isTerminal(STDOUT));
    const style = { oldName: 'a', newName: 'b', titles: titlesOf(revisions, flags), color, context: contextOf(flags) };
    return withChangedFiles(queries, root, (files) => {
      function* outcomes(): Generator<Outcome> {
        for (const file of files) {
          const isSettings = [file.old, file.fresh].some((blob) => blob?.path.split('/').at(-1) === SETTINGS_NAME);
          if (isSettings || !comparison.isExcluded(file.path)) yield* reviewed(file, comparison, flags);
        }
      }
      return reportFiles(comparison, outcomes(), format, style, flags);
    });
  },
};

/** Without `--`, git tells revisions from paths, and refuses what is neither. */
function split(operands: readonly string[], flags: Flags): { revisions: string[]; paths: string[] } {
  let count = operands.length - flags.all('--').length;
  if (!flags.order.includes('--') && count > 0)
    count -=
      askGit(['rev-parse', '--no-revs', '--sq', ...operands])
        .toString()
        .replaceAll("'\\''", '')
        .match(/'[^']*'/g)?.length ?? 0;
  return { revisions: operands.slice(0, count), paths: operands.slice(count) };
}

function titlesOf(revisions: readonly string[], flags: Flags): [string, string] {
  const isStaged = flags.has('cached') || flags.has('staged');
  // `X^!` and `X^-2` are the commit X against a parent.
  const ranges = revisions.map((each) => each.replace(/^(.*)\^(?:!|-(\d*))$/, '$1^$2..$1'));
  const [old, fresh] = ranges.flatMap((each) => each.split(/\.{2,3}/)).map((each) => each || 'HEAD');
  return [old ?? (isStaged ? 'HEAD' : 'the index'), fresh ?? (isStaged ? 'the index' : 'the working tree')];
}

/** Compares a file as a tree if it can, and otherwise by lines. Every file that git lists gets at least one outcome. */
function reviewed({ path, old, fresh }: ChangedFile, comparison: FolderComparison, flags: Flags): Outcome[] {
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
  const byLines = (): Pick<Outcome, 'lines' | 'remarks'> =>
    isLarge ? { remarks: ['too large to show; --max-size allows more'] } : linesOf(old, fresh, flags);
  if (!old || !fresh) {
    const read = (): Buffer => {
      if (isLarge) throw new Trouble(`${path}: too large`);
      return blobs[0].read();
    };
    return [{ path, status: old ? 'deleted' : 'added', read, ...byLines() }];
  }
  const oldPath = old.path === path ? undefined : old.path;
  const modes = old.mode === fresh.mode ? [] : [`mode changed from ${old.mode} to ${fresh.mode}`];
  const unlessChanged = oldPath !== undefined ? 'renamed' : modes.length > 0 ? 'mode changed' : 'equal';
  const filesOf = (blob: Blob): Files => new Map([[path, blob]]);
  const isRegular = !isLarge && blobs.every(({ mode }) => mode.startsWith('100')) && !path.endsWith(SETTINGS_NAME);
  // xupdiff reads past a blank line before `<?xml`, but to other parsers the file is then ill-formed.
  const [wasLate, isLate] = blobs.map((blob) => isRegular && declaresLate(blob.read()));
  const outcomes =
    isRegular && wasLate === isLate
      ? [...comparison.outcomes(filesOf(old), filesOf(fresh), true)]
      : [{ path, status: 'bytes differ' } as const];
  const own: Outcome | undefined = outcomes.find((outcome) => outcome.path === path);
  const whole = (outcome: Outcome, ...remarks: string[]): Outcome => ({
    ...outcome,
    oldPath,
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
function linesOf(old: Blob | undefined, fresh: Blob | undefined, flags: Flags): Pick<Outcome, 'lines' | 'remarks'> {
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
