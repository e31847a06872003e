import { type Warning, XupdiffError } from '../index.js';
import { Trouble } from './command.js';
import { inTime } from './deadline.js';

// The library's errors and warnings, in the command line's terms: with files for its arguments and flags for its
// options.

export type Paths = Readonly<Record<string, string>>;

/** The options whose flag is not simply their name with dashes. */
const FLAGS: Readonly<Record<string, string>> = {
  namespaces: 'ns',
  anyNamespace: 'any-ns',
  defaultNamespace: 'default-ns',
  keys: 'key',
  variables: 'var',
};

const OPTION = /`([a-z][A-Za-z]*)(?:: (?:'([^`]*)'|\{ ([^`:]*): '([^`]*)' \}))?`/g;

export function withFlags(reason: string): string {
  return reason.replace(OPTION, (_, option: string, value?: string, name?: string, named?: string) => {
    const flag = Object.hasOwn(FLAGS, option) ? FLAGS[option] : option.replace(/[A-Z]/g, '-$&').toLowerCase();
    return [`--${flag}`, name === undefined ? value : `${name}=${named}`].filter(Boolean).join(' ');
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
    if (!(error instanceof XupdiffError)) throw error;
    const lead = file === undefined || paths[error.input ?? ''] !== undefined ? '' : `${file}: `;
    throw new Trouble(
      `${lead}${worded(error, paths)} [${error.code}]`,
      error.code === 'ILL_FORMED' || error.code === 'NOT_XML',
    );
  }
}

/** For git's drivers, which have no user to ask: what is not well-formed gets a second, lenient try. */
export function lenientlyIfNeeded<Result>(call: (rules: { lenient?: true }) => Result): Result {
  try {
    return call({});
  } catch (error) {
    if (error instanceof Trouble && error.isOfSyntax) return call({ lenient: true });
    throw error;
  }
}

export function isNotXml(error: unknown): boolean {
  return error instanceof Trouble && (error.isOfSyntax || error.message.endsWith('[ENCODING]'));
}

/** What to tell the user of anything that was thrown. */
export function causeOf(error: unknown): string {
  if (error instanceof Trouble) return error.message;
  return `unexpected failure, which is a bug in xupdiff: ${error instanceof Error ? error.message : String(error)}`;
}
