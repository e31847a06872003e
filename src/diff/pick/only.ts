import { entryOf } from '../../base/collections.js';
import { XupdiffError } from '../../base/error.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { namesTestedBy } from '../../xpath-eval/tokens.js';
import { type Assignment, NONE } from '../assignment.js';
import type { Embedded } from '../embedded/embedded.js';
import type { Rules } from '../rules/rules.js';
import type { NodeChange } from '../walk.js';
import { type Matched, needsOf } from './needs.js';

interface ComparedWhole extends Matched {
  readonly rules: Rules;
  readonly embedded: Embedded | undefined;
}

/** Which changes count under the option `only`. */
export class Only {
  /**
   * For the old and the new document as parsed: 1 for each node at or below a selected one. A node that is selected in
   * one version is marked in both, so `//i[@s='live']` also covers the children that an `<i>` lost as it became live.
   */
  private readonly marks: Uint8Array[];
  /** By XPath, the old nodes that it selects in just one version, if it then selects other content. */
  private readonly switched = new Map<string, number[]>();

  /** `earlier` is for another old document and the same new one. What it marks there is marked too. */
  constructor(
    private readonly compared: ComparedWhole,
    earlier?: Only,
  ) {
    const { assignment, rules, embedded } = compared;
    const { before, after } = assignment;
    const originals = [before.original, after.original];
    const mark = (marks: Uint8Array[], side: number, node: number): void => {
      if (!marks[side][node]) marks[side].fill(1, node, originals[side].subtreeEnds[node]);
    };
    const selected = originals.map(({ count }) => new Uint8Array(count));
    for (const xpath of rules.options.only ?? []) {
      const found = originals.map((tree, side) => [
        ...rules.select(tree, [xpath]),
        ...(embedded?.holding(side, xpath) ?? []),
      ]);
      if (!earlier && found.every(({ length }) => length === 0))
        throw new XupdiffError('NO_MATCH', `\`only\` ${xpath} matches nothing in either document`, {}, { xpath });
      for (const [side, nodes] of found.entries()) for (const node of nodes) mark(selected, side, node);
      this.switched.set(xpath, switchedAmong(assignment, new Set(found[0]), new Set(found[1])));
    }
    this.marks = selected.map((marks) => marks.slice());
    for (let x = 0; x < before.count; x++) {
      const y = assignment.newOf(x);
      if (y === NONE || !(selected[0][before.origin(x)] || selected[1][after.origin(y)])) continue;
      mark(this.marks, 0, before.origin(x));
      mark(this.marks, 1, after.origin(y));
    }
    if (earlier) this.marks[1] = this.marks[1].map((own, node) => own | earlier.marks[1][node]);
  }

  /** The changes to marked nodes, those that make an XPath select other content, and any that these need. */
  among(all: readonly NodeChange[]): NodeChange[] {
    const { assignment } = this.compared;
    const { before, after } = assignment;
    /** An inserted or deleted element counts if a marked node is inserted or deleted with it. */
    const counts = (tree: Tree, node: number, mark: Uint8Array, partnerOf: (node: number) => number): boolean => {
      if (node === NONE) return false;
      const end = partnerOf(node) === NONE ? tree.subtreeEnds[node] : node + 1;
      for (let each = node; each < end; each++)
        if (isMarked(tree, each, mark) && (each === node || partnerOf(each) === NONE)) return true;
      return false;
    };
    const counting = new Set(
      all.filter(
        ({ x, y }) =>
          counts(before, x, this.marks[0], (node) => assignment.newOf(node)) ||
          counts(after, y, this.marks[1], (node) => assignment.oldOf(node)),
      ),
    );
    for (const [xpath, nodes] of this.switched)
      for (const cause of nodes.length > 0 ? causesOf(assignment, all, xpath, nodes) : []) counting.add(cause);
    const needs = needsOf(this.compared, all);
    for (let known = 0; known < counting.size; ) {
      known = counting.size;
      for (const [change, needed] of needs) if (counting.has(change)) counting.add(needed);
    }
    return all.filter((change) => counting.has(change));
  }
}

/** The paired old nodes that are selected in just one version. None if equal nodes take their place. */
function switchedAmong(assignment: Assignment, olds: ReadonlySet<number>, news: ReadonlySet<number>): number[] {
  const { before, after } = assignment;
  const switched: number[] = [];
  const surplus = new Map<number, number>();
  for (let x = 1; x < before.count; x++) {
    const y = assignment.newOf(x);
    const wasSelected = olds.has(before.origin(x));
    if (y === NONE || wasSelected === news.has(after.origin(y))) continue;
    switched.push(x);
    const hash = wasSelected ? before.hashes[x] : after.hashes[y];
    surplus.set(hash, (surplus.get(hash) ?? 0) + (wasSelected ? 1 : -1));
  }
  return [...surplus.values()].some(Boolean) ? switched : [];
}

/**
 * The changes that make an XPath select some old nodes, or no longer: for each node the nearest changes, preferring
 * those to something that the XPath names. For `//s[@role='prod']/host`, that is the change of `role` above the `<host>`.
 */
function causesOf(assignment: Assignment, all: readonly NodeChange[], xpath: string, nodes: number[]): NodeChange[] {
  const { before, after } = assignment;
  const names = namesTestedBy(xpath);
  const isNamed = (tree: Tree, node: number): boolean =>
    node !== NONE && names.has(tree.name(tree.kinds[node] === TEXT ? tree.parents[node] : node).local);
  const real = all.filter(({ indentation }) => !indentation);
  const named = byAncestor(
    assignment,
    real.filter(({ x, y }) => isNamed(before, x) || isNamed(after, y)),
  );
  const any = byAncestor(assignment, real);
  const nearest = (changes: Map<number, NodeChange[]>, x: number): NodeChange[] | undefined => {
    let above = x;
    while (above !== 0 && !changes.has(above)) above = before.parents[above];
    return changes.get(above);
  };
  return [...new Set(nodes.map((x) => nearest(named, x) ?? nearest(any, x) ?? []))].flat();
}

/** By old node, the changes at or below it or its partner. */
function byAncestor(assignment: Assignment, changes: readonly NodeChange[]): Map<number, NodeChange[]> {
  const { before, after } = assignment;
  const lists = new Map<number, NodeChange[]>();
  for (const change of changes) {
    const ancestors = new Set([0]);
    for (let x = change.x; x > 0; x = before.parents[x]) ancestors.add(x);
    for (let y = change.y; y > 0; y = after.parents[y]) ancestors.add(assignment.oldOf(y));
    for (const ancestor of ancestors) entryOf(lists, ancestor, () => []).push(change);
  }
  return lists;
}

/**
 * A compared text can stand for several parsed ones: those around an ignored comment, or all in a `textOnly` element.
 * It is marked if any of them is.
 */
function isMarked(tree: Tree, node: number, mark: Uint8Array): boolean {
  const { original } = tree;
  const first = tree.origin(node);
  if (mark[first] || tree.kinds[node] !== TEXT) return mark[first] === 1;
  for (let each = first; each < original.count && original.sourceStarts[each] < tree.sourceEnds[node]; each++)
    if (mark[each] && original.kinds[each] === TEXT) return true;
  return false;
}
