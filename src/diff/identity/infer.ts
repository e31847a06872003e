import { lazily } from '../../platform/optional.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { childElements, isMixed } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { candidatesIn } from './candidates.js';
import { INNER, valueNode } from './fields.js';
import { isRenumbered } from './renumbering.js';
import { MOST_RECORDS, Sample } from './sample.js';
import { type Column, type SampledList, Table, TOLERATED } from './table.js';

// Gives each list one answer, its `Scheme`, from all versions and before anything is paired. A *kind* of record is an
// element name under a parent's name, such as `dependencies/dependency`. The lists of one kind, from all over each
// version, are pooled, so that a short list profits from the evidence of the others.

/** What tells an element from others of its name. */
export interface Key {
  /** The labels of the key's fields. Empty if the value comes from the user's XPath or from a leader. */
  readonly labels: readonly number[];
  /** Whether the key is unique in the whole document, or only among siblings. */
  readonly scope: 'document' | 'siblings';
  /** Why it is taken for a key. */
  readonly evidence: 'declared' | 'leader' | 'customary' | 'inferred';
  /** Set if it is made of numbers, for want of a name. Such a key may be a value that was edited. */
  readonly isNumber?: boolean;
  /** Set if it rises along the list. No version has renumbered the list, but a freed number may have been used again. */
  readonly counts?: boolean;
}

/** Whether the user or the document says that this is a key. In a short list, any other field may be one by chance. */
export function isStated(key: Key | undefined): boolean {
  return key !== undefined && key.evidence !== 'inferred';
}

/**
 * What an element is known by among its siblings:
 *
 * - `single`: its name, which no parent has twice: `<price>`;
 * - `keyed`: its key;
 * - `positional`: its place, as a cell or a separator is: `<td>0</td>`;
 * - `prose`: its words, as a paragraph or a step is, or the words around it, as `<b>` is;
 * - `set`: all that it holds, since no sibling holds the same: `<member>Account.Name</member>`.
 */
export type ListKind = 'single' | 'keyed' | 'positional' | 'prose' | 'set';

/** The answer for one kind of record. */
export interface Scheme {
  readonly kind: ListKind;
  readonly key?: Key;
  /** The label of a field that only numbers the records, and so is no key, whatever its name. */
  readonly counter?: number;
  /** The most sampled parents, in one version, that have such a record. */
  readonly parents: number;
}

/** A field that never repeats a value counts as an id only if at least this many records have it. */
export const ENOUGH_RECORDS = 4;

export class Inference {
  private readonly schemes = new Map<number, Scheme>();
  private readonly leaders = new Map<number, number>();
  private readonly ids = new Map<number, boolean>();
  private readonly samples: () => Sample[];

  /** The first tree is the oldest. */
  constructor(trees: readonly Tree[]) {
    this.samples = lazily(() => trees.map((tree) => new Sample(tree)));
  }

  /** Whether a field never repeats a value anywhere in a version, as an `id` does not. */
  isId(label: number): boolean {
    let verdict = this.ids.get(label);
    if (verdict === undefined) {
      const values = this.samples().map((sample) =>
        sample.labelled(label).map((field) => sample.tree.hashes[valueNode(sample.tree, field)]),
      );
      const neverRepeats = values.every((each) => each.length - new Set(each).size <= TOLERATED * each.length);
      verdict = neverRepeats && values.some(({ length }) => length >= ENOUGH_RECORDS);
      this.ids.set(label, verdict);
    }
    return verdict;
  }

  schemeOf(tree: Tree, record: number): Scheme {
    const parentName = tree.name(tree.parents[record]).label;
    const name = tree.name(record).label;
    const kind = mix(parentName, name);
    const scheme = this.schemes.get(kind) ?? this.infer(parentName, name);
    this.schemes.set(kind, scheme);
    return scheme;
  }

  private infer(parentName: number, name: number): Scheme {
    const versions = this.samples().map((sample) => listsIn(sample, parentName, name));
    const lists = versions.flat();
    const parents = Math.max(...versions.map(({ length }) => length));
    if (lists.every(({ records }) => records.length === 1)) return { kind: 'single', parents };
    if (areMostly(lists, isSentence)) return { kind: 'prose', parents };
    const areRows = parents > 1 && versions.every(haveOneLength);
    const holdsText = ({ tree, records }: SampledList): boolean =>
      records.every((each) => soleText(tree, each) !== undefined);
    if (areRows && lists.every(holdsText)) return { kind: 'positional', parents };
    const table = new Table(lists);
    let counter: number | undefined;
    for (const columns of candidatesIn(table)) {
      const labels = columns.map(({ label }) => label);
      if (counter !== undefined && labels.includes(counter)) continue;
      const [{ label, rank, isInner }] = columns;
      const counts = columns.length === 1 && table.rises(columns[0], lists[0].tree);
      if (counts && this.isRenumbered(parentName, name, columns[0], table)) {
        counter ??= label;
        continue;
      }
      const evidence = columns.length === 1 && Number.isFinite(rank) && !isInner ? 'customary' : 'inferred';
      const isId = columns.some((column) => this.isId(column.label ^ (column.isInner ? INNER : 0)));
      const scope = isId || (evidence === 'customary' && rank === 0) ? 'document' : 'siblings';
      const isNumber = evidence === 'inferred' && columns.every((column) => table.sortOf(column) === 'number');
      return { kind: 'keyed', key: { labels, scope, evidence, isNumber, counts }, counter, parents };
    }
    return { kind: kindWithoutKey(lists, areRows), counter, parents };
  }

