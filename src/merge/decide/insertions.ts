import { NONE } from '../../diff/assignment.js';
import { isProse } from '../../diff/walk.js';
import { COMMENT, ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import { elementBeside } from '../../xml/tree/elements.js';
import type { Classes } from '../match/classes.js';
import { shiftsColumns, tableOf } from '../match/columns.js';
import { BASE, type Both, both, OURS, opposite, SIDES, type Side, THEIRS, type Version } from '../versions.js';
import { recutsText } from './edits.js';
import type { Places } from './places.js';

// An insertion needs its place. This is the overlap rule of line merges, on children. Ours wraps `<a/>` in `<if>`, and
// theirs replaces `<a/>` by `<b/>`: each change is fine alone, but together they would leave `<b/>` outside the `<if>`.

/** What one side has between two children that stay where they were. */
interface Insertion {
  readonly adder: Side;
  readonly parent: number;
  /** The new children that only this side has, and that do not ride along with their neighbours. */
  readonly own: readonly number[];
  /** How many of the new children the other side adds too. */
  readonly sharedCount: number;
  /** The children that the base has there, and that are no longer in this parent. */
  readonly replaced: readonly number[];
  /** The two children that stay; `NONE` at an end of the list. */
  readonly neighbours: readonly [left: number, right: number];
}

export function contestInsertions(places: Places): void {
  const { classes } = places;
  for (const parent of classes.changedByBoth()) {
    const isList = (version: Version): boolean => !isProse(...classes.at(parent, version));
    const [base, element] = classes.at(parent, BASE);
    if (!classes.isShared(parent) || !SIDES.some((side) => classes.addsTo(parent, side))) continue;
    if (base.has(element, UNORDERED) || !SIDES.every(isList)) continue;
    const insertions = both((side) => insertionsIn(places, parent, side));
    contestReplacements(places, insertions);
    for (const adder of SIDES) {
      // A new row has no cell for a column that the other side adds.
      const lacksColumn =
        insertions[adder].length > 0 && shiftsColumns(classes.matches[opposite(adder)], tableOf(base, element));
      for (const insertion of insertions[adder]) {
        const homeless = insertion.own.filter((id) => hasNoPlace(classes, id, insertion, lacksColumn));
        const valueIn = (version: Version): string | undefined => shownAll(classes, homeless, version);
        if (homeless.length > 0) places.contest({ kind: 'removal', subjects: homeless, valueIn });
      }
    }
  }
}

/** Contests the old children that one side replaces and the other also takes out or swaps, with what replaces them. */
function contestReplacements(places: Places, insertions: Both<Insertion[]>): void {
  const { classes } = places;
  const overlaps = insertions.flat().flatMap((insertion) => {
    const { adder, parent, own, sharedCount, replaced } = insertion;
    if (own.length > 0 && isSwappedAway(classes, insertion)) return { adder, olds: replaced, own };
    const goesAlike = (id: number): boolean =>
      classes.isShared(id) && classes.parentIn(id, OURS) === classes.parentIn(id, THEIRS);
    // A wrapper that keeps some of its content does not replace the rest, so the other side may remove that.
    const isWrapper = replaced.some((id) => classes.has(id, adder) && classes.parentIn(id, opposite(adder)) === parent);
    const isOnlyRemoved = (id: number): boolean => isWrapper && classes.has(id, adder) && !classes.isShared(id);
    const olds = replaced.filter(
      (id) => classes.parentIn(id, opposite(adder)) !== parent && !goesAlike(id) && !isOnlyRemoved(id),
    );
    // Where both sides put the same child in the place of an old one, what else they add replaces nothing.
    return own.length > 0 && olds.length > sharedCount ? { adder, olds, own } : [];
  });
  const news = both(
    (side) => new Map(overlaps.flatMap(({ adder, olds, own }) => (adder === side ? [[olds[0], own]] : []))),
  );
  for (const { olds, own } of overlaps.sort((a, b) => a.olds[0] - b.olds[0] || a.olds.length - b.olds.length)) {
    const valueIn = (version: Version): string | undefined =>
      shownAll(classes, (version !== BASE && news[version].get(olds[0])) || olds, version);
    places.contest({ kind: 'removal', subjects: [...olds, ...own], valueIn });
  }
}

function hasNoPlace(classes: Classes, id: number, insertion: Insertion, lacksColumn: boolean): boolean {
  const { adder, parent, neighbours } = insertion;
  const other = opposite(adder);
  // A neighbour that the other side may only have edited still marks the place.
  const isGone = (each: number): boolean =>
    each !== NONE && classes.parentIn(each, other) !== parent && classes.successor(each, other) === NONE;
  if (neighbours.every(isGone)) return true;
  const olds = neighbours.filter((each) => each !== NONE);
  // The new child may be the second half of a paragraph that has moved, or may stand where two have been joined.
  const isRecut = (side: Side): boolean => olds.some((each) => recutsText(classes, each, side));
  const hasMoved = (each: number): boolean => classes.has(each, other) && !classes.stays(each, other);
  if ((olds.some(hasMoved) && isRecut(adder)) || (olds.some(isGone) && isRecut(other))) return true;
  if (classes.kind(id) === ELEMENT) return lacksColumn && classes.predecessor(id, adder) === NONE;
  const subject = subjectOf(classes, id, adder);
  return subject !== NONE && neighbours.includes(subject) && !classes.stays(subject, other);
}

/**
 * Whether the other side has swapped what an insertion replaces with a neighbour. From `a b` to `b a`, `b` may count as
 * the one that moved, but a replacement for `a` has lost its place all the same.
 */
function isSwappedAway(classes: Classes, { adder, replaced, neighbours: [left, right] }: Insertion): boolean {
  const other = opposite(adder);
  const precedes = (one = NONE, next = NONE): boolean =>
    [one, next].every((id) => id !== NONE && classes.has(id, other)) &&
    classes.trees[other].subtreeEnds[classes.member(one, other)] === classes.member(next, other);
  return precedes(right, replaced.at(0)) || precedes(replaced.at(-1), left);
}

function shownAll(classes: Classes, ids: readonly number[], version: Version): string | undefined {
  return ids.flatMap((id) => classes.shown(id, version) ?? []).join('\n') || undefined;
}

function insertionsIn(places: Places, parent: number, adder: Side): Insertion[] {
  const { classes } = places;
  const olds = classes.childrenIn(parent, BASE);
  const insertions: Insertion[] = [];
  let [left, added, done] = [NONE, [] as number[], 0];
  for (const right of [...classes.childrenIn(parent, adder), NONE]) {
    if (right !== NONE && classes.isNew(right)) added.push(right);
    else if (right === NONE || classes.stays(right, adder)) {
      const end = right === NONE ? olds.length : olds.indexOf(right, done);
      if (added.length > 0) {
        const replaced = olds.slice(done, end).filter((id) => classes.parentIn(id, adder) !== parent);
        const unshared = added.filter((id) => !classes.isShared(id));
        const own = unshared.filter((id) => !places.isRider(id));
        insertions.push({
          adder,
          parent,
          own,
          sharedCount: added.length - unshared.length,
          replaced,
          neighbours: [left, right],
        });
        added = [];
      }
      [left, done] = [right, end + 1];
    }
  }
  return insertions;
}

/** The element that a comment is about. `NONE` for other nodes, and for markup that is commented out. */
export function subjectOf(classes: Classes, id: number, side: Version): number {
  const [tree, node] = classes.at(id, side);
  const subject = tree.kinds[node] === COMMENT && !/^\s*</.test(tree.value(node)) ? elementBeside(tree, node) : 0;
  return subject === 0 ? NONE : classes.of(side, subject);
}
