import { XupdiffError } from '../../base/error.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import { type Comparison, changesIn } from '../compare.js';
import { Selector } from '../rules/selector.js';
import type { NodeChange } from '../walk.js';
import { needsOf } from './needs.js';

/** For the old and the new document as parsed: 1 for each node at or below a node that the option `only` selects. */
export type Marks = readonly [old: Uint8Array, fresh: Uint8Array];

/**
 * Marks what `only` selects. A node that is selected in one version is marked in both, so `//i[@s='live']` also covers
 * the children that an `<i>` lost while its `s` became `live`.
 */
export function marksOf({ assignment, options, embedded }: Comparison, onIdle = refuseIdle): Marks {
  const { before, after } = assignment;
  const originals = [before.original, after.original];
  const selectors = originals.map((tree) => new Selector(tree, originals, options));
  const selected: Marks = [new Uint8Array(originals[0].count), new Uint8Array(originals[1].count)];
  const mark = (marks: Marks, at: number, node: number): void => {
    if (!marks[at][node]) marks[at].fill(1, node, originals[at].subtreeEnds[node]);
  };
  for (const xpath of options.only ?? []) {
    const found = selectors.map((selector, side) => [
      ...selector.select(xpath),
      ...(embedded?.holding(side, xpath) ?? []),
    ]);
    if (found.every(({ length }) => length === 0)) onIdle(xpath);
    for (const [at, nodes] of found.entries()) for (const node of nodes) mark(selected, at, node);
  }
  const withPartners: Marks = [selected[0].slice(), selected[1].slice()];
  for (let x = 0; x < before.count; x++) {
    const y = assignment.newOf(x);
    if (y === NONE || !(selected[0][before.origin(x)] || selected[1][after.origin(y)])) continue;
    mark(withPartners, 0, before.origin(x));
    mark(withPartners, 1, after.origin(y));
  }
  return withPartners;
}

function refuseIdle(xpath: string): void {
  throw new XupdiffError('NO_MATCH', `\`only\` ${xpath} matches nothing in either document`, {}, { xpath });
}

/** The changes that count: all, or with the option `only`, the changes to marked nodes and any that they need. */
export function countingChanges(
  comparison: Comparison,
  all = changesIn(comparison),
  marks = comparison.options.only?.length ? marksOf(comparison) : undefined,
): readonly NodeChange[] {
  if (!marks) return all;
  const { assignment } = comparison;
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
        counts(before, x, marks[0], (node) => assignment.newOf(node)) ||
        counts(after, y, marks[1], (node) => assignment.oldOf(node)),
    ),
  );
  const needs = needsOf(comparison, all);
  for (let known = 0; known < counting.size; ) {
    known = counting.size;
    for (const [change, needed] of needs) if (counting.has(change)) counting.add(needed);
  }
  return all.filter((change) => counting.has(change));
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
