import { existsSync } from 'node:fs';
import { entryOf } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import { nameOf } from '../folders/files.js';
import { askGit, fieldsOf, git, gitPath } from '../git/run-git.js';

/** What git was doing when it stopped. */
export interface GitOperation {
  /** Whose the two sides are. In a rebase, they are the reverse of what people expect. */
  readonly ours: string;
  readonly theirs: string;
  /** The command that goes on once the files are staged. */
  readonly next: string;
}

export function stoppedOperation(): GitOperation {
  const commit = (name: string): string => {
    const line = git('log', '-1', '--no-show-signature', '--format=%h %s', name, '--').output.toString().trim();
    return line && ` (${excerpt(line)})`;
  };
  const has = (name: string): boolean => existsSync(gitPath(name));
  const idOf = (name: string): string => git('rev-parse', '-q', '--verify', name).output.toString();
  if (has('rebase-apply/applying')) return { ours: 'your branch', theirs: 'the patch', next: 'git am --continue' };
  const isRebasing = has('rebase-merge') || has('rebase-apply');
  // While a rebase waits for an edit, another command may have stopped.
  const isOwn = (head: string): boolean => idOf(head) !== '' && !(isRebasing && idOf(head) === idOf('REBASE_HEAD'));
  for (const [head, verb, what] of [
    ['MERGE_HEAD', 'merge', 'what you are merging'],
    ['CHERRY_PICK_HEAD', 'cherry-pick', 'the commit that you are picking'],
    ['REVERT_HEAD', 'revert', 'what came before the commit that you are reverting'],
  ])
    if (isOwn(head)) return { ours: 'your branch', theirs: what + commit(head), next: `git ${verb} --continue` };
  if (!isRebasing) return { ours: 'your branch', theirs: 'what is being brought in, such as your stash', next: '' };
  return {
    ours: `what you are rebasing onto${commit('HEAD')}`,
    theirs: `your own commit${commit('REBASE_HEAD')}`,
    next: 'git rebase --continue',
  };
}

/** A file that the index has in several versions. */
export interface Unmerged {
  /** From the current folder: as it is shown, and as it is, since a name need not be UTF-8. */
  readonly path: string;
  readonly exactPath: Buffer;
  /** From the top of the working tree. */
  readonly fullName: Buffer;
  /** The ids of the base, ours and theirs, as far as there are any. */
  readonly ids: (string | undefined)[];
  isRegular: boolean;
}

/** Those in the whole working tree, or those that some paths select. */
export function unmergedFiles(paths: readonly string[]): Unmerged[] {
  const list = (...flags: string[]): Buffer[] =>
    fieldsOf(askGit(['--literal-pathspecs', 'ls-files', '--unmerged', '-z', ...flags, '--', ...paths]));
  const fullNames = list('--full-name');
  const files = new Map<string, Unmerged>();
  const nameIn = (entry: Buffer): Buffer => entry.subarray(entry.indexOf('\t') + 1);
  for (const [at, entry] of list().entries()) {
    const [mode, id, stage] = entry.toString().split(/[ \t]/, 3);
    const [exactPath, fullName] = [entry, fullNames[at]].map(nameIn);
    const path = nameOf(exactPath);
    const file = entryOf(files, path, () => ({ path, exactPath, fullName, ids: [], isRegular: true }));
    file.ids[Number(stage) - 1] = id;
    file.isRegular &&= mode.startsWith('100');
  }
  return [...files.values()];
}

/** An object as it would be checked out at a file's path, with the line ends and the encoding of the working tree. */
export function checkedOut({ fullName }: Unmerged, object: string): Buffer | undefined {
  const { status, output } = git('cat-file', '--filters', `--path=${fullName}`, object);
  return status === 0 ? output : undefined;
}

/** The id of what git's own merge wrote into a file, if git has recorded that. */
export function idAsMerged({ fullName }: Unmerged): string | undefined {
  const input = Buffer.concat([Buffer.from('AUTO_MERGE:'), fullName, Buffer.from('\n')]);
  return /^(\w+) blob \d+\n$/.exec(askGit(['cat-file', '--batch-check'], { input }).toString())?.[1];
}
