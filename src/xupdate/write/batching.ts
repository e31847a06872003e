import type { Assignment } from '../../diff/assignment.js';
import { ATTRIBUTE } from '../../xml/tree/columns.js';
import type { Edit } from './edit.js';

/** Longer content is rarely repeated, and not worth comparing. */
const LONGEST = 400;

/**
 * A key that is equal for edits which one instruction can make together; undefined for an edit that must run in its
 * turn. A batched edit runs early, with the first of its batch, so it must not shift any other node's path.
 */
export function batchKeyOf(edit: Edit, { before, after }: Assignment): string | undefined {
  switch (edit.kind) {
    case 'remove':
      return before.kinds[edit.first] === ATTRIBUTE ? 'remove' : undefined;
    case 'update':
      return edit.delta || after.length(edit.y) > LONGEST ? undefined : `update ${after.value(edit.y)}`;
    case 'add-attributes': {
      // An attribute that only changes its prefix must be added after the old one is removed.
      const olds = new Set(before.attributes(edit.x).map((each) => before.name(each).expanded));
      const fits = edit.attributes.every(
        (each) => after.length(each) <= LONGEST && !olds.has(after.name(each).expanded),
      );
      return fits
        ? `add ${edit.attributes.map((each) => `${after.name(each).identity}\0${after.value(each)}`).join('\0')}`
        : undefined;
    }
    default:
      return undefined;
  }
}
