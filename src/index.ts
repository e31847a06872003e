import { type ReadOptions, read, type Xml } from './xml/read.js';
import type { XPathOptions } from './xpath-eval/environment.js';
import { type QueryItem, runQuery } from './xpath-eval/query.js';

export { XupdiffError } from './xml/error.js';

export function query(xml: Xml, expression: string, options: XPathOptions & ReadOptions = {}): QueryItem[] {
  return runQuery(read(xml, 'document', options), expression, options);
}
