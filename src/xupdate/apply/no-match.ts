import { excerpt } from '../../base/error.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { freshPrefix } from '../../xml/names.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Environment } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { withElementNames } from '../../xpath-eval/qualify.js';

/** Each default namespace that is tried costs an evaluation. */
const MOST_TRIES = 4;

/** Why a select found nothing, with the fix if the cause is the usual one: a default namespace. */
export function explainNoMatch(xpath: string, document: XmlNode, tree: Tree, environment: Environment): string {
  const prefix = freshPrefix('d', (each) => environment.namespace(each) !== undefined);
  const prefixed = withElementNames(xpath, (local) => `${prefix}:${local}`);
  const defaults = tree.names.filter((name) => !name.prefix && name.uri);
  for (const uri of [...new Set(defaults.map((name) => name.uri))].slice(0, MOST_TRIES)) {
    const namespace = (each: string): string | undefined => (each === prefix ? uri : environment.namespace(each));
    if (!matches(prefixed, document, { ...environment, namespace })) continue;
    return (
      `nothing matches, because the elements are in the default namespace ${uri}; declare xmlns:${prefix}="${uri}" ` +
      `(or give \`namespaces: { ${prefix}: '${uri}' }\`) and write ${excerpt(prefixed, 200)}, or use \`xpath: '3.1'\` ` +
      `with \`defaultNamespace: '${uri}'\``
    );
  }
  return 'nothing matches; to pass over that, use `allowNoMatch`';
}

function matches(xpath: string, document: XmlNode, environment: Environment): boolean {
  try {
    return new Expression(xpath).evaluate(document, environment).length > 0;
  } catch {
    return false;
  }
}
