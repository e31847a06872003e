import { NONE } from '../../diff/assignment.js';
import type { MergeOptions } from '../../types/options.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { type Classes, TOP } from '../match/classes.js';
import type { Renamed } from '../match/names.js';
import { BASE, both, OURS, opposite, SIDES, type Side, THEIRS, type Version } from '../versions.js';
import type { Dispute } from './dispute.js';
import { isEdited } from './edits.js';
import { contestInsertions } from './insertions.js';
import { contestRevivals } from './once.js';
import { Places } from './places.js';
import { contestReferences } from './references.js';
import { contestDuplicates } from './unique.js';

/** Gives every class its parent, or contests it. */
export function decidePlaces(classes: Classes, names: Renamed | undefined, options: MergeOptions): Places {
  const places = new Places(classes);
  const inOrder = classes.displacedByEither();
  for (const id of inOrder) {
    const dispute = disputeOver(id, places);
    if (dispute) places.contest(dispute);
  }
  for (const { riders, mover, target, isDoubtful } of places.rides) {
    const valueIn = (version: Version): string | undefined =>
      version === BASE ? undefined : classes.pathIn(version === mover ? target : riders[0], version);
    const labelIn = (version: Version): string | undefined => {
      if (version === mover) return `in ${classes.labelIn(target, version).address()}`;
      return version === BASE ? undefined : classes.labelIn(riders[0], version).place();
    };
    if (isDoubtful) places.contest({ kind: 'move', subjects: riders, valueIn, labelIn });
  }
  contestInsertions(places);
  contestDuplicates(places);
  contestRevivals(places);
  if (names) contestReferences(places, names, options);
  contestRoots(places);
  contestCycles(places, inOrder);
  return places;
}

function disputeOver(id: number, places: Places): Dispute | undefined {
  const { classes } = places;
  const keeper = SIDES.find((side) => classes.has(id, side));
  if (keeper === undefined) return overReplacements(id, classes);
  if (classes.isShared(id)) {
    const bothMove = SIDES.every((side) => !classes.stays(id, side));
    return bothMove && !classes.arrivesAlike(id) ? overPlace('move', [id], classes) : undefined;
  }
  const parentSurvives = classes.has(classes.parentIn(id, BASE), opposite(keeper));
  const isWanted =
    isMoved(id, keeper, parentSurvives, classes) ||
    (classes.successor(id, opposite(keeper)) !== NONE && classes.isDisplaced(id, keeper)) ||
    (parentSurvives && isEdited(classes, id, keeper, (child) => places.isRider(child)));
  if (!isWanted) return undefined;
  return { kind: 'removal', subjects: [id], ...valuesOf(() => id, !classes.stays(id, keeper), classes) };
}

/** The source of a node in each version. If it has moved, the sources may all be equal, so its label has its place too. */
function valuesOf(
  idIn: (version: Version) => number,
  hasMoved: boolean,
  classes: Classes,
): Pick<Dispute, 'valueIn' | 'labelIn'> {
  const valueIn = (version: Version): string | undefined => classes.shown(idIn(version), version);
  const labelIn = (version: Version): string | undefined =>
    valueIn(version) && `${classes.labelIn(idIn(version), version).place()}: ${valueIn(version)}`;
  return { valueIn, labelIn: hasMoved ? labelIn : undefined };
}

/** Being wrapped in a new element is not a move, so the other side can remove a wrapped record without a conflict. */
function isMoved(id: number, side: Side, parentSurvives: boolean, classes: Classes): boolean {
  const [match, x] = [classes.matches[side], classes.member(id, BASE)];
  return !match.stays(x) && (match.keepsParent(x) || !parentSurvives || !match.isRewrapped(x, match.newOf(x)));
}

/** For a class that both sides seem to have removed: a dispute if a side's replacement for it may really be an edit. */
function overReplacements(id: number, classes: Classes): Dispute | undefined {
  const successors = both((side) => classes.successor(id, side));
  const open = successors.filter((each) => each !== NONE && !classes.isShared(each));
  if (open.length === 0 || !classes.isShared(classes.parentIn(id, BASE))) return undefined;
  const isElsewhere = (side: Side): boolean =>
    successors[side] !== NONE && classes.parentIn(successors[side], side) !== classes.parentIn(id, BASE);
  return {
    kind: successors.includes(NONE) ? 'removal' : 'value',
    subjects: [id, ...open],
    ...valuesOf((version) => (version === BASE ? id : successors[version]), SIDES.some(isElsewhere), classes),
  };
}

function overPlace(kind: 'move' | 'cycle', subjects: number[], classes: Classes): Dispute {
  const [id] = subjects;
  const valueIn = (version: Version): string | undefined =>
    classes.has(id, version) ? classes.pathIn(id, version) : undefined;
  const labelIn = (version: Version): string | undefined => valueIn(version) && classes.labelIn(id, version).place();
  return { kind, subjects, valueIn, labelIn };
}

/** Contests the root elements unless exactly one stays, or for a fragment at least one. */
function contestRoots(places: Places): void {
  const { classes } = places;
  const { trees } = classes;
  const tops = both((side) => classes.childrenIn(TOP, side));
  const roots = [...new Set(tops.flat())].filter((id) => classes.kind(id) === ELEMENT);
  const agreed = roots.filter((id) => !places.disputeOver(id));
  const staying = agreed.filter((id) => places.home(id) === TOP).length;
  if (trees.some((tree) => tree.isFragment) ? staying > 0 : staying === 1 && agreed.length === roots.length) return;
  const valueIn = (version: Version): string | undefined => trees[version].name(trees[version].root)?.qname;
  // Both roots must be in one conflict. If a comment is before one root and after the other, all top-level nodes join
  // it.
  const isBefore = (id: number, side: Side): boolean => classes.member(id, side) < trees[side].root;
  const areApart = tops[OURS].some((id) => tops[THEIRS].includes(id) && isBefore(id, OURS) !== isBefore(id, THEIRS));
  places.contest({ kind: 'value', subjects: classes.oldFirst(roots), valueIn }, areApart ? tops.flat() : roots);
}

/**
 * Contests cycles: ours moves `<p>` into `<q>`, and theirs `<q>` into `<p>`. Each new dispute allows more outcomes,
 * which may have further cycles, so this repeats.
 */
function contestCycles(places: Places, ids: readonly number[]): void {
  const isReparented = (id: number): boolean => id !== TOP && places.placeOn(id, OURS) !== places.placeOn(id, THEIRS);
  const moved = ids.filter((id) => places.classes.isShared(id) && isReparented(id));
  for (let known = -1; known < places.contestedCount; ) {
    known = places.contestedCount;
    for (const id of moved) {
      const above = places.ancestors(id);
      if (!above.has(id)) continue;
      const knot = [...above].filter(
        (each) => places.classes.isShared(each) && isReparented(each) && places.ancestors(each).has(id),
      );
      places.contest(overPlace('cycle', [id, ...knot], places.classes));
    }
  }
}
