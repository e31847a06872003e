import { excerpt } from '../../base/error.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { DEFAULT_PREFIX } from '../../xml/tree/prefixes.js';
import type { Environment } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { withElementNames } from '../../xpath-eval/qualify.js';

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
