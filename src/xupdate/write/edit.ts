import type { Assignment } from '../../diff/assignment.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Delta } from '../script.js';

/**
 * A planned change. `x` and `first` to `last` are old nodes; the rest are new ones. A list of edits runs from the end
 * of the document to its start, so that every old node is still at its old path when its turn comes.
 */
export type PlannedEdit =
  | { readonly kind: 'within'; readonly x: number; readonly edits: readonly PlannedEdit[] }
  /** Siblings, or one attribute. */
  | { readonly kind: 'remove'; readonly first: number; readonly last: number }
  /** Children of `x`, after the old child `after`: 0 for the start, undefined for the end. */
  | { readonly kind: 'insert'; readonly x: number; readonly after: number | undefined; readonly run: Stretch }
  | { readonly kind: 'set-content'; readonly x: number; readonly run: Stretch }
  | { readonly kind: 'add-attributes'; readonly x: number; readonly attributes: readonly number[] }
  /** With a delta, the value reuses parts of the old one. */
  | { readonly kind: 'update'; readonly x: number; readonly y: number; readonly delta?: Delta }
  | { readonly kind: 'rename' | 'namespaces'; readonly x: number; readonly y: number };

/** New siblings, from `start` to before `end`, and the moves that bring some of them or of their descendants. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly moves: readonly Move[];
}

/**
 * Old siblings, `first` to `last`, that are edited through a variable and then copied to become the new nodes `start`
 * to before `end`.
 */
export interface Move {
  readonly first: number;
  readonly last: number;
  readonly start: number;
  readonly end: number;
  readonly edits: readonly PlannedEdit[];
}

/** Edits, and about how many bytes of script they take. */
export interface Plan {
  readonly edits: readonly PlannedEdit[];
  readonly cost: number;
}

/** Planning recurses: an element's plan needs those of its children, and of the nodes that move into it. */
export interface PairPlanner {
  readonly assignment: Assignment;
  readonly dialect: Dialect;
  /** Turns an old node into its partner. `path` is the length of its parent's path. */
  pair(x: number, path: number): Plan;
  /** About how long the path of an old element is. */
  pathLength(x: number, parentPath: number): number;
}

/** What a patch format can express, and in about how many bytes. The costs leave out the path of the parent. */
export interface Dialect {
  readonly canMove: boolean;
  readonly canRename: boolean;
  /** Whether a new value can be built from substrings of the old one. */
  readonly canReuse: boolean;
  /** Whether one instruction can remove a run of siblings, or replace all of an element's children. */
  readonly hasRanges: boolean;
  /** Whether the format can turn an old element's namespace declarations into its partner's. */
  canDeclare(assignment: Assignment, x: number): boolean;
  /** Whether the format can express all these edits of an element. If not, the element is replaced whole. */
  canMake?(x: number, edits: readonly PlannedEdit[]): boolean;
  readonly cost: Readonly<Record<'remove' | 'append' | 'update' | 'attribute' | 'range' | 'step', number>>;
  literalCost(tree: Tree, node: number): number;
}

export const NOTHING: Plan = { edits: [], cost: 0 };
/** The plan for a node that no portable instruction can turn into its partner. */
export const IMPOSSIBLE: Plan = { edits: [], cost: Number.POSITIVE_INFINITY };
