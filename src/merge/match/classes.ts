import { entryOf } from '../../base/collections.js';
import { Assignment, NONE } from '../../diff/assignment.js';
import { Addresses, ReaderAddresses } from '../../diff/identity/addresses.js';
import type { Keys } from '../../diff/identity/keys.js';
import { lazily } from '../../platform/optional.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { ATTRIBUTE, ELEMENT, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { Label } from '../label.js';
import {
  BASE,
  type Both,
  both,
  inFixedOrder,
  OURS,
  opposite,
  type Side,
  THEIRS,
  type Three,
  three,
  type Version,
} from '../versions.js';

/** The class of the three document nodes. Its first member is node 0 of the base. */
export const TOP = BASE;

/**
 * A *class* is one element, comment or processing instruction through the versions. It has up to three *members*, one
 * node in each. Attributes and text have no classes: they are merged as parts of their element.
 *
 * A class is a number, called `id`: three times the node of its first member, plus that member's version. The base's
 * member comes first, then ours.
 */
export class Classes {
  /** The versions without their indentation. Spans still refer to the files. */
  readonly trees: Three<Tree>;
  readonly addresses: () => Three<Addresses>;
  /** By side: maps a node that both sides add to the other side's copy. */
  private readonly joined = both(() => new Map<number, number>());
  private readonly displaced = both(() => new Map<number, Set<number>>());
  /** By parent and side: the sibling before each child, among the children that both sides have there. */
  private readonly previous = new Map<number, Both<Map<number, number>>>();
  private readonly runs = both(() => new Map<number, number[]>());
  private readonly predecessors: Both<ReadonlyMap<number, number>>;

  constructor(
    readonly keys: Three<Keys>,
    /** The sure pairs from the base to each side. */
    readonly matches: Both<Assignment>,
    /** By side: maps a base node that counts as removed to a new node that may really be an edit of it. */
    private readonly successors: Both<ReadonlyMap<number, number>>,
  ) {
    this.predecessors = both((side) => new Map(Array.from(successors[side], ([old, fresh]) => [fresh, old])));
    this.trees = three((version) => keys[version].tree);
    this.addresses = lazily(() => three((version) => new Addresses(keys[version])));
  }

  /** Compares one side's nodes with the other's. It pairs none. */
  readonly betweenSides = lazily(() => {
    const [first, second] = inFixedOrder(this.trees);
    return new Assignment(this.keys[first], this.keys[second]);
  });

  get hasBase(): boolean {
    return this.trees[BASE].count > 1;
  }

  of(version: Version, node: number): number {
    const old = version === BASE ? node : this.matches[version].oldOf(node);
    if (old !== NONE) return 3 * old + BASE;
    const ours = version === OURS ? node : this.joined[THEIRS].get(node);
    return ours === undefined ? 3 * node + THEIRS : 3 * ours + OURS;
  }

  member(id: number, version: Version): number {
    const first = id % 3;
    const node = (id - first) / 3;
    if (version === first) return node;
    if (version === BASE) return NONE;
    return first === BASE ? this.matches[version].newOf(node) : (this.joined[first].get(node) ?? NONE);
  }

  /** A member, with its tree. */
  at(id: number, version: Version): [tree: Tree, node: number] {
    return [this.trees[version], this.member(id, version)];
  }

  first(id: number): [version: Version, node: number] {
    return [(id % 3) as Version, Math.floor(id / 3)];
  }

  join(ours: number, theirs: number): void {
    this.joined[OURS].set(ours, theirs);
    this.joined[THEIRS].set(theirs, ours);
  }

  has(id: number, version: Version): boolean {
    return this.member(id, version) !== NONE;
  }

  kind(id: number): number {
    return this.trees[id % 3].kinds[Math.floor(id / 3)];
  }

  isNew(id: number): boolean {
    return id % 3 !== BASE;
  }

