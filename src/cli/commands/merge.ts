import { excerpt } from '../../base/error.js';
import { type Conflict, type MergeOptions, merge } from '../../index.js';
import { type Command, type Flags, toggle, valued } from '../command.js';
import { deliver, destination, say, warnerFor } from '../deliver.js';
import { IDENTITY, INPUT, identityOptions, OUTPUT } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';

export const CONFLICTS = {
  prefer: valued('Settle conflicts for this side', { choices: ['ours', 'theirs'] }),
  'ours-at': valued('Settle for our side the conflicts at or below what an XPATH selects; repeatable'),
  'theirs-at': valued('The same for their side'),
  diff3: toggle("Show the base's lines in each conflict too"),
};

export const mergeCommand: Command = {
  operands: 'BASE OURS THEIRS',
  least: 3,
  most: 3,
  summary:
    "Combine two sides' changes to BASE. Exits 0 if clean, 1 with conflicts marked as git marks them, 2 on trouble.",
  flags: { 'Output:': OUTPUT, 'Conflicts:': CONFLICTS, 'What identifies an element:': IDENTITY, 'Input:': INPUT },
  examples: [['xupdiff merge base.xml ours.xml theirs.xml -o merged.xml', 'Merge three files']],
  run(paths, flags) {
    const [base, ours, theirs] = paths.map((path) => readInput(path, flags));
    const options = { ...mergeOptions(flags), onWarning: warnerFor({}) };
    startProgress('merging');
    const { document, conflicts } = naming({ base: paths[0], ours: paths[1], theirs: paths[2] }, () =>
      merge(base, ours, theirs, options),
    );
    deliver([destination(flags), document]);
    return reportConflicts(conflicts, options);
  },
};

export function mergeOptions(flags: Flags): MergeOptions {
  return {
    ...identityOptions(flags),
    prefer: flags.text('prefer') as MergeOptions['prefer'],
    oursAt: flags.all('ours-at'),
    theirsAt: flags.all('theirs-at'),
    diff3: flags.has('diff3'),
  };
}

/** Lists the conflicts, and returns the exit status. */
export function reportConflicts(conflicts: readonly Conflict[], { prefer }: MergeOptions, file?: string): number {
  for (const conflict of conflicts)
    say((file === undefined ? '' : `${file}: `) + describe(conflict, conflict.settled ?? prefer));
  return !prefer && conflicts.some(({ settled }) => !settled) ? 1 : 0;
}

function describe(conflict: Conflict, prefer: string | undefined): string {
  const values = (['base', 'ours', 'theirs'] as const).map((side) => {
    const value = conflict[side];
    return `\n  ${`${side}:`.padEnd(8)}${value === null ? '(none)' : excerpt(value.replace(/\s*\n\s*/g, ' '), 200)}`;
  });
  return `conflict (${conflict.kind}) at ${conflict.path}${prefer ? `, settled for ${prefer}` : ''}${values.join('')}`;
}
