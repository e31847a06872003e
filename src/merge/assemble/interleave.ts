import { NONE } from '../../diff/assignment.js';
import { byCodes } from '../../diff/identity/order.js';
import { INSTRUCTION } from '../../xml/tree/columns.js';
import type { Dispute } from '../decide/dispute.js';
import { recutsText } from '../decide/edits.js';
import { subjectOf } from '../decide/insertions.js';
import {
  BASE,
  type Both,
  both,
  OURS,
  opposite,
  SIDES,
  type Side,
  THEIRS,
  type Three,
  type Version,
} from '../versions.js';
import type { ContentItem } from './items.js';
import type { Piece } from './piece.js';
import { pointsOf, ranksOf, type Unit } from './sequence.js';
import type { Siblings } from './siblings.js';

/** One child of a side, or several in a row that are in one dispute. */
interface ChildUnit extends Unit {
  readonly items: ContentItem[];
}

/**
 * Merges a gap without text. Each side's run of new children stays together, and a child that both add is written once.
 */
export function interleaved(siblings: Siblings, gap: Three<ContentItem[]>): Piece {
  if (gap[OURS].length + gap[THEIRS].length === 0) return '';
  const disputes = new Map<Dispute, string>();
  const units = both((side) => unitsOf(siblings, gap, side, disputes));
  const written = (pair: Both<ChildUnit | undefined>): Piece => {
    const side = pair[OURS] ? OURS : THEIRS;
    const [first] = (pair[side] as ChildUnit).items;
    const dispute = siblings.disputeOver(first);
    if (!dispute) return siblings.taken(first, side);
    const itemsIn = (version: Version): ContentItem[] =>
      version === BASE
        ? gap[BASE].filter((item) => siblings.disputeOver(item) === dispute)
        : (pair[version]?.items ?? []);
    const isPartial = siblings.places.unmerged.has(first.id);
    return { dispute, isPartial, branch: (version) => itemsIn(version).map((item) => siblings.taken(item, version)) };
  };
  const alone = (unit: ChildUnit, side: Side): Both<ChildUnit | undefined> =>
    both((each) => (each === side ? unit : undefined));
  const points = Array.from(pointsOf(units), ({ runs, isShared }) => {
    const theirs = runs[THEIRS].filter(({ items }) => isShared || !siblings.isSecondCopy(items[0], THEIRS));
    const own: Both<ChildUnit[]> = [runs[OURS], theirs];
    return { own, isShared };
  });
  const sortKeyOf = units.every(({ length }) => length > 0) ? sortKeyFor(siblings, units.flat()) : undefined;
  if (sortKeyOf) {
    const pairs = points.flatMap(({ own, isShared }) =>
      isShared ? [both((side) => own[side][0])] : SIDES.flatMap((side) => own[side].map((unit) => alone(unit, side))),
    );
    return pairs.sort((a, b) => byCodes(sortKeyOf(a), sortKeyOf(b))).map(written);
  }
  return points.map(({ own, isShared }) => {
    if (isShared) return written(both((side) => own[side][0]));
    const run = (side: Side): Piece => own[side].map((unit) => written(alone(unit, side)));
    return atOnePoint(
      siblings,
      both((side) => own[side].flatMap((unit) => unit.items)),
      run,
    );
  });
}

/** What to sort the units of a gap by, if their list is sorted and each of them has a place in that order. */
function sortKeyFor(
  siblings: Siblings,
  units: readonly ChildUnit[],
): ((pair: Both<ChildUnit | undefined>) => string) | undefined {
  const items = units.flatMap((unit) => unit.items);
  const isPlain = ({ id, version }: ContentItem): boolean =>
    id >= 0 && siblings.classes.kind(id) !== INSTRUCTION && siblings.classes.parentIn(id, version) === siblings.parent;
  const keys = items.every(isPlain) ? siblings.sortKeysOf(items) : undefined;
  if (!keys || !items.every(({ id }) => keys.has(id))) return undefined;
  return ([ours, theirs]) => keys.get(((ours ?? theirs) as ChildUnit).items[0].id) as string;
}

