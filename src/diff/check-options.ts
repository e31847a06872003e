import type { MatchOptions } from '../types/options.js';
import { XupdiffError } from '../xml/error.js';
import { isQName } from '../xml/names.js';

/** A mistake in these would otherwise change nothing, and go unnoticed. */
export function checkOptions({ ignore = [], unordered = false, keys = {}, relation = '' }: MatchOptions): void {
  const areXPaths = (value: unknown): boolean =>
    Array.isArray(value) && value.every((each) => typeof each === 'string');
  if (!areXPaths(ignore) || (typeof unordered !== 'boolean' && !areXPaths(unordered))) {
    refuse('ignore and unordered take arrays of XPaths');
  }
  if (typeof relation !== 'string') refuse('relation takes an XPath');
  if (typeof keys !== 'object' || Array.isArray(keys) || !areXPaths(Object.values(keys ?? {}))) {
    refuse('keys takes an object with an XPath for each element name');
  }
  const stray = Object.keys(keys ?? {}).find((name) => !isQName(name));
  if (stray !== undefined) refuse(`a key is for the elements of one name, and "${stray}" is not a name`);
}

function refuse(reason: string): never {
  throw new XupdiffError('BAD_OPTION', reason);
}
