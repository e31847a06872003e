import { XupdiffError } from '../../base/error.js';
import type { QueryOptions } from '../../types/options.js';
import { XmlNode } from '../../xml/edit/node.js';
import { scopeAt } from '../../xml/serialize/bind.js';
import type { Tree } from '../../xml/tree/tree.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { isNode, stringOf } from '../../xpath-eval/items.js';
import { environmentFor } from '../../xpath-eval/options.js';

// What an edit has to know of its matches before its instruction can be written.

export function nodesAt(document: Tree, select: string, options: QueryOptions): XmlNode[] {
  const items = new Expression(select).evaluate(XmlNode.of(document, 0), environmentFor(options, [document]));
  if (items.every(isNode)) return [...items];
  throw new XupdiffError('BAD_XPATH', 'the select gives a value, where nodes are needed');
}

/** For each match of `select`, the string value of `xpath` with that match as `.`. */
export function valuesAt(document: Tree, select: string, xpath: string, options: QueryOptions): string[] {
  const [expression, environment] = [new Expression(xpath), environmentFor(options, [document])];
  return nodesAt(document, select, options).map((node) => {
    const items = expression.evaluate(node, environment);
    if (items.length === 0)
      throw new XupdiffError('NO_MATCH', `\`setFrom\` ${xpath} gives nothing here`, document.place(node.index));
    if (items.some(Number.isNaN))
      throw new XupdiffError('BAD_RESULT', `\`setFrom\` ${xpath} gives NaN here`, document.place(node.index));
    return (environment.version === '1.0' ? items.slice(0, 1) : items).map(stringOf).join(' ');
  });
}

/** The namespace that an element without a prefix would have, if it were typed inside the first match or beside it. */
export function defaultNamespaceAt(document: Tree, select: string, isInside: boolean, options: QueryOptions): string {
  if (!document.declared.some(([prefix]) => prefix === '')) return '';
  const [first] = nodesAt(document, select, options);
  const around = isInside ? first : first?.parentNode;
  return (around?.parentNode ? scopeAt(around) : document.scope(document.root)).lookup('') ?? '';
}
