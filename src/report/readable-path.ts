import type { Keys } from '../diff/identity/keys.js';
import { isFitForName, Naming } from '../diff/identity/naming.js';
import { stringLiteral } from '../xml/characters.js';
import { kindTest } from '../xml/edit/node-test.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';

/** Paths as people would write them: `dependency[artifactId='junit']/version`. It takes compared nodes. */
export class ReadablePaths {
  private readonly positions: Positions;
  private readonly naming: Naming;
  private readonly steps = new Map<number, string>();

  constructor(private readonly keys: Keys) {
    this.positions = new Positions(keys.tree.original);
    this.naming = new Naming(keys);
  }

  path(node: number): string {
    let path = '';
    for (let at = node; at !== 0; at = this.keys.tree.parents[at]) path = `/${this.step(at)}${path}`;
    return path || '/';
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
