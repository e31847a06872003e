import { entryOf } from '../../base/collections.js';
import { type Diff, diff, type MergeOptions, type MergeResult } from '../../index.js';
import { naming } from '../messages.js';
import { type MarkedFile, SIDES, type SideName } from './hunks.js';

/** A base, which is empty if there is none, ours and theirs. */
export type Versions = readonly Buffer[];

/** Trial merges, which show whether versions that were read from an edited file can be trusted. */
export class Trials {
  private readonly results = new Map<Versions, Map<SideName | undefined, MergeResult<Uint8Array>>>();

  constructor(
    private readonly staged: Versions,
    private readonly options: MergeOptions,
    private readonly merge: (versions: Versions, prefer?: SideName) => MergeResult<Uint8Array>,
  ) {}

  merged(versions: Versions, prefer?: SideName): MergeResult<Uint8Array> {
    const bySide = entryOf(this.results, versions, () => new Map());
    return entryOf(bySide, prefer, () => this.merge(versions, prefer));
  }

  diff(one: Uint8Array, other: Uint8Array): Diff {
    const { encoding, lenient } = this.options;
    return naming({}, () => diff(one, other, { encoding, lenient, ignoreWhitespace: true }));
  }

  /** In how many changes the merge of these versions differs from that of the index's, for the worse side to prefer. */
  distanceFromIndex(versions: Versions): number {
    const between = (side: SideName): Diff =>
      this.diff(this.merged(this.staged, side).document, this.merged(versions, side).document);
    return Math.max(...SIDES.map((side) => between(side).changes.length));
  }

  /**
   * Whether edits change the merge no more than they change the sides. A typed `<a/>` is in both sides, and would come
   * twice if the merge did not pair its two parents. An edit of a hunk may be in either side alone.
   */
  keepsToEdits(unedited: Versions, edited: Versions, areOutsideHunks: boolean): boolean {
    const [ours, theirs] = [1, 2].map((stage) => this.diff(unedited[stage], edited[stage]).changes.length);
    return this.distanceFromIndex(edited) <= (areOutsideHunks ? Math.max(ours, theirs) : ours + theirs);
  }

  /** Deleting one of two copies of a moved record, for example, turns one side's move into a conflicting removal. */
  addsConflict(versions: Versions): boolean {
    const count = (each: Versions, kind: string): number =>
      this.merged(each).conflicts.filter((conflict) => conflict.kind === kind).length;
    const kinds = new Set(this.merged(versions).conflicts.map(({ kind }) => kind));
    return [...kinds].some((kind) => count(versions, kind) > count(this.staged, kind));
  }

  /**
   * Whether a record is ours in one hunk of the unedited file and theirs in another, and just one of those hunks remains.
   * Such a record is a line that each side has once, or a move between the two `sides`, if those are documents.
   */
  splitsMove(unedited: MarkedFile, sides: Versions | undefined, edited: MarkedFile): boolean {
    const [ours, theirs] = SIDES.map((side) => unedited.linesOf(side));
    const [onlyOurs, onlyTheirs] = [ours, theirs].map((lines) => {
      const hunks = new Map<string, string | undefined>();
      for (const { text, hunk } of lines) hunks.set(text.trim(), hunks.has(text.trim()) ? undefined : hunk);
      return hunks;
    });
    const moves = sides ? this.diff(sides[1], sides[2]).changes.filter(({ kind }) => kind === 'move') : [];
    const ends = [
      ...Array.from(onlyOurs, ([text, hunk]) => [hunk, text && onlyTheirs.get(text)]),
      ...moves.map((move) => [ours[Number(move.old?.line) - 1]?.hunk, theirs[Number(move.new?.line) - 1]?.hunk]),
    ];
    const remaining = new Set(edited.hunks);
    return ends.some(([from, to]) => from && to && remaining.has(from) !== remaining.has(to));
  }
}
