import type { Conflict } from '../../types/results.js';
import { readable } from '../../xml/characters.js';
import type { Dispute } from '../decide/dispute.js';
import type { Places } from '../decide/places.js';
import { TOP } from '../match/classes.js';
import { BASE, type Both, both, OURS, opposite, THEIRS, three, VERSIONS, type Version } from '../versions.js';

/** What the command tells a person about a conflict, beyond its fields. */
export interface Details {
  /** Where it is, by keys or else with the node's first words. */
  readonly place: string;
  /** The address of the record that it is in. */
  readonly record: string;
  /** By side, the other side's nodes that settling for it would remove. */
  readonly removes: Both<string[]>;
}

export const detailsOf = new WeakMap<Conflict, Details>();

/** A dispute as the caller sees it. `more` is what is known only once it is printed. */
export function described(places: Places, dispute: Dispute, more: Pick<Conflict, 'settled'> = {}): Conflict {
  const { classes } = places;
  const { kind, subjects, attribute, valueIn, labelIn } = dispute;
  const [id] = subjects;
  const version = VERSIONS.find((each) => classes.has(id, each)) as Version;
  let old = id;
  while (classes.isNew(old)) old = classes.parentIn(old, classes.first(old)[0]);
  const { hasBase } = classes;
  const path = hasBase || id === TOP ? classes.pathIn(old, BASE) : classes.pathIn(id, version);
  const step = attribute === undefined ? '' : `/@${attribute}`;
  const byVersion = (textIn: Dispute['valueIn']): NonNullable<Conflict['labels']> => {
    const texts = three(textIn).map((text) => (text === undefined ? null : readable(text)));
    return { base: texts[BASE], ours: texts[OURS], theirs: texts[THEIRS] };
  };
  const removed = both((winner) => places.removedBy(dispute, winner));
  const [ours, theirs] = both((winner) =>
    removed[winner].filter((lost) => !subjects.includes(lost)).map((lost) => classes.addressIn(lost, opposite(winner))),
  );
  const conflict = {
    kind,
    path: old === id || !hasBase ? path + step : path,
    ...byVersion(valueIn),
    ...(labelIn && { labels: byVersion(labelIn) }),
    address: classes.addressIn(id, version) + step,
    ...(ours.length + theirs.length > 0 && { alsoRemoves: { ours, theirs } }),
    ...more,
  };
  // Not left for later, since a function would keep all three trees alive as long as the conflict.
  detailsOf.set(conflict, {
    place: classes.labelIn(id, version).address(step),
    record: classes.labelIn(id, version).record(),
    removes: both((winner) => removed[winner].map((lost) => classes.labelIn(lost, opposite(winner)).address())),
  });
  return conflict;
}
