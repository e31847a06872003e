import { XupdiffError } from '../../base/error.js';
import type { ReadOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import { type Comparison, compare } from '../compare.js';
import { Selector } from '../rules/selector.js';
import { blended } from '../rules/target.js';
import { type NodeChange, nodeChangesOf } from '../walk.js';
import { needsOf } from './needs.js';
import { Picked } from './selection.js';

/**
 * Compares the old document with a version that has only the `taken` changes. `taken` must include every change that
 * its members need.
 */
export function withChanges(
  comparison: Comparison,
  all: readonly NodeChange[],
  taken: ReadonlySet<NodeChange>,
  limits: ReadOptions,
): Comparison {
  const { assignment } = comparison;
  const options = { ...comparison.options, only: undefined, trace: undefined, onWarning: undefined };
  if (taken.size === all.length) return { ...comparison, options };
  const { original } = assignment.before;
  return compare(
    original,
    taken.size === 0 ? original : blended(comparison, limits, new Picked(assignment, all, taken)),
    options,
  );
}

/**
 * The changes that count: all, or with the option `only`, the changes at or below the selected nodes and any that they
 * need.
 */
export function countingChanges(
  { assignment, options }: Comparison,
  all = nodeChangesOf(assignment),
): readonly NodeChange[] {
  const { before, after } = assignment;
  if (!options.only?.length) return all;
  const trees = [before.original, after.original];
  const selectors = trees.map((tree) => new Selector(tree, trees, options));
  const marks = trees.map(({ count }) => new Uint8Array(count));
  for (const xpath of options.only) {
    const found = selectors.map((selector) => selector.select(xpath));
    if (found.every(({ length }) => length === 0))
      throw new XupdiffError('NO_MATCH', `\`only\` ${xpath} matches nothing in either document`);
    for (const [at, nodes] of found.entries())
      for (const node of nodes) if (!marks[at][node]) marks[at].fill(1, node, trees[at].subtreeEnds[node]);
  }
  /** An inserted or deleted element counts if a selected node is inserted or deleted with it. */
  const isSelected = (
    tree: Tree,
    node: number,
    mark: Uint8Array,
    isWhole: boolean,
    partnerOf: (node: number) => number,
  ): boolean => {
    for (let each = node; each !== NONE && each < (isWhole ? tree.subtreeEnds[node] : node + 1); each++)
      if (mark[tree.origin(each)] && (each === node || partnerOf(each) === NONE)) return true;
    return false;
  };
  const counting = new Set(
    all.filter(
      ({ x, y }) =>
        isSelected(before, x, marks[0], y === NONE, (node) => assignment.newOf(node)) ||
        isSelected(after, y, marks[1], x === NONE, (node) => assignment.oldOf(node)),
    ),
  );
  const needs = needsOf(assignment, all);
  for (let known = 0; known < counting.size; ) {
    known = counting.size;
    for (const [change, needed] of needs) if (counting.has(change)) counting.add(needed);
  }
  return all.filter((change) => counting.has(change));
}
