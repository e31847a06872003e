import { diff, query, render } from '../index.js';
import { visible } from '../report/view.js';
import { type Command, type Flags, Trouble } from './command.js';
import { COLOR, EQUALITY, equalityOptions, IDENTITY, INPUT, inputOptions, wantsColor } from './flags.js';
import { naming, readInput } from './input.js';
import { deliver } from './output.js';

/** What git gives for the mode of a file that is added or deleted. */
const ABSENT = '.';

export const gitDiffCommand: Command = {
  operands: 'PATH OLD OLD-HASH OLD-MODE NEW NEW-HASH NEW-MODE',
  least: 1,
  most: 9,
  summary: "Show the text view as git's external diff. Git gives the operands.",
  flags: { 'Output:': COLOR, 'What counts as a change:': { ...EQUALITY, ...IDENTITY }, 'Input:': INPUT },
  examples: [["git config diff.xupdiff.command 'xupdiff git-diff --'", 'With "*.xml diff=xupdiff" in .gitattributes']],
  run(operands, flags) {
    let view: string;
    try {
      view = operands.length < 7 ? `* Unmerged path ${visible(operands[0])}\n` : viewOf(operands, flags);
    } catch (error) {
      if (!(error instanceof Trouble)) throw error;
      // Any other status than 0 would make git skip the files that follow.
      view = `xupdiff: ${visible(error.message)}\nxupdiff: for a line diff of this file, use git diff --no-ext-diff\n`;
    }
    deliver([undefined, view]);
    return 0;
  },
};

function viewOf([path, oldFile, , oldMode, newFile, , newMode, newPath = path]: string[], flags: Flags): string {
  const color = wantsColor(flags, process.stdout.isTTY || process.env.GIT_PAGER_IN_USE === 'true');
  const [oldName, newName] = [
    oldMode === ABSENT ? '/dev/null' : `a/${path}`,
    newMode === ABSENT ? '/dev/null' : `b/${newPath}`,
  ];
  const header = visible(`--- ${oldName}\n+++ ${newName}\n`);
  if (oldMode === ABSENT || newMode === ABSENT) {
    const [file, name, verb, sign, code] =
      oldMode === ABSENT ? [newFile, newName, 'insert', '+', 32] : [oldFile, oldName, 'delete', '-', 31];
    const [document] = naming({ document: name }, () => query(readInput(file, flags), '/', inputOptions(flags)));
    const lines = visible(typeof document === 'object' && 'xml' in document ? document.xml : '').split('\n');
    return `${header}${verb} /\n${lines.map((line) => (color ? `\x1b[${code}m  ${sign} ${line}\x1b[0m\n` : `  ${sign} ${line}\n`)).join('')}`;
  }
  const view = naming({ old: oldName, new: newName }, () =>
    render(diff(readInput(oldFile, flags), readInput(newFile, flags), equalityOptions(flags)), 'text', {
      color,
      oldName,
      newName,
    }),
  );
  const mode = oldMode === newMode ? '' : visible(`mode ${oldMode} -> ${newMode}\n`);
  return (view || `${header}${path === newPath ? '' : 'renamed, with '}no changes that count\n`) + mode;
}
