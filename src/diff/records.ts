import { entryOf } from '../base/collections.js';
import { readable } from '../xml/characters.js';
import { declarationName } from '../xml/scope.js';
import { ATTRIBUTE, COMMENT, ELEMENT, TEXT } from '../xml/tree/columns.js';
import { childElements, hasWords } from '../xml/tree/elements.js';
import { Positions } from '../xml/tree/positions.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Assignment, NONE } from './assignment.js';
import { attributeIn } from './identity/fields.js';
import type { Keys } from './identity/keys.js';
import { areMostly, type Shape } from './identity/shapes.js';
import type { NodeChange } from './walk.js';

/** Names such as the `city` of `<field name="city">` recur if at most this share of the sampled ones are distinct. */
const MOST_DISTINCT = 0.8;

/**
 * The records of one document, as reports name them. They are the elements that the option `keys` names. Without it, a
 * record is an element of a list, outside running text. Within another record it must also have a key, and be more than
 * that key, as `<role id="admin"/>` is not, and more than a named value such as `<field name="city">Oslo</field>`.
 */
export class RecordFinder {
  readonly tree: Tree;
  private readonly positions: Positions;
  /** By element, the innermost record at or above it. */
  private readonly records = new Map<number, number>([[0, 0]]);
  private readonly namedValues = new Map<Shape, boolean>();
  private readonly bareKinds = new Map<Shape, boolean>();
  private readonly recurringKinds = new Map<Shape, boolean>();

  constructor(
    readonly keys: Keys,
    /** All versions, since a key may happen to recur in only one. */
    private readonly versions: readonly Keys[] = [keys],
  ) {
    this.tree = keys.tree;
    this.positions = new Positions(keys.tree.original);
  }

  /** The innermost record at or above a node; 0 if there is none. */
  around(node: number): number {
    const { kinds, parents } = this.tree;
    if (node !== 0 && kinds[node] !== ELEMENT) return this.around(parents[node]);
    return entryOf(this.records, node, () => {
      const outer = this.around(parents[node]);
      return this.isRecord(node, outer) ? node : outer;
    });
  }

  private isRecord(element: number, outer: number): boolean {
    const { keys, tree } = this;
    if (keys.areDeclared) return keys.declaredXPath(element) !== undefined;
    if (!keys.repeats(element) || keys.isInText(element)) return false;
    if (keys.leaderOf(element) !== 0) return childElements(tree, element, 1).length > 0;
    return outer === 0 || (keys.isRecord(element) && this.namingAttribute(element) === 0 && !this.areBare(element));
  }

  /** Whether most elements of its kind hold a single value. */
  private areBare(element: number): boolean {
    const shape = this.keys.shapeOf(element);
    return entryOf(this.bareKinds, shape, () => areMostly(shape.lists, (tree, each) => tree.size(each) <= 2));
  }

  /** Whether a record's key recurs under other records, so that it means nothing without its own, as `line 2` of an order. */
  isDependent(record: number): boolean {
    const shape = this.keys.shapeOf(record);
    const recurs = (): boolean => this.versions.some((keys) => distinctShare(keys, shape) < 1);
    return this.around(this.tree.parents[record]) !== 0 && entryOf(this.recurringKinds, shape, recurs);
  }

  /** A record's key. That of a dependent one comes after its owner's, as in `order 7 / line 2`. */
  keyOf(record: number): string {
    const { keys, tree } = this;
    const fields = this.keyFields(record);
    const own = fields.map((field) => this.textOf(field).trim()).join(', ');
    const key = keys.declaredValue(record)?.replaceAll('\0', ', ') ?? own;
    return this.isDependent(record) ? `${this.keyOf(this.around(tree.parents[record]))} / ${key}` : key;
  }

  /** The fields that make a record's key; undefined if it has none, and is shown with its first value. */
  knownBy(record: number): string | undefined {
    const { keys } = this;
    const leader = keys.leaderOf(record);
    if (keys.declaredValue(record) !== undefined) return keys.declaredXPath(record);
    if (leader !== 0) return this.tree.name(leader).qname;
    return (
      keys
        .fields(record)
        .map((field) => this.fieldOf(record, field))
        .join(' and ') || undefined
    );
  }

  private keyFields(record: number): number[] {
    const { keys } = this;
    const fields = keys.leaderOf(record) === 0 ? keys.fields(record) : [keys.leaderOf(record)];
    return fields.length > 0 ? fields : [keys.shortFields(record)[0]?.node ?? record];
  }

  /** What to call a part of a record: `price`, `price/@currency`, `td[2]`, or `city` for `<field name="city">`. */
  fieldOf(record: number, node: number): string {
    const { tree } = this;
    const steps: string[] = [];
    for (let at = node; at !== record; at = tree.parents[at]) {
      const naming = tree.kinds[at] === ELEMENT ? this.namingAttribute(at) : 0;
      if (naming !== 0 && this.isValueOf(at, node)) steps.length = 0;
      if (tree.kinds[at] !== TEXT) steps.unshift(naming === 0 ? this.stepOf(at) : this.textOf(naming));
    }
    // A spreadsheet would take a leading `@` for a formula, so it stays only where a child has the attribute's name.
    const isTaken = (): boolean =>
      childElements(tree, record).some((child) => tree.name(child).qname === tree.name(node).qname);
    return steps.join('/').replace(/^@/, () => (isTaken() ? './@' : '')) || 'text()';
  }

