import { diff, type MergeOptions, parse } from '../../index.js';
import { Trouble } from '../command.js';
import { mergeByLines } from '../git/line-merge.js';
import { gitAttribute, gitSettings } from '../git/run-git.js';
import { isNotXml, naming } from '../messages.js';
import { MarkedFile } from './hunks.js';
import { checkedOut, type Unmerged } from './stopped.js';

// `resolve` remembers nothing, so it reads from the working file what has been done by hand, and puts that into the
// documents that it merges:
//
// - If git's hunks are all still there, those are the index's versions, with the edits outside the hunks made in each.
// - Otherwise the sides are the working file with our side of every hunk, and with theirs. That is wrong if a hunk is half
//   of a move: lines have put the record in its new place, and its old place is the hunk. Such a file is refused.

const SIDES = ['ours', 'theirs'] as const;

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
  private readonly fromIndex: readonly Buffer[];
  private readonly driver: string | false | undefined;

  constructor(
    private readonly file: Unmerged,
    /** The index's base, ours and theirs. */
    private readonly staged: readonly Buffer[],
    private readonly options: MergeOptions & { markerSize: number },
    /** Merges two documents on the base, as trees. */
    private readonly merged: (sides: readonly Buffer[], prefer?: 'ours' | 'theirs') => Buffer,
  ) {
    this.fromIndex = staged.slice(1);
    this.driver = gitAttribute('merge', file.path);
  }

  /** Undefined if the file has been resolved already. */
  versionsIn(working: Buffer): readonly Buffer[] | undefined {
    const marked = this.marked(working);
    const { hunks } = marked;
    if (hunks.length === 0) return this.withoutHunks(working, marked);
    const byLines = this.lineMerges();
    const intact = byLines.find((left) => String(left.hunks) === String(hunks));
    const replayed = intact && this.withEdits(intact, marked);
    if (replayed) return replayed;
    const sides = SIDES.map((side) => marked.taking(side));
    if (this.areDocuments(sides) && !byLines.some((left) => this.misleads(left, hunks)))
      return [this.staged[0], ...sides];
    throw new Trouble(
      "it has been edited, and git's hunks in it cut through an element or a move; finish it by hand, or start again with git checkout --merge",
    );
  }

  private withoutHunks(working: Buffer, marked: MarkedFile): readonly Buffer[] | undefined {
    const { driver, fromIndex } = this;
    if (marked.strayMarkers > 0 && fromIndex.every((side) => !side.includes('=======') && !side.includes('|||||||')))
      throw new Trouble('it still has a part of a conflict marker; mend it by hand');
    // Git leaves our version of what it takes for binary, such as UTF-16, and writes no markers.
    const isWide = working.includes(0) && !gitAttribute('working-tree-encoding', this.file.path);
    if (!(isWide || driver === false || driver === 'binary') || working.equals(fromIndex[1])) return undefined;
    if (working.equals(fromIndex[0])) return this.staged;
    if (this.areEqual(working, this.merged([working, fromIndex[1]], 'ours'))) return undefined;
    throw new Trouble(
      'git wrote only ours into it, and it still lacks changes of theirs; keep it so with git add, or start again with git checkout --ours',
    );
  }

  /** What git may have written, if it merged by lines. With a driver, AUTO_MERGE is the driver's work. */
  private lineMerges(): MarkedFile[] {
    const { driver, file } = this;
    const hasDriver = Boolean(driver) && gitSettings(String.raw`^merge\..*\.driver$`).has(`merge.${driver}.driver`);
    const recorded = hasDriver ? undefined : checkedOut(file, `AUTO_MERGE:${file.fullName}`);
    const again = mergeByLines(this.staged, { ...this.options, prefer: undefined }).bytes as Buffer;
    return [recorded ?? [], again].flat().map((bytes) => this.marked(bytes));
  }

  /** The index's versions with the edits that turned `left` into `edited`, if those fit both sides. */
  private withEdits(left: MarkedFile, edited: MarkedFile): Buffer[] | undefined {
    const { markerSize } = this.options;
    const [base, ours, theirs] = this.staged.map((version, stage) => {
      const side = stage === 2 ? 'theirs' : 'ours';
      const { bytes, clean } = mergeByLines([left.taking(side), version, edited.taking(side)], { markerSize });
      const isSound = clean && (this.areDocuments([bytes as Buffer]) || !this.areDocuments([version]));
      return isSound ? (bytes as Buffer) : undefined;
    });
    // With the edits in the base too, they are no change of either side, and so cannot conflict.
    return ours && theirs && [base ?? this.staged[0], ours, theirs];
  }

  /** Whether a hunk remains that only lines have, in a file whose hunks give another merge than the index does. */
  private misleads(left: MarkedFile, remaining: readonly string[]): boolean {
    const fromLines = left.hunks.filter((hunk) => remaining.includes(hunk));
    const sides = SIDES.map((side) => left.taking(side));
    if (fromLines.length === 0 || !this.areDocuments(sides)) return false;
    const fromTrees = this.marked(this.merged(this.fromIndex)).hunks;
    return (
      fromLines.some((hunk) => !fromTrees.includes(hunk)) &&
      SIDES.some((side) => !this.areEqual(this.merged(sides, side), this.merged(this.fromIndex, side)))
    );
  }

  private marked(bytes: Buffer): MarkedFile {
    return new MarkedFile(bytes, this.options.markerSize);
  }

  private areDocuments(sides: readonly Buffer[]): boolean {
    return sides.every((side) => isWellFormed(side, this.options));
  }

  private areEqual(one: Buffer, other: Buffer): boolean {
    const { encoding, lenient } = this.options;
    return naming({}, () => diff(one, other, { encoding, lenient, ignoreWhitespace: true }).equal);
  }
}
