import { basename, join } from 'node:path';
import { comparisonOf } from '../../api/diff.js';
import { type Diff, type DiffOptions, type Format, type RenderOptions, render } from '../../index.js';
import { isExpectation } from '../../options/expecting.js';
import { keeping, namesIn } from '../../options/table.js';
import type { FilesStyle } from '../../report/files.js';
import { VIEWS } from '../../report/views.js';
import { isPatchFormat, PATCHES } from '../../xupdate/write/create.js';
import { type Command, type Flags, Trouble, toggle, valued } from '../command.js';
import { deliver, destination, say, warnerFor } from '../deliver.js';
import {
  COLOR,
  CONFIG,
  CONTEXT,
  contextOf,
  EXCLUDE,
  FORMAT_SWITCHES,
  flagsIn,
  formatOf,
  INPUT,
  OUTPUT,
  optionsOf,
  wantsColor,
} from '../flags.js';
import { filesInZip, isZip } from '../folders/archives.js';
import { FolderComparison } from '../folders/compare.js';
import { type Files, filesIn, isFolder } from '../folders/files.js';
import { reportFiles } from '../folders/report.js';
import { readInput } from '../input.js';
import { displayName, naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { type Applied, diffUnder, HIDING, hasName, SettingsFinder } from '../settings.js';
import type { Data } from '../stage.js';
import { isTerminal, STDOUT } from '../streams.js';
import { STREAMED_FORMATS, streamedDiff } from './stream.js';

export const diffCommand: Command = {
  operands: 'OLD NEW',
  least: 2,
  most: 2,
  summary:
    'Write the XUpdate script that turns OLD into NEW, or show the changes. OLD and NEW can also be folders or zip archives. Exits 0 if they are equal, 1 if they differ, 2 on trouble.',
  flags: {
    'Output:': {
      format: valued('What to write [xupdate; for folders and expectations, text]', {
        choices: Object.keys({ ...PATCHES, ...VIEWS }),
      }),
      u: toggle('Same as --format xupdate'),
      m: toggle('Same as --format merged'),
      a: toggle('Same as --format marked'),
      words: toggle('In the merged format, mark words and not whole texts'),
      ...FORMAT_SWITCHES,
      ...CONTEXT,
      ...COLOR,
      ...OUTPUT,
    },
    'The script:': flagsIn('script'),
    'What counts as a change:': {
      ...flagsIn('equality'),
      w: toggle('Whitespace counts (the default)'),
      ...flagsIn('identity'),
      ...CONFIG,
    },
    'If OLD is what a test expects:': flagsIn('expecting'),
    'The match:': {
      fast: toggle('Pair the obvious nodes first, and search only the rest (the default)', { alias: 'f' }),
      ...flagsIn('search'),
      trace: valued("Write the search's steps to this FILE", { alias: 't' }),
    },
    'Input:': {
      stream: toggle(
        `Hold only what has changed, for files of any size; gives the formats ${STREAMED_FORMATS.join(', ')}`,
      ),
      ...EXCLUDE,
      ...INPUT,
    },
  },
  common: ['format', 'stat', 'quiet', 'output', 'ignore-whitespace', 'ignore', 'unordered', 'key'],
  examples: [
    ['xupdiff --format text old.xml new.xml', 'See what changed'],
    ['xupdiff old.xml new.xml -o change.xu', 'Write a verified patch'],
    ['xupdiff -q --ignore-whitespace --ignore //@updated a.xml b.xml', 'Test for equality'],
  ],
  run(operands, flags) {
    const format = formatOf(flags);
    const suggested = /\.(html|json|csv)$/i.exec(flags.text('output') ?? '')?.[1].toLowerCase();
    if (suggested && !format)
      say(
        `warning: ${flags.text('output')} will not be ${suggested.toUpperCase()}; for that, add --format ${suggested}`,
      );
    // As in diff(1), comparing a folder with a file uses the folder's file of the same name.
    const [oldPath, newPath] = operands.map((path, at) => {
      const other = operands[1 - at];
      if (!isFolder(path) || isFolder(other)) return path;
      if (other === '-') throw new Trouble('standard input cannot be compared with a folder');
      return join(path, basename(other));
    });
    const paths = [oldPath, newPath] as const;
    if (flags.has('stream')) return compareStreamed(paths, format ?? 'summary', flags);
    if (paths.every(isFolder))
      return compareMany(
        paths,
        paths.map((path) => filesIn(path, flags)),
        format,
        flags,
      );
    const inputs = paths.map((path) => readOrAdvise(path, flags));
    if (!inputs.every(isZip)) {
      const finder = new SettingsFinder(flags, 'testing');
      const applied = settingsFor(paths, (path) => finder.at(path), flags);
      const usual = isExpectation(applied.options) || isExpectation(optionsOf(flags)) ? 'text' : 'xupdate';
      const status = compareTwo(paths, inputs, format ?? usual, applied, flags);
      const isUnasked = !format && usual === 'xupdate' && !flags.has('quiet');
      if (status === 1 && isUnasked && destination(flags) === undefined && isTerminal(STDOUT))
        say('this is a patch, for programs; to read the changes, add --format text');
      return status;
    }
    return compareMany(
      paths,
      inputs.map((bytes, at) => filesInZip(bytes, displayName(paths[at]), flags)),
      format,
      flags,
    );
  },
};

function readOrAdvise(path: string, flags: Flags): Buffer {
  try {
    return readInput(path, flags);
  } catch (error) {
    if (!(error instanceof Trouble && error.code === 'LIMIT')) throw error;
    throw new Trouble(
      `${error.message}\nxupdiff: for a report of the changed records, --stream takes files of any size`,
    );
  }
}

function styleOf([oldPath, newPath]: readonly string[], flags: Flags): FilesStyle {
  const [oldName, newName] = [oldPath, newPath].map((path) => displayName(path).replace(/(?<=.)\/+$/, ''));
  return {
    oldName,
    newName,
    context: contextOf(flags),
    color: wantsColor(flags, destination(flags) === undefined && isTerminal(STDOUT)),
  };
}

function compareTwo(
  [oldPath, newPath]: readonly string[],
  [oldXml, newXml]: Buffer[],
  format: Format,
  applied: Applied,
  flags: Flags,
): number {
  const traceFile = flags.text('trace');
  const steps: string[] = [];
  const paths = { old: oldPath, new: newPath };
  const trace = traceFile === undefined ? undefined : (step: string): void => void steps.push(`${step}\n`);
  if (flags.has('words') && format !== 'merged') say('warning: --words is for --format merged');
  const options = matchOptions(flags);
  startProgress('comparing');
  const { result, note } = naming(paths, () =>
    diffUnder(applied, [oldXml, newXml], { ...options, trace, onWarning: warnerFor(paths) }),
  );
  if (note && (flags.has('quiet') || isPatchFormat(format) || VIEWS[format].isDocument)) say(note);
  const view = (): Data =>
    rendered(result, format, {
      ...keeping(options, namesIn('script')),
      ...styleOf([oldPath, newPath], flags),
      note,
      words: flags.has('words'),
    });
  // Such a patch can be refused, and -q must then exit as it would without.
  if (flags.has('quiet') && (flags.has('bytes') || flags.has('anchored') || format === 'dash' || format === 'rfc5261'))
    naming(paths, view);
  deliver(
    ...(flags.has('quiet') ? [] : [[destination(flags), naming(paths, view)] as const]),
    ...(traceFile === undefined ? [] : [[traceFile, steps.join('')] as const]),
  );
  const isRespelled = result.equal && flags.has('bytes') && !oldXml.equals(newXml);
  // Only a script shows changes of spelling. A view would say "no changes" although the exit status is 1.
  if (isRespelled && format !== 'xupdate' && !flags.has('quiet')) say('the files differ, but only in their spelling');
  return result.equal && !isRespelled ? 0 : 1;
}

/** The view `changed` keeps the new file's XML declaration, and so its encoding. */
function rendered(result: Diff, format: Format, options: RenderOptions): Data {
  const text = render(result, format, options);
  return format === 'changed' ? comparisonOf(result).newTree.source.form.charset.encode(Buffer.from(text)) : text;
}

async function compareStreamed(paths: readonly string[], format: Format, flags: Flags): Promise<number> {
  const finder = new SettingsFinder(flags, 'testing');
  const applied = settingsFor(paths, (path) => finder.at(path), flags);
  startProgress('comparing');
  const { result, note } = await streamedDiff(paths, format, applied, matchOptions(flags), flags);
  if (note && (flags.has('quiet') || format !== 'summary')) say(note);
  if (!flags.has('quiet')) deliver([destination(flags), naming({}, () => rendered(result, format, { note }))]);
  return Number(!result.equal);
}

function compareMany(
  paths: readonly string[],
  [olds, news]: Files[],
  format: Format | undefined,
  flags: Flags,
): number {
  const single = ['anchored', 'bytes', 'trace'].find((name) => flags.order.includes(name));
  if (single) throw new Trouble(`--${single} is for two documents, not for folders or archives`);
  const style = styleOf(paths, flags);
  const finder = new SettingsFinder(flags, 'testing');
  const settingsAt = (path: string, part?: string): Applied =>
    settingsFor(paths, (home) => (isFolder(home) ? finder.at(join(home, path), part) : finder.at(home, path)), flags);
  const comparison = new FolderComparison([style.oldName, style.newName], matchOptions(flags), flags, settingsAt);
  const outcomes = isFolder(paths[0]) ? comparison.outcomes(olds, news) : comparison.parts(olds, news);
  return reportFiles(comparison, outcomes, format ?? 'text', style, flags);
}

/** The new file's settings count, unless the old file's make it an expectation. */
function settingsFor([oldPath, newPath]: readonly string[], at: (path: string) => Applied, flags: Flags): Applied {
  const old = at(oldPath);
  const applied = isExpectation(old.options) || !hasName(newPath) ? old : at(newPath);
  // `--bytes` and `-w` ask for changes that the settings may leave out.
  if (flags.has('bytes')) return applied.without(...HIDING);
  return flags.has('w') ? applied.without('ignoreWhitespace', 'normalizeSpace') : applied;
}

function matchOptions(flags: Flags): DiffOptions {
  if (flags.has('exact') && flags.has('fast')) throw new Trouble('--exact and --fast exclude each other');
  if (flags.has('w') && flags.has('ignore-whitespace'))
    throw new Trouble('-w and --ignore-whitespace exclude each other');
  return optionsOf(flags);
}
