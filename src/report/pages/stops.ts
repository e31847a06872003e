import type { ChangeKind } from '../../types/results.js';

/** What the filter of a page offers, in this order. */
export const FILTERS = {
  insert: 'Insertions',
  delete: 'Deletions',
  update: 'Updates',
  rename: 'Renamings',
  move: 'Moves',
  markup: 'Changes of markup',
  added: 'Added files',
  deleted: 'Deleted files',
  lines: 'Changes in other files',
} satisfies Record<ChangeKind, string> & Record<string, string>;

/**
 * A change as a page counts it. Its `number` is unique in its file, and both ends of a move have the same. An update
 * that adds or removes words is also of the kind `insert-words` or `delete-words`, so that those filters show it.
 */
export interface PageChange {
  readonly kind: keyof typeof FILTERS | 'insert-words' | 'delete-words';
  readonly number: number;
}

/** The attributes of a row or a paragraph. One with changes is a *stop*, to which Next and Previous go. */
export function stopAttributes(classes: readonly string[], changes: readonly PageChange[]): string {
  if (changes.length === 0) return classes.length > 0 ? ` class="${classes.join(' ')}"` : '';
  const tokens = new Set(changes.map(({ kind, number }) => `${kind}:${number}`));
  return ` class="${[...classes, 'change'].join(' ')}" data-changes="${[...tokens].join(' ')}" tabindex="-1"`;
}
