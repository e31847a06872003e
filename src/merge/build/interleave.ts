import { hunksOf } from '../../diff/sequence/hunks.js';
import { INSTRUCTION } from '../../xml/tree/columns.js';
import type { Dispute } from '../decide/dispute.js';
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
import type { Item } from './items.js';
import type { Piece } from './piece.js';
import { ranksOf } from './ranks.js';
import type { Siblings } from './siblings.js';

/** One child of a side, or several in a row that are in one dispute. */
interface Unit {
  readonly items: Item[];
  /** A unit of ours and a unit of theirs with the same label are written once, in one place. */
  readonly label: string;
  /** The unit's position among the base's children in this gap: 0.5 is between the first and the second. */
  readonly rank: number;
}

/**
 * Merges a gap without text. Each side's run of new children stays together, and a child that both add is written once.
 */
export function interleaved(siblings: Siblings, gap: Three<Item[]>): Piece {
  if (gap[OURS].length + gap[THEIRS].length === 0) return '';
  const disputes = new Map<Dispute, string>();
  const units = both((side) => unitsOf(siblings, gap, side, disputes));
  const written = (pair: Both<Unit | undefined>): Piece => {
    const side = pair[OURS] ? OURS : THEIRS;
    const [first] = (pair[side] as Unit).items;
    const dispute = siblings.disputeOver(first);
    if (!dispute) return siblings.taken(first, side);
    const itemsIn = (version: Version): Item[] =>
      version === BASE
        ? gap[BASE].filter((item) => siblings.disputeOver(item) === dispute)
        : (pair[version]?.items ?? []);
    const isPartial = siblings.places.unmerged.has(first.id);
    return { dispute, isPartial, branch: (version) => itemsIn(version).map((item) => siblings.taken(item, version)) };
  };
  const pieces: Piece[] = [];
  let [ours, theirs] = [0, 0];
  const writeShared = (end: number): void => {
    while (ours < end) pieces.push(written([units[OURS][ours++], units[THEIRS][theirs++]]));
  };
  for (const { oldStart, oldEnd, newEnd } of hunksOf(...both((side) => units[side].map(({ label }) => label)))) {
    writeShared(oldStart);
    const onlyTheirs = units[THEIRS]
      .slice(theirs, newEnd)
      .filter(({ items }) => !siblings.isSecondCopy(items[0], THEIRS));
    for (const runs of runsByRank([units[OURS].slice(ours, oldEnd), onlyTheirs])) {
      const run = (side: Side): Piece =>
        runs[side].map((unit) => written(side === OURS ? [unit, undefined] : [undefined, unit]));
      const items = both((side) => runs[side].flatMap((unit) => unit.items));
      pieces.push(atOnePoint(siblings, items, run));
    }
    [ours, theirs] = [oldEnd, newEnd];
  }
  writeShared(units[OURS].length);
  return pieces;
}

function unitsOf(siblings: Siblings, gap: Three<Item[]>, side: Side, disputes: Map<Dispute, string>): Unit[] {
  const idsIn = (version: Version): number[] => gap[version].map(({ id }) => id);
  const ranks = ranksOf(idsIn(side), idsIn(BASE));
  const units: Unit[] = [];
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

/** The units of both sides, cut into runs of one rank and put in the order of their ranks. */
function* runsByRank(units: Both<Unit[]>): Generator<Both<Unit[]>> {
  const done = [0, 0];
  while (SIDES.some((side) => done[side] < units[side].length)) {
    const rank = Math.min(...both((side) => units[side][done[side]]?.rank ?? Number.POSITIVE_INFINITY));
    yield both((side) => {
      const start = done[side];
      while (units[side][done[side]]?.rank === rank) done[side]++;
      return units[side].slice(start, done[side]);
    });
  }
}

/**
 * Orders two runs added at the same point. If either has an instruction such as `<?endif?>`, order may matter, so they
 * conflict.
 */
function atOnePoint(siblings: Siblings, runs: Both<Item[]>, run: (side: Side) => Piece): Piece {
  const inOrder = (first: Side): Piece => [run(first), run(opposite(first))];
  if (runs.some(({ length }) => length === 0)) return inOrder(OURS);
  const { classes } = siblings;
  const isInstruction = ({ id }: Item): boolean => id >= 0 && classes.kind(id) === INSTRUCTION;
  if (!runs.flat().some(isInstruction)) return inOrder(firstRun(siblings, runs));
  const valueIn = (version: Version): string | undefined =>
    version === BASE ? undefined : siblings.source(runs[version]).trim();
  const dispute: Dispute = { kind: 'move', subjects: [siblings.parent], valueIn };
  return { dispute, branch: (version) => (version === BASE ? '' : inOrder(version)) };
}

/**
 * Which run goes first: one that continues the previous line, else the one that keeps like names together, else ours.
 */
function firstRun(siblings: Siblings, runs: Both<Item[]>): Side {
  const { classes } = siblings;
  const nameOf = (item: Item | undefined): string | undefined =>
    item && item.id >= 0 ? classes.trees[item.version].name(classes.member(item.id, item.version)).qname : undefined;
  const [starts, ends] = [0, -1].map((at) => both((side) => runs[side].at(at) as Item));
  const breaksLine = both((side) => Number(starts[side].lead.includes('\n')));
  const [before, after] = [siblings.neighbour(starts[OURS].id, OURS, -1), siblings.neighbour(ends[OURS].id, OURS, 1)];
  const differ = (one?: Item, next?: Item): number => Number(nameOf(one) !== nameOf(next));
  const changesOfName = both((first) => {
    const second = opposite(first);
    return differ(before, starts[first]) + differ(ends[first], starts[second]) + differ(ends[second], after);
  });
  return (breaksLine[THEIRS] - breaksLine[OURS] || changesOfName[THEIRS] - changesOfName[OURS]) < 0 ? THEIRS : OURS;
}
