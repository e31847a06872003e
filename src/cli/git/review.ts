import { join } from 'node:path';
import type { FileOutcome } from '../../report/files.js';
import { type Command, type Flags, toggle, valued } from '../command.js';
import { destination } from '../deliver.js';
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
import { FolderComparison } from '../folders/compare.js';
import { FILES_FORMATS, reportFiles } from '../folders/report.js';
import { SETTINGS_NAME, SettingsFinder } from '../settings.js';
import { isTerminal, STDOUT } from '../streams.js';
import { withChangedFiles } from './changed-files.js';
import { outcomesOf } from './outcomes.js';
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
      format: valued('What to write [text]', { choices: FILES_FORMATS }),
      ...FORMAT_SWITCHES,
      ...CONTEXT,
      ...COLOR,
      ...OUTPUT,
    },
    'What counts as a change:': { ...flagsIn('equality', 'identity'), ...CONFIG },
    'Input:': INPUT,
  },
  common: ['cached', 'format', 'stat', 'unified', 'output', 'ignore-whitespace'],
  examples: [
    ['xupdiff review main...topic', 'What a branch changes'],
    ['xupdiff review --cached --format html -o review.html', 'What is staged, side by side'],
  ],
  run(operands, flags) {
    const format = formatOf(flags) ?? 'text';
    const root = workingTree();
    const finder = new SettingsFinder(flags, 'comparing');
    const settingsAt = (path: string, part?: string) => finder.at(root && join(root, path), part);
    const comparison = new FolderComparison(['a', 'b'], optionsOf(flags), flags, settingsAt);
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
    const color = wantsColor(flags, destination(flags) === undefined && isTerminal(STDOUT));
    const style = { oldName: 'a', newName: 'b', titles: titlesOf(revisions, flags), color, context: contextOf(flags) };
    return withChangedFiles(queries, root, (files) => {
      function* outcomes(): Generator<FileOutcome> {
        for (const file of files) {
          const isSettings = [file.old, file.fresh].some((blob) => blob?.path.split('/').at(-1) === SETTINGS_NAME);
          if (isSettings || !comparison.isExcluded(file.path)) yield* outcomesOf(file, comparison, flags);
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
