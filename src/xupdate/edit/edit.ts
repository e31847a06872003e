import { excerpt, XupdiffError } from '../../base/error.js';
import type { Edit, RunOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';
import { applyScript } from '../apply/apply.js';
import { readScript } from '../apply/read-script.js';
import { creation } from './create.js';
import { nodesAt } from './matches.js';
import { actionsOf, EditScript } from './script.js';

/** Makes the edits in turn. Each is run as XUpdate, so a script that makes them all is returned too. */
export function runEdits(
  document: Tree,
  edits: readonly Edit[],
  options: RunOptions,
): { result: Tree; script: string } {
  const writer = new EditScript(edits, options);
  const all: string[] = [];
  let result = document;
  const run = (edit: Edit): void => {
    const instructions = writer.instructions(result, edit);
    all.push(instructions);
    try {
      result = applyScript(result, readScript(writer.around([instructions]), options, result), options);
      result.source.input = 'document';
    } catch (error) {
      // The caller never wrote a script, so drop the error's line in it.
      throw error instanceof XupdiffError && error.input === 'patch'
        ? new XupdiffError(error.code, error.reason)
        : error;
    }
  };
  for (const edit of edits) {
    const missing = edit.create ? creation(result, edit.select, options) : undefined;
    if (missing) run(missing);
    if (missing && nodesAt(result, edit.select, options).length === 0) {
      const reason = `what \`create\` makes for ${excerpt(edit.select, 200)} does not match that path; check its namespaces`;
      throw new XupdiffError('NO_MATCH', reason);
    }
    if (actionsOf(edit).length > 0) run(edit);
  }
  return { result, script: writer.around(all) };
}
