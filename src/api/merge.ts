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
    const { settled, marked, conflicts } = mergeTrees(
      base === null ? undefined : read(base, 'base', options),
      [read(ours, 'ours', options), read(theirs, 'theirs', options)],
      options,
    );
    return { document: inKindOf(ours, marked, () => parseResult(settled, options), options), conflicts };
  });
}
