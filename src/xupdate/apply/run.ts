import { excerpt, Fault, type Place, XupdiffError } from '../../base/error.js';
import { limitOf } from '../../base/limits.js';
import type { RunOptions } from '../../types/options.js';
import { XmlNode } from '../../xml/edit/node.js';
import { ANY_NODE } from '../../xml/edit/node-test.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import type { Name } from '../../xml/names.js';
import { type Doctype, readDoctype } from '../../xml/parse/doctype.js';
import { read } from '../../xml/parse/read.js';
import { ATTRIBUTE, ELEMENT, INSTRUCTION } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Environment, Item } from '../../xpath-eval/environment.js';
import { Expression } from '../../xpath-eval/evaluate.js';
import { isNode, isTrue, stringOf } from '../../xpath-eval/items.js';
import { environmentFor } from '../../xpath-eval/options.js';
import { tokensOf, variableIn, withTokens } from '../../xpath-eval/tokens.js';
import type { Content, Instruction, Modification, Select } from '../script.js';
import { ContentBuilder, constructedName, valueOfAll } from './construct.js';
import { Editor } from './editor.js';
import { fit, type Targeted } from './fit.js';
import type { Scene } from './fit-value.js';
import { explainNoMatch, Misses } from './no-match.js';
import type { Operation, ReadScript } from './read-script.js';
import { leavesNamespace, partForMatch } from './traps.js';

/** One run of a script. It edits nodes made from the tree, so a run that fails leaves nothing behind. */
export class Run {
  doctype: Doctype | undefined;
  readonly document: XmlNode;
  private readonly environment: Environment;
  private readonly builder: ContentBuilder;
  private readonly editor: Editor;
  /** By variable, the editor's turn when it was bound. */
  private readonly boundAt = new Map<string, number>();
  private readonly misses = new Misses();

  constructor(
    private readonly base: Tree,
    readonly script: ReadScript,
    private readonly options: RunOptions,
  ) {
    this.document = XmlNode.of(base, 0);
    // A positional patch brings its own whitespace, and added indentation would shift its `text()[n]` positions.
    this.editor = new Editor(script.tree, {
      lenient: base.isLenient,
      indent: Boolean(options.indent) && !script.isPositional,
      // Stored generated patches rely on the spelling of their result, so this is only for hand-written scripts.
      keepsSpelling: !script.isPositional && !script.anchored && !script.operations,
    });
    this.doctype = base.prolog.entities.doctype;
    this.environment = environmentFor(options, [base]);
    this.builder = new ContentBuilder(
      (select) => this.valueOf(select),
      base,
      script.tree,
      limitOf(options, 'maxGrowth'),
    );
    this.misses.reportAfter(() => {
      if (script.anchored) this.runAnchored();
      else this.runAll(script.instructions);
      for (const operation of script.operations ?? []) this.misses.noting(() => this.operate(operation));
    });
    this.checkRoots();
  }

  /** Runs further instructions on the document as it is by now. */
  continueWith(instructions: readonly Instruction[]): void {
    this.misses.reportAfter(() => this.runAll(instructions));
    this.checkRoots();
  }

  /** Whether the result must declare XML 1.1, where the base does not. */
  get raisesVersion(): boolean {
    return this.builder.hasMadeControl && !this.base.prolog.xml11 && !this.base.isLenient;
  }

  private checkRoots(): void {
    const roots = this.document.children().filter((node) => node.nodeType === ELEMENT).length;
    if (roots === 0 || (roots > 1 && !this.base.isLenient)) {
      throw new XupdiffError('BAD_RESULT', `the result would have ${roots} root elements, not one`, { input: 'patch' });
    }
  }

  private runAll(instructions: readonly Instruction[]): void {
    for (const instruction of instructions) {
      const run = (): void => {
        this.run(instruction);
        this.editor.finish();
      };
      this.misses.noting(() => this.placing(instruction, run));
    }
  }

  /**
   * Evaluates every select before the first edit. Texts are joined only after the last, so the selected nodes stay
   * valid.
   */
  private runAnchored(): void {
    const scene: Scene = {
      base: this.base,
      find: (select) => this.nodesOf(select),
      build: (content) => this.builder.nodes(content),
    };
    const paths = new Map<string, string>();
    const spelledOut = (xpath: string): string => withTokens(xpath, (token) => paths.get(variableIn(token) ?? ''));
    const targeted = (instructions: readonly Instruction[]): Targeted[] =>
      instructions.flatMap((instruction) =>
        this.placing(instruction, () => {
          if (instruction.kind === 'if')
            return isTrue(this.evaluate(instruction.select)) ? targeted(instruction.instructions) : [];
          if (instruction.kind !== 'variable')
            return { instruction, targets: 'select' in instruction ? this.nodesOf(instruction.select) : [] };
          if (instruction.select) paths.set(instruction.name, excerpt(spelledOut(instruction.select.xpath), 1000));
          this.run(instruction);
          return [];
        }),
      );
    for (const { instruction, targets } of fit(scene, targeted(this.script.instructions), this.script, spelledOut))
      this.placing(instruction, () => this.run(instruction, targets));
    this.editor.finish();
  }

