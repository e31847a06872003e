import { countUpTo } from '../../base/collections.js';
import { TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { type Assignment, NONE } from '../assignment.js';
import { heaviestIncreasing } from '../sequence/align.js';

/** Old and new nodes that have no partner yet, and may be paired with each other. */
export interface FreeNodes {
  readonly olds: number[];
  readonly news: number[];
}

/** Splits the children that keep their parent into those that also keep their order, and those that were reordered. */
export function splitByOrder(assignment: Assignment, x: number): { staying: number[]; reordered: number[] } {
  const kept = assignment.keptChildren(x);
  return isInOrder(assignment, kept) ? { staying: kept, reordered: [] } : splitRuns(assignment, kept);
}

function isInOrder(assignment: Assignment, children: readonly number[]): boolean {
  let previous = 0;
  for (let at = 0; at < children.length; at++) {
    const partner = assignment.newOf(children[at]);
    if (partner < previous) return false;
    previous = partner;
  }
  return true;
}

function splitRuns(assignment: Assignment, kept: readonly number[]): { staying: number[]; reordered: number[] } {
  const { starts, weights } = runsOf(assignment, kept);
  const chosen = heaviestIncreasing(
    starts.map((start) => assignment.newOf(kept[start])),
    (run) => weights[run],
  );
  const split = { staying: [] as number[], reordered: [] as number[] };
  for (const [run, start] of starts.entries()) {
    const list = chosen[run] ? split.staying : split.reordered;
    for (let at = start, end = starts[run + 1] ?? kept.length; at < end; at++) list.push(kept[at]);
  }
  return split;
}

/**
 * Groups children that are adjacent in both versions into runs, which stay or move as a whole. Gives each run's start
 * and weight.
 */
function runsOf(assignment: Assignment, kept: readonly number[]): { starts: number[]; weights: number[] } {
  const { before, after } = assignment;
  const runs = { starts: [] as number[], weights: [] as number[] };
  const { starts, weights } = runs;
  let next = 0;
  for (let at = 0; at < kept.length; at++) {
    const child = kept[at];
    const partner = assignment.newOf(child);
    if (partner !== next && !(partner === next + 1 && after.isBlank(next) && assignment.oldOf(next) === NONE)) {
      starts.push(at);
      weights.push(0);
    }
    // Text weighs less than any element, so when a text and an element swap places, the text counts as moved.
    const nodes = before.size(child) + before.original.nodesBehind(before.origin(child));
    weights[weights.length - 1] += before.kinds[child] === TEXT ? 1 : 2 * nodes;
    next = after.subtreeEnds[partner];
  }
  return runs;
}

/** The free children of each gap that has some in both versions. Indentation is left out. */
export function openGaps(assignment: Assignment, x: number): FreeNodes[] {
  const y = assignment.newOf(x);
  const olds = assignment.freeOld(x);
  const news = olds.length > 0 ? assignment.freeNew(y) : [];
  if (news.length === 0) return [];
  if (assignment.before.has(x, UNORDERED)) return [{ olds, news }];
  const { staying } = splitByOrder(assignment, x);
  const gaps: FreeNodes[] = [];
  // Each round finds the staying children around the next free old child, and takes all that is free between them.
  for (let oldFrom = 0; oldFrom < olds.length; ) {
    const next = countUpTo(staying, olds[oldFrom]);
    const isLast = next === staying.length;
    const oldTo = isLast ? olds.length : countUpTo(olds, staying[next]);
    const newFrom = next === 0 ? 0 : countUpTo(news, assignment.newOf(staying[next - 1]));
    const newTo = isLast ? news.length : countUpTo(news, assignment.newOf(staying[next]));
    if (newTo > newFrom) gaps.push({ olds: olds.slice(oldFrom, oldTo), news: news.slice(newFrom, newTo) });
    oldFrom = oldTo;
  }
  return gaps;
}

/** Pairs each old node with the next unused new node that has the same hash. */
export function twinsInTurn({ before, after }: Assignment, { olds, news }: FreeNodes): [number, number][] {
  const waiting = new Map<number, number[]>();
  for (const fresh of news.toReversed()) {
    const twins = waiting.get(after.hashes[fresh]) ?? [];
    waiting.set(after.hashes[fresh], twins);
    twins.push(fresh);
  }
  const pairs: [number, number][] = [];
  for (const old of olds) {
    const fresh = waiting.get(before.hashes[old])?.pop();
    if (fresh !== undefined) pairs.push([old, fresh]);
  }
  return pairs;
}
