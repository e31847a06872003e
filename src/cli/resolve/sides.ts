import { type MergeOptions, parse } from '../../index.js';
import { Trouble } from '../command.js';
import { mergeByLines } from '../git/line-merge.js';
import { gitAttribute, gitSettings } from '../git/run-git.js';
import { naming } from '../messages.js';
import { MarkedFile } from './hunks.js';
import { checkedOut, type Unmerged } from './stopped.js';

// `resolve` remembers nothing. It takes our side of every hunk in the working file, then theirs, and merges those two
// documents on the index's base. What was typed or settled outside the hunks is in both, and so stays.

export function isWellFormed(bytes: Uint8Array, options: MergeOptions): boolean {
  try {
    return Boolean(naming({}, () => parse(bytes, options)));
  } catch (error) {
    if (error instanceof Trouble && (error.isOfSyntax || error.message.endsWith('[ENCODING]'))) return false;
    throw error;
  }
}

/**
 * The two documents to merge, or undefined if the file has been resolved already. `staged` are the index's base, ours
 * and theirs.
 */
export function sidesOf(
  file: Unmerged,
  working: Buffer,
  staged: readonly Buffer[],
  options: MergeOptions & { markerSize: number },
): Buffer[] | undefined {
  const [, ...fromIndex] = staged;
  const marked = new MarkedFile(working, options.markerSize);
  const driver = gitAttribute('merge', file.path);
  if (!marked.hasHunks) {
    // Git leaves our version of what it takes for binary, such as UTF-16, and writes no markers.
    const isBinary =
      driver === false ||
      driver === 'binary' ||
      (working.includes(0) && !gitAttribute('working-tree-encoding', file.path));
    return isBinary && working.equals(fromIndex[0]) ? fromIndex : undefined;
  }
  const fromHunks = [marked.taking('ours'), marked.taking('theirs')];
  const isAsGitLeftIt = (): boolean => {
    if (checkedOut(file, `AUTO_MERGE:${file.fullName}`)?.equals(working)) return true;
    const again = new MarkedFile(
      mergeByLines(staged, { ...marked.style, markerSize: options.markerSize }).bytes as Buffer,
      options.markerSize,
    );
    return again.taking('ours').equals(fromHunks[0]) && again.taking('theirs').equals(fromHunks[1]);
  };
  const areDocuments = fromHunks.every((side) => isWellFormed(side, options));
  // Outside its hunks, a merge by lines may have doubled a record, so trees start afresh. A driver may have had flags.
  const hasDriver = Boolean(driver) && gitSettings(String.raw`^merge\..*\.driver$`).has(`merge.${driver}.driver`);
  if (!(hasDriver && areDocuments) && isAsGitLeftIt()) return fromIndex;
  if (areDocuments) return fromHunks;
  throw new Trouble(
    'it has been edited, and taking one side of its hunks gives no well-formed document; finish it by hand, or start again with git checkout --merge',
  );
}
