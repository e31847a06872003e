import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { TELLING_LENGTH, valueNode } from '../../diff/identity/fields.js';
import type { Keys } from '../../diff/identity/keys.js';
import { isStated } from '../../diff/identity/scheme.js';
import { hunksOf } from '../../diff/sequence/hunks.js';
import { ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import { childElements, isMixed } from '../../xml/tree/elements.js';
import { headRecord } from '../../xml/tree/equal.js';
import { hashText } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Both, both, OURS, opposite, SIDES, type Side, THEIRS } from '../versions.js';
import { additionsByPoint, sameAdditions } from './additions.js';
import { type Classes, childNodes } from './classes.js';

/**
 * Where both sides add the same node to a parent, joins the two copies into one class, from the top down. With a base,
 * the copies must be equal, or be containers such as `<resources>`, whose children are then merged. Two different
 * versions of a record stay apart, and conflict later as duplicates. Without a base, any two nodes with the same
 * identity are joined.
 */
export function joinAdditions(classes: Classes): void {
  const joiner = new Joiner(classes);
  const parents = [...classes.changedByBoth()];
  for (const parent of parents) {
    if (!SIDES.every((side) => classes.addsTo(parent, side))) continue;
    const points = additionsByPoint(classes, parent);
    const all = both((side) => points.flatMap((runs) => runs[side]));
    if (!classes.hasBase) joinCells(classes, all);
    joiner.inList(
      all,
      (side, node) => (joiner.isOneAnywhere(side, node) ? joiner.identity(side, node) : undefined),
      false,
    );
    if (!classes.hasBase) for (const [ours, theirs] of sameAdditions(classes, parent)) classes.join(ours, theirs);
    for (const runs of points) joiner.atPoint(runs);
    for (const node of all[OURS]) if (classes.isShared(classes.of(OURS, node))) parents.push(classes.of(OURS, node));
  }
}

/** Without a base, two rows of one length are laid over each other, cell by cell. */
function joinCells(classes: Classes, nodes: Both<number[]>): void {
  const [ours, theirs] = both((side) => {
    const keys = classes.keys[side];
    const isCell = (node: number): boolean => keys.tree.kinds[node] === ELEMENT && keys.kindOf(node) === 'positional';
    return nodes[side].every((node) => isCell(node) && !keys.of(node)) ? nodes[side] : [];
  });
  if (ours.length === theirs.length) for (const [at, node] of ours.entries()) classes.join(node, theirs[at]);
}

/**
 * `<member>Account.Name</member>` is a member of a set, whose position does not matter, unlike
 * `<step>Click Save.</step>`.
 */
export function isSingleWord(tree: Tree, node: number): boolean {
  const text = valueNode(tree, node);
  return text !== 0 && !/\s/.test(tree.value(text).trim());
}

/**
 * For a new list item that is only one short value, or comes just before one: the unbroken run of new siblings that it
 * is in. Else nothing. Such a value may have a meaning only beside them, as `<arg>5</arg>` has after
 * `<arg>--retries</arg>`.
 */
export function runAround(classes: Classes, side: Side, node: number): readonly number[] {
  const keys = classes.keys[side];
  const isItem = classes.hasBase && keys.tree.size(node) === 2 && keys.repeats(node) && !isStated(keys.of(node));
  const run = isItem ? classes.runOf(side, node) : [];
  const next = run.at(-1) === node ? node : keys.tree.subtreeEnds[node];
  return isItem && (isShort(keys.tree, node) || isShort(keys.tree, next)) ? run : [];
}

/** The first `<hr/>` among paragraphs is alone only by chance, so one that is added elsewhere is another. */
function mayBeSeparator(keys: Keys, node: number): boolean {
  const { tree } = keys;
  const previous = tree.childBefore(tree.parents[node], node);
  const followsItem = tree.kinds[previous] === ELEMENT && keys.repeats(previous);
  return followsItem && (tree.size(node) === 1 || isShort(tree, node));
}

function isSingle(keys: Keys, node: number): boolean {
  return keys.tree.kinds[node] === ELEMENT && keys.kindOf(node) === 'single';
}

