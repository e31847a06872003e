import { processes } from '../builtins.js';

/** Runs git, which is on the PATH of any driver that it starts. The status is null if it could not be run. */
export function git(...args: string[]): { status: number | null; output: Buffer } {
  const { status, stdout } = processes().spawnSync('git', args, {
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

/** The value that `.gitattributes` gives a path, if it gives one. */
export function gitAttribute(name: string, path: string): string | undefined {
  const [, , value = ''] = git('check-attr', '-z', name, '--', path).output.toString().split('\0');
  return ['', 'unspecified', 'unset'].includes(value) ? undefined : value;
}
