import { changesIn, compare } from '../diff/compare.js';
import { type JsonChange, jsonChanges } from '../diff/embedded/json.js';
import type { NodeChange } from '../diff/walk.js';
import { Tree } from '../xml/tree/tree.js';
import type { Viewed } from './view.js';

/** For an update of a value that holds XML in both versions, or JSON in both: the changes inside it. */
export function innerChanges(
  { assignment, embedded }: Viewed,
  { kind, x, y, prefix }: NodeChange,
): Viewed | JsonChange[] | undefined {
  if (!embedded || kind !== 'update' || prefix !== undefined) return undefined;
  const [old, fresh] = [embedded.at(0, assignment.before.origin(x)), embedded.at(1, assignment.after.origin(y))];
  if (!old || !fresh) return undefined;
  if (!(old instanceof Tree || fresh instanceof Tree)) return jsonChanges(old, fresh);
  if (!(old instanceof Tree && fresh instanceof Tree) || embedded.isIgnored(old) || embedded.isIgnored(fresh))
    return undefined;
  const rules = embedded.rulesFor(old, fresh);
  const comparison = compare(old, fresh, rules.options, rules);
  return { ...comparison, changes: changesIn(comparison) };
}
