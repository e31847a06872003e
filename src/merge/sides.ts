import type { Assignment } from '../diff/assignment.js';
import type { Layout } from '../xml/edit/indentation.js';
import type { Tree } from '../xml/tree/tree.js';

// In this folder `b` is a node of the base. A side is the assignment from the base to ours or to theirs.

export const OURS = 0;
export const THEIRS = 1;
export type Side = 0 | 1;
export const SIDES = [OURS, THEIRS] as const;

export const SIDE_NAMES = ['ours', 'theirs'] as const;

export function opposite(side: Side): Side {
  return side === OURS ? THEIRS : OURS;
}

export type Both<Value> = readonly [ours: Value, theirs: Value];

export function both<Value>(make: (side: Side) => Value): Both<Value> {
  return [make(OURS), make(THEIRS)];
}

/** The three documents. The trees are the parsed ones, whose nodes have the same numbers as those compared. */
export interface Versions {
  readonly base: Tree;
  readonly trees: Both<Tree>;
  readonly matches: Both<Assignment>;
}

/** A child in the result: a node of the base, wherever it now stands, or one that a side has added. */
export type Child = { readonly b: number } | Added;

export interface Added {
  readonly side: Side;
  readonly node: number;
  /** Whether the other side adds the same here. */
  shared?: boolean;
  /** Set where its indentation is to change: from the adding side's layout to the merged one. */
  readonly layouts?: readonly [from: Layout, to: Layout];
}

/** The side whose value to take: the one that changed it. Undefined if both did, and differently. */
export function changer<Value>(base: Value, [ours, theirs]: Both<Value>): Side | undefined {
  if (ours === base && theirs !== base) return THEIRS;
  return theirs === base || theirs === ours ? OURS : undefined;
}
