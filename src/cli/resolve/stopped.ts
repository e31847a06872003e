import { existsSync } from 'node:fs';
import { entryOf } from '../../base/entry-of.js';
import { excerpt } from '../../base/error.js';
import { askGit, fieldsOf, git, gitPath } from '../git/run-git.js';

/** What git was doing when it stopped. */
export interface Operation {
  /** Whose the two sides are. In a rebase, they are the reverse of what people expect. */
  readonly ours: string;
  readonly theirs: string;
  /** The command that goes on once the files are staged. */
  readonly next: string;
}

export function stoppedOperation(): Operation {
  const commit = (name: string): string => {
    const line = git('log', '-1', '--no-show-signature', '--format=%h %s', name, '--').output.toString().trim();
    return line && ` (${excerpt(line)})`;
  };
  const has = (name: string): boolean => existsSync(gitPath(name));
  if (has('rebase-apply/applying')) return { ours: 'your branch', theirs: 'the patch', next: 'git am --continue' };
  if (has('rebase-merge') || has('rebase-apply'))
    return {
      ours: `what you are rebasing onto${commit('HEAD')}`,
      theirs: `your own commit${commit('REBASE_HEAD')}`,
      next: 'git rebase --continue',
    };
  for (const [head, verb, what] of [
    ['MERGE_HEAD', 'merge', 'what you are merging'],
    ['CHERRY_PICK_HEAD', 'cherry-pick', 'the commit that you are picking'],
    ['REVERT_HEAD', 'revert', 'what came before the commit that you are reverting'],
  ])
    if (git('rev-parse', '-q', '--verify', head).status === 0)
      return { ours: 'your branch', theirs: what + commit(head), next: `git ${verb} --continue` };
  return { ours: 'your branch', theirs: 'what is being brought in, such as your stash', next: '' };
}

/** A file that the index has in several versions. */
export interface Unmerged {
  /** From the current folder. */
  readonly path: string;
  /** From the top of the working tree. */
  readonly fullName: string;
  /** The ids of the base, ours and theirs, as far as there are any. */
  readonly ids: (string | undefined)[];
  isRegular: boolean;
}

/** Those in the whole working tree, or those that some paths select. */
export function unmergedFiles(paths: readonly string[]): Unmerged[] {
  const list = (...flags: string[]): string[] =>
    fieldsOf(askGit(['--literal-pathspecs', 'ls-files', '--unmerged', '-z', ...flags, '--', ...paths])).map(String);
  const fullNames = list('--full-name');
  const files = new Map<string, Unmerged>();
  const nameIn = (entry: string): string => entry.slice(entry.indexOf('\t') + 1);
  for (const [at, entry] of list().entries()) {
    const [mode, id, stage] = entry.split(/[ \t]/, 3);
    const path = nameIn(entry);
    const file = entryOf(files, path, () => ({ path, fullName: nameIn(fullNames[at]), ids: [], isRegular: true }));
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