  private stepOf(node: number): string {
    const { tree, keys } = this;
    if (tree.kinds[node] === ATTRIBUTE) return `@${tree.name(node).qname}`;
    if (tree.kinds[node] !== ELEMENT) return tree.kinds[node] === COMMENT ? 'comment()' : 'processing-instruction()';
    if (keys.leaderOf(node) !== 0) return this.textOf(keys.leaderOf(node));
    const { step } = keys.shapeOf(node);
    return step === 'position' || step === 'heading' ? this.positions.step(tree.origin(node)) : tree.name(node).qname;
  }

  /** Whether a node holds the value of a named element: its text, or else the `v` in `<tag k="city" v="Oslo"/>`. */
  private isValueOf(named: number, node: number): boolean {
    const { tree } = this;
    return tree.kinds[node] !== ATTRIBUTE || (node === named + 2 && tree.size(named) === 3 && !tree.name(node).prefix);
  }

  /** The attribute that names a value, if the element is such a value in a record. Otherwise 0. */
  namingAttribute(element: number): number {
    const shape = this.keys.shapeOf(element);
    if (typeof shape.step !== 'number') return 0;
    const isNamedValue = (): boolean =>
      distinctShare(this.keys, shape) <= MOST_DISTINCT && areMostly(shape.lists, isOneValue);
    return entryOf(this.namedValues, shape, isNamedValue) ? attributeIn(this.tree, element, shape.step) : 0;
  }

  /** A node's value as it is shown, or all the text in an element. */
  textOf(node: number): string {
    const { tree } = this;
    if (tree.kinds[node] !== ELEMENT) return readable(tree.shownValue(node));
    const texts = tree.children(node).filter((child) => tree.kinds[child] === TEXT || tree.kinds[child] === ELEMENT);
    return texts.map((child) => this.textOf(child)).join('');
  }
}

/** The share of the keys that are distinct, in one version's sampled lists of a kind taken together. */
function distinctShare(keys: Keys, { lists, step }: Shape): number {
  const { tree } = keys;
  const hashOf = (record: number): number =>
    keys.hash(record) || (typeof step === 'number' ? tree.hashes[attributeIn(tree, record, step)] : record);
  const hashes = lists.flatMap((list) => (list.tree === tree ? [...new Set(list.records.map(hashOf))] : []));
  return hashes.length === 0 ? 1 : new Set(hashes).size / hashes.length;
}

/** Whether an element holds one text, perhaps in a child, or else has one attribute besides its name. */
function isOneValue(tree: Tree, element: number): boolean {
  const [child, second] = childElements(tree, element, 2);
  if (child === undefined) return hasWords(tree, element) || tree.attributes(element).length === 2;
  return second === undefined && tree.attributes(element).length === 1 && childElements(tree, child, 1).length === 0;
}

/** A record of either version. One that both have is the new one. */
export interface Owner {
  readonly finder: RecordFinder;
  readonly node: number;
  readonly name: string;
  readonly key: string;
}

/** Says which record each change of a match belongs to. */
export class Owners {
  readonly olds: RecordFinder;
  readonly news: RecordFinder;
  /** By new node, or by the negative of an old one. */
  private readonly known = new Map<number, Owner>();

  constructor(private readonly assignment: Assignment) {
    const versions = [assignment.oldKeys, assignment.newKeys];
    [this.olds, this.news] = versions.map((keys) => new RecordFinder(keys, versions));
  }

  /** The node that changes, in the new version unless it is deleted. */
  subjectOf({ x, y }: NodeChange): [RecordFinder, number] {
    return y === NONE ? [this.olds, x] : [this.news, y];
  }

  /** The innermost record at or above a node. */
  of(finder: RecordFinder, node: number): Owner | undefined {
    const own = finder.around(node);
    if (own === 0) return undefined;
    const partner = finder === this.olds ? this.partnerOf(own) : own;
    const [home, record] = partner === NONE ? [finder, own] : [this.news, partner];
    return entryOf(this.known, partner === NONE ? -own : partner, () => ({
      finder: home,
      node: record,
      name: home.tree.name(record).qname,
      key: home.keyOf(record),
    }));
  }

  /** A dependent record is another under another owner, however alike they are. */
  private partnerOf(record: number): number {
    const partner = this.assignment.newOf(record);
    return partner !== NONE && this.news.isDependent(partner) && this.changesOwner(record, partner) ? NONE : partner;
  }

  /** Whether an old node and its partner stand in different records. */
  changesOwner(x: number, y: number): boolean {
    const { olds, news } = this;
    return this.of(olds, olds.tree.parents[x]) !== this.of(news, news.tree.parents[y]);
  }

  /** The field of a node in a record. With a `prefix`, that of the node's declaration of it. */
  fieldOf(finder: RecordFinder, node: number, prefix?: string): string {
    const record = finder.around(node);
    if (prefix === undefined) return finder.fieldOf(record, node);
    return node === record ? declarationName(prefix) : `${finder.fieldOf(record, node)}/@${declarationName(prefix)}`;
  }
}
