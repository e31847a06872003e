import { excerpt, XupdiffError } from '../../base/error.js';
import type { Edit, RunOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';
import { applyScript } from '../apply/apply.js';
import { readScript } from '../apply/read-script.js';
import { creations } from './create.js';
import { Draft } from './draft.js';
import { actionsOf, EditScript } from './script.js';

/** Writes the edits as one XUpdate script, trying each on a draft, and applies the script. */
export function runEdits(
  document: Tree,
  edits: readonly Edit[],
  options: RunOptions,
): { result: Tree; script: string } {
  try {
    const script = scriptOf(document, edits, options);
    return { result: applyScript(document, readScript(script, options, document), options), script };
  } catch (error) {
    // The caller never wrote a script, so drop the error's line in it.
    throw error instanceof XupdiffError && error.input === 'patch' ? new XupdiffError(error.code, error.reason) : error;
  }
}

function scriptOf(document: Tree, edits: readonly Edit[], options: RunOptions): string {
  const writer = new EditScript(edits, options);
  const draft = new Draft(document, options);
  const all: string[] = [];
  const add = (edit: Edit, isLast: boolean): void => {
    all.push(writer.instructions(draft, edit));
    if (!isLast) draft.run(readScript(writer.around(all.slice(-1)), options, document));
  };
  for (const [at, edit] of edits.entries()) {
    if (edit.create) for (const step of creations(draft, edit.select, options)) add(step, false);
    if (actionsOf(edit).length > 0) add(edit, at === edits.length - 1 && !edit.create);
    if (edit.create && !edit.remove && draft.nodesAt(edit.select).length === 0) {
      const reason = `after this change ${excerpt(edit.select, 200)} no longer matches, so \`create\` would add it again on every run`;
      throw new XupdiffError('BAD_OPTION', reason);
    }
  }
  return writer.around(all);
}
