import { XupdiffError } from '../../base/error.js';
import type { EqualityOptions } from '../../types/options.js';
import { XmlNode } from '../../xml/edit/node.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Environment, Item } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { isNode } from '../../xpath-eval/items.js';
import { environmentFor } from '../../xpath-eval/options.js';
import { noteUse } from './idle.js';

/** Evaluates the XPaths of the options on one parsed document. */
export class Selector {
  private readonly environment: Environment;
  private readonly nodes: Map<number, XmlNode>;
  private readonly expressions = new Map<string, Expression>();

  /** A prefix may be known to only one of the documents being compared, so all are asked. */
  constructor(
    private readonly tree: Tree,
    all: readonly Tree[],
    options: EqualityOptions,
  ) {
    const environment = environmentFor(options, [tree, ...all]);
    const usesDefault = tree.declared.some(([prefix]) => prefix === '');
    const rootDefault = environment.version === '3.1' ? tree.scope(tree.root).lookup('') : '';
    this.environment = {
      ...environment,
      defaultNamespace: environment.defaultNamespace || (rootDefault ?? ''),
      anyDefaultNamespace: usesDefault && environment.version === '1.0',
      anyNamespace: options.anyNamespace || options.ignorePrefixes || options.ignoreNamespaces,
    };
    this.nodes = new Map([[0, XmlNode.of(tree, 0)]]);
  }

  evaluate(xpath: string, context: number): readonly Item[] {
    const expression = this.expressions.get(xpath) ?? new Expression(xpath);
    this.expressions.set(xpath, expression);
    return expression.evaluate(this.nodeAt(context), this.environment);
  }

  select(xpath: string, context = 0): number[] {
    const items = this.evaluate(xpath, context);
    if (context === 0) noteUse(this.tree, xpath, items.length > 0);
    return items.map((item) => {
      if (isNode(item)) return item.index;
      throw new XupdiffError('BAD_XPATH', `the XPath "${xpath}" gives a value, where nodes are needed`);
    });
  }

  private nodeAt(index: number): XmlNode {
    if (!this.nodes.has(index)) {
      const parent = this.nodeAt(this.tree.parents[index]);
      for (const node of [...parent.attributeMap.values(), ...parent.children()]) this.nodes.set(node.index, node);
    }
    return this.nodes.get(index) as XmlNode;
  }
}
