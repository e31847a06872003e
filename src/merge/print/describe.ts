import type { Conflict } from '../../types/results.js';
import { readable } from '../../xml/characters.js';
import type { Dispute } from '../decide/dispute.js';
import type { Places } from '../decide/places.js';
import { TOP } from '../match/classes.js';
import { BASE, both, OURS, opposite, THEIRS, three, VERSIONS, type Version } from '../versions.js';

/** By conflict, the address of the record that it is in. `resolve` shows that record with its question. */
export const recordsOfConflicts = new WeakMap<Conflict, string>();

/** A dispute as the caller sees it. `more` is what is known only once it is printed. */
export function described(places: Places, dispute: Dispute, more: Pick<Conflict, 'settled'> = {}): Conflict {
  const { classes } = places;
  const { kind, subjects, attribute, valueIn } = dispute;
  const [id] = subjects;
  const version = VERSIONS.find((each) => classes.has(id, each)) as Version;
  let old = id;
  while (classes.isNew(old)) old = classes.parentIn(old, classes.first(old)[0]);
  const { hasBase } = classes;
  const path = hasBase || id === TOP ? classes.pathIn(old, BASE) : classes.pathIn(id, version);
  const step = attribute === undefined ? '' : `/@${attribute}`;
  const values = three((each) => {
    const value = valueIn(each);
    return value === undefined ? null : readable(value);
  });
  const [ours, theirs] = both((winner) =>
    places.alsoRemoved(dispute, winner).map((lost) => classes.addressIn(lost, opposite(winner))),
  );
  const conflict = {
    kind,
    path: old === id || !hasBase ? path + step : path,
    base: values[BASE],
    ours: values[OURS],
    theirs: values[THEIRS],
    address: classes.addressIn(id, version) + step,
    ...(ours.length + theirs.length > 0 && { alsoRemoves: { ours, theirs } }),
    ...more,
  };
  recordsOfConflicts.set(conflict, classes.recordIn(id, version));
  return conflict;
}
