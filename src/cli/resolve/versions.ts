import { type MergeOptions, parse } from '../../index.js';
import { isNotXml, Trouble } from '../command.js';
import { mergeByLines } from '../git/line-merge.js';
import { gitAttribute, gitSettings } from '../git/run-git.js';
import { naming } from '../messages.js';
import { MarkedFile, SIDES } from './hunks.js';
import { checkedOut, idAsMerged, type Unmerged } from './stopped.js';
import type { Trials, Versions } from './trials.js';

// `resolve` remembers nothing, so what has been done by hand is read from the working file, in one of two ways:
//
// - *By hunks:* the sides are the working file with our side of every hunk, and with theirs. This trusts the text between
//   the hunks. If git merged by lines, that text may have a record twice, or a reference that missed a renumbering.
//   And records may be paired otherwise than in the index's versions. So this way is first tried on the unedited merge.
// - *By replay:* the lines in which the working file differs from the unedited merge are changed in the index's versions.
//
// If neither is safe, the file is refused.

const WAY_OUT = 'finish it by hand, or start again with git checkout --merge';

export function isWellFormed(bytes: Uint8Array, options: MergeOptions): boolean {
  try {
    return Boolean(naming({}, () => parse(bytes, options)));
  } catch (error) {
    if (isNotXml(error)) return false;
    throw error;
  }
}

/** Finds the documents to merge: the base, ours and theirs. */
export class VersionFinder {
  private readonly driver: string | false | undefined;
  /** The id of what git wrote into the file. */
  private readonly recorded: string | undefined;

  constructor(
    private readonly file: Unmerged,
    /** What the index has. */
    private readonly staged: Versions,
    private readonly options: MergeOptions & { markerSize: number },
    private readonly trials: Trials,
  ) {
    this.driver = gitAttribute('merge', file.path);
    this.recorded = idAsMerged(file);
  }

  /** `marked` is the working file, cut into hunks. Undefined if the file has been resolved already. */
  versionsIn(working: Buffer, marked: MarkedFile): Versions | undefined {
    if (marked.hunks.length === 0) return this.withoutHunks(working, marked);
    const { staged, trials } = this;
    const origin = this.originOf(marked);
    if (origin.equals(marked)) return staged;
    const hasAllHunks = origin.hasSameHunks(marked);
    const withReverts = (before: Versions | undefined, after: Versions | undefined): Versions | undefined =>
      before && after && !hasAllHunks ? this.keepingReverts(before, after) : after;
    const unedited = this.byHunks(origin);
    const byHunks = withReverts(unedited, this.byHunks(marked));
    if (trials.splitsMove(origin, unedited, marked))
      throw new Trouble(`one end of a move in it is settled, and the other is not; ${WAY_OUT}`);
    if (
      unedited &&
      byHunks &&
      trials.distanceFromIndex(unedited) === 0 &&
      trials.keepsToEdits(unedited, byHunks, hasAllHunks)
    )
      return byHunks;
    const replayed = withReverts(staged, this.byReplay(origin, marked, hasAllHunks));
    if (replayed && !trials.addsConflict(replayed) && trials.keepsToEdits(staged, replayed, hasAllHunks))
      return replayed;
    throw new Trouble(`it has been edited, and the edits cannot safely be carried into a merge of trees; ${WAY_OUT}`);
  }

  private withoutHunks(working: Buffer, marked: MarkedFile): Versions | undefined {
    const { driver, staged } = this;
    const [base, ours, theirs] = staged;
    if (
      marked.strayMarkers > 0 &&
      [ours, theirs].every((side) => !side.includes('=======') && !side.includes('|||||||'))
    )
      throw new Trouble('it still has a part of a conflict marker; mend it by hand');
    // Git leaves our version, without markers, if a driver fails to start or it takes the file for binary, as with UTF-16.
    const isWide = working.includes(0) && !gitAttribute('working-tree-encoding', this.file.path);
    const seemsUnmerged = isWide || driver === false || driver === 'binary' || working.equals(ours);
    const wroteOnlyOurs = this.recorded === undefined ? seemsUnmerged : this.recorded === this.file.ids[1];
    if (!wroteOnlyOurs || working.equals(theirs)) return undefined;
    if (working.equals(ours)) return staged;
    if (this.trials.diff(working, this.trials.merged([base, working, theirs], 'ours').document).equal) return undefined;
    throw new Trouble(
      'git wrote only ours into it, and it still lacks changes of theirs; keep it so with git add, or start again with git checkout --ours',
    );
  }

  /** The file as it was before any edit: merged by trees, or by lines as git recorded it or `git checkout --merge` does. */
  private originOf(edited: MarkedFile): MarkedFile {
    const { driver, file, staged } = this;
    if (edited.isByTrees) return this.marked(this.trials.merged(staged).document);
    const again = this.marked(mergeByLines(staged, { ...this.options, prefer: undefined }).bytes);
    if (again.equals(edited)) return again;
    const hasDriver = Boolean(driver) && gitSettings(String.raw`^merge\..*\.driver$`).has(`merge.${driver}.driver`);
    // Our driver merges by lines where there is no base.
    const isDriven = hasDriver && staged[0].length > 0;
    const bytes = isDriven ? this.trials.merged(staged).document : this.recorded && checkedOut(file, this.recorded);
    const [likely, remaining] = [bytes ? this.marked(bytes) : again, new Set(edited.hunks)];
    const shared = ({ hunks }: MarkedFile): number => hunks.filter((hunk) => remaining.has(hunk)).length;
    return shared(again) > shared(likely) ? again : likely;
  }

  /**
   * If `v="1"` in our side of a hunk is typed back to the base's `v="0"`, ours would seem unchanged, and theirs would win
   * unasked. So the base gets the value that was typed over, and the hunk stays a conflict.
   */
  private keepingReverts(unedited: Versions, edited: Versions): Versions {
    if (edited[0].length === 0) return edited;
    const base = [1, 2]
      .filter((stage) => !edited[stage].equals(unedited[stage]))
      .reduce(
        (sofar, stage) => Buffer.from(this.trials.merged([edited[stage], sofar, unedited[stage]], 'ours').document),
        edited[0],
      );
    return edited.with(0, base);
  }

  private byHunks(marked: MarkedFile): Versions | undefined {
    const sides = SIDES.map((side) => marked.taking(side));
    return sides.every((side) => isWellFormed(side, this.options)) ? [this.staged[0], ...sides] : undefined;
  }

  /** The index's versions with the edits that turned `origin` into `edited`, if those fit both sides. */
  private byReplay(origin: MarkedFile, edited: MarkedFile, areOutsideHunks: boolean): Versions | undefined {
    const { options, staged } = this;
    const [base, ours, theirs] = staged.map((version, stage) => {
      const side = stage === 2 ? 'theirs' : 'ours';
      const versions = [origin.taking(side), version, edited.taking(side)];
      const { bytes, clean } = mergeByLines(versions, { markerSize: options.markerSize });
      return clean && isWellFormed(bytes, options) ? (bytes as Buffer) : undefined;
    });
    // An edit outside the hunks is no change of either side, so the base gets it too.
    return ours && theirs && [(areOutsideHunks && base) || staged[0], ours, theirs];
  }

  private marked(bytes: Uint8Array): MarkedFile {
    return new MarkedFile(Buffer.from(bytes), this.options.markerSize, this.staged);
  }
}