  private operate({ name, select, defaultNamespace, perform }: Operation): void {
    try {
      const environment = { ...this.environmentAt(select), defaultNamespace };
      const selected = new Expression(select.xpath).evaluate(this.document, environment);
      if (selected.length > 0 || !this.skips(select)) perform(selected, this.editor);
      this.editor.finish();
    } catch (error) {
      throw placed(error, name, this.script.tree.place(select.at ?? 0));
    }
  }

  private run(instruction: Instruction, found?: readonly XmlNode[]): void {
    if (instruction.kind === 'variable') this.bind(instruction.name, instruction.select, instruction.content);
    else if ('text' in instruction) {
      if (instruction.kind === 'doctype') this.setDoctype(instruction.text);
      else this.setDocument(instruction.text);
    } else if (instruction.kind === 'if') {
      if (isTrue(this.evaluate(instruction.select))) this.runAll(instruction.instructions);
    } else {
      const targets = found ?? this.targets(instruction.select);
      this.checkHeldText(instruction, targets);
      // Content is made once, from the document as it is before the instruction; each target gets a copy.
      const nodes = targets.length > 0 && 'content' in instruction ? this.builder.nodes(instruction.content) : [];
      this.warnOfLostNamespace(instruction, targets, nodes);
      const change = this.changeFor(instruction);
      for (const [at, target] of targets.entries()) {
        change(target, at === targets.length - 1 ? nodes : nodes.map((node) => node.clone(this.builder.count)));
      }
    }
  }

  /** With these options a select finds `filter` in any namespace, but a new `<filter>` is still in none. */
  private warnOfLostNamespace(instruction: Modification, targets: readonly XmlNode[], nodes: readonly XmlNode[]): void {
    const { onWarning, anyNamespace, defaultNamespace } = this.options;
    const bare = onWarning && (anyNamespace || defaultNamespace) && leavesNamespace(instruction, targets, nodes);
    if (!onWarning || !bare || this.script.isPositional || this.script.anchored) return;
    const reason = `the new <${excerpt(bare.xmlName.qname)}> is in no namespace, unlike its parent, and gets xmlns=""; declare the parent's namespace on the ${instruction.kind}`;
    onWarning({ reason, ...this.script.tree.place(instruction.select.at ?? 0) });
  }

  private changeFor(instruction: Modification): (target: XmlNode, nodes: XmlNode[]) => void {
    const { editor } = this;
    switch (instruction.kind) {
      case 'insert-before':
        return (target, nodes) => editor.insertBeside(target, nodes, target);
      case 'insert-after':
        return (target, nodes) => editor.insertBeside(target, nodes, target.nextSibling);
      case 'append':
        return (target, nodes) => editor.insert(target, nodes, this.childAt(target, instruction));
      case 'update':
        return (target, nodes) => editor.update(target, nodes);
      case 'replace':
        return (target, nodes) => editor.replace(target, nodes);
      case 'remove':
        return (target) => editor.remove(target);
      case 'rename':
        return (target, nodes) =>
          editor.rename(target, this.newName(target, valueOfAll(nodes, this.script.tree), instruction.select));
      case 'namespaces':
        return (target) => editor.declare(target, instruction.declarations);
    }
  }

  private bind(name: string, select: Select | undefined, content: readonly Content[]): void {
    const items = select ? this.valueOf(select, 'variable') : this.builder.nodes(content);
    for (const item of items) if (!isNode(item)) this.builder.count(1, stringOf(item).length);
    this.environment.variables.set(name, items);
    this.boundAt.set(name, this.editor.turn);
  }

  /**
   * Refuses to edit a text through a variable if the text was joined to a neighbour after the variable was bound.
   * Joining gives the first node the whole value and removes the others. So an edit of a removed node would be lost,
   * and an edit of the first would overwrite its neighbours' text too.
   */
  private checkHeldText({ kind, select }: Modification, targets: readonly XmlNode[]): void {
    const joined = targets.filter(
      (target) => this.editor.wasJoinedSince(target, 0) && !(target.parentNode && kind.startsWith('insert')),
    );
    if (joined.length === 0) return;
    for (const name of tokensOf(select.xpath).flatMap((token) => variableIn(token) ?? [])) {
      const held = new Set(this.environment.variables.get(name));
      if (joined.some((text) => held.has(text) && this.editor.wasJoinedSince(text, this.boundAt.get(name) ?? 0))) {
        throw new Fault(
          `the text that $${name} holds has since been joined with the text beside it; edit it before that`,
        );
      }
    }
  }

  private setDoctype(text: string): void {
    this.doctype = text === '' ? undefined : readDoctype(normalizeLineEnds(text));
  }

  private setDocument(text: string): void {
    const tree = read(text, 'patch', this.options);
    this.doctype = tree.prolog.entities.doctype;
    this.editor.update(
      this.document,
      tree.children(0).map((node) => XmlNode.of(tree, node)),
    );
  }

