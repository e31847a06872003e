import type { Conflict } from '../../types/results.js';
import type { Dispute } from '../decide/dispute.js';
import type { Places } from '../decide/places.js';
import { SIDE_NAMES } from '../versions.js';
import { described } from './describe.js';
import type { Rulings } from './rulings.js';

/** Collects the conflicts as they are printed. `fork` is a conflict's index among those that get markers. */
export class Report {
  private readonly entries: { conflict: Conflict; fork: number | undefined }[] = [];
  private readonly placeCounts = new Map<Dispute, number>();
  private readonly known = new Set<string>();

  constructor(
    private readonly places: Places,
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
      fork === undefined ? conflict : Object.assign(conflict, { line: markerLines[fork] }),
    );
  }

  private conflictOf(dispute: Dispute): Conflict {
    const ruling = this.rulings.rulingOn(dispute);
    if (ruling === undefined) return described(this.places, dispute);
    return described(this.places, dispute, { settled: typeof ruling === 'object' ? 'value' : SIDE_NAMES[ruling] });
  }
}
