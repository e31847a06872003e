import { type Warning, XupdiffError } from '../index.js';
import { OPTIONS, type OptionName } from '../options/table.js';
import { Trouble } from './command.js';
import { inTime } from './deadline.js';

// The library's errors and warnings, in the command line's terms: with files for its arguments and flags for its
// options.

export type Paths = Readonly<Record<string, string>>;

/** For an option, or for a field of an edit. */
export function flagFor(name: string): string {
  const flag = Object.hasOwn(OPTIONS, name) ? OPTIONS[name as OptionName].flag : undefined;
  return flag ?? name.replace(/[A-Z]/g, '-$&').toLowerCase();
}

const OPTION = /`([a-z][A-Za-z]*)(?:: (?:'([^`]*)'|\{ ([^`:]*): '([^`]*)' \}))?`/g;

export function withFlags(reason: string): string {
  return reason.replace(OPTION, (_, option: string, value?: string, name?: string, named?: string) => {
    return [`--${flagFor(option)}`, name === undefined ? value : `${name}=${named}`].filter(Boolean).join(' ');
  });
}

export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

export function worded({ input = '', line, column, reason }: Warning, paths: Paths): string {
  const path = paths[input];
  const place = path === undefined ? [] : [displayName(path), line, column].filter((part) => part !== undefined);
  return `${place.join(':')}${place.length > 0 ? ': ' : ''}${withFlags(reason)}`;
}

/**
 * Calls the library within the time limit, and rewords its errors with file names and flags. `file` is used if an error
 * names no input.
 */
export function naming<Result>(paths: Paths, call: () => Result, file?: string): Result {
  try {
    return inTime(call);
  } catch (error) {
    throw troubleOf(error, paths, file);
  }
}

/** Any error that is not the library's is returned as it is. */
export function troubleOf(error: unknown, paths: Paths, file?: string): unknown {
  if (!(error instanceof XupdiffError)) return error;
  const subject = file === undefined || paths[error.input ?? ''] !== undefined ? '' : `${file}: `;
  return new Trouble(`${subject}${worded(error, paths)} [${error.code}]`, error.code);
}

/** What to tell the user of anything that was thrown. */
export function causeOf(error: unknown): string {
  if (error instanceof Trouble) return error.message;
  return `unexpected failure, which is a bug in xupdiff: ${error instanceof Error ? error.message : String(error)}`;
}
