import type { MatchOptions } from '../../types/options.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, NONE } from '../assignment.js';
import { RuleEvaluator } from '../rules/evaluator.js';

/** The structure to preserve: directed pairs of nodes at or below the root element. Indentation takes no part. */
export interface Relation {
  targets(node: number): readonly number[];
  sources(node: number): readonly number[];
}

export function relationOf(tree: Tree, all: readonly Tree[], options: MatchOptions): Relation {
  const xpath = options.relation;
  return xpath === undefined ? family(tree) : selected(tree, xpath, new RuleEvaluator(tree.original, all, options));
}

/** Children, grandchildren and attributes. */
function family(tree: Tree): Relation {
  const childrenOf = (node: number): number[] => tree.children(node).filter((child) => !tree.isBlank(child));
  return {
    targets(node) {
      if (tree.kinds[node] !== ELEMENT) return [];
      const children = childrenOf(node);
      return tree.attributes(node).concat(children, children.flatMap(childrenOf));
    },
    sources(node) {
      const parent = tree.parents[node];
      if (parent === 0) return [];
      return tree.kinds[node] === ATTRIBUTE || tree.parents[parent] === 0 ? [parent] : [parent, tree.parents[parent]];
    },
  };
}

function selected(tree: Tree, xpath: string, selector: RuleEvaluator): Relation {
  const { root } = tree;
  const targets = new Map<number, number[]>();
  const sources = new Map<number, number[]>();
  const byOrigin = new Map<number, number>();
  for (let node = root; node < tree.subtreeEnds[tree.isFragment ? 0 : root]; node++) {
    if (tree.isBlank(node)) continue;
    byOrigin.set(tree.origin(node), node);
    sources.set(node, []);
  }
  for (const [origin, node] of byOrigin) {
    const found = selector.select(xpath, origin).flatMap((target) => byOrigin.get(target) ?? []);
    targets.set(node, found);
    for (const target of found) sources.get(target)?.push(node);
  }
  return { targets: (node) => targets.get(node) ?? [], sources: (node) => sources.get(node) ?? [] };
}

export type Relations = readonly [old: Relation, fresh: Relation];

/** How many relations each document has, and how many of the old ones the assignment retains. */
export function countRelations(
  assignment: Assignment,
  [oldRelation, newRelation]: Relations,
): { old: number; new: number; retained: number } {
  const { before, after } = assignment;
  const counts = { old: 0, new: 0, retained: 0 };
  const partners = Int32Array.from({ length: before.count }, (_, x) => {
    const y = assignment.newOf(x);
    return y !== NONE && (assignment.isIdentical(x) || assignment.sameLabel(x, y)) ? y : NONE;
  });
  for (let y = 1; y < after.count; y++) if (!after.isBlank(y)) counts.new += newRelation.sources(y).length;
  for (let x = 1; x < before.count; x++) {
    if (before.isBlank(x)) continue;
    const sources = oldRelation.sources(x);
    counts.old += sources.length;
    if (partners[x] === NONE) continue;
    const related = newRelation.sources(partners[x]);
    for (const source of sources) if (related.includes(partners[source])) counts.retained++;
  }
  return counts;
}
