import { entryOf } from '../../base/collections.js';
import { lazily } from '../../platform/optional.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { attributeIn, customRank, FIRST_FIELDS, type FieldStep, labelOf, type StepOf, valueNode } from './fields.js';

// A *kind* of element is a name under a parent's name, such as `dependencies/dependency`. Its *shape* is what a sample of
// all versions shows about it before any field is read. The lists of one kind, from all over each version, are pooled, so
// that a short list profits from the others.

/** The size of the sample, so that the cost does not grow with the documents. A larger one would catch rarer repeats. */
const MOST_OF_A_NAME = 32;
const MOST_RECORDS = 64;
/** A field that never repeats a value counts as unique only if at least this many records have it. */
export const ENOUGH_RECORDS = 4;
/** The share of records that may repeat or lack a value without disqualifying a field. Real lists have a few. */
export const TOLERATED = 0.05;

/** The sampled elements of one kind under one parent. */
export interface SampledList {
  readonly tree: Tree;
  readonly records: readonly number[];
}

export interface Shape {
  readonly lists: readonly SampledList[];
  /** The most sampled parents, in one version, that have such an element. */
  readonly parents: number;
  /** Whether several parents have equally many, as the rows of a table have cells. */
  readonly fillsRows: boolean;
  /** Whether most hold nothing but a text of several words, as `<step><cmd>Click Save.</cmd></step>` does. */
  readonly areSentences: boolean;
  readonly step: FieldStep;
}

export class Shapes {
  private readonly shapes = new Map<number, Shape>();
  private readonly steps = new Map<Tree, StepOf>();
  private readonly leaders = new Map<number, number>();
  private readonly ids = new Map<number, boolean>();
  private readonly samples: () => Sample[];

  /** The first tree is the oldest. */
  constructor(trees: readonly Tree[]) {
    this.samples = lazily(() => trees.map((tree) => new Sample(tree)));
  }

  of(tree: Tree, element: number): Shape {
    const [parentName, name] = [tree.name(tree.parents[element]).label, tree.name(element).label];
    const kind = mix(parentName, name);
    const shape = this.shapes.get(kind) ?? shapeOf(this.samples().map((sample) => sample.lists(parentName, name)));
    this.shapes.set(kind, shape);
    return shape;
  }

  /** Remembers the last answer for each tag, since this is asked for every field, and most names have one parent. */
  stepsIn(tree: Tree): StepOf {
    return entryOf(this.steps, tree, () => {
      const { tags, parents } = tree;
      const parentTags = new Int32Array(tree.names.length).fill(-1);
      const steps: FieldStep[] = tree.names.map(() => 'name');
      return (child) => {
        const tag = tags[child];
        if (parentTags[tag] !== tags[parents[child]]) steps[tag] = this.of(tree, child).step;
        parentTags[tag] = tags[parents[child]];
        return steps[tag];
      };
    });
  }

  /** Whether the attributes or elements with this label never repeat a value anywhere in a version, as ids do not. */
  isId(label: number): boolean {
    return entryOf(this.ids, label, () => {
      const values = this.samples().map(({ tree, byLabel }) =>
        (byLabel.get(label) ?? []).map((node) => tree.hashes[valueNode(tree, node)]),
      );
      return values.every(seldomRepeat) && values.some(({ length }) => length >= ENOUGH_RECORDS);
    });
  }

  /**
   * The label of the *leaders* among an element's children, or 0. A leader names the sibling after it, as `<key>` does
   * in `<key>Zone</key><string>UTC</string>`.
   */
  leaderIn(tree: Tree, parent: number): number {
    const { label } = tree.name(parent);
    return entryOf(this.leaders, label, () => {
      const lists = this.samples().flatMap(({ tree, byLabel }) =>
        (byLabel.get(label ^ ELEMENT) ?? []).map((each) => ({
          tree,
          records: childElements(tree, each, 2 * MOST_RECORDS),
        })),
      );
      const long = lists.find(({ records }) => records.length >= ENOUGH_RECORDS);
      const leader = long?.tree.name(long.records[0]).label ?? 0;
      return lists.every(({ tree, records }) => takeTurns(tree, records, leader)) ? leader : 0;
    });
  }
}

/** The first few elements and attributes of each name in one tree. */
class Sample {
  /** Leaves out empty elements. */
  readonly byLabel = new Map<number, number[]>();
  /** By kind, the first parent that has several such elements. */
  private readonly firstLists = new Map<number, number>();
  private readonly childrenByName = new Map<number, Map<number, number[]>>();

  constructor(readonly tree: Tree) {
    const { kinds, tags, names, parents, subtreeEnds, count } = tree;
    const listsFor = (kind: number): number[][] =>
      names.map(({ label }) => entryOf(this.byLabel, label ^ kind, () => []));
    const [elements, attributes] = [listsFor(ELEMENT), listsFor(ATTRIBUTE)];
    /** By tag, the last element so far. */
    const lasts = new Int32Array(names.length);
    for (let node = 1; node < count; node++) {
      const tag = tags[node];
      if (kinds[node] === ELEMENT) {
        const parent = parents[node];
        let previous = lasts[tag];
        while (parents[previous] > parent) previous = parents[previous];
        if (parents[previous] === parent && tags[previous] === tag && previous > parent) this.noteList(parent, tag);
        lasts[tag] = node;
      }
      const isFilled = kinds[node] === ELEMENT && subtreeEnds[node] > node + 1;
      if (!isFilled && kinds[node] !== ATTRIBUTE) continue;
      const list = (isFilled ? elements : attributes)[tag];
      if (list.length < MOST_OF_A_NAME) list.push(node);
    }
  }