  /** Looks at all records, since a list is renumbered only from the point where one was added or removed. */
  private isRenumbered(parentName: number, name: number, counter: Column, table: Table): boolean {
    const [old, ...others] = this.samples().map((each) => ({
      tree: each.tree,
      nodes: each.allRecords(parentName, name),
    }));
    const rival = (): readonly Column[] => {
      for (const columns of candidatesIn(table)) if (!columns.includes(counter)) return columns;
      return [];
    };
    const labels = rival().map(({ label }) => label);
    return others.some((fresh) => table.rises(counter, fresh.tree) && isRenumbered(old, fresh, counter.label, labels));
  }

  /**
   * The label of the *leaders* among an element's children, or 0. A leader names the sibling after it, as `<key>` does
   * in `<key>Zone</key><string>UTC</string>`.
   */
  leaderIn(tree: Tree, parent: number): number {
    const { label } = tree.name(parent);
    const leader = this.leaders.get(label) ?? this.findLeader(label);
    this.leaders.set(label, leader);
    return leader;
  }

  private findLeader(parentName: number): number {
    let leader = 0;
    let longest = 0;
    for (const sample of this.samples()) {
      const { tree } = sample;
      for (const parent of sample.labelled(parentName ^ ELEMENT)) {
        const children = childElements(tree, parent, 2 * MOST_RECORDS);
        leader ||= children.length > 0 ? tree.name(children[0]).label : 0;
        if (!takeTurns(tree, children, leader)) return 0;
        longest = Math.max(longest, children.length);
      }
    }
    return longest >= 4 ? leader : 0;
  }
}

function listsIn(sample: Sample, parentName: number, name: number): SampledList[] {
  const { tree } = sample;
  const lists: SampledList[] = [];
  let room = MOST_RECORDS;
  for (const parent of sample.parentsOf(parentName, name)) {
    const records = sample.children(parent, name).slice(0, room);
    if (records.length > 0) lists.push({ tree, records });
    room -= records.length;
    if (room === 0) break;
  }
  return lists;
}

/** Whether the children alternate between a leader that holds text and an element of another name. */
export function takeTurns(tree: Tree, children: readonly number[], leader: number): boolean {
  const inTurn = (child: number, at: number): boolean =>
    at % 2 === 0
      ? tree.name(child).label === leader && valueNode(tree, child) !== 0
      : tree.name(child).label !== leader;
  return children.length % 2 === 0 && children.every(inTurn);
}

function areMostly(lists: readonly SampledList[], test: (tree: Tree, record: number) => boolean): boolean {
  const verdicts = lists.flatMap(({ tree, records }) => records.map((record) => test(tree, record)));
  return 2 * verdicts.filter(Boolean).length > verdicts.length;
}

function haveOneLength(lists: readonly SampledList[]): boolean {
  return lists.every(({ records }) => records.length === lists[0].records.length);
}

/** The text of a record that holds nothing else, as `<entry><p>7</p></entry>` does; '' if it holds nothing. */
function soleText(tree: Tree, record: number): string | undefined {
  let text = '';
  for (let node = record; node < tree.subtreeEnds[record]; node++) {
    if (tree.kinds[node] === ELEMENT || tree.isBlank(node)) continue;
    if (text !== '' || tree.kinds[node] !== TEXT) return undefined;
    text = tree.value(node);
  }
  return text;
}

/** Whether a record holds nothing but a text of several words, as `<step><cmd>Click Save.</cmd></step>` does. */
function isSentence(tree: Tree, record: number): boolean {
  return /\S\s+\S/.test(soleText(tree, record) ?? '');
}

/** Records are known by position if a list repeats one, or if several lists all have one length, as rows do. */
function kindWithoutKey(lists: readonly SampledList[], areRows: boolean): ListKind {
  if (areMostly(lists, isMarkedUp)) return 'prose';
  const hasTwins = ({ tree, records }: SampledList): boolean =>
    new Set(records.map((record) => tree.hashes[record])).size < records.length;
  return areRows || lists.some(hasTwins) ? 'positional' : 'set';
}

function isMarkedUp(tree: Tree, record: number): boolean {
  return isMixed(tree, record) && childElements(tree, record, 1).length > 0;
}