function isShort(tree: Tree, node: number): boolean {
  return tree.size(node) === 2 && tree.value(node + 1).length < TELLING_LENGTH;
}

/**
 * Whether an element is a container of lists, like `<resources>`. An `<intent-filter>` with one child of each name is a
 * record.
 */
function holdsLists(keys: Keys, node: number): boolean {
  const children = childElements(keys.tree, node);
  const hasOneName = children.every((child) => keys.tree.name(child).label === keys.tree.name(children[0]).label);
  return !keys.of(node) && !isMixed(keys.tree, node) && (hasOneName || children.every((child) => keys.repeats(child)));
}

class Joiner {
  private readonly contents = both(() => new Map<number, string>());
  private readonly identities = both(() => new Map<number, string>());

  /** By the first nodes of two runs: whether each run has something that the other lacks. */
  private readonly differingRuns = new Map<string, boolean>();

  constructor(private readonly classes: Classes) {}

  /** Joins nodes of the two sides that have the same label, if they are equal or, with `unites`, both containers. */
  inList(nodes: Both<number[]>, labelOf: (side: Side, node: number) => string | undefined, unites: boolean): void {
    const [ours, theirs] = both((side) => nodes[side].filter((node) => this.isFree(side, node)));
    const waiting = new Map<string | undefined, number[]>();
    for (const node of theirs.toReversed()) entryOf(waiting, labelOf(THEIRS, node), () => []).push(node);
    waiting.delete(undefined);
    for (const node of ours) {
      const other = waiting.get(labelOf(OURS, node))?.pop();
      if (other !== undefined && this.mayJoin([node, other], unites)) this.classes.join(node, other);
    }
  }

  /**
   * Joins equal nodes without an identity, if one side's run is a subsequence of the other's. Otherwise each run keeps
   * its own copy of a separator or comment, unless that is next to a node that is already joined.
   */
  atPoint(runs: Both<number[]>): void {
    const { classes } = this;
    if (runs.some(({ length }) => length === 0)) return;
    const contentOf = (side: Side, node: number): string | undefined =>
      this.isFree(side, node) && !this.identity(side, node) ? this.content(side, node) : undefined;
    const labelOf = (side: Side, node: number): string | undefined =>
      isSingleWord(classes.trees[side], node) ? contentOf(side, node) : undefined;
    this.inList(runs, labelOf, false);
    this.inList(runs, (side, node) => this.identity(side, node), true);
    const labels = both((side) => runs[side].map((node) => contentOf(side, node) ?? `#${classes.of(side, node)}`));
    const hunks = hunksOf(...labels);
    const nests = hunks.every((at) => at.oldStart === at.oldEnd) || hunks.every((at) => at.newStart === at.newEnd);
    for (let at = 0; at <= hunks.length; at++) {
      const { oldEnd = 0, newEnd = 0 } = hunks[at - 1] ?? {};
      const common = runs[OURS].slice(oldEnd, hunks[at]?.oldStart);
      if (!nests && common.every((node) => this.isFree(OURS, node))) continue;
      for (const [offset, node] of common.entries()) {
        const nodes = [node, runs[THEIRS][newEnd + offset]] as const;
        if (!this.areEqualByChance(nodes)) classes.join(...nodes);
      }
    }
  }

  /**
   * What identifies a node: its key, or a name that never repeats. If order is ignored or there is no base, its content
   * will do.
   */
  identity(side: Side, node: number): string | undefined {
    return entryOf(this.identities[side], node, () => this.findIdentity(side, node) ?? '') || undefined;
  }

  private findIdentity(side: Side, node: number): string | undefined {
    const keys = this.classes.keys[side];
    const { tree } = keys;
    if ((this.classes.hasBase ? keys.of(node) : isStated(keys.of(node))) && (node !== tree.root || tree.isFragment))
      return `key ${keys.hash(node)}`;
    if (isSingle(keys, node) && !(this.classes.hasBase && mayBeSeparator(keys, node)))
      return `name ${tree.name(node).expanded}`;
    return this.classes.hasBase && !tree.has(tree.parents[node], UNORDERED) ? undefined : this.content(side, node);
  }

