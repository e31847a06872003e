import type { Assignment } from '../assignment.js';
import { align } from '../sequence/align.js';
import { type Gap, openGaps, twinsInTurn } from './gaps.js';

/** A gap of up to this many pairs of children is aligned in full; a larger one in a single pass. */
const MOST_CELLS = 4096;

/** Pins children that are identical but not unique: by their place where possible, and else in turn, as moves. */
export function pinRepeats(assignment: Assignment, x: number): void {
  const { before, after } = assignment;
  for (const gap of openGaps(assignment, x)) {
    if (gap.olds.length * gap.news.length > MOST_CELLS) pinInOnePass(assignment, gap);
    else {
      // The small bonus for the same distance from the start keeps an edited twin in its place.
      const score = (old: number, fresh: number): number =>
        before.hashes[gap.olds[old]] === after.hashes[gap.news[fresh]]
          ? before.size(gap.olds[old]) + (old === fresh ? 1e-3 : 0)
          : 0;
      for (const [old, fresh] of align([...gap.olds.keys()], [...gap.news.keys()], score)) {
        assignment.pinIdentical(gap.olds[old], gap.news[fresh]);
      }
    }
  }
  // What still faces something in its own gap may be an edit in place, which reads better than a move.
  const facing = openGaps(assignment, x);
  const [oldsInPlace, newsInPlace] = [
    new Set(facing.flatMap(({ olds }) => olds)),
    new Set(facing.flatMap(({ news }) => news)),
  ];
  const rest = { olds: assignment.freeOld(x), news: assignment.freeNew(assignment.newOf(x)) };
  for (const [old, fresh] of twinsInTurn(assignment, rest)) {
    if (!oldsInPlace.has(old) || !newsInPlace.has(fresh)) assignment.pinIdentical(old, fresh);
  }
}

/** At a mismatch, passes over the child that its side has too many of; over both, if both or neither are such. */
function pinInOnePass(assignment: Assignment, { olds, news }: Gap): void {
  const { before, after } = assignment;
  const surplus = new Map<number, number>();
  const add = (hash: number, change: number): void => void surplus.set(hash, (surplus.get(hash) ?? 0) + change);
  for (const old of olds) add(before.hashes[old], 1);
  for (const fresh of news) add(after.hashes[fresh], -1);
  for (let row = 0, column = 0; row < olds.length && column < news.length; ) {
    const [oldHash, newHash] = [before.hashes[olds[row]], after.hashes[news[column]]];
    const pinned = assignment.pinIdentical(olds[row], news[column]);
    const removed = !pinned && (surplus.get(oldHash) ?? 0) > 0;
    const added = !pinned && (surplus.get(newHash) ?? 0) < 0;
    const [nextOld, nextNew] = pinned || removed || added ? [removed || pinned, added || pinned] : resume(row, column);
    if (nextOld) row++;
    if (nextNew) column++;
    if (nextOld && !pinned) add(oldHash, -1);
    if (nextNew && !pinned) add(newHash, 1);
  }

  /** Neither is in surplus, so something moved: passes over the one without which the runs agree for longer. */
  function resume(row: number, column: number): [boolean, boolean] {
    const run = (from: number, to: number): number => {
      let length = 0;
      while (
        length < 16 &&
        from + length < olds.length &&
        before.hashes[olds[from + length]] === after.hashes[news[to + length]]
      )
        length++;
      return length;
    };
    const [withoutOld, withoutNew] = [run(row + 1, column), run(row, column + 1)];
    return [withoutOld >= withoutNew, withoutNew >= withoutOld];
  }
}
