import { lazily } from '../../platform/optional.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { childElements, valueNode } from './fields.js';
import { MOST_RECORDS, Sample } from './sample.js';
import { type List, Table, TOLERATED } from './table.js';

// Finds keys from the documents' own evidence. A *kind* of record is an element name under a parent's name. Its lists,
// from all over each version, are pooled. A *candidate* is a field, or else a pair of fields, that the records have and
// that differs between siblings. In
//
//     <port><no>1</no><state>on</state><speed>10</speed></port>
//     <port><no>2</no><state>off</state><speed>10</speed></port>
//
// `no` and `state` are candidates, and `speed` is none. The key is the candidate whose values last from one version to
// the next. Ties go to a customary name, then to a field that repeats no value anywhere, and then to the earliest.

/** What tells an element from others of its name. */
export interface Key {
  /** The labels of the key's one or two fields. Empty if the value comes from the user's XPath or from a leader. */
  readonly labels: readonly number[];
  /** Whether the key is unique in the whole document, or only among siblings. */
  readonly scope: 'document' | 'siblings';
  /** Why it is taken for a key. A `counted` key rises in even steps, as in 1, 2, 3, and so may be just a position. */
  readonly evidence: 'declared' | 'leader' | 'customary' | 'inferred' | 'counted';
}

/** Whether the user or the document says that this is a key. In a short list, any other field may be one by chance. */
export function isStated(key: Key | undefined): boolean {
  return key !== undefined && key.evidence !== 'inferred' && key.evidence !== 'counted';
}

/** What has been inferred about one kind of record. */
export interface Scheme {
  /** Whether any parent has two records of this kind. If not, the name alone identifies a record among its siblings. */
  readonly repeats: boolean;
  /** In order of preference: the first is what a person would take for the key. */
  readonly candidates: readonly Key[];
  readonly key: Key | undefined;
}

/** A field that never repeats a value counts as an id only if at least this many records have it. */
export const ENOUGH_RECORDS = 4;
/** Keys of two fields are sought among this many of the first fields. */
const MOST_IN_PAIRS = 5;

export class Inference {
  private readonly schemes = new Map<number, Scheme>();
  private readonly leaders = new Map<number, number>();
  private readonly ids = new Map<number, boolean>();
  private readonly samples: () => Sample[];

  /** The first tree is the oldest. */
  constructor(private readonly trees: readonly Tree[]) {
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
    return this.schemes.get(mix(parentName, name)) ?? this.learn(parentName, name);
  }

  private learn(parentName: number, name: number): Scheme {
    const lists = this.samples().flatMap((each) => listsIn(each, parentName, name));
    const scheme = infer(lists, this.trees[0], (label) => this.isId(label));
    this.schemes.set(mix(parentName, name), scheme);
    return scheme;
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

function listsIn(sample: Sample, parentName: number, name: number): List[] {
  const { tree } = sample;
  const lists: List[] = [];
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

const NO_KEY: Scheme = { repeats: false, candidates: [], key: undefined };

function infer(lists: readonly List[], oldest: Tree, isId: (label: number) => boolean): Scheme {
  if (lists.every(({ records }) => records.length === 1)) return NO_KEY;
  const table = new Table(lists);
  const common = table.commonLabels(isId);
  const singles = common.map((label) => [label]).filter((labels) => table.isDistinct(labels));
  const first = common.slice(0, MOST_IN_PAIRS);
  const pairs = (): number[][] => first.flatMap((second, at) => first.slice(0, at).map((label) => [label, second]));
  const distinct = singles.length > 0 ? singles : pairs().filter((labels) => table.isDistinct(labels));
  const candidates = distinct.map((labels): Key => {
    const [label, second] = labels;
    if (second !== undefined) return { labels, scope: 'siblings', evidence: 'inferred' };
    if (table.counts(label)) return { labels, scope: 'siblings', evidence: 'counted' };
    const evidence = table.isCustomary(label) ? 'customary' : 'inferred';
    return { labels, scope: isId(label) ? 'document' : 'siblings', evidence };
  });
  const lasting = distinct.map((labels) => (distinct.length > 1 ? table.countLasting(labels, oldest) : 0));
  return { repeats: true, candidates, key: candidates[lasting.indexOf(Math.max(...lasting))] };
}