  /** The classes of the base in its order, and then the new ones. */
  oldFirst(ids: readonly number[]): number[] {
    return [...ids.filter((id) => !this.isNew(id)).sort((a, b) => a - b), ...ids.filter((id) => this.isNew(id))];
  }

  /** Whether both sides have the class. */
  isShared(id: number): boolean {
    return this.has(id, OURS) && this.has(id, THEIRS);
  }

  /** Whether a side has the class under the same parent as the base, and in the same order. */
  stays(id: number, side: Side): boolean {
    return this.matches[side].stays(this.member(id, BASE));
  }

  /**
   * Whether a side has changed the position of a cell in a row, which is a list of one length in all versions. From
   * `a b` to `b a`, only one of the two counts as moved, but both are elsewhere.
   */
  isDisplaced(id: number, side: Side): boolean {
    const parent = this.parentIn(id, BASE);
    const displaced = entryOf(this.displaced[side], parent, () => {
      const rows = three((version) => this.childrenIn(parent, version));
      if (rows.some(({ length }) => length !== rows[BASE].length)) return new Set<number>();
      const [olds, news] = [rows[BASE], rows[side]].map((row) =>
        row.filter((each) => !this.isNew(each) && this.parentIn(each, BASE) === this.parentIn(each, side)),
      );
      return new Set(olds.filter((each, at) => each !== news[at]));
    });
    return displaced.has(id);
  }

  /**
   * Whether the sides have a class in the same parent and, if that is a new one for it, after the same sibling. Moves
   * within a parent are merged as a sequence.
   */
  arrivesAlike(id: number): boolean {
    const parent = this.parentIn(id, OURS);
    if (parent !== this.parentIn(id, THEIRS)) return false;
    const [tree, node] = this.at(parent, OURS);
    if (parent === this.parentIn(id, BASE) || tree.has(node, UNORDERED)) return true;
    const [ours, theirs] = entryOf(this.previous, parent, () =>
      both((side) => {
        const common = this.childrenIn(parent, side).filter((each) => this.parentIn(each, opposite(side)) === parent);
        return new Map(common.map((each, at) => [each, common[at - 1]]));
      }),
    );
    return ours.get(id) === theirs.get(id);
  }

  /** Whether a side has changed nothing in the class but indentation and spelling. */
  isUntouched(id: number, side: Side): boolean {
    return !this.isNew(id) && this.matches[side].isIdentical(this.member(id, BASE));
  }

  successor(id: number, side: Side): number {
    const node = this.successors[side].get(this.member(id, BASE));
    return node === undefined ? NONE : this.of(side, node);
  }

  /** The class of the base whose successor this new class is. */
  predecessor(id: number, side: Side): number {
    const node = this.predecessors[side].get(this.member(id, side));
    return node === undefined ? NONE : this.of(BASE, node);
  }

  /**
   * The least that can be left out of a side's new work to be rid of a class: the record or the paragraph around it. A new
   * `<item>` cannot do without its `<title>`, but the new `<channel>` around it can do without the item.
   */
  removableAround(id: number, side: Side): number {
    const parent = this.parentIn(id, side);
    if (this.isShared(id) || this.isShared(parent)) return id;
    const [keys, node] = [this.keys[side], this.member(id, side)];
    const isItem = this.isNew(id) && keys.tree.kinds[node] === ELEMENT && keys.repeats(node) && !keys.isInText(node);
    return isItem || (this.isNew(id) && !this.isNew(parent)) ? id : this.removableAround(parent, side);
  }

  /** The unbroken run of new siblings that a side's new node is in. */
  runOf(side: Side, node: number): readonly number[] {
    const runs = this.runs[side];
    let run: number[] = [];
    for (const child of runs.has(node) ? [] : childNodes(this.trees[side], this.trees[side].parents[node])) {
      if (this.isNew(this.of(side, child))) run.push(child);
      else run = [];
      runs.set(child, run);
    }
    return runs.get(node) as number[];
  }