  private nodesOf(select: Select): readonly XmlNode[] {
    const items = this.evaluate(select);
    if (!items.every(isNode)) throw new XupdiffError('BAD_XPATH', 'the select gives a value, where nodes are needed');
    return items.length > 1 ? [...new Set(items)] : items;
  }

  private targets(select: Select): readonly XmlNode[] {
    const nodes = this.nodesOf(select);
    if (nodes.length > 0 || this.skips(select)) return nodes;
    throw new XupdiffError('NO_MATCH', explainNoMatch(select.xpath, this.document, this.environmentAt(select)));
  }

  /** Whether a select that matches nothing is passed over. The caller then hears of it. */
  private skips({ xpath, at }: Select): boolean {
    const { allowNoMatch = false, onWarning } = this.options;
    const reason = `nothing matches ${excerpt(xpath, 200)}, so the instruction is skipped`;
    if (allowNoMatch) onWarning?.({ reason, xpath, ...(at !== undefined && this.script.tree.place(at)) });
    return allowNoMatch;
  }

  /** The child before which an `append` puts its content. `last()` is the place after the last child. */
  private childAt(parent: XmlNode, { child, select }: { child?: string; select: Select }): XmlNode | null {
    if (child === undefined) return null;
    let position = Number(child);
    if (!/^\d+$/.test(child)) {
      const places: Record<string, number> = { first: 1, last: (parent.lastChild?.position(ANY_NODE) ?? 0) + 1 };
      // Inside a predicate, last() keeps its usual meaning.
      const xpath = child.replace(/\[[^\]]*\]|(?<![\w:-])(first|last)\(\s*\)/g, (found, name?: string) =>
        name ? String(places[name]) : found,
      );
      position = Number(stringOf(this.evaluate({ xpath, at: select.at })[0] ?? ''));
    }
    if (!Number.isInteger(position) || position < 1)
      throw new Fault(`child="${excerpt(child)}" is not a position from 1 up`);
    return parent.nthChild(ANY_NODE, position) ?? null;
  }

  private newName(target: XmlNode, written: string, select: Select): Name {
    const { namespace } = this.environmentAt(select);
    if (target.nodeType === INSTRUCTION) return constructedName('processing-instruction', written, namespace);
    if (target.nodeType === ATTRIBUTE) return constructedName('attribute', written, namespace);
    if (target.nodeType !== ELEMENT)
      throw new Fault('only elements, attributes and processing instructions have names');
    // If the script declares no default namespace, an unprefixed element keeps its namespace.
    const own = target.xmlName.prefix ? '' : target.xmlName.uri;
    const declared = this.script.tree.scope(select.at ?? 0).declaredUri('');
    return constructedName('element', written, (prefix) => (prefix ? namespace(prefix) : (declared ?? own)));
  }

  private valueOf(select: Select, kind = 'value-of'): readonly Item[] {
    const { onWarning } = this.options;
    const root = this.document.children().find(({ nodeType }) => nodeType === ELEMENT);
    const part =
      onWarning &&
      !this.script.isPositional &&
      !this.script.anchored &&
      partForMatch(select.xpath, root?.xmlName.local);
    if (onWarning && part) {
      const reason = `in ${kind} select="${excerpt(select.xpath)}", "${excerpt(part)}" ${part === '.' ? 'is' : 'starts at'} the document and not each match; for that, use edit with \`setFrom\``;
      onWarning({ reason, ...this.script.tree.place(select.at ?? 0) });
    }
    return this.evaluate(select);
  }

  private evaluate(select: Select): readonly Item[] {
    const place = (): Place => this.script.tree.place(select.at ?? 0);
    return new Expression(select.xpath, place).evaluate(this.document, this.environmentAt(select));
  }

  private environmentAt({ at = 0, namespaces }: Select): Environment {
    const scope = this.script.tree.scope(at);
    const { environment } = this;
    return {
      ...environment,
      namespace: (prefix) =>
        namespaces?.get(prefix) ?? scope.declaredUri(prefix) ?? environment.namespace(prefix) ?? scope.lookup(prefix),
    };
  }

  /** Adds the instruction's line and select to an error from `call`, unless the error has a line already. */
  private placing<Result>(instruction: Instruction, call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      // The text of an `xd:document` is parsed separately, so its line numbers are not the script's.
      if (error instanceof XupdiffError && error.line !== undefined && instruction.kind !== 'document') throw error;
      const select = 'select' in instruction ? instruction.select : undefined;
      const at = 'at' in instruction ? instruction.at : select?.at;
      const where = select ? `${instruction.kind} select="${excerpt(select.xpath, 200)}"` : instruction.kind;
      throw placed(error, where, at === undefined ? { input: 'patch' } : this.script.tree.place(at));
    }
  }
}

function placed(error: unknown, where: string, place: Place): unknown {
  const cause = error instanceof Fault ? new XupdiffError('BAD_RESULT', error.message) : error;
  return cause instanceof XupdiffError ? new XupdiffError(cause.code, `${where}: ${cause.reason}`, place) : error;
}
