import { statSync } from 'node:fs';
import { lazily } from '../../platform/optional.js';
import { type FileOutcome, textFor } from '../../report/files.js';
import { visible } from '../../report/view.js';
import type { Command, Flags } from '../command.js';
import { deliver } from '../deliver.js';
import { COLOR, CONFIG, CONTEXT, contextOf, EXCLUDE, flagsIn, INPUT, optionsOf, wantsColor } from '../flags.js';
import { FolderComparison } from '../folders/compare.js';
import { readBytes } from '../input.js';
import { causeOf } from '../messages.js';
import { SettingsFinder } from '../settings.js';
import { isTerminal, STDOUT } from '../streams.js';
import type { Blob, ChangedFile } from './changed-files.js';
import { linesOf, outcomesOf } from './outcomes.js';
import { git, gitSettings } from './run-git.js';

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

/** By git's name for a part of a diff, the colour code that the text view gives that part. */
const SLOTS = { meta: 1, old: 31, new: 32, frag: 36 };

/**
 * A function that replaces the view's colours with those in git's settings. Undefined if the settings and flags want no
 * colour.
 */
function gitColors(flags: Flags): ((view: string) => string) | undefined {
  const settings = gitSettings('^(color\\.|diff\\.color$|pager\\.color$)');
  const isOff = (value = ''): boolean => /^(never|false|no|off|0)$/i.test(value);
  const asked = settings.get('color.diff') ?? settings.get('diff.color') ?? settings.get('color.ui');
  const when = asked?.toLowerCase() === 'always' ? 'always' : 'auto';
  const pagerTakesColor = !isOff(settings.get('color.pager') ?? settings.get('pager.color'));
  const isShown = isTerminal(STDOUT) || (process.env.GIT_PAGER_IN_USE === 'true' && pagerTakesColor);
  if (!wantsColor(flags, isShown, isOff(asked) ? 'never' : when)) return undefined;
  const chosen = Object.entries(SLOTS).filter(([slot]) => settings.has(`color.diff.${slot}`));
  const codes = new Map(
    chosen.map(([slot, code]) => [`${code}m`, git('config', '--get-color', `color.diff.${slot}`).output.toString()]),
  );
  // A view never holds a raw escape character from a document, so each one starts a colour code of ours.
  return (view) =>
    view.replace(/\p{Cc}\[(\d+m)/gu, (own, code: string) => (own[0] === '\x1b' ? codes.get(code) : undefined) ?? own);
}
