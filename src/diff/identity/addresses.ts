import { hasOpaque, stringLiteral } from '../../xml/characters.js';
import { kindTest } from '../../xml/edit/node-test.js';
import { ATTRIBUTE, ELEMENT, TEXT, TEXT_ONLY } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import { search } from '../../xpath-eval/columns.js';
import type { Keys } from './keys.js';
import { equals, type PathStep, searchFor, xpathFor } from './step.js';

/** A longer value in a predicate would make the path hard to read. */
const LONGEST_NAME = 80;
/** How many fields of an element are tried besides its keys. Each costs a pass over the siblings. */
const MOST_OTHER_FIELDS = 4;

/**
 * An *address* is a path as people would write it, by keys: `/deps/dependency[artifactId='junit']/version`. The methods
 * take nodes of the projection, so an address never quotes an ignored value. It is still a valid XPath in the parsed
 * document.
 */
export class Addresses {
  readonly positions: Positions;
  private readonly steps = new Map<number, string>();
  private readonly keyed = new Set<number>();

  constructor(readonly keys: Keys) {
    this.positions = new Positions(keys.tree.original);
  }

  of(node: number): string {
    let address = '';
    const { tree } = this.keys;
    // Under `textOnly`, an element's joined text is not a node of the document, so the element is addressed instead.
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
      const byKey = this.needsKey(node) ? this.keyedStep(node) : undefined;
      if (byKey) this.keyed.add(node);
      step = byKey ?? (positions.isAlone(parsed) ? tree.original.name(parsed).qname : positions.step(parsed));
      this.steps.set(node, step);
    }
    return step;
  }

  /** Whether a node's step has a key, as in `item[@sku='A1']`, and not only a name or a position. */
  isKeyed(node: number): boolean {
    this.step(node);
    return this.keyed.has(node);
  }

  /** The address of the nearest element with a key at or above a node, or else of the element that holds the node. */
  ofRecord(node: number): string {
    const { kinds, parents } = this.keys.tree;
    let record = node;
    while (record !== 0 && !this.isKeyed(record)) record = parents[record];
    return this.of(record || (kinds[node] === ATTRIBUTE || kinds[node] === TEXT ? parents[node] : node));
  }

  /** Whether an element's step finds no other element in the whole document. */
  isTelling(node: number): boolean {
    const { keys } = this;
    const evidence = keys.of(node)?.evidence;
    if (evidence === 'leader' || evidence === 'declared') return false;
    const step = this.needsKey(node) ? this.stepByFields(node) : this.stepBy(node, []);
    return step !== undefined && search(step.tree, 0, searchFor(step, 'descendant'), 2).length === 1;
  }

  protected needsKey(element: number): boolean {
    return !this.positions.isAlone(this.keys.tree.origin(element));
  }

  private keyedStep(element: number): string | undefined {
    const { keys } = this;
    const { tree } = keys;
    const { original } = tree;
    const where = (test: string, value: string): string =>
      `${original.name(tree.origin(element)).qname}[${test}=${stringLiteral(value)}]`;
    const [xpath, declared] = [keys.declaredXPath(element), keys.declaredValue(element)];
    if (xpath && declared && isFitForName(declared) && !declared.includes('\0')) return where(xpath, declared);
    const leader = keys.leaderOf(element);
    if (leader !== 0 && isFitForName(tree.stringValue(leader))) {
      const test = leader === element ? '.' : 'preceding-sibling::*[1]';
      return where(test, original.stringValue(tree.origin(leader)));
    }
    const step = this.stepByFields(element);
    return step && xpathFor(step, (name) => name.qname);
  }

  /**
   * Tells an element from its namesakes by its key. Where that will not do, one of its values is easier to find than
   * a position.
   */
  private stepByFields(element: number): PathStep | undefined {
    const { keys } = this;
    const others = keys.shortFields(element).filter(({ node }) => keys.tree.parents[node] === element);
    return [keys.fields(element), ...others.slice(0, MOST_OTHER_FIELDS).map(({ node }) => [node])]
      .filter((fields) => fields.length > 0)
      .map((fields) => this.stepBy(element, fields))
      .find(
        (step) =>
          step.clues.every(({ value }) => isFitForName(value)) &&
          search(step.tree, step.tree.parents[step.node], searchFor(step, 'child'), 2).length === 1,
      );
  }

  /** A step in the parsed document, for an element and fields that are nodes of the projection. */
  private stepBy(element: number, fields: readonly number[]): PathStep {
    const { tree } = this.keys;
    const clues = fields.map((field) => equals(this.keys, element, field));
    return { tree: tree.original, node: tree.origin(element), clues };
  }
}

/** Addresses for someone who does not have the file open. To such a reader even an only child needs its key. */
export class ReaderAddresses extends Addresses {
  protected override needsKey(element: number): boolean {
    const { keys } = this;
    return super.needsKey(element) || (keys.tree.parents[element] !== 0 && keys.of(element) !== undefined);
  }
}

function isFitForName(value: string): boolean {
  return value !== '' && value.length <= LONGEST_NAME && !/[\t\n]/.test(value) && !hasOpaque(value);
}
