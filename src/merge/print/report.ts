import type { Conflict } from '../../types/results.js';
import { readable } from '../../xml/characters.js';
import type { Dispute } from '../decide/dispute.js';
import { type Classes, TOP } from '../match/classes.js';
import { BASE, OURS, SIDE_NAMES, type Side, THEIRS, three, VERSIONS, type Version } from '../versions.js';
import type { Rulings } from './rulings.js';

/** Collects the conflicts as they are printed. `fork` is a conflict's index among those that get markers. */
export class Report {
  private readonly entries: { conflict: Conflict; fork: number | undefined }[] = [];
  private readonly placeCounts = new Map<Dispute, number>();
  private readonly known = new Set<string>();

  constructor(
    private readonly classes: Classes,
    private readonly rulings: Rulings,
  ) {}

  /**
   * Notes one place where a dispute is printed. Both places of a move make one conflict, but two records with one key
   * make two.
   */
  addPlace(dispute: Dispute, fork: number | undefined): void {
    const earlier = this.placeCounts.get(dispute) ?? 0;
    const placesPerConflict = dispute.kind === 'value' || dispute.kind === 'key' ? 1 : 2;
    this.placeCounts.set(dispute, earlier + 1);
    if (earlier === 0 || (fork !== undefined && earlier % placesPerConflict === 0))
      this.entries.push({ conflict: this.conflictOf(dispute), fork });
  }

  /** Notes a nested conflict, only once even if several branches of the outer conflict hold it. */
  add(dispute: Dispute, fork: number): void {
    if (this.placeCounts.has(dispute)) return;
    const conflict = this.conflictOf(dispute);
    if (this.known.size < this.known.add(JSON.stringify(conflict)).size)
      this.entries.push({ conflict, fork: conflict.settled ? undefined : fork });
  }

  conflicts(markerLines: readonly number[]): Conflict[] {
    return this.entries.map(({ conflict, fork }) =>
      fork === undefined ? conflict : { ...conflict, line: markerLines[fork] },
    );
  }

  private conflictOf(dispute: Dispute): Conflict {
    return described(this.classes, dispute, this.rulings.sideFor(dispute));
  }
}

function described(classes: Classes, dispute: Dispute, ruled: Side | undefined): Conflict {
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
  return {
    kind,
    path: old === id || !hasBase ? path + step : path,
    base: values[BASE],
    ours: values[OURS],
    theirs: values[THEIRS],
    address: classes.addresses()[version].of(classes.member(id, version)) + step,
    ...(ruled !== undefined && { settled: SIDE_NAMES[ruled] }),
  };
}