function unitsOf(
  siblings: Siblings,
  gap: Three<ContentItem[]>,
  side: Side,
  disputes: Map<Dispute, string>,
): ChildUnit[] {
  // A new cell that may be an edit of an old one has that cell's place.
  const placeOf = ({ id }: ContentItem): number => {
    const old = id < 0 ? NONE : siblings.classes.predecessor(id, side);
    return old === NONE ? id : old;
  };
  const ranks = ranksOf(
    gap[side].map(placeOf),
    gap[BASE].map(({ id }) => id),
  );
  const units: ChildUnit[] = [];
  for (const [at, item] of gap[side].entries()) {
    if (!siblings.isKept(item)) continue;
    const dispute = siblings.disputeOver(item);
    if (dispute && !disputes.has(dispute)) disputes.set(dispute, `dispute ${disputes.size}`);
    const label = (dispute && disputes.get(dispute)) ?? item.form ?? `${item.id}`;
    if (dispute && units.at(-1)?.label === label) units.at(-1)?.items.push(item);
    else units.push({ items: [item], label, rank: ranks[at] });
  }
  return units;
}

/**
 * Orders two runs added at the same point. If either has an instruction such as `<?endif?>`, order may matter, so they
 * conflict.
 */
function atOnePoint(siblings: Siblings, runs: Both<ContentItem[]>, run: (side: Side) => Piece): Piece {
  const inOrder = (first: Side): Piece => [run(first), run(opposite(first))];
  if (runs.some(({ length }) => length === 0)) return inOrder(OURS);
  const { classes } = siblings;
  const isInstruction = ({ id }: ContentItem): boolean => id >= 0 && classes.kind(id) === INSTRUCTION;
  if (!runs.flat().some(isInstruction)) return inOrder(firstRun(siblings, runs));
  const valueIn = (version: Version): string | undefined =>
    version === BASE ? undefined : siblings.source(runs[version]).trim();
  const dispute: Dispute = { kind: 'move', subjects: [siblings.parent], valueIn };
  return { dispute, branch: (version) => (version === BASE ? '' : inOrder(version)) };
}

/**
 * Which run goes first. The first of these that tells them apart decides, and else ours goes first:
 *
 * 1. a comment stays beside the element that it is about;
 * 2. a side that has changed the sentences of a neighbour may have split it, so its run stays beside that neighbour;
 * 3. the run with fewer line breaks before it, as a line merge would have it;
 * 4. the order that keeps like names together, and a new `<p>` before a new heading.
 */
function firstRun(siblings: Siblings, runs: Both<ContentItem[]>): Side {
  const { classes } = siblings;
  const nameOf = (item: ContentItem | undefined): string | undefined =>
    item && item.id >= 0 ? classes.trees[item.version].name(classes.member(item.id, item.version)).qname : undefined;
  const [starts, ends] = [0, -1].map((at) => both((side) => runs[side].at(at) as ContentItem));
  const lineBreaks = both((side) => Math.min(2, starts[side].lead.split('\n').length - 1));
  const leadsOn = both((side) => {
    const { id, version } = ends[side];
    return Number(id >= 0 && subjectOf(classes, id, version) === siblings.neighbour(id, side, 1)?.id);
  });
  const [before, after] = [siblings.neighbour(starts[OURS].id, OURS, -1), siblings.neighbour(ends[OURS].id, OURS, 1)];
  const differ = (one?: ContentItem, next?: ContentItem): number => Number(nameOf(one) !== nameOf(next));
  const changesOfName = both((first) => {
    const second = opposite(first);
    return differ(before, starts[first]) + differ(ends[first], starts[second]) + differ(ends[second], after);
  });
  const breaksOff = both((side) => differ(before, starts[side]));
  const recuts = (side: Side, item?: ContentItem): number =>
    Number(item && item.id >= 0 && recutsText(classes, item.id, side)) || 0;
  const halves = both((side) => recuts(side, after) - recuts(side, before));
  const decisive = [leadsOn, halves, lineBreaks, changesOfName, breaksOff].find(([ours, theirs]) => ours !== theirs);
  return decisive && decisive[THEIRS] < decisive[OURS] ? THEIRS : OURS;
}
