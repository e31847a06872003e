import { excerpt, XupdiffError } from '../../base/error.js';
import type { Edit, RunOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';
import { creations } from './create.js';
import { Draft } from './draft.js';
import { actionsOf, instructionsFor } from './instructions.js';

/** Makes the edits in turn, each as instructions that are run at once. */
export function runEdits(document: Tree, edits: readonly Edit[], options: RunOptions): Draft {
  const draft = new Draft(document, options);
  try {
    for (const edit of edits) runEdit(draft, edit);
  } catch (error) {
    // The caller never wrote a script, so the error must not name one.
    throw error instanceof XupdiffError && error.input === 'patch' ? new XupdiffError(error.code, error.reason) : error;
  }
  return draft;
}

function runEdit(draft: Draft, edit: Edit): void {
  if (edit.create) for (const step of creations(draft, edit.select)) draft.run(instructionsFor(draft, step));
  if (actionsOf(edit).length > 0) draft.run(instructionsFor(draft, edit));
  if (edit.create && !edit.remove && draft.nodesAt(edit.select).length === 0) {
    const reason = `after this change ${excerpt(edit.select, 200)} no longer matches, so \`create\` would add it again on every run`;
    throw new XupdiffError('BAD_OPTION', reason);
  }
}