  parentIn(id: number, version: Version): number {
    const node = this.member(id, version);
    return node === NONE ? NONE : this.of(version, this.trees[version].parents[node]);
  }

  childrenIn(id: number, version: Version): number[] {
    const node = this.member(id, version);
    return node === NONE ? [] : childNodes(this.trees[version], node).map((child) => this.of(version, child));
  }

  /** The classes that a side has added, moved or changed inside, in its own order. */
  changedOn(side: Side): number[] {
    const { kinds, subtreeEnds, count } = this.trees[side];
    const match = this.matches[side];
    const ids: number[] = [];
    for (let y = 0; y < count; ) {
      const x = match.oldOf(y);
      const isIdentical = x !== NONE && match.isIdentical(x);
      if (kinds[y] !== ATTRIBUTE && kinds[y] !== TEXT && !(isIdentical && match.stays(x))) ids.push(this.of(side, y));
      y = isIdentical ? subtreeEnds[y] : y + 1;
    }
    return ids;
  }

  /** The classes of the base that a side has removed, or moved, in the base's order. */
  displacedByEither(): number[] {
    const { kinds, subtreeEnds, count } = this.trees[BASE];
    const [ours, theirs] = this.matches;
    const ids: number[] = [];
    for (let x = 1; x < count; x = ours.isIdentical(x) && theirs.isIdentical(x) ? subtreeEnds[x] : x + 1)
      if (kinds[x] !== ATTRIBUTE && kinds[x] !== TEXT && !(ours.stays(x) && theirs.stays(x)))
        ids.push(this.of(BASE, x));
    return ids;
  }

  /** Whether a side has a new child in this parent. */
  addsTo(id: number, side: Side): boolean {
    const [tree, parent] = this.at(id, side);
    if (parent === NONE) return false;
    for (let child = tree.firstChild(parent); child < tree.subtreeEnds[parent]; child = tree.subtreeEnds[child])
      if (tree.kinds[child] !== TEXT && this.matches[side].oldOf(child) === NONE) return true;
    return false;
  }

  /** The classes of the base that neither side has left untouched, in document order. */
  readonly changedByBoth = lazily(() => {
    const { kinds, subtreeEnds, count } = this.trees[BASE];
    const ids: number[] = [];
    for (let x = 0; x < count; ) {
      const isChanged =
        kinds[x] !== ATTRIBUTE && kinds[x] !== TEXT && this.matches.every((match) => !match.isIdentical(x));
      if (isChanged) ids.push(this.of(BASE, x));
      x = isChanged ? x + 1 : subtreeEnds[x];
    }
    return ids;
  });

  private readonly readerAddresses = lazily(() => three((version) => new ReaderAddresses(this.keys[version])));

  pathIn(id: number, version: Version): string {
    return this.addresses()[version].positions.path(this.trees[version].origin(this.member(id, version)));
  }

  /** The last step of that path. */
  stepIn(id: number, version: Version): string {
    return this.addresses()[version].positions.step(this.trees[version].origin(this.member(id, version)));
  }

  labelIn(id: number, version: Version): Label {
    return new Label(this.readerAddresses()[version], this.member(id, version));
  }

  addressIn(id: number, version: Version): string {
    return this.addresses()[version].of(this.member(id, version));
  }

  /** A member as a conflict shows it: an element's source, or any other node's value. */
  shown(id: number, version: Version): string | undefined {
    const [tree, node] = [this.trees[version], id === NONE ? NONE : this.member(id, version)];
    if (node === NONE) return undefined;
    return tree.kinds[node] === ELEMENT ? normalizeLineEnds(tree.markup(node)) : tree.value(node);
  }
}

/** The children that have classes. */
export function childNodes(tree: Tree, parent: number): number[] {
  return tree.children(parent).filter((child) => tree.kinds[child] !== TEXT);
}
