import { guarded } from '../../api/boundary.js';
import type { Format } from '../../index.js';
import { type FileOutcome, type FilesStyle, statusOf } from '../../report/files.js';
import { VIEWS, type ViewFormat } from '../../report/views.js';
import { type Flags, Trouble } from '../command.js';
import { deliver, destination, say, warnerFor } from '../deliver.js';
import { startProgress } from '../progress.js';
import type { FolderComparison } from './compare.js';

export const FILES_FORMATS = Object.entries(VIEWS).flatMap(([name, { many }]) => (many ? name : []));

/** Writes the view of several files, and returns the exit status. A file that cannot be compared does not stop the others. */
export function reportFiles(
  comparison: FolderComparison,
  outcomes: Iterable<FileOutcome>,
  format: Format,
  style: FilesStyle,
  flags: Flags,
): number {
  const { many: view, isDocument } = VIEWS[format as ViewFormat] ?? {};
  if (!view)
    throw new Trouble(
      `the format ${format} is for two documents; folders and archives take ${FILES_FORMATS.join(', ')}`,
    );
  let status = 0;
  function* reported(): Generator<FileOutcome> {
    for (const outcome of outcomes) {
      if (outcome.status === 'error') say(outcome.message);
      status = Math.max(status, statusOf(outcome));
      if (outcome.note && (flags.has('quiet') || isDocument)) say(`${outcome.path}: ${outcome.note}`);
      if (!flags.has('quiet')) yield outcome;
    }
  }
  startProgress('comparing');
  const shown = guarded(() => view(reported(), style));
  for (const xpath of comparison.idle) {
    const message = `--only ${xpath} matches nothing in the files that both sides have`;
    if (status === 0) throw new Trouble(message);
    say(`warning: ${message}`);
  }
  for (const reason of comparison.commonWarnings) warnerFor({})({ reason });
  if (!flags.has('quiet')) deliver([destination(flags), shown]);
  return status;
}
