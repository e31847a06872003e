import type { Format } from '../../index.js';
import { type Flags, Trouble } from '../command.js';
import { deliver, destination, say, warnerFor } from '../deliver.js';
import { startProgress } from '../progress.js';
import type { FolderComparison } from './compare.js';
import { type Outcome, statusOf } from './outcome.js';
import { type FolderStyle, folderViewFor } from './view.js';

/** Writes the view of several files, and returns the exit status. A file that cannot be compared does not stop the others. */
export function reportFiles(
  comparison: FolderComparison,
  outcomes: Iterable<Outcome>,
  format: Format,
  style: FolderStyle,
  flags: Flags,
): number {
  const view = folderViewFor(format);
  let status = 0;
  function* reported(): Generator<Outcome> {
    for (const outcome of outcomes) {
      if (outcome.status === 'error') say(outcome.message);
      status = Math.max(status, statusOf(outcome));
      if (!flags.has('quiet')) yield outcome;
      else if (outcome.note) say(`${outcome.path}: ${outcome.note}`);
    }
  }
  startProgress('comparing');
  const shown = view(reported(), style);
  for (const xpath of comparison.idle) {
    const message = `--only ${xpath} matches nothing in the files that both sides have`;
    if (status === 0) throw new Trouble(message);
    say(`warning: ${message}`);
  }
  for (const reason of comparison.commonWarnings) warnerFor({})({ reason });
  if (!flags.has('quiet')) deliver([destination(flags), shown]);
  return status;
}
