import { readFileSync } from 'node:fs';
import { diff, type MergeOptions, type MergeResult, merge } from '../../index.js';
import { isInUse, without } from '../../options/table.js';
import { type Command, type Flags, isNotXml, Trouble } from '../command.js';
import { reportConflicts } from '../commands/merge.js';
import { deliver, say } from '../deliver.js';
import { CONFIG, flagsIn, INPUT, optionsOf } from '../flags.js';
import { fileTrouble, gunzipped } from '../input.js';
import { causeOf, naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { rerunWithRoom } from '../rerun.js';
import { type Applied, SETTLING, SettingsFinder } from '../settings.js';
import { type DriverCall, mayBuildBase } from './driver-call.js';
import { type LineMerge, mergeByLines } from './line-merge.js';
import { gitAttribute, gitSettings } from './run-git.js';

export const gitMergeCommand: Command = {
  operands: 'BASE OURS THEIRS MARKER-SIZE PATH [BASE-NAME OUR-NAME THEIR-NAME]',
  least: 5,
  most: 8,
  summary:
    "Merge into OURS as git's merge driver: as trees if possible, and otherwise by lines. Exits 0 if clean, and 1 with conflicts.",
  flags: {
    'Conflicts:': flagsIn('conflicts'),
    'What identifies an element:': { ...flagsIn('identity'), ...CONFIG },
    'Input:': INPUT,
  },
  common: ['prefer', 'ours-at', 'theirs-at', 'key'],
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

/**
 * Above this many bytes, a file is merged in a process of its own. Running out of heap ends a process with a status above
 * 128, and from 2.42 on, git then gives up the whole merge.
 */
const MOST_BYTES_IN_PROCESS = 1_000_000;

/**
 * Git takes whatever is in our file as the result, and ignores even the exit status when it builds a virtual base. So
 * if the tree merge fails in any way, the merge by lines is written.
 */
export function runDriver(call: DriverCall, parseFlags: () => Flags): number {
  const { files, markerSize, path, names } = call;
  let versions = files.map((file): Buffer => {
    try {
      return readFileSync(file);
    } catch (error) {
      throw fileTrouble(file, error);
    }
  });
  const diff3 = /^z?diff3$/.test(gitSettings('^merge\\.conflictstyle$').get('merge.conflictstyle') ?? '');
  let options: MergeOptions & { markerSize: number } = { ...names, markerSize, diff3 };
  const subject = path === undefined ? '' : `${path}: `;
  let byLines: LineMerge | undefined;
  try {
    const flags = parseFlags();
    const given = optionsOf(flags);
    versions = versions.map((bytes, at) => gunzipped(bytes, ['base', 'ours', 'theirs'][at], flags));
    // Git stores and merges a file that has a `working-tree-encoding` as UTF-8, whatever its XML declaration says.
    const encoding = path !== undefined && gitAttribute('working-tree-encoding', path) ? 'UTF-8' : given.encoding;
    options = { ...given, ...options, encoding, diff3: diff3 || given.diff3 };
    let applied = new SettingsFinder(flags, 'merging').at(path ?? files[1]);
    // In a virtual base, "ours" is either ancestor. If it won there, the real merge would take it for unchanged.
    const settles = (each: MergeOptions): boolean => SETTLING.some((name) => isInUse(each[name]));
    if ((settles(given) || settles(applied.options)) && mayBuildBase(call)) {
      options = without(options, SETTLING);
      applied = applied.without(...SETTLING);
      if (path === undefined) say('with several common ancestors, only the driver git-merge can prefer a side');
    }
    const status = rerunWithRoom(flags.count('max-depth'), files, MOST_BYTES_IN_PROCESS);
    if (status !== undefined) return status;
    byLines = mergeByLines(versions, { ...options, prefer: undefined });
    // Written first, so that it remains even if this process is killed.
    deliver([files[1], byLines.bytes]);
    startProgress('merging');
    const { document, conflicts } = lenientlyIfNeeded((rules) =>
      mergeAsTrees(versions, { ...options, ...rules }, applied),
    );
    deliver([files[1], document]);
    if (conflicts.length === 0 && !byLines.clean)
      say(`${subject}merged as trees, where lines would conflict; have a look at the result`);
    return reportConflicts(conflicts, options, applied, path, 'run xupdiff resolve');
  } catch (error) {
    // Taking a side's whole lines drops the other's changes in them. That is meant only where there are no trees to merge.
    const hasNoTrees = versions[0].length === 0 || isNotXml(error);
    const prefer = hasNoTrees ? options.prefer : undefined;
    if (prefer || !byLines) byLines = mergeByLines(versions, { ...options, prefer });
    deliver([files[1], byLines.bytes]);
    const outcome = byLines.clean ? 'merged by lines' : 'merged by lines, with conflicts';
    say(`${subject}${outcome}, because ${causeOf(error)}`);
    return byLines.clean ? 0 : 1;
  }
}

function mergeAsTrees(
  [base, ours, theirs]: readonly Buffer[],
  options: MergeOptions,
  applied: Applied,
): MergeResult<Uint8Array> {
  return naming({ base: 'base', ours: 'ours', theirs: 'theirs', old: 'ours', new: 'theirs' }, () => {
    if (base.length === 0) {
      if (diff(ours, theirs, options).equal) return { document: ours, conflicts: [] };
      throw new Trouble('both sides added the file');
    }
    refuseMarkersIn(base);
    return applied.use(options, (all) => merge(base, ours, theirs, all));
  });
}

/** A virtual base with markers in a comment or a CDATA section is well-formed, and would pass for a real version. */
export function refuseMarkersIn(base: Buffer): void {
  if (/^<{7,} [\s\S]*^>{7,} /m.test(base.includes('<<<<<<< ') ? base.toString('latin1') : ''))
    throw new Trouble('the base holds conflict markers');
}

/** The driver has no user to ask, so what is not well-formed gets a second, lenient try. */
function lenientlyIfNeeded<Result>(call: (rules: { lenient?: true }) => Result): Result {
  try {
    return call({});
  } catch (error) {
    if (error instanceof Trouble && error.isOfSyntax) return call({ lenient: true });
    throw error;
  }
}
