import { XupdiffError } from '../../base/error.js';
import { lazily } from '../../platform/optional.js';
import type { RunOptions } from '../../types/options.js';
import { stringLiteral } from '../../xml/characters.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { freshPrefix } from '../../xml/names.js';
import { type Copy, Model } from '../../xml/parse/model.js';
import { parseResult, read } from '../../xml/parse/read.js';
import { type Declarations, outermostScope, type Scope } from '../../xml/scope.js';
import { scopeAt } from '../../xml/serialize/bind.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Environment } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { isNode, stringOf } from '../../xpath-eval/items.js';
import { environmentFor } from '../../xpath-eval/options.js';
import { write } from '../apply/apply.js';
import { Run } from '../apply/run.js';
import { type Instruction, XUPDATE } from '../script.js';
import { Prefixes } from '../write/prefixes.js';
import { printInstructions } from '../write/print.js';

/** Stands for the XML of a script whose instructions are made as values. */
const noScript = lazily(() => read('<edits/>', 'patch'));

/**
 * The document as the edits so far have left it. The instruction for the next edit depends on that: on which steps of
 * a path exist, say. A draft is written out only at the end, so a thousand edits do not cost a thousand copies.
 */
export class Draft {
  readonly outermost: Scope;
  private readonly running: Run;
  private readonly done: (readonly Instruction[])[] = [];
  private readonly environment: Environment;
  /**
   * The prefixes that edits have brought, as in `append: '<p:a xmlns:p="…"/>'`. Undefined for one with two meanings.
   */
  private readonly brought = new Map<string, string | undefined>();

  constructor(
    private readonly base: Tree,
    readonly options: RunOptions,
  ) {
    this.outermost = outermostScope(base.isLenient);
    this.running = new Run(
      base,
      { tree: noScript(), instructions: [], format: 'xupdate', isPositional: false },
      options,
    );
    const environment = environmentFor(options, [base]);
    this.environment = {
      ...environment,
      namespace: (prefix) => environment.namespace(prefix) ?? this.brought.get(prefix),
    };
  }

  run(instructions: readonly Instruction[]): void {
    this.running.continueWith(instructions);
    this.done.push(instructions);
  }

  result(): Tree {
    const copies: Copy[] = [];
    const result = write(this.running, this.base, Repertoire.of(this.base), copies);
    return parseResult(result, this.options, new Model(this.base, copies));
  }

  /** A script that makes the same edits. It stands on its own: it declares its prefixes and binds its variables. */
  script(): string {
    const { base, options, brought } = this;
    const variables = Object.entries(options.variables ?? {}).map(([name, value]): Instruction => {
      return { kind: 'variable', name, content: [], select: { xpath: stringLiteral(String(value)) } };
    });
    const own = freshPrefix('xu', (prefix) => brought.has(prefix) || Object.hasOwn(options.namespaces ?? {}, prefix));
    return printInstructions([...variables, ...this.done.flat()], new Prefixes(base, noScript(), [own, XUPDATE]));
  }

  /** A name for a variable that the caller does not use. */
  get spareVariable(): string {
    return freshPrefix('matches', (name) => this.environment.variables.has(name));
  }

  get hasDefaultNamespace(): boolean {
    return this.brought.has('') || this.base.declared.some(([prefix]) => prefix === '');
  }

  noteDeclarations(fragment: Tree): void {
    const { brought } = this;
    for (const [prefix, uri] of fragment.declared)
      brought.set(prefix, !brought.has(prefix) || brought.get(prefix) === uri ? uri : undefined);
  }

  /**
   * The meanings of some prefixes, and of '' for the default namespace: by the options, else as if they were typed
   * inside `place`, else as anywhere in the document. Beside the root element, the root's declarations count.
   */
  namespacesFor(prefixes: readonly string[], place?: XmlNode | null): Declarations {
    const given = new Map(Object.entries(this.options.namespaces ?? {}));
    const around = place?.parentNode ? place : this.running.document.select('*')[0];
    const scope = place === undefined || prefixes.length === 0 ? undefined : scopeAt(around);
    const meaningOf = (prefix: string): string | undefined =>
      prefix === ''
        ? scope?.lookup('')
        : (given.get(prefix) ?? scope?.declaredUri(prefix) ?? this.environment.namespace(prefix));
    return new Map(
      prefixes.map((prefix) => [prefix, meaningOf(prefix) ?? ''] as const).filter(([, uri]) => uri !== ''),
    );
  }

  nodesAt(select: string): XmlNode[] {
    const items = new Expression(select).evaluate(this.running.document, this.environment);
    if (items.every(isNode)) return [...items];
    throw new XupdiffError('BAD_XPATH', 'the select gives a value, where nodes are needed');
  }

  /** For each match of `select`, the string value of `xpath` with that match as `.`. */
  valuesAt(select: string, xpath: string): string[] {
    const { base, environment } = this;
    const nodes = this.nodesAt(select);
    const expression = new Expression(xpath);
    return nodes.map((node, at) => {
      const items = expression.evaluate(node, { ...environment, focus: { position: at + 1, size: nodes.length } });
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
}
