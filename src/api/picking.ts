import { excerpt, XupdiffError } from '../base/error.js';
import type { Change } from '../types/results.js';

/** The indexes of the wanted changes. A change is recognised by its kind and paths, so a copy from JSON works too. */
export function indexesOf(all: readonly Change[], wanted: readonly Change[] | ((change: Change) => unknown)): number[] {
  if (typeof wanted === 'function') return [...all.keys()].filter((at) => wanted(all[at]));
  if (!Array.isArray(wanted)) throw new XupdiffError('BAD_OPTION', 'pick takes an array of changes or a predicate');
  const identityOf = (change: Change): string =>
    [change?.kind, change?.node, change?.old?.path, change?.new?.path].join('\0');
  const indexes = new Map(all.map((change, at) => [identityOf(change), at]));
  return wanted.map((change, at) => {
    const index = indexes.get(identityOf(change));
    if (index === undefined)
      throw new XupdiffError('BAD_OPTION', `the change at index ${at} is not one of this diff's`);
    return index;
  });
}

export function nameOf(change: Change): string {
  const { address } = change.kind === 'insert' ? change.new : change.old;
  return `${change.kind} of ${change.node === 'doctype' ? 'the DOCTYPE' : excerpt(address, 200)}`;
}
