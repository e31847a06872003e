import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { lazily } from '../../platform/optional.js';
import { processes } from '../builtins.js';
import { Trouble } from '../command.js';

/**
 * Only the absolute folders of the PATH are searched. Windows would look in the current folder first, which may be a
 * stranger's repository with a `git.exe` in it.
 */
const program = lazily(() => {
  const name = process.platform === 'win32' ? 'git.exe' : 'git';
  const folders = (process.env.PATH ?? '').split(delimiter).map((folder) => folder.replaceAll('"', ''));
  return folders
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, name))
    .find(isProgram);
});

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Runs git, which is on the PATH of any driver that it starts. The status is null if it could not be run. */
export function git(...args: string[]): { status: number | null; output: Buffer } {
  const path = program();
  if (path === undefined) return { status: null, output: Buffer.alloc(0) };
  const { status, stdout } = processes().spawnSync(path, args, {
    stdio: ['ignore', 'pipe', 'ignore'],
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  return { status, output: stdout ?? Buffer.alloc(0) };
}

/** Git's settings whose names match, by lower-case name. A setting without a value is 'true'. */
export function gitSettings(pattern: string): Map<string, string> {
  const entries = git('config', '--null', '--get-regexp', pattern).output.toString().split('\0').slice(0, -1);
  return new Map(entries.map((entry) => entry.split('\n')).map(([name, value = 'true']) => [name, value]));
}

/** The value that `.gitattributes` gives a path, if it gives one. False for `-name`. */
export function gitAttribute(name: string, path: string): string | false | undefined {
  const [, , value = ''] = git('check-attr', '-z', name, '--', path).output.toString().split('\0');
  return value === '' || value === 'unspecified' ? undefined : value !== 'unset' && value;
}

/** Runs git for a command that cannot do without it. If git fails, that is a `Trouble` in git's own words. */
export function askGit(
  args: readonly string[],
  more: { input?: Buffer | string; cwd?: string; env?: NodeJS.ProcessEnv } = {},
): Buffer {
  const path = program();
  if (path === undefined) throw new Trouble('git is not on the PATH');
  const { status, signal, stdout, stderr, error } = processes().spawnSync(path, args, {
    ...more,
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (status === 0) return stdout;
  const [said] = stderr?.toString().match(/(?<=^(fatal|error): ).*|^usage: .*/m) ?? [];
  throw new Trouble(`git: ${said ?? error?.message ?? `it ended with ${signal ?? `status ${status}`}`}`);
}

/** The fields of git's output under `-z`, as bytes, since a file's name need not be UTF-8. */
export function fieldsOf(output: Buffer): Buffer[] {
  return output
    .toString('latin1')
    .split('\0')
    .slice(0, -1)
    .map((field) => Buffer.from(field, 'latin1'));
}

/** The top folder of the working tree. Undefined in a bare repository. */
export function workingTree(): string | undefined {
  const [isInside, ...up] = askGit(['rev-parse', '--is-inside-work-tree', '--show-cdup']).toString().split('\n');
  return isInside === 'true' ? resolve(up[0]) : undefined;
}

/** Where git keeps one of its own files, such as `index`. */
export function gitPath(name: string): string {
  return resolve(askGit(['rev-parse', '--git-path', name]).toString().replace(/\n$/, ''));
}
