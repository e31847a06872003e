import type { QueryOptions, XmlInput } from '../types/options.js';
import type { QueryItem } from '../types/results.js';
import { read } from '../xml/parse/read.js';
import { runQuery } from '../xpath-eval/query.js';
import { withOptions } from './boundary.js';

/** The nodes or values that an XPath gives. A prefix that the options do not bind is resolved in the document. */
export function query(xml: XmlInput, expression: string, options: QueryOptions = {}): QueryItem[] {
  return withOptions(options, (options) => runQuery(read(xml, 'document', options), String(expression), options));
}