  /**
   * Whether equal additions are one even at different points. A name or a field that only happens to be unique does not show that,
   * so such copies stay two, and conflict later as duplicates.
   */
  isOneAnywhere(side: Side, node: number): boolean {
    const keys = this.classes.keys[side];
    const hasNoPlace = !this.classes.hasBase || keys.tree.has(keys.tree.parents[node], UNORDERED);
    return hasNoPlace || isStated(keys.of(node));
  }

  private isFree(side: Side, node: number): boolean {
    return !this.classes.isShared(this.classes.of(side, node));
  }

  /**
   * A string that is the same for equal nodes. An old node that was moved in is represented by its class, even if
   * edited.
   */
  private content(side: Side, node: number): string {
    const [tree, id] = [this.classes.trees[side], this.classes.of(side, node)];
    if (!this.classes.isNew(id)) return `#${id}`;
    let content = this.contents[side].get(node);
    if (content === undefined) {
      const children = isMixed(tree, node) ? [] : childNodes(tree, node).map((child) => this.content(side, child));
      if (tree.has(node, UNORDERED)) children.sort();
      content = `${children.length === 0 ? tree.hashes[node] : hashText([headRecord(tree, node), children].join())}`;
      this.contents[side].set(node, content);
    }
    return content;
  }

  /**
   * Whether two equal nodes are still two additions. They are if they replace different nodes, as when each side writes
   * `yes` into another cell of a row. So are short values if only one replaces a node, or if they are in different
   * runs: `--cache true` and `--debug true`. The cells of one new row that both sides add alike are never two.
   */
  private areEqualByChance(nodes: Both<number>): boolean {
    const { classes } = this;
    const parents = both((side) => classes.trees[side].parents[nodes[side]]);
    const [ourParent, theirParent] = both((side) => this.content(side, parents[side]));
    if (classes.isNew(classes.of(OURS, parents[OURS])) && ourParent === theirParent) return false;
    const [ours, theirs] = both((side) => classes.predecessor(classes.of(side, nodes[side]), side));
    const runs = both((side) => runAround(classes, side, nodes[side]));
    if (ours !== theirs && (runs[OURS].length > 0 || (ours !== NONE && theirs !== NONE))) return true;
    const differ = (): boolean => {
      const contents = both((side) => new Set(runs[side].map((node) => this.content(side, node))));
      return SIDES.every((side) => [...contents[side]].some((each) => !contents[opposite(side)].has(each)));
    };
    return entryOf(this.differingRuns, `${runs[OURS][0]} ${runs[THEIRS][0]}`, differ);
  }

  private mayJoin(nodes: Both<number>, unites: boolean): boolean {
    if (this.areEqualByChance(nodes)) return false;
    const { keys, trees, hasBase } = this.classes;
    const agree = (aspect: (side: Side, node: number) => string): boolean =>
      aspect(OURS, nodes[OURS]) === aspect(THEIRS, nodes[THEIRS]);
    // `<key>Zone</key>` is one record with the value after it.
    const recordOf = (side: Side, node: number): string =>
      `${this.content(side, node)} ${this.content(side, keys[side].mateOf(node))}`;
    if (agree(recordOf) || !hasBase) return true;
    // Uniting two edits of one old list would bring back what either has removed.
    const isNew = (side: Side): boolean => this.classes.predecessor(this.classes.of(side, nodes[side]), side) === NONE;
    const isContainer = unites && SIDES.every((side) => isNew(side) && holdsLists(keys[side], nodes[side]));
    const fieldsOf = (side: Side, node: number): number[] =>
      keys[side]
        .shortFields(node)
        .flatMap((field) =>
          trees[side].parents[field.node] === node &&
          (trees[side].kinds[field.node] !== ELEMENT || !keys[side].repeats(field.node))
            ? field.hash
            : [],
        );
    return isContainer && agree((side, node) => `${headRecord(trees[side], node)} ${fieldsOf(side, node).sort()}`);
  }
}
