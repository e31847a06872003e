import { isUtf8 } from 'node:buffer';
import { changesOfFormIn } from '../../api/diff.js';
import { render } from '../../index.js';
import { visible } from '../../report/view.js';
import { decode } from '../../xml/encoding/decode.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { type Command, type Flags, Trouble } from '../command.js';
import { deliver } from '../deliver.js';
import { COLOR, CONFIG, CONTEXT, contextOf, EQUALITY, EXCLUDE, equalityOptions, IDENTITY, INPUT } from '../flags.js';
import { filesInZip, isZip } from '../folders/archives.js';
import { FolderComparison } from '../folders/compare.js';
import type { Files } from '../folders/files.js';
import { folderViewFor } from '../folders/view.js';
import { gunzipped, readBytes } from '../input.js';
import { causeOf, lenientlyIfNeeded, naming } from '../messages.js';
import { diffUnder, SettingsFinder } from '../settings.js';
import { gitColors, SLOTS } from './colors.js';
import { git } from './run-git.js';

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
    'What counts as a change:': { ...EQUALITY, ...IDENTITY, ...CONFIG },
    'Input:': { ...EXCLUDE, ...INPUT },
  },
  common: ['unified', 'ignore-whitespace', 'ignore'],
  examples: [["git config diff.xupdiff.command 'xupdiff git-diff --'", 'With "*.xml diff=xupdiff" in .gitattributes']],
  run(operands, flags) {
    const recolor = gitColors(flags);
    const isUnmerged = operands.length < 7;
    const view = isUnmerged
      ? `* Unmerged path ${visible(operands[0])}\n`
      : new FileView(operands, flags, recolor !== undefined).render();
    deliver([undefined, recolor?.(view) ?? view]);
    // Any other status would make git skip the files that follow.
    return 0;
  },
};

/** One version of the file: where git has put it, its mode, and what to call it. */
interface Version {
  readonly file: string;
  readonly mode: string;
  readonly name: string;
}

class FileView {
  private readonly old: Version;
  private readonly fresh: Version;
  private readonly path: string;
  /** 'renamed' or 'copied', if the path changes. */
  private readonly origin: string | undefined;

  constructor(
    [path, oldFile, , oldMode, newFile, , newMode, newPath = path, gitsHeader = '']: string[],
    private readonly flags: Flags,
    private readonly color: boolean,
  ) {
    this.old = { file: oldFile, mode: oldMode, name: oldMode === ABSENT ? '/dev/null' : `a/${path}` };
    this.fresh = { file: newFile, mode: newMode, name: newMode === ABSENT ? '/dev/null' : `b/${newPath}` };
    this.path = newMode === ABSENT ? path : newPath;
    // The paths alone do not tell: they also differ in `git diff --no-index a.xml b.xml`.
    if (/^rename from /m.test(gitsHeader)) this.origin = 'renamed';
    if (/^copy from /m.test(gitsHeader)) this.origin = 'copied';
  }

  render(): string {
    const { old, fresh } = this;
    const modes = [old.mode, fresh.mode];
    const modeLine = old.mode === fresh.mode || modes.includes(ABSENT) ? '' : visible(`mode ${modes.join(' -> ')}\n`);
    try {
      // Git gives a symbolic link as a file that holds its target.
      if (modes.some((mode) => mode.startsWith('12'))) throw new Trouble(`${fresh.name}: this is a symbolic link`);
      return (modes.includes(ABSENT) ? this.whole() : this.changes()) + modeLine;
    } catch (error) {
      return `xupdiff: ${visible(causeOf(error))}; compared by lines\n${this.header()}${this.lines()}${modeLine}`;
    }
  }

  private header(): string {
    const names = [`--- ${this.old.name}`, `+++ ${this.fresh.name}`].map((line) => line.replaceAll('\n', '\\n'));
    return this.painted('meta', [...names, ...(this.origin ? [this.origin] : [])]);
  }

