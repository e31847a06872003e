import { type ReadOptions, read, type Xml } from '../xml/read.js';
import type { XPathOptions } from '../xpath-eval/environment.js';
import { type QueryItem, runQuery } from '../xpath-eval/query.js';
import { guarded } from './boundary.js';

export interface QueryOptions extends XPathOptions, ReadOptions {}

/** The nodes or values that an XPath gives. Prefixes that the options do not bind mean what they do on the root. */
export function query(xml: Xml, expression: string, options: QueryOptions = {}): QueryItem[] {
  return guarded(() => runQuery(read(xml, 'document', options), String(expression), options));
}
