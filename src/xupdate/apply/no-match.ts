import { excerpt, XupdiffError } from '../../base/error.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { DEFAULT_PREFIX } from '../../xml/tree/prefixes.js';
import type { Environment } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { withElementNames } from '../../xpath-eval/tokens.js';

/** Finding the cause of a miss costs a search, so a run stops after this many. */
const MOST_MISSES = 100;

/**
 * Lets a script continue past selects that match nothing, so that an outdated script reports all its misses at once.
 */
export class Misses {
  private readonly errors: XupdiffError[] = [];

  noting(call: () => void): void {
    try {
      call();
    } catch (error) {
      const isMiss = error instanceof XupdiffError && error.code === 'NO_MATCH';
      if (!isMiss || this.errors.length === MOST_MISSES) throw error;
      this.errors.push(error);
    }
  }

  reportAfter(run: () => void): void {
    try {
      run();
    } catch (error) {
      // An error after a miss may be just a consequence of the miss, so the miss is reported instead.
      if (this.errors.length === 0 || !(error instanceof XupdiffError)) throw error;
    }
    const [first, ...others] = this.errors;
    if (!first) return;
    const more = others.map(({ line, reason }) => `\n  also line ${line}: ${reason}`).join('');
    throw new XupdiffError(
      'NO_MATCH',
      first.reason + more + (this.errors.length === MOST_MISSES ? '\n  and perhaps more' : ''),
      first,
    );
  }
}

/** Why a select found nothing, with the fix if the cause is the usual one: a namespace. */
export function explainNoMatch(xpath: string, document: XmlNode, environment: Environment): string {
  if (!matches(xpath, document, { ...environment, anyNamespace: true }))
    return 'nothing matches; to pass over that, use `allowNoMatch`';
  const prefixed = withElementNames(xpath, (local) => `${DEFAULT_PREFIX}:${local}`);
  const other = matches(prefixed, document, environment) ? `, or write ${excerpt(prefixed, 200)}` : '';
  return `nothing matches, because the elements are in a namespace; use \`anyNamespace\`${other}`;
}

function matches(xpath: string, document: XmlNode, environment: Environment): boolean {
  try {
    return new Expression(xpath).evaluate(document, environment).length > 0;
  } catch {
    return false;
  }
}
