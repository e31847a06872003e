import { mergeTrees } from '../merge/merge.js';
import type { MergeOptions, XmlInput } from '../types/options.js';
import type { MergeResult, SameKind } from '../types/results.js';
import { parseResult, read } from '../xml/parse/read.js';
import { inKindOf, withOptions } from './boundary.js';

/** Combines the changes that two sides have made to one base. With `null` for the base, it unites the two. */
export function merge<Input extends XmlInput>(
  base: XmlInput | null,
  ours: Input,
  theirs: XmlInput,
  options: MergeOptions = {},
): MergeResult<SameKind<Input>> {
  return withOptions(options, (options) => {
    const old = base === null ? undefined : read(base, 'base', options);
    const { settled, marked, conflicts } = mergeTrees(
      old,
      [read(ours, 'ours', options, old), read(theirs, 'theirs', options, old)],
      options,
    );
    return { document: inKindOf(ours, marked, () => parseResult(settled, options, old), options), conflicts };
  });
}
