import { hasOpaque, stringLiteral } from '../../xml/characters.js';
import { kindTest } from '../../xml/edit/node-test.js';
import { ATTRIBUTE, ELEMENT, TEXT_ONLY } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import { type Search, search } from '../../xpath-eval/columns.js';
import { fieldsOf } from './fields.js';
import type { Keys } from './keys.js';

/** A longer value would bury the path that it stands in. */
const LONGEST_NAME = 80;
/** Beside its keys, only so many fields of an element are tried, since each costs a pass over the siblings. */
const MOST_OTHER_FIELDS = 4;

/**
 * An *address* is a path as people would write it, by keys: `/deps/dependency[artifactId='junit']/version`. It takes
 * compared nodes, so no ignored value is part of one, and it holds as an XPath in the parsed document.
 */
export class Addresses {
  readonly positions: Positions;
  private readonly steps = new Map<number, string>();

  constructor(readonly keys: Keys) {
    this.positions = new Positions(keys.tree.original);
  }

  of(node: number): string {
    let address = '';
    const { tree } = this.keys;
    // The text of an element that is compared by that alone is no node of the document.
    const last = tree.has(tree.parents[node], TEXT_ONLY) ? tree.parents[node] : node;
    for (let at = last; at !== 0; at = tree.parents[at]) address = `/${this.step(at)}${address}`;
    return address || '/';
  }

  step(node: number): string {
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

  /** Whether an element's step finds no other element in the whole document. */
  isTelling(node: number): boolean {
    const { keys } = this;
    const evidence = keys.of(node)?.evidence;
    if (keys.tree.kinds[node] !== ELEMENT || evidence === 'leader' || evidence === 'declared') return false;
    const fields = this.positions.isAlone(keys.tree.origin(node)) ? [] : this.fieldsFor(node);
    return fields !== undefined && this.count(node, fields, 'descendant') === 1;
  }

  private testsFor(element: number): [test: string, value: string][] | undefined {
    const { keys } = this;
    const { tree } = keys;
    const { original } = tree;
    const [xpath, declared] = [keys.declaredXPath(element), keys.declaredValue(element)];
    if (xpath && declared && isFitForName(declared) && !declared.includes('\0')) return [[xpath, declared]];
    const leader = keys.leaderOf(element);
    if (leader !== 0 && isFitForName(tree.stringValue(leader))) {
      const test = leader === element ? '.' : 'preceding-sibling::*[1]';
      return [[test, original.stringValue(tree.origin(leader))]];
    }
    return this.fieldsFor(element)?.map((field) => [
      (original.kinds[field] === ATTRIBUTE ? '@' : '') + original.name(field).qname,
      original.stringValue(field),
    ]);
  }

  /** The parsed fields that tell an element from its namesakes: its key if that holds in this list, or else others. */
  private fieldsFor(element: number): number[] | undefined {
    const { keys } = this;
    const { tree } = keys;
    const byKeys = [keys.of(element), ...keys.scheme(element).candidates].map((key) => keys.fields(element, key));
    const others = fieldsOf(tree, element).slice(0, MOST_OTHER_FIELDS);
    return [...byKeys, ...others.map((field) => [field])]
      .filter((fields) => fields.length > 0 && !fields.includes(0))
      .map((fields) => fields.map((field) => tree.origin(field)))
      .find(
        (fields) =>
          fields.every((field) => isFitForName(tree.original.stringValue(field))) &&
          this.count(element, fields, 'child') === 1,
      );
  }

  /** How many siblings, or elements anywhere, XPath finds with an element's name and these fields of it. */
  private count(element: number, fields: readonly number[], axis: Search['axis']): number {
    const { original } = this.keys.tree;
    const parsed = this.keys.tree.origin(element);
    const testOf = (node: number): string =>
      (original.kinds[node] === ATTRIBUTE ? '@' : '') + original.name(node).expanded;
    const conditions = fields.map(
      (field) => ({ kind: 'equals', field: [testOf(field)], value: original.stringValue(field) }) as const,
    );
    const top = axis === 'child' ? original.parents[parsed] : 0;
    return search(original, top, { axis, test: testOf(parsed), conditions }).length;
  }
}

function isFitForName(value: string): boolean {
  return value !== '' && value.length <= LONGEST_NAME && !/[\t\n]/.test(value) && !hasOpaque(value);
}
