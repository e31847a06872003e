import { XupdiffError } from '../base/error.js';
import type { MatchOptions } from '../types/options.js';
import { isInUse } from './table.js';

/** Whether the old document is an expectation, which many documents can meet. */
export function isExpectation({ placeholders, allowExtra }: MatchOptions): boolean {
  return isInUse(placeholders) || isInUse(allowExtra);
}

/** For the outputs that stand for one whole new document. `why` says so of the output. */
export function refuseExpectation(options: MatchOptions, why = 'a patch leads to just one'): void {
  if (!isExpectation(options)) return;
  const name = isInUse(options.allowExtra) ? 'allowExtra' : 'placeholders';
  const reason = `with \`${name}\` many documents meet the old one, and ${why}; use a list of changes, such as \`format: 'text'\``;
  throw new XupdiffError('BAD_OPTION', reason);
}
