import { tidyTree } from '../tidy/tidy.js';
import type { TidyOptions, XmlInput } from '../types/options.js';
import type { SameKind } from '../types/results.js';
import { read } from '../xml/parse/read.js';
import { inKindOf, withOptions } from './boundary.js';

/** Indents a document and sorts its unordered lists, so that the same content gives the same bytes. */
export function tidy<Input extends XmlInput>(xml: Input, options: TidyOptions = {}): SameKind<Input> {
  return withOptions(options, (options) => {
    const result = tidyTree(read(xml, 'document', options), options);
    return inKindOf(xml, result.source.decoded, () => result, options);
  });
}
