import type { Tree } from '../xml/tree/tree.js';

export const OURS = 0;
export const THEIRS = 1;
export const BASE = 2;

export type Side = typeof OURS | typeof THEIRS;
export type Version = Side | typeof BASE;

export const SIDES = [OURS, THEIRS] as const;
export const VERSIONS = [OURS, THEIRS, BASE] as const;
export const SIDE_NAMES = ['ours', 'theirs'] as const;

export type Both<Value> = readonly [ours: Value, theirs: Value];
export type Three<Value> = readonly [ours: Value, theirs: Value, base: Value];

export function both<Value>(make: (side: Side) => Value): Both<Value> {
  return [make(OURS), make(THEIRS)];
}

export function three<Value>(make: (version: Version) => Value): Three<Value> {
  return [make(OURS), make(THEIRS), make(BASE)];
}

export function opposite(side: Side): Side {
  return side === OURS ? THEIRS : OURS;
}

/** The sides in an order that does not depend on which is called ours, so that no inference does. */
export function inFixedOrder(trees: Three<Tree>): Both<Side> {
  return trees[OURS].hashes[0] <= trees[THEIRS].hashes[0] ? [OURS, THEIRS] : [THEIRS, OURS];
}

/**
 * The three-way rule: the side that changed a value, or ours if the sides agree. Undefined if they changed it
 * differently.
 */
export function changer<Value>(valueIn: (version: Version) => Value): Side | undefined {
  const [ours, theirs, base] = three(valueIn);
  if (ours === theirs || theirs === base) return OURS;
  return ours === base ? THEIRS : undefined;
}