  /** The lists in the first few parents, and the first list in the document that has several elements. */
  lists(parentName: number, name: number): SampledList[] {
    const parents = new Set([
      this.firstLists.get(mix(parentName, name)),
      ...(this.byLabel.get(parentName ^ ELEMENT) ?? []),
    ]);
    const lists: SampledList[] = [];
    let room = MOST_RECORDS;
    for (const parent of parents) {
      const records = parent === undefined ? [] : this.children(parent, name);
      if (records.length > 0) lists.push({ tree: this.tree, records });
      room -= records.length;
      if (room <= 0) break;
    }
    return lists;
  }

  private noteList(parent: number, tag: number): void {
    const { tags, names } = this.tree;
    const kind = mix(names[tags[parent]].label, names[tag].label);
    if (!this.firstLists.has(kind)) this.firstLists.set(kind, parent);
  }

  private children(parent: number, name: number): readonly number[] {
    const byName = entryOf(this.childrenByName, parent, () => {
      const groups = new Map<number, number[]>();
      for (const child of childElements(this.tree, parent)) {
        const namesakes = groups.get(this.tree.name(child).label);
        if (!namesakes) groups.set(this.tree.name(child).label, [child]);
        else if (namesakes.length < MOST_RECORDS) namesakes.push(child);
      }
      return groups;
    });
    return byName.get(name) ?? [];
  }
}

function shapeOf(versions: readonly SampledList[][]): Shape {
  const lists = versions.flat();
  const parents = Math.max(...versions.map(({ length }) => length));
  if (lists.every(({ records }) => records.length === 1))
    return { lists, parents, fillsRows: false, areSentences: false, step: 'name' };
  const fillsRows = parents > 1 && versions.every(haveOneLength);
  const areSentences = areMostly(lists, (tree, record) => /\S\s+\S/.test(soleText(tree, record) ?? ''));
  // The items of a long list are records themselves, and not named fields of their parent.
  const isLong = !fillsRows && lists.some(({ records }) => records.length > FIRST_FIELDS);
  const areCells = fillsRows && areMostly(lists, holdsOneValue);
  return {
    lists,
    parents,
    fillsRows,
    areSentences,
    step:
      (isLong ? undefined : namingAttribute(lists)) ??
      (areCells ? (haveOneLength(lists) ? 'position' : 'heading') : 'content'),
  };
}

/** The label of the attribute that tells the elements of each list apart: a customary one, or else their first. */
function namingAttribute(lists: readonly SampledList[]): number | undefined {
  const [{ tree, records }] = lists;
  const rankOf = (node: number): number => Math.min(customRank(tree.name(node).local), node);
  const [first] = tree.attributes(records[0]).sort((a, b) => rankOf(a) - rankOf(b));
  const label = first && labelOf(tree, first);
  const areNamed = ({ tree, records }: SampledList): boolean =>
    seldomRepeat(records.map((record) => tree.hashes[attributeIn(tree, record, label)]));
  return first && lists.every(areNamed) ? label : undefined;
}

/** Whether the children alternate between a leader that holds text and an element of another name. */
export function takeTurns(tree: Tree, children: readonly number[], leader: number): boolean {
  const inTurn = (child: number, at: number): boolean =>
    at % 2 === 0
      ? tree.name(child).label === leader && valueNode(tree, child) !== 0
      : tree.name(child).label !== leader;
  return children.length % 2 === 0 && children.every(inTurn);
}

export function areMostly(lists: readonly SampledList[], test: (tree: Tree, record: number) => boolean): boolean {
  const verdicts = lists.flatMap(({ tree, records }) => records.map((record) => test(tree, record)));
  return 2 * verdicts.filter(Boolean).length > verdicts.length;
}

/** Whether an element is empty, or holds one text, perhaps within other elements. */
function holdsOneValue(tree: Tree, element: number): boolean {
  const [child, second] = childElements(tree, element, 2);
  if (child === undefined) return tree.size(element) === 1 || tree.firstChild(element) < tree.subtreeEnds[element];
  return second === undefined && holdsOneValue(tree, child);
}

export function seldomRepeat(hashes: readonly number[]): boolean {
  return hashes.length - new Set(hashes).size <= TOLERATED * hashes.length;
}

function haveOneLength(lists: readonly SampledList[]): boolean {
  return lists.every(({ records }) => records.length === lists[0].records.length);
}

/** The text of an element that holds nothing else, as `<entry><p>7</p></entry>` does; '' if it holds nothing. */
function soleText(tree: Tree, element: number): string | undefined {
  let text = '';
  for (let node = element; node < tree.subtreeEnds[element]; node++) {
    if (tree.kinds[node] === ELEMENT || tree.isBlank(node)) continue;
    if (text !== '' || tree.kinds[node] !== TEXT) return undefined;
    text = tree.value(node);
  }
  return text;
}