  private changes(): string {
    const { old, fresh, flags, color, origin } = this;
    const [before, after] = [old, fresh].map(({ file, name }) => gunzipped(readBytes(file, flags), name, flags));
    if (isZip(before) && isZip(after))
      return this.parts(filesInZip(before, old.name, flags), filesInZip(after, fresh.name, flags));
    const applied = new SettingsFinder(flags, 'comparing').at(this.path);
    return lenientlyIfNeeded((rules) =>
      naming({ old: old.name, new: fresh.name }, () => {
        const { result, note } = diffUnder(applied, [before, after], { ...equalityOptions(flags), ...rules });
        const view = render(result, 'text', { color, note, context: contextOf(flags) });
        const words = [`${origin ? 'with ' : ''}no changes that count`, ...changesOfFormIn(result)];
        if (result.equal) return this.header() + this.painted(undefined, words) + view;
        return this.header() + view.replace(/^.*\n.*\n/, '');
      }),
    );
  }

  private parts(olds: Files, news: Files): string {
    const { old, fresh, flags, color } = this;
    const finder = new SettingsFinder(flags, 'comparing');
    const comparison = new FolderComparison(
      [old.name, fresh.name],
      { ...equalityOptions(flags), lenient: true },
      flags,
      (part) => finder.at(this.path, part),
    );
    const outcomes = [...comparison.outcomes(olds, news, false)];
    const errors = outcomes.map((each) => (each.status === 'error' ? `xupdiff: ${visible(each.message)}\n` : ''));
    const view =
      errors.join('') +
      folderViewFor('text')(outcomes, { oldName: old.name, newName: fresh.name, color, context: contextOf(flags) });
    return this.header() + (view || 'no changes that count\n');
  }

  /** An added or deleted file, as it is written. */
  private whole(): string {
    const isAdded = this.old.mode === ABSENT;
    const { file, name } = isAdded ? this.fresh : this.old;
    const bytes = gunzipped(readBytes(file, this.flags), name, this.flags);
    if (isZip(bytes)) {
      const files = filesInZip(bytes, name, this.flags);
      return isAdded ? this.parts(new Map(), files) : this.parts(files, new Map());
    }
    const { text } = naming({ document: name }, () => decode(bytes, 'document', this.flags.text('encoding')));
    if (text.includes(0)) throw new Trouble(`${name}: this is not text`);
    const lines = normalizeLineEnds(text.toString()).replace(/\n$/, '').split('\n');
    const signed = lines.map((line) => `${isAdded ? '+' : '-'} ${line}`);
    return `${this.header()}${isAdded ? 'insert' : 'delete'} /\n${this.painted(isAdded ? 'new' : 'old', signed)}`;
  }

  /** Git's own hunks. */
  private lines(): string {
    const flags = ['--no-index', '--no-ext-diff', '--no-textconv', '--no-color'];
    const { status, output } = git('diff', ...flags, '--', this.old.file, this.fresh.file);
    if (status !== 0 && status !== 1) return 'for a line diff of this file, use git diff --no-ext-diff\n';
    const all = output.toString(isUtf8(output) ? 'utf8' : 'latin1');
    const first = all.indexOf('\n@@ ');
    if (first < 0) return all.includes('\nBinary files ') ? 'the binary files differ\n' : '';
    const lines = all.slice(first + 1, -1).split('\n');
    // A carriage return is worth showing only where some lines lack it.
    const allCrlf = lines.every((line) => line.endsWith('\r') || /^[@\\]/.test(line));
    const slots: Record<string, keyof typeof SLOTS> = { '@': 'frag', '-': 'old', '+': 'new' };
    return lines.map((line) => this.painted(slots[line[0]], [allCrlf ? line.replace(/\r$/, '') : line])).join('');
  }

  private painted(slot: keyof typeof SLOTS | undefined, lines: string[]): string {
    const [start, end] = this.color && slot ? [`\x1b[${SLOTS[slot]}m`, '\x1b[0m'] : ['', ''];
    return lines.map((line) => `${start}${visible(line)}${end}\n`).join('');
  }
}
