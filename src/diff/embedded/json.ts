import type { Json, JsonEntry } from '../../base/json.js';
import type { PlaceholderReader } from '../expect/placeholders.js';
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
    const entries = normal ? byName(json.entries) : json.entries;
    return `{${entries.map(([name, value]) => `${JSON.stringify(name)}: ${textOf(value, normal)}`).join(', ')}}`;
  }
  const number = normal && json.kind === 'number' ? decimalOf(json.text) : undefined;
  if (number) return spelled(number);
  return json.kind === 'string' ? JSON.stringify(json.text) : json.text || 'null';
}

/** Whether JSON is equal, or with placeholders such as `{"id": "{{number}}"}`, is as expected. */
export function meets(old: Json, fresh: Json, placeholderIn: PlaceholderReader | undefined): boolean {
  if (!placeholderIn) return textOf(old, true) === textOf(fresh, true);
  const allMeet = (olds: readonly Json[], news: readonly Json[]): boolean =>
    olds.length === news.length && olds.every((each, at) => meets(each, news[at], placeholderIn));
  if (old.kind === 'array' && fresh.kind === 'array') return allMeet(old.members, fresh.members);
  if (old.kind === 'map' && fresh.kind === 'map') {
    const [olds, news] = [old, fresh].map(({ entries }) => byName(entries));
    const [oldValues, newValues] = [olds, news].map((entries) => entries.map(([, value]) => value));
    return allMeet(oldValues, newValues) && olds.every(([name], at) => name === news[at][0]);
  }
  const placeholder = old.kind === 'string' ? placeholderIn(old.text) : undefined;
  if (!placeholder) return meets(old, fresh, undefined);
  return placeholder(fresh.kind === 'string' ? fresh.text : textOf(fresh, false));
}

function byName(entries: readonly JsonEntry[]): JsonEntry[] {
  return entries.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

export function jsonChanges(
  old: Json | undefined,
  fresh: Json | undefined,
  placeholderIn: PlaceholderReader | undefined,
  path = '$',
): JsonChange[] {
  if (old && fresh && meets(old, fresh, placeholderIn)) return [];
  let within: JsonChange[] = [];
  if (old?.kind === 'map' && fresh?.kind === 'map') {
    const [olds, news] = [old, fresh].map(({ entries }) => new Map(entries.map(([name, value]) => [name, value])));
    within = [...new Set([...olds.keys(), ...news.keys()])].flatMap((name) => {
      const step = /^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
      return jsonChanges(olds.get(name), news.get(name), placeholderIn, path + step);
    });
  } else if (old?.kind === 'array' && fresh?.kind === 'array') {
    const [olds, news] = [old, fresh].map(({ members }) => members.map((member) => textOf(member, true)));
    within = hunksOf(olds, news).flatMap(({ oldStart, oldEnd, newStart, newEnd }) => {
      const [gone, come] = [old.members.slice(oldStart, oldEnd), fresh.members.slice(newStart, newEnd)];
      return Array.from({ length: Math.max(gone.length, come.length) }, (_, at) =>
        jsonChanges(gone[at], come[at], placeholderIn, `${path}[${(at < gone.length ? oldStart : newStart) + at}]`),
      ).flat();
    });
  }
  // Two objects can also differ only in a member that is there twice.
  return within.length > 0 ? within : [{ path, old: old && textOf(old, false), fresh: fresh && textOf(fresh, false) }];
}
