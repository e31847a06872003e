import { entryOf } from '../../base/collections.js';
import { XupdiffError } from '../../base/error.js';
import { holdsXPaths, OPTION_NAMES, OPTIONS } from '../../options/table.js';
import type { AllOptions, EqualityOptions } from '../../types/options.js';
import { XmlNode } from '../../xml/edit/node.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Environment, Item } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { isNode } from '../../xpath-eval/items.js';
import { environmentFor } from '../../xpath-eval/options.js';

/** Runs all the `work` that one XPath does on a document of so many bytes. */
export type Supervisor = <Result>(xpath: string, bytes: number, work: () => Result) => Result;

let supervisor: Supervisor | undefined;

/** Makes a call under a supervisor. No engine counts its steps, so only a host that can interrupt one can bound its work. */
export function supervised<Result>(by: Supervisor | undefined, call: () => Result): Result {
  const outer = supervisor;
  supervisor = by;
  try {
    return call();
  } finally {
    supervisor = outer;
  }
}

/** Evaluates the XPaths of the options on one parsed document. */
export class RuleEvaluator {
  private readonly environment: Environment;
  private readonly top: XmlNode;
  private readonly expressions = new Map<string, Expression>();

  /** Prefixes are looked up in `all` the documents being compared, since only one of them may declare a prefix. */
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
    this.top = XmlNode.of(tree, 0);
  }

  evaluate(xpath: string, context: number): readonly Item[] {
    return this.evaluateAt(xpath, [context])[0];
  }

  evaluateAt(xpath: string, contexts: readonly number[]): (readonly Item[])[] {
    const expression = entryOf(this.expressions, xpath, () => new Expression(xpath));
    const work = (): (readonly Item[])[] =>
      contexts.map((node) => expression.evaluate(this.top.descendant(node), this.environment));
    return supervisor ? supervisor(xpath, this.tree.bytes.length, work) : work();
  }

  select(xpath: string, context = 0): number[] {
    const items = this.evaluate(xpath, context);
    if (context === 0) noteUse(this.tree, xpath, items.length > 0);
    return items.map((item) => {
      if (isNode(item)) return item.index;
      throw new XupdiffError('BAD_XPATH', `the XPath "${xpath}" gives a value, where nodes are needed`, {}, { xpath });
    });
  }
}

// A rule that matches nothing is most likely misspelt. Each evaluation of a rule is recorded here, so that the warning
// needs no second evaluation.

const unmatched = new WeakMap<Tree, Set<string>>();

/** A rule is an XPath, or `name=` for a key. */
export function noteUse(tree: Tree, rule: string, matches: boolean): void {
  const rules = unmatched.get(tree) ?? new Set();
  unmatched.set(tree, rules);
  if (matches) rules.delete(rule);
  else rules.add(rule);
}

const MAY_BE_IDLE = OPTION_NAMES.filter((name) => holdsXPaths(name) && !OPTIONS[name].traits?.includes('mustMatch'));

export function warnOfIdleRules(trees: readonly Tree[], options: AllOptions): void {
  const warnIfIdle = (option: string, rule: string, shown: string, xpath: string): void => {
    if (trees.every((tree) => unmatched.get(tree)?.has(rule)))
      options.onWarning?.({ reason: `\`${option}\` ${shown} matches nothing`, xpath });
  };
  for (const name of MAY_BE_IDLE) {
    const xpaths = options[name];
    for (const xpath of Array.isArray(xpaths) ? xpaths : []) warnIfIdle(name, xpath, xpath, xpath);
  }
  for (const [name, xpath] of Object.entries(options.keys ?? {}))
    warnIfIdle('keys', `${name}=`, `${name}=${xpath}`, xpath);
}
