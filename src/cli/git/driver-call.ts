import { basename } from 'node:path';
import type { MergeOptions } from '../../index.js';
import { git, gitAttribute } from './run-git.js';

const USUAL_MARKER_SIZE = 7;

/** A merge that git has asked for. */
export interface DriverCall {
  /** The base, ours and theirs. The result goes into ours. */
  readonly files: readonly string[];
  readonly markerSize: number;
  /** The file's name in the repository, if git gave it. */
  readonly path?: string;
  /** The labels for the conflict markers, if git gave any. */
  readonly names?: Pick<MergeOptions, 'baseName' | 'oursName' | 'theirsName'>;
  /** The rest of the command line. */
  readonly flagArguments: readonly string[];
}

/**
 * Finds git's operands without parsing the flags, so that even a wrong flag still ends in a merge by lines. `merge`
 * counts as a driver only in the form `%O %A %B -o %A`, which is recognised by the names of git's temporary files.
 */
export function driverCall(command: string, args: readonly string[]): DriverCall | undefined {
  if (command === 'git-merge') {
    const isFile = (arg: string): boolean => !arg.startsWith('-');
    const at = args.findIndex(
      (_, first) =>
        first + 5 <= args.length && /^[1-9]\d*$/.test(args[first + 3]) && args.slice(first, first + 3).every(isFile),
    );
    if (at < 0) return undefined;
    const [markerSize, path, ...rest] = args.slice(at + 3);
    const labels = rest.length >= 3 && rest.slice(0, 3).every(isFile) ? rest.slice(0, 3) : [];
    // Git before 2.44 passes `%S %X %Y` unexpanded.
    const [baseName, oursName, theirsName] = labels.map((label) => (/^(%[SXY])?$/.test(label) ? undefined : label));
    return {
      files: args.slice(at, at + 3),
      markerSize: Number(markerSize),
      path,
      names: { baseName, oursName, theirsName },
      flagArguments: args.toSpliced(at, 5 + labels.length),
    };
  }
  const isOutput = (at: number): boolean => ['-o', '--output'].includes(args[at - 1]);
  const isGits = (arg: string, at: number): boolean => isTemporary(arg) && !isOutput(at);
  const files = args.filter(isGits);
  if (command !== 'merge' || files.length !== 3) return undefined;
  const joined = ['-o', '-o=', '--output='].map((flag) => flag + files[1]);
  const writesOurs = args.some((arg, at) => (isOutput(at) && arg === files[1]) || joined.includes(arg));
  return writesOurs
    ? { files, markerSize: USUAL_MARKER_SIZE, flagArguments: args.filter((arg, at) => !isGits(arg, at)) }
    : undefined;
}

function isTemporary(file: string): boolean {
  return basename(file).startsWith('.merge_file_');
}

/**
 * Whether git may be merging two common ancestors into a *virtual base*, as it does in a criss-cross merge. It then
 * raises the marker size by 2 or more. A driver that is not told the size can only see that there are several ancestors.
 */
export function mayBuildBase({ files, markerSize, path }: DriverCall): boolean {
  if (path !== undefined) return files.every(isTemporary) && markerSize >= markerSizeOf(path) + 2;
  const merged = Object.keys(process.env).flatMap((name) => /^GITHEAD_([0-9a-f]+)$/.exec(name)?.[1] ?? []);
  return merged.some((head) => git('merge-base', '--all', 'HEAD', head).output.toString().trim().includes('\n'));
}

export function markerSizeOf(path: string): number {
  return Number(gitAttribute('conflict-marker-size', path)) || USUAL_MARKER_SIZE;
}
