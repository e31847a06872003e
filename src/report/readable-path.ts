import type { Keys } from '../diff/identity/keys.js';
import { isFitForName, Naming } from '../diff/identity/naming.js';
import { stringLiteral } from '../xml/characters.js';
import { kindTest } from '../xml/edit/node-test.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';
import { search } from '../xpath-eval/columns.js';

const LONG_PATH = 60;

/** Paths as people would write them: `dependency[artifactId='junit']/version`. It takes compared nodes. */
export class ReadablePaths {
  private readonly positions: Positions;
  private readonly naming: Naming;
  /** By name, how many elements of the document have it. */
  private readonly namesakes = new Map<string, number>();
  private readonly steps = new Map<number, string>();

  constructor(private readonly keys: Keys) {
    this.positions = new Positions(keys.tree.original);
    this.naming = new Naming(keys);
  }

  /** A long path is cut to its telling end: from the last step that finds only one element in the whole document. */
  path(node: number, isShown = false): string {
    const nodes: number[] = [];
    for (let at = node; at !== 0; at = this.keys.tree.parents[at]) nodes.unshift(at);
    const steps = nodes.map((each) => this.step(each));
    // Where the element's source follows, its key need not be said twice.
    const parsed = this.keys.tree.origin(node);
    if (isShown && !this.positions.isAlone(parsed)) {
      nodes.pop();
      steps[steps.length - 1] = this.positions.step(parsed);
    }
    const from = steps.join('/').length < LONG_PATH ? 0 : nodes.findLastIndex((each) => this.isTelling(each));
    return from > 0 ? `//${steps.slice(from).join('/')}` : `/${steps.join('/')}`;
  }

  private isTelling(node: number): boolean {
    const { tree } = this.keys;
    const { original } = tree;
    if (tree.kinds[node] !== ELEMENT || this.keys.leaderOf(node) !== 0 || this.keys.declaredKey(node) !== undefined)
      return false;
    const parsed = tree.origin(node);
    const fields = this.positions.isAlone(parsed) ? [] : this.naming.fieldsFor(node);
    const testOf = (each: number): string =>
      (original.kinds[each] === ATTRIBUTE ? '@' : '') + original.name(each).expanded;
    const conditions = fields?.map(
      (each) => ({ kind: 'equals', field: [testOf(each)], value: original.stringValue(each) }) as const,
    );
    if (!conditions) return false;
    const test = testOf(parsed);
    const count = conditions.length === 0 ? this.namesakes.get(test) : undefined;
    const found = count ?? search(original, 0, { axis: 'descendant', test, conditions }).length;
    if (conditions.length === 0) this.namesakes.set(test, found);
    return found === 1;
  }

  private step(node: number): string {
    const { positions } = this;
    const { tree } = this.keys;
    const [kind, parsed] = [tree.kind(node), tree.origin(node)];
    if (kind === ATTRIBUTE) return positions.step(parsed);
    if (kind !== ELEMENT) return positions.isAlone(parsed) ? kindTest(kind) : positions.step(parsed);
    let step = this.steps.get(node);
    if (step === undefined) {
      const tests = positions.isAlone(parsed) ? [] : this.testsFor(node);
      const predicates = tests?.map(([test, value]) => `[${test}=${stringLiteral(value)}]`).join('');
      step = predicates === undefined ? positions.step(parsed) : tree.original.name(parsed).qname + predicates;
      this.steps.set(node, step);
    }
    return step;
  }

  private testsFor(element: number): [test: string, value: string][] | undefined {
    const { keys } = this;
    const { tree } = keys;
    const { original } = tree;
    const [xpath, declared] = [keys.declaredXPath(element), keys.declaredKey(element)];
    if (xpath && declared && isFitForName(declared) && !declared.includes('\0')) return [[xpath, declared]];
    const leader = keys.leaderOf(element);
    if (leader !== 0 && isFitForName(tree.stringValue(leader))) {
      const test = leader === element ? '.' : 'preceding-sibling::*[1]';
      return [[test, original.stringValue(tree.origin(leader))]];
    }
    return this.naming
      .fieldsFor(element)
      ?.map((field) => [
        (original.kinds[field] === ATTRIBUTE ? '@' : '') + original.name(field).qname,
        original.stringValue(field),
      ]);
  }
}
