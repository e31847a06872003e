import { entryOf } from '../../base/collections.js';
import { excerptsOfConflict } from '../../base/error.js';
import { type Conflict, type MergeOptions, merge } from '../../index.js';
import { type Details, detailsOf } from '../../merge/print/describe.js';
import { type Command, toggle } from '../command.js';
import { deliver, destination, say, warnerFor } from '../deliver.js';
import { CONFIG, flagsIn, INPUT, OUTPUT, optionsOf } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { type Applied, SettingsFinder } from '../settings.js';

export const mergeCommand: Command = {
  operands: 'BASE OURS THEIRS',
  least: 3,
  most: 3,
  standIn: 'no-base',
  summary:
    "Combine two sides' changes to BASE. Exits 0 if clean, 1 with conflicts marked as git marks them, 2 on trouble.",
  flags: {
    'With only OURS and THEIRS:': { 'no-base': toggle('Merge without BASE, keeping everything that either file has') },
    'Output:': OUTPUT,
    'Conflicts:': flagsIn('conflicts'),
    'How elements are matched:': { ...flagsIn('identity'), ...CONFIG },
    'Input:': INPUT,
  },
  common: ['output', 'no-base', 'prefer', 'ours-at', 'theirs-at', 'key', 'unordered'],
  examples: [
    ['xupdiff merge base.xml ours.xml theirs.xml -o merged.xml', 'Merge three files'],
    ['xupdiff merge --no-base --prefer theirs defaults.xml local.xml', 'Lay one file over another'],
  ],
  run(paths, flags) {
    const [theirs, ours, base = null] = paths.map((path) => readInput(path, flags)).reverse();
    const options = { ...optionsOf(flags), onWarning: warnerFor({}) };
    const names = { base: paths[0], ours: paths[paths.length - 2], theirs: paths[paths.length - 1] };
    startProgress('merging');
    const applied = new SettingsFinder(flags, 'merging').at(names.ours);
    const { document, conflicts } = naming(names, () => applied.use(options, (all) => merge(base, ours, theirs, all)));
    const file = destination(flags);
    deliver([file, document]);
    return reportConflicts(conflicts, options, applied, file);
  },
};

/** Lists the conflicts, and returns the exit status. `file` is the result's path; undefined for standard output. */
export function reportConflicts(
  conflicts: readonly Conflict[],
  flagged: MergeOptions,
  applied: Applied,
  file?: string,
  advice = 'give xupdiff --prefer, --ours-at or --theirs-at',
): number {
  const prefer = flagged.prefer ?? applied.options.prefer;
  // A record that the sides put in two places has a hunk in each, but is one question.
  const duplicates = new Map<unknown, Conflict[]>();
  for (const conflict of conflicts) {
    const { kind, address, ours, theirs, labels } = conflict;
    entryOf(
      duplicates,
      kind === 'key' || labels ? JSON.stringify([address, ours, theirs, labels]) : conflict,
      () => [],
    ).push(conflict);
  }
  for (const [conflict, ...others] of duplicates.values()) {
    const { line } = conflict;
    const place = file === undefined ? line && `line ${line}` : file + (line ? `:${line}` : '');
    const also = others.map((other) => ` and line ${other.line}`).join('');
    const winner = conflict.settled ?? prefer;
    say((place ? `${place}${also}: ` : '') + describe(conflict, winner && `, settled for ${winner}`));
  }
  const { oursAt, theirsAt } = applied.options;
  const isSettledByFile = ({ settled }: Conflict): boolean =>
    Boolean(settled ? oursAt || theirsAt : prefer && !flagged.prefer);
  if (conflicts.some(isSettledByFile))
    say(`${applied.file} has rules that settle conflicts here; --no-config leaves them open`);
  const open = prefer ? 0 : [...duplicates.values()].filter(([{ settled }]) => !settled).length;
  if (open === 0) return 0;
  say(
    `${open} ${open === 1 ? 'conflict is' : 'conflicts are'} left: keep one side between each <<<<<<< and >>>>>>>, or ${advice}`,
  );
  return 1;
}

/** A question lists all that each answer would remove, and a report only what the values do not show. */
export function describe(conflict: Conflict, verdict = '', isQuestion = false): string {
  const { place, removes } = detailsOf.get(conflict) as Details;
  const values = excerptsOfConflict(conflict, 200).map(
    (value, at) => `\n  ${['base:', 'ours:', 'theirs:'][at].padEnd(8)}${value ?? '(none)'}`,
  );
  const losses = (['ours', 'theirs'] as const).flatMap((side, at) =>
    isQuestion
      ? removes[at].map((lost) => `\n  ${side} would remove ${at === 0 ? 'their' : 'our'} ${lost}`)
      : (conflict.alsoRemoves?.[side] ?? []).map((lost) => `\n  ${side} also removes ${lost}`),
  );
  return `conflict (${conflict.kind}) at ${place}${verdict}${values.join('')}${losses.join('')}`;
}
