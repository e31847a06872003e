import { countUpTo, entryOf } from '../../base/collections.js';
import { lazily } from '../../platform/optional.js';
import { ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { type Assignment, NONE } from '../assignment.js';
import { IN_PLACE } from '../identity/weights.js';
import { heaviestIncreasing } from '../sequence/align.js';
import { anywhere, Contest, type Entrants, type Priors } from './contest.js';

// Who takes part in a contest: the elements of one name that are not *settled* yet, in one list or in the whole document.

/** How many unchanged siblings are read to see which values are common. More would find rarer repeats. */
const MOST_UNCHANGED = 48;

/** By the label of the old elements' name, the contests between the children of `x` and those of its partner. */
export function contestsIn(
  assignment: Assignment,
  x: number,
  isSettled: (old: number) => boolean,
): Map<number, Contest> {
  const { before, after } = assignment;
  const children = childElements(before, x);
  const landmarks = lazily(() => {
    const kept = before.has(x, UNORDERED)
      ? []
      : children.filter((old) => isSettled(old) && assignment.keepsParent(old));
    return keepingOrder(assignment, kept);
  });
  const contests = new Map<number, Contest>();
  for (const [label, entrants] of byName(assignment, children, childElements(after, assignment.newOf(x)), isSettled)) {
    if (entrants.olds.length === 0 || entrants.news.length === 0) continue;
    contests.set(label, new Contest(assignment, sampled(entrants), placesOf(assignment, entrants, landmarks())));
  }
  return contests;
}

/** For an old element, the contest between all its namesakes that have left their parents and all that have arrived in one. */
export function contestsAcross(
  assignment: Assignment,
  isSettled: (old: number) => boolean,
): (x: number) => Contest | undefined {
  const { before, after } = assignment;
  const all = lazily(() => {
    const [olds, news] = [before, after].map(({ kinds, count }) =>
      [...kinds.subarray(0, count).keys()].filter((node) => kinds[node] === ELEMENT),
    );
    return byName(assignment, olds, news, isSettled);
  });
  const contests = new Map<Entrants, Contest>();
  return (x) => {
    const entrants = all().get(before.name(x).label);
    if (!entrants?.olds.length || entrants.news.length === 0) return undefined;
    const places = anywhere(entrants.news.length + entrants.unchanged.length, true);
    return entryOf(contests, entrants, () => new Contest(assignment, entrants, places));
  };
}

export function sampled({ olds, news, unchanged }: Entrants): Entrants {
  const stride = Math.ceil(unchanged.length / MOST_UNCHANGED);
  return { olds, news, unchanged: stride > 1 ? unchanged.filter((_, at) => at % stride === 0) : unchanged };
}

/** A new element that is paired with an old one of another name goes by that name. */
function byName(
  assignment: Assignment,
  olds: number[],
  news: number[],
  isSettled: (old: number) => boolean,
): Map<number, Entrants> {
  const { before, after } = assignment;
  const groups = new Map<number, Entrants>();
  for (let at = 0; at < olds.length; at++) {
    const { label } = before.name(olds[at]);
    const group = groups.get(label) ?? { olds: [], news: [], unchanged: [] };
    groups.set(label, group);
    (isSettled(olds[at]) ? group.unchanged : group.olds).push(olds[at]);
  }
  for (let at = 0; at < news.length; at++) {
    const old = assignment.oldOf(news[at]);
    if (old === NONE || !isSettled(old))
      groups.get((old === NONE ? after.name(news[at]) : before.name(old)).label)?.news.push(news[at]);
  }
  return groups;
}

function keepingOrder(assignment: Assignment, olds: number[]): number[] {
  const partners = olds.map((old) => assignment.newOf(old));
  if (partners.every((fresh, at) => at === 0 || partners[at - 1] < fresh)) return olds;
  const stays = heaviestIncreasing(partners, () => 1);
  return olds.filter((_, at) => stays[at]);
}

/**
 * The settled siblings that keep their order are *landmarks*. An old element is likeliest to be one of the new ones
 * between the same two landmarks, and if there are as many of those as of old ones, the one with the same index.
 */
function placesOf(assignment: Assignment, { olds, news }: Entrants, landmarks: readonly number[]): Priors {
  const elsewhere = anywhere(news.length, true);
  const gaps = olds.map((old, row) => {
    const next = countUpTo(landmarks, old);
    const [left, right] = [landmarks[next - 1], landmarks[next]];
    const oldStart = next === 0 ? 0 : countUpTo(olds, left);
    const oldEnd = right === undefined ? olds.length : countUpTo(olds, right);
    const start = next === 0 ? 0 : countUpTo(news, assignment.newOf(left));
    const end = right === undefined ? news.length : countUpTo(news, assignment.newOf(right));
    return { start, end, facing: oldEnd - oldStart === end - start ? start + row - oldStart : NONE };
  });
  return {
    facing: (row) => gaps[row].facing,
    startOf(row, column) {
      const { start, end, facing } = gaps[row];
      if (column === facing) return IN_PLACE;
      return start <= column && column < end ? IN_PLACE - Math.log2(end - start) : elsewhere.startOf(row, column);
    },
  };
}
