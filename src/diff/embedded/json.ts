import type { Json } from '../../base/json.js';
import { decimalOf, spelled } from '../rules/decimal.js';
import { hunksOf } from '../sequence/hunks.js';

/** A change inside JSON. `old` is missing for an insertion, and `fresh` for a deletion. */
export interface JsonChange {
  readonly path: string;
  readonly old?: string | undefined;
  readonly fresh?: string | undefined;
}

/** On one line. In the `normal` form, members are sorted and each number has one spelling. */
export function textOf(json: Json, normal: boolean): string {
  if (json.kind === 'array') return `[${json.members.map((member) => textOf(member, normal)).join(', ')}]`;
  if (json.kind === 'map') {
    const entries = normal ? json.entries.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b))) : json.entries;
    return `{${entries.map(([name, value]) => `${JSON.stringify(name)}: ${textOf(value, normal)}`).join(', ')}}`;
  }
  const number = normal && json.kind === 'number' ? decimalOf(json.text) : undefined;
  if (number) return spelled(number);
  return json.kind === 'string' ? JSON.stringify(json.text) : json.text || 'null';
}

export function jsonChanges(old: Json | undefined, fresh: Json | undefined, path = '$'): JsonChange[] {
  if (old && fresh && textOf(old, true) === textOf(fresh, true)) return [];
  let within: JsonChange[] = [];
  if (old?.kind === 'map' && fresh?.kind === 'map') {
    const [olds, news] = [old, fresh].map(({ entries }) => new Map(entries.map(([name, value]) => [name, value])));
    within = [...new Set([...olds.keys(), ...news.keys()])].flatMap((name) => {
      const step = /^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
      return jsonChanges(olds.get(name), news.get(name), path + step);
    });
  } else if (old?.kind === 'array' && fresh?.kind === 'array') {
    const [olds, news] = [old, fresh].map(({ members }) => members.map((member) => textOf(member, true)));
    within = hunksOf(olds, news).flatMap(({ oldStart, oldEnd, newStart, newEnd }) => {
      const [gone, come] = [old.members.slice(oldStart, oldEnd), fresh.members.slice(newStart, newEnd)];
      return Array.from({ length: Math.max(gone.length, come.length) }, (_, at) =>
        jsonChanges(gone[at], come[at], `${path}[${(at < gone.length ? oldStart : newStart) + at}]`),
      ).flat();
    });
  }
  // Two objects can also differ only in a member that is there twice.
  return within.length > 0 ? within : [{ path, old: old && textOf(old, false), fresh: fresh && textOf(fresh, false) }];
}
