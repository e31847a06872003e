import { NONE } from '../../diff/assignment.js';
import { valueAt } from '../../diff/changes.js';
import type { Comparison } from '../../diff/compare.js';
import { Addresses } from '../../diff/identity/addresses.js';
import { type Owner, Owners, type RecordFinder } from '../../diff/records.js';
import type { NodeChange } from '../../diff/walk.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { declarationName } from '../../xml/scope.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { childElements, isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';

/** What happened to one field. The views `summary`, `csv` and `changed` are all made from these. */
export interface Row {
  /** In a record, `added` and `removed` are said only of the whole record. A field that comes or goes is `changed`. */
  readonly change: 'added' | 'removed' | 'changed' | 'moved';
  readonly record: Owner | undefined;
  /** Outside a record, an address. Empty for a record that moves. */
  readonly field: string;
  readonly old: string;
  readonly fresh: string;
}

export class Rows {
  readonly all: Row[] = [];
  readonly owners: Owners;
  private readonly addresses: Map<RecordFinder, Addresses>;
  /** The new elements with running text that have their row. */
  private readonly texts = new Set<number>();
  /** By version, the parts of a record that the match finds in another. To a reader, one loses such a part, and one gains it. */
  private readonly strays: Map<RecordFinder, Set<number>>;

  constructor(private readonly comparison: Comparison) {
    this.owners = new Owners(comparison.assignment);
    const { olds, news } = this.owners;
    this.addresses = new Map([olds, news].map((finder) => [finder, new Addresses(finder.keys)]));
    const strays = comparison.changes.filter((change) => change.kind === 'move' && this.isStray(change));
    this.strays = new Map([
      [olds, new Set(strays.map(({ x }) => x))],
      [news, new Set(strays.map(({ y }) => y))],
    ]);
    for (const change of comparison.changes) if (!change.indentation) this.take(change);
  }

  private isStray({ x, y }: NodeChange): boolean {
    const { news } = this.owners;
    if (news.tree.kinds[y] !== ELEMENT || (news.around(y) === y && !news.isDependent(y))) return false;
    return this.owners.changesOwner(x, y);
  }

  private isInStray(finder: RecordFinder, node: number): boolean {
    const strays = this.strays.get(finder) as Set<number>;
    return node !== 0 && strays.size > 0 && (strays.has(node) || this.isInStray(finder, finder.tree.parents[node]));
  }

  /** Whether only one version has a node, or has it in that record. */
  private isAlone(finder: RecordFinder, node: number): boolean {
    const { assignment } = this.comparison;
    const partner = finder === this.owners.news ? assignment.oldOf(node) : assignment.newOf(node);
    return partner === NONE || this.isInStray(finder, node);
  }

  private take(change: NodeChange): void {
    const { before, after } = this.comparison.assignment;
    const { kind, x, y, prefix } = change;
    const [finder, node] = this.owners.subjectOf(change);
    const { tree } = finder;
    const isNode = prefix === undefined && node !== 0;
    const text = isNode ? this.textAround(finder, node) : NONE;
    const [old, fresh] = [
      kind === 'insert' ? [] : ([before, x] as const),
      kind === 'delete' ? [] : ([after, y] as const),
    ];
    const isLayout = [old, fresh].every(([own, each]) => !own || (own.isBlank(each) && !own.isOnlyChild(each)));
    if (text !== NONE) this.runningText(text);
    else if (isNode && isLayout) return;
    else if (kind === 'move') this.move(x, y);
    else if (this.isInStray(finder, node)) return;
    else if (isNode && tree.kinds[node] === ELEMENT && kind !== 'rename') this.subtree(finder, node);
    else {
      const [from, to] = [old, fresh].map(([own, each]) => (own ? this.valueOf(change, own, each) : ''));
      const field =
        kind === 'rename'
          ? `${this.fieldOf(finder, node)}/name()`.replace('text()/', '')
          : this.fieldOf(finder, node, prefix);
      const record = this.owners.of(finder, node);
      const outside = kind === 'insert' ? 'added' : kind === 'delete' ? 'removed' : 'changed';
      this.all.push({ change: record ? 'changed' : outside, record, field, old: from, fresh: to });
    }
  }

  /** Two equal cells would hide that an empty attribute has come or gone, or that a name has another namespace. */
  private valueOf(change: NodeChange, tree: Tree, node: number): string {
    const { before, after } = this.comparison.assignment;
    const { kind, x, y, prefix } = change;
    const { qname, expanded } = tree.name(node);
    if (kind === 'rename' && before.name(x).qname === after.name(y).qname) return expanded;
    const value = valueAt(change, tree, node);
    return value === '' && kind !== 'update' && prefix === undefined && tree.kinds[node] === ATTRIBUTE
      ? `${qname}=""`
      : value;
  }

  private fieldOf(finder: RecordFinder, node: number, prefix?: string): string {
    const { tree } = finder;
    if (finder.around(node) !== 0) return this.owners.fieldOf(finder, node, prefix);
    if (node === 0) return 'DOCTYPE';
    const address = this.addressOf(finder, tree.kinds[node] === TEXT ? tree.parents[node] : node);
    return prefix === undefined ? address : `${address}/@${declarationName(prefix)}`;
  }

  private addressOf(finder: RecordFinder, node: number): string {
    return (this.addresses.get(finder) as Addresses).of(node);
  }

  /** Such as `order 7`, or `order 7: lines`. An address could count records, which `--stream` does not hold. */
  private placeOf(finder: RecordFinder, element: number): string {
    const record = finder.around(element);
    if (record === 0) return this.addressOf(finder, element);
    const name = `${finder.tree.name(record).qname} ${finder.keyOf(record)}`;
    return record === element ? name : `${name}: ${finder.fieldOf(record, element)}`;
  }

  /**
   * The outermost new element around a node, within its record, that has text with markup in either version. Such a text is
   * one field: `<p>Press <b>Save</b></p>`.
   */
  private textAround(finder: RecordFinder, node: number): number {
    const { assignment } = this.comparison;
    const { tree } = finder;
    const record = finder.around(node);
    let found = NONE;
    for (let at = node; at !== record && tree.parents[at] !== 0; at = tree.parents[at]) {
      const parent = tree.parents[at];
      const [x, y] =
        finder === this.owners.olds ? [parent, assignment.newOf(parent)] : [assignment.oldOf(parent), parent];
      if (x === NONE || y === NONE || tree.kinds[at] === ATTRIBUTE) continue;
      if (isMarkedUp(this.owners.olds, x) || isMarkedUp(this.owners.news, y)) found = y;
    }
    return found;
  }

  private runningText(y: number): void {
    const { assignment } = this.comparison;
    const { news } = this.owners;
    if (this.texts.has(y)) return;
    this.texts.add(y);
    const [old, fresh] = [contentOf(assignment.before, assignment.oldOf(y)), contentOf(assignment.after, y)];
    this.all.push({ change: 'changed', record: this.owners.of(news, y), field: this.fieldOf(news, y), old, fresh });
  }

  /** A node that moves to another parent has both parents for its values. */
  private move(x: number, y: number): void {
    const { assignment } = this.comparison;
    const { olds, news } = this.owners;
    const ends = [[olds, x] as const, [news, y] as const];
    if (ends.every(([finder, node]) => this.isInStray(finder, node))) {
      // A parent that is alone has rows for all that is in it.
      for (const [finder, node] of ends)
        if (!this.isAlone(finder, finder.tree.parents[node])) this.subtree(finder, node);
      return;
    }
    const isRecord = news.around(y) === y;
    const [old, fresh] = assignment.keepsParent(x)
      ? ['', '']
      : ends.map(([finder, node]) => this.placeOf(finder, finder.tree.parents[node]));
    const [from, record] = [this.owners.of(olds, x), this.owners.of(news, y)];
    this.all.push({ change: 'moved', record, field: isRecord ? '' : this.fieldOf(news, y), old, fresh });
    // A field that moves to another record changes the one that it leaves, too.
    if (!isRecord && from !== record && from?.finder === news)
      this.all.push({ change: 'moved', record: from, field: this.fieldOf(olds, x), old, fresh });
  }

  /** A row for each value in an element that only one version has. What moves into it or out of it has rows of its own. */
  private subtree(finder: RecordFinder, element: number): void {
    const { tree, keys } = finder;
    const isNew = finder === this.owners.news;
    const isAlone = (node: number): boolean => this.isAlone(finder, node);
    const record = this.owners.of(finder, element);
    const change = record && !isAlone(finder.around(element)) ? 'changed' : isNew ? 'added' : 'removed';
    const add = (node: number, value: string): void => {
      const field = this.fieldOf(finder, node);
      this.all.push({ change, record, field, old: isNew ? '' : value, fresh: isNew ? value : '' });
    };
    if (keys.leaderOf(element) === element && isAlone(keys.mateOf(element))) return;
    const { length } = this.all;
    const naming = finder.around(element) === element || !record ? 0 : finder.namingAttribute(element);
    for (const attribute of tree.attributes(element))
      if (attribute !== naming) add(attribute, finder.textOf(attribute));
    const children = childElements(tree, element);
    if (isMarkedUp(finder, element)) add(element, contentOf(tree, element));
    else if (children.length === 0 && isMixed(tree, element)) add(element, finder.textOf(element));
    else for (const child of children.filter(isAlone)) this.subtree(finder, child);
    // An empty value would not show that an element such as `<discontinued/>` has come or gone.
    const isShown =
      finder.around(element) === element
        ? this.all.slice(length).some((row) => row.record === record)
        : this.all.length > length || children.length > 0;
    if (!isShown)
      add(element, change === 'changed' || keys.leaderOf(element) !== 0 ? `<${tree.name(element).qname}/>` : '');
  }
}

function isMarkedUp({ tree, keys }: RecordFinder, element: number): boolean {
  const [child] = childElements(tree, element, 1);
  return child !== undefined && keys.isInText(child);
}

function contentOf(tree: Tree, element: number): string {
  const stop = tree.contentStop(element);
  return normalizeLineEnds(tree.bytes.toString('utf8', Math.min(stop, tree.contentStart(element)), stop));
}
