import { statSync } from 'node:fs';
import { lazily } from '../../platform/optional.js';
import { type FileOutcome, textFor } from '../../report/files.js';
import { visible } from '../../report/view.js';
import type { Command, Flags } from '../command.js';
import { deliver } from '../deliver.js';
import { COLOR, CONFIG, CONTEXT, contextOf, EXCLUDE, flagsIn, INPUT, optionsOf } from '../flags.js';
import { FolderComparison } from '../folders/compare.js';
import { readBytes } from '../input.js';
import { causeOf } from '../messages.js';
import { SettingsFinder } from '../settings.js';
import type { Blob, ChangedFile } from './changed-files.js';
import { gitColors } from './colors.js';
import { linesOf, outcomesOf } from './outcomes.js';

/** What git gives for the mode of a file that is added or deleted. */
const ABSENT = '.';

export const gitDiffCommand: Command = {
  operands: 'PATH OLD OLD-HASH OLD-MODE NEW NEW-HASH NEW-MODE',
  least: 1,
  most: 9,
  summary:
    "Show the text view as git's external diff, or a line diff for a file that is not XML. Git gives the operands.",
  flags: {
    'Output:': { ...CONTEXT, ...COLOR },
    'What counts as a change:': { ...flagsIn('equality', 'identity'), ...CONFIG },
    'Input:': { ...EXCLUDE, ...INPUT },
  },
  common: ['unified', 'ignore-whitespace', 'ignore'],
  examples: [["git config diff.xupdiff.command 'xupdiff git-diff --'", 'With "*.xml diff=xupdiff" in .gitattributes']],
  run(operands, flags) {
    const recolor = gitColors(flags);
    const isUnmerged = operands.length < 7;
    const view = isUnmerged
      ? `* Unmerged path ${visible(operands[0])}\n`
      : shown(fileOf(operands, flags), flags, recolor !== undefined);
    deliver([undefined, recolor?.(view) ?? view]);
    // Any other status would make git skip the files that follow.
    return 0;
  },
};

function fileOf(operands: readonly string[], flags: Flags): ChangedFile {
  const [oldPath, oldFile, , oldMode, newFile, , newMode, newPath = oldPath, gitsHeader = ''] = operands;
  const blobOf = (path: string, file: string, mode: string): Blob | undefined => {
    if (mode === ABSENT) return undefined;
    const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
    return { path, mode, size, read: lazily(() => readBytes(file, flags)) };
  };
  // The paths alone do not tell: they also differ in `git diff --no-index a.xml b.xml`.
  const [, how] = /^(rename|copy) from /m.exec(gitsHeader) ?? [];
  return {
    path: newMode === ABSENT ? oldPath : newPath,
    old: blobOf(oldPath, oldFile, oldMode),
    fresh: blobOf(newPath, newFile, newMode),
    origin: ({ rename: 'renamed', copy: 'copied' } as const)[how],
  };
}

/** What `review --lenient` shows of the file. Git's attributes say that it is XML, and there is no user to ask. */
function shown(file: ChangedFile, flags: Flags, color: boolean): string {
  const style = { oldName: 'a', newName: 'b', color, context: contextOf(flags) };
  const textOf = (outcome: FileOutcome): string =>
    outcome.status === 'error' ? `xupdiff: ${visible(outcome.message)}\n` : textFor(outcome, style);
  try {
    const finder = new SettingsFinder(flags, 'comparing');
    const options = { ...optionsOf(flags), lenient: true };
    const comparison = new FolderComparison(['a', 'b'], options, flags, (path, part) => finder.at(path, part));
    return comparison.isExcluded(file.path) ? '' : outcomesOf(file, comparison, flags).map(textOf).join('');
  } catch (error) {
    const { lines } = linesOf(file.old, file.fresh, flags);
    return textOf({
      path: file.path,
      status: 'lines differ',
      lines,
      remarks: [`compared by lines, because ${causeOf(error)}`],
    });
  }
}
