import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { diff, type MergeOptions, type MergeResult, merge } from '../../index.js';
import { type Command, type Flags, Trouble } from '../command.js';
import { CONFLICTS, mergeOptions, reportConflicts } from '../commands/merge.js';
import { deliver, say } from '../deliver.js';
import { IDENTITY, INPUT } from '../flags.js';
import { fileTrouble } from '../input.js';
import { causeOf, lenientlyIfNeeded, naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { mergeByLines } from './line-merge.js';
import { git, gitSettings } from './run-git.js';

export const gitMergeCommand: Command = {
  operands: 'BASE OURS THEIRS MARKER-SIZE PATH [BASE-NAME OUR-NAME THEIR-NAME]',
  least: 5,
  most: 8,
  summary:
    "Merge into OURS as git's merge driver: as trees if possible, and otherwise by lines. Exits 0 if clean, and 1 with conflicts.",
  flags: { 'Conflicts:': CONFLICTS, 'What identifies an element:': IDENTITY, 'Input:': INPUT },
  examples: [
    [
      "git config merge.xupdiff.driver 'xupdiff git-merge %O %A %B %L %P %S %X %Y'",
      'With "*.xml merge=xupdiff" in .gitattributes',
    ],
  ],
  run(operands) {
    // A call with a valid marker size is recognised by `driverCall`, and never gets here.
    throw new Trouble(`the marker size must be a whole number, not "${operands[3]}"`);
  },
};

/** A merge that git has asked for. */
export interface DriverCall {
  /** The base, ours and theirs. The result goes into ours. */
  readonly files: readonly string[];
  readonly markerSize: number;
  /** The file's name in the repository, if git gave it. */
  readonly path?: string;
  /** The labels for the conflict markers, if git gave any. */
  readonly names?: Pick<MergeOptions, 'baseName' | 'oursName' | 'theirsName'>;
  /** The rest of the command line. */
  readonly flagArguments: readonly string[];
}

/**
 * Finds git's operands without parsing the flags, so that even a wrong flag still ends in a merge by lines. `merge`
 * counts as a driver only in the form `%O %A %B -o %A`, which is recognised by the names of git's temporary files.
 */
export function driverCall(command: string, args: readonly string[]): DriverCall | undefined {
  if (command === 'git-merge') {
    const isFile = (arg: string): boolean => !arg.startsWith('-');
    const at = args.findIndex(
      (_, first) =>
        first + 5 <= args.length && /^[1-9]\d*$/.test(args[first + 3]) && args.slice(first, first + 3).every(isFile),
    );
    if (at < 0) return undefined;
    const [markerSize, path, ...rest] = args.slice(at + 3);
    const labels = rest.length >= 3 && rest.slice(0, 3).every(isFile) ? rest.slice(0, 3) : [];
    // Git before 2.44 passes `%S %X %Y` unexpanded.
    const [baseName, oursName, theirsName] = labels.map((label) => (/^(%[SXY])?$/.test(label) ? undefined : label));
    return {
      files: args.slice(at, at + 3),
      markerSize: Number(markerSize),
      path,
      names: { baseName, oursName, theirsName },
      flagArguments: args.toSpliced(at, 5 + labels.length),
    };
  }
  const isOutput = (at: number): boolean => ['-o', '--output'].includes(args[at - 1]);
  const isGits = (arg: string, at: number): boolean => basename(arg).startsWith('.merge_file_') && !isOutput(at);
  const files = args.filter(isGits);
  if (command !== 'merge' || files.length !== 3) return undefined;
  const joined = ['-o', '-o=', '--output='].map((flag) => flag + files[1]);
  const writesOurs = args.some((arg, at) => (isOutput(at) && arg === files[1]) || joined.includes(arg));
  return writesOurs ? { files, markerSize: 7, flagArguments: args.filter((arg, at) => !isGits(arg, at)) } : undefined;
}

/**
 * Git takes whatever is in our file as the result, and ignores even the exit status when it builds a virtual base. So
 * the merge by lines is written first, and remains if the tree merge fails in any way, even by a crash.
 */
export function runDriver({ files, markerSize, path, names }: DriverCall, parseFlags: () => Flags): number {
  const versions = files.map((file) => {
    try {
      return readFileSync(file);
    } catch (error) {
      throw fileTrouble(file, error);
    }
  });
  const style = {
    ...names,
    markerSize,
    diff3: /^z?diff3$/.test(gitSettings('^merge\\.conflictstyle$').get('merge.conflictstyle') ?? ''),
  };
  let byLines = mergeByLines(versions, style);
  deliver([files[1], byLines.bytes]);
  try {
    const given = mergeOptions(parseFlags());
    const encoding = isRecoded(path) ? 'UTF-8' : given.encoding;
    const options = { ...given, ...style, encoding, diff3: style.diff3 || given.diff3 };
    if (given.prefer || given.diff3) {
      byLines = mergeByLines(versions, options);
      deliver([files[1], byLines.bytes]);
    }
    startProgress('merging');
    const { document, conflicts } = lenientlyIfNeeded((rules) => mergeAsTrees(versions, { ...options, ...rules }));
    deliver([files[1], document]);
    return reportConflicts(conflicts, options, path);
  } catch (error) {
    const outcome = byLines.clean ? 'merged by lines' : 'merged by lines, with conflicts';
    say(`${path === undefined ? '' : `${path}: `}${outcome}, because ${causeOf(error)}`);
    return byLines.clean ? 0 : 1;
  }
}

/** Git stores and merges a file that has a `working-tree-encoding` as UTF-8, whatever its XML declaration says. */
function isRecoded(path: string | undefined): boolean {
  if (path === undefined) return false;
  const [, , value = ''] = git('check-attr', '-z', 'working-tree-encoding', '--', path).output.toString().split('\0');
  return !['', 'unspecified', 'unset'].includes(value);
}

function mergeAsTrees([base, ours, theirs]: readonly Buffer[], options: MergeOptions): MergeResult<Uint8Array> {
  return naming({ base: 'base', ours: 'ours', theirs: 'theirs', old: 'ours', new: 'theirs' }, () => {
    if (base.length === 0) {
      if (diff(ours, theirs, options).equal) return { document: ours, conflicts: [] };
      throw new Trouble('both sides added the file');
    }
    // A virtual base with markers in a comment or a CDATA section is well-formed, and would pass for a real version.
    if (/^<{7,} [\s\S]*^>{7,} /m.test(base.includes('<<<<<<< ') ? base.toString('latin1') : '')) {
      throw new Trouble('the base holds conflict markers');
    }
    return merge(base, ours, theirs, options);
  });
}
