import { XupdiffError } from '../../base/error.js';
import type { RunOptions } from '../../types/options.js';
import { XmlNode } from '../../xml/edit/node.js';
import { scopeAt } from '../../xml/serialize/bind.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Environment } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { isNode, stringOf } from '../../xpath-eval/items.js';
import { environmentFor } from '../../xpath-eval/options.js';
import type { ReadScript } from '../apply/read-script.js';
import { Run } from '../apply/run.js';

/**
 * The document as the edits so far have left it. The instruction for the next edit depends on that: on which steps of
 * a path exist, say. A draft is never written out, so a thousand edits do not cost a thousand copies of the document.
 */
export class Draft {
  private readonly document: XmlNode;
  private readonly environment: Environment;
  /**
   * The prefixes that edits have brought, as in `append: '<p:a xmlns:p="…"/>'`. Undefined for one with two meanings.
   */
  private readonly brought = new Map<string, string | undefined>();

  constructor(
    private readonly base: Tree,
    private readonly options: RunOptions,
  ) {
    this.document = XmlNode.of(base, 0);
    const environment = environmentFor(options, [base]);
    this.environment = {
      ...environment,
      namespace: (prefix) => environment.namespace(prefix) ?? this.brought.get(prefix),
    };
  }

  run(script: ReadScript): void {
    const { brought } = this;
    new Run(this.base, script, { ...this.options, onWarning: undefined }, this.document);
    for (const [prefix, uri] of script.tree.declared)
      brought.set(prefix, !brought.has(prefix) || brought.get(prefix) === uri ? uri : undefined);
  }

  /** The URI of a prefix, by the options or else by the document. */
  namespace(prefix: string): string | undefined {
    return this.environment.namespace(prefix);
  }

  nodesAt(select: string): XmlNode[] {
    const items = new Expression(select).evaluate(this.document, this.environment);
    if (items.every(isNode)) return [...items];
    throw new XupdiffError('BAD_XPATH', 'the select gives a value, where nodes are needed');
  }

  /** For each match of `select`, the string value of `xpath` with that match as `.`. */
  valuesAt(select: string, xpath: string): string[] {
    const { base, environment } = this;
    const nodes = this.nodesAt(select);
    let expression: Expression | undefined;
    return nodes.map((node, at) => {
      const text = withFocus(xpath, at + 1, nodes.length, environment);
      if (expression?.text !== text) expression = new Expression(text);
      const items = expression.evaluate(node, environment);
      const refuse = (code: 'NO_MATCH' | 'BAD_RESULT', what: string): never => {
        const place = node.tree === base ? base.place(node.index) : { input: 'document' };
        throw new XupdiffError(code, `\`setFrom\` ${xpath} gives ${what} here`, place);
      };
      if (items.length === 0) refuse('NO_MATCH', 'nothing');
      if (items.some(Number.isNaN)) refuse('BAD_RESULT', 'NaN');
      const value = (environment.version === '1.0' ? items.slice(0, 1) : items).map(stringOf).join(' ');
      if (/[\uFFFE\uFFFF]/.test(value)) refuse('BAD_RESULT', 'a reference to an entity whose text is unknown');
      return value;
    });
  }

  /**
   * The namespace that an element without a prefix would have, if it were typed inside the first match or beside it.
   */
  defaultNamespaceAt(select: string, isInside: boolean): string {
    if (!this.brought.has('') && !this.base.declared.some(([prefix]) => prefix === '')) return '';
    const [first] = this.nodesAt(select);
    const around = isInside ? first : first?.parentNode;
    return scopeAt(around?.parentNode ? around : this.document.select('*')[0]).lookup('') ?? '';
  }
}

/**
 * Writes numbers in place of the calls of `position()` and `last()` outside predicates. The engines see one match at a
 * time, and would give 1 for both.
 */
function withFocus(xpath: string, position: number, last: number, { version }: Environment): string {
  let [depth, mayHaveOwnFocus] = [0, false];
  const tokens = /"[^"]*"|'[^']*'|[[\]/]|!(?!=)|(?<![\w.:$-])(?:fn:)?(position|last)\s*\(\s*\)/g;
  return xpath.replace(tokens, (token, name?: string) => {
    if (token === '[' || token === ']') depth += token === '[' ? 1 : -1;
    if (depth > 0) return token;
    // In XPath 3.1, `a ! position()` and `a/position()` count the `a` elements.
    mayHaveOwnFocus ||= version === '3.1' && (token === '/' || token === '!');
    if (!name) return token;
    if (mayHaveOwnFocus) throw new XupdiffError('BAD_XPATH', `\`setFrom\` cannot use ${name}() after a / or !`);
    return ` ${name === 'last' ? last : position} `;
  });
}
