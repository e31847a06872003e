import type { Conflict } from '../merge/conflicts.js';
import { mergeTrees, type SettleOptions } from '../merge/merge.js';
import { type ReadOptions, read, type Xml } from '../xml/read.js';
import { parseResult } from '../xml/result.js';
import { guarded, inKindOf, type SameKind } from './boundary.js';

export interface MergeOptions extends SettleOptions, ReadOptions {}

export interface MergeResult<Kind> {
  /**
   * In the kind that `ours` was given in. Unless a side is preferred, conflicts stand between git's markers, so it is
   * then not well-formed. A DOM cannot hold markers, and has our side of each conflict.
   */
  readonly document: Kind;
  readonly conflicts: readonly Conflict[];
}

/** Combines the changes that two sides have made to one base. */
export function merge<Input extends Xml>(
  base: Xml,
  ours: Input,
  theirs: Xml,
  options: MergeOptions = {},
): MergeResult<SameKind<Input>> {
  return guarded(() => {
    const old = read(base, 'base', options);
    const { settled, marked, conflicts } = mergeTrees(
      old,
      [read(ours, 'ours', options, old), read(theirs, 'theirs', options, old)],
      options,
    );
    return { document: inKindOf(ours, marked, () => parseResult(settled, options, old)), conflicts };
  });
}
