import { isUtf8 } from 'node:buffer';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FileOutcome } from '../../report/files.js';
import { Trouble } from '../command.js';
import { nameOf } from '../folders/files.js';
import { askGit, fieldsOf, gitPath } from './run-git.js';

/** Contents are fetched together up to this many bytes. More would save calls of git, and cost memory. */
const BATCH = 64_000_000;

const SUBMODULE = '160000';

/** One version of a changed file. */
export interface Blob {
  readonly path: string;
  readonly mode: string;
  readonly size: number;
  read(): Buffer;
}

/** A side is missing for a file that is added or deleted, and both are for one that is unmerged. */
export interface ChangedFile {
  readonly path: string;
  readonly old?: Blob | undefined;
  readonly fresh?: Blob | undefined;
  readonly origin?: FileOutcome['origin'];
}

/** A version as `git diff --raw` lists it. In the working tree, its id is all zeros, or one that git has not stored. */
interface Listed {
  readonly name: Buffer;
  readonly mode: string;
  id: string;
}

/** The files that `git diff` would show for each of some command lines, with their contents. */
export function withChangedFiles<Result>(
  queries: readonly (readonly string[])[],
  root: string | undefined,
  use: (files: ChangedFile[]) => Result,
): Result {
  const all = queries.flatMap(listed);
  // An unmerged file is listed twice.
  const records = [...new Map(all.toReversed().map((each) => [each.name.toString('latin1'), each])).values()].reverse();
  const versions = records.flatMap(({ sides }) => sides.flatMap((side) => side ?? []));
  const stored = sizesOf(versions, process.env);
  const unstaged = versions.filter(({ id }) => isUnknown(id) || Number.isNaN(stored.get(id)));
  const scratch = unstaged.length > 0 ? mkdtempSync(join(tmpdir(), 'xupdiff-')) : undefined;
  try {
    const env = scratch === undefined ? process.env : staged(unstaged, root, scratch);
    const blobs = new Blobs(scratch === undefined ? stored : sizesOf(versions, env), env, recodedAmong(versions, root));
    const files = records.map(({ name, sides }) => {
      // Git lists a submodule that is at the same commit only if files in it have changed.
      if (sides[1]?.mode === SUBMODULE && sides[0]?.id === sides[1].id && sides[0].name.equals(name))
        sides[1].id += '-dirty';
      const [old, fresh] = sides.map((side) => side && blobs.of(side));
      const isRenamed = old && fresh && old.path !== fresh.path;
      return { path: nameOf(name), old, fresh, origin: isRenamed ? ('renamed' as const) : undefined };
    });
    return use(files);
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

function listed(query: readonly string[]): { name: Buffer; sides: (Listed | undefined)[] }[] {
  const flags = ['--raw', '-z', '--no-abbrev', '--find-renames', '--no-ext-diff', '--no-color'];
  const fields = fieldsOf(askGit(['-c', 'diff.relative=false', 'diff', ...flags, ...query])).reverse();
  const records: ReturnType<typeof listed> = [];
  for (let header = fields.pop()?.toString(); header !== undefined; header = fields.pop()?.toString()) {
    const [oldMode, newMode, oldId, newId, status] = header.slice(1).split(' ');
    const oldName = fields.pop() as Buffer;
    const isUnmerged = header.startsWith('::') || status === 'U';
    const name = !isUnmerged && /^[RC]/.test(status) ? (fields.pop() as Buffer) : oldName;
    const sides = [
      { name: oldName, mode: oldMode, id: oldId },
      { name, mode: newMode, id: newId },
    ];
    records.push({ name, sides: sides.map((side) => (isUnmerged || /^0+$/.test(side.mode) ? undefined : side)) });
  }
  return records;
}

/**
 * Gives ids to files of the working tree, by adding them to a copy of the index. So git converts line ends and encodings
 * just as it would for a commit, and the repository is not touched. Returns the environment in which git finds them.
 */
function staged(versions: Listed[], root: string | undefined, scratch: string): NodeJS.ProcessEnv {
  const [index, objects] = ['index', 'objects'].map(gitPath);
  const env = {
    ...process.env,
    GIT_INDEX_FILE: join(scratch, 'index'),
    GIT_OBJECT_DIRECTORY: join(scratch, 'objects'),
    GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(objects),
  };
  mkdirSync(env.GIT_OBJECT_DIRECTORY);
  if (existsSync(index)) {
    copyFileSync(index, env.GIT_INDEX_FILE);
    // Git trusts the recorded size and time of a file only if the index is younger, so the copy must be no younger.
    const written = Math.floor(statSync(index).mtimeMs / 1000);
    utimesSync(env.GIT_INDEX_FILE, written, written);
  }
  const settings = [
    'core.splitIndex=false',
    'core.safecrlf=false',
    'core.fsync=none',
    'core.compression=0',
    'core.hooksPath=/dev/null',
  ];
  askGit([...settings.flatMap((each) => ['-c', each]), 'update-index', '--add', '-z', '--stdin'], {
    input: namesOf(versions),
    env,
    cwd: root,
  });
  const entries = fieldsOf(askGit(['ls-files', '--stage', '-z'], { env, cwd: root })).map((entry) =>
    entry.toString('latin1'),
  );
  const ids = new Map(entries.map((entry) => [entry.slice(entry.indexOf('\t') + 1), entry.split(' ')[1]]));
  // An id that git has named stays, so an object that it lacks is never taken from the working tree.
  for (const version of versions.filter(({ id }) => isUnknown(id)))
    version.id = ids.get(version.name.toString('latin1')) ?? version.id;
  return env;
}

function isUnknown(id: string): boolean {
  return /^0+$/.test(id);
}

/** The names, in Latin-1, of the files that git stores as UTF-8 because they have a `working-tree-encoding`. */
function recodedAmong(versions: readonly Listed[], root: string | undefined): Set<string> {
  const query = ['check-attr', '-z', '--stdin', 'working-tree-encoding'];
  const fields = fieldsOf(askGit(query, { input: namesOf(versions), cwd: root })).map((field) =>
    field.toString('latin1'),
  );
  return new Set(fields.filter((_, at) => at % 3 === 0 && !['unspecified', 'unset', ''].includes(fields[at + 2])));
}

function namesOf(versions: readonly Listed[]): Buffer {
  return Buffer.concat(versions.flatMap(({ name }) => [name, Buffer.of(0)]));
}

/** A byte-order mark overrules the XML declaration. A version from before the attribute was set may not be UTF-8. */
function markedAsUtf8(bytes: Buffer): Buffer {
  return isUtf8(bytes) ? Buffer.from(bytes.toString().replace(/^\uFEFF?/, '\uFEFF')) : bytes;
}

/** By id, in the order of the versions. NaN for an id that git does not have. */
function sizesOf(versions: readonly Listed[], env: NodeJS.ProcessEnv): Map<string, number> {
  const ids = [...new Set(versions.filter(({ mode }) => mode !== SUBMODULE).map(({ id }) => id))];
  const lines = ids.length === 0 ? [] : catFile('--batch-check', ids, env).toString().split('\n');
  return new Map(ids.map((id, at) => [id, Number(lines[at].split(' ')[2])]));
}

function catFile(flag: string, ids: readonly string[], env: NodeJS.ProcessEnv): Buffer {
  return askGit(['cat-file', flag], { input: `${ids.join('\n')}\n`, env });
}

/** Reads contents from git in batches, in the order of `sizes`. */
class Blobs {
  private batch = new Map<string, Buffer>();

  constructor(
    private readonly sizes: ReadonlyMap<string, number>,
    private readonly env: NodeJS.ProcessEnv,
    private readonly recoded: ReadonlySet<string>,
  ) {}

  of({ name, mode, id }: Listed): Blob {
    const path = nameOf(name);
    if (mode === SUBMODULE) return { path, mode, size: 0, read: () => Buffer.from(`Subproject commit ${id}\n`) };
    const size = this.sizes.get(id) as number;
    if (Number.isNaN(size))
      throw new Trouble(
        isUnknown(id)
          ? `${path}: git has no content for it; to compare two files, use xupdiff diff`
          : `${path}: git lacks its object ${id}; see git fsck`,
      );
    const stored = (): Buffer => this.batch.get(id) ?? this.fetchFrom(id);
    return {
      path,
      mode,
      size,
      read: this.recoded.has(name.toString('latin1')) ? () => markedAsUtf8(stored()) : stored,
    };
  }

  private fetchFrom(first: string): Buffer {
    const all = [...this.sizes.keys()];
    let bytes = 0;
    const ids = all.slice(all.indexOf(first)).filter((id) => {
      bytes += this.sizes.get(id) as number;
      return id === first || bytes <= BATCH;
    });
    const output = catFile('--batch', ids, this.env);
    this.batch = new Map();
    let at = 0;
    for (const id of ids) {
      const start = output.indexOf('\n', at) + 1;
      at = start + (this.sizes.get(id) as number) + 1;
      this.batch.set(id, output.subarray(start, at - 1));
    }
    return this.batch.get(first) as Buffer;
  }
}
