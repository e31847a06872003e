import { entryOf } from '../../base/collections.js';
import { type Json, jsonIn } from '../../base/json.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import { textOf } from '../../diff/embedded/json.js';
import type { Three } from '../versions.js';

type Maybe = Json | undefined;

/**
 * Whether both sides' values are JSON, and their merge by lines or words is not what a merge by members would give. That
 * happens if each side adds `"max"` to one object on different lines, or if one swaps two members and the other edits one.
 */
export function breaksJson(values: Three<string>, merged: () => string): boolean {
  const read = (text: string): Maybe => (/^\s*[[{]/.test(text) ? jsonIn(text, DEFAULT_LIMITS.maxDepth) : undefined);
  const [ours, theirs, base] = values.map(read);
  return ours !== undefined && theirs !== undefined && !isMerge([ours, theirs, base, read(merged())]);
}

/** `all` are ours, theirs, the base and the result. */
function isMerge(all: readonly Maybe[]): boolean {
  const texts = all.map((json) => json && textOf(json, true));
  if (isSettled(texts)) return followsRule(texts);
  const [kind, ...others] = all.map((json) => json?.kind);
  if (others.some((other) => other !== kind)) return false;
  if (kind === 'map') {
    const members = all.map((json) => grouped(json?.kind === 'map' ? json.entries : []));
    // A member that is there twice can only be taken as one side has it.
    return byName(members).every((values) =>
      values.some(({ length }) => length > 1)
        ? followsRule(values.map((list) => list.map((each) => textOf(each, true)).join()))
        : isMerge(values.map(([only]) => only)),
    );
  }
  // Items have no names, so each must be one side's as a whole.
  const items = all.map((json) =>
    grouped(json?.kind === 'array' ? json.members.map((item) => [textOf(item, true), item]) : []),
  );
  return kind === 'array' && byName(items).every((twins) => followsRule(twins.map(({ length }) => length)));
}

function isSettled([ours, theirs, base]: readonly unknown[]): boolean {
  return ours === base || theirs === base || ours === theirs;
}

/** Whether the last of four values is the three-way merge of the others. */
function followsRule(all: readonly unknown[]): boolean {
  const [ours, theirs, base, result] = all;
  return isSettled(all) && result === (ours === base ? theirs : ours);
}

function grouped(entries: readonly (readonly [string, Json, number?])[]): Map<string, Json[]> {
  const groups = new Map<string, Json[]>();
  for (const [name, value] of entries) entryOf(groups, name, () => []).push(value);
  return groups;
}

/** For each name in any version, what each version has under it. */
function byName(versions: readonly Map<string, Json[]>[]): Json[][][] {
  const names = new Set(versions.flatMap((groups) => [...groups.keys()]));
  return Array.from(names, (name) => versions.map((groups) => groups.get(name) ?? []));
}
