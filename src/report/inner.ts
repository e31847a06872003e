import { Comparison } from '../diff/compare.js';
import { type JsonChange, jsonChanges } from '../diff/embedded/json.js';
import { placeholderReader } from '../diff/expect/placeholders.js';
import type { NodeChange } from '../diff/walk.js';
import { Tree } from '../xml/tree/tree.js';

/**
 * For an update of a value that holds XML in both versions, or JSON in both: the changes inside it. Undefined too if there
 * are none, as when only the record that a reference leads to is another.
 */
export function innerChanges(
  { assignment, embedded, rules }: Comparison,
  { kind, x, y, prefix }: NodeChange,
): Comparison | JsonChange[] | undefined {
  if (!embedded || kind !== 'update' || prefix !== undefined) return undefined;
  const [old, fresh] = [embedded.at(0, assignment.before.origin(x)), embedded.at(1, assignment.after.origin(y))];
  if (!old || !fresh) return undefined;
  if (!(old instanceof Tree || fresh instanceof Tree)) {
    const changes = jsonChanges(
      old,
      fresh,
      placeholderReader(rules.options, () => assignment.before.place(x)),
    );
    return changes.length > 0 ? changes : undefined;
  }
  if (!(old instanceof Tree && fresh instanceof Tree) || embedded.isIgnored(old) || embedded.isIgnored(fresh))
    return undefined;
  const inner = new Comparison(old, fresh, embedded.rulesFor(old, fresh));
  return inner.equal ? undefined : inner;
}
