import { XupdiffError } from '../base/error.js';
import { NONE } from '../diff/assignment.js';
import type { Comparison } from '../diff/compare.js';
import { elementsByOrigin } from '../diff/ids/blanked.js';
import { RecordFinder } from '../diff/records.js';
import { isInUse } from '../options/table.js';
import { unchangedRecords } from '../report/records/changed.js';
import type { DiffOptions } from '../types/options.js';
import { UNORDERED } from '../xml/tree/columns.js';
import { type Excerpt, excerptOf, lengthOfExcerpt } from './excerpt.js';
import type { Sizes } from './read.js';
import { refuseUnsuitable, refuseXPathsOverRecords } from './suitable.js';
import { type Rereadable, TextReader } from './text.js';
import { NO_TWIN, Twins } from './twins.js';

// Compares two documents of any size, by leaving out of both the units that have a twin, and comparing what is left in the
// ordinary way. For that to give the same result, the excerpts keep some twins:
//
// - those from which the match infers keys;
// - the first of each group, which shows whether the group's units are records, and whether its frames are partners;
// - the ends of each *run*, which is units that are neighbours in both documents. They show where the changed records stand,
//   and the first weighs as much as the run does when it is decided what has moved.
//
// If the comparison then shows that something which was left out would have counted, it is put back, and the excerpts are
// compared again.

/** A larger unit is held whole more often, for one change in it. A smaller one makes frames of large records, and frames are always held. */
const LARGEST_UNIT = 1 << 18;
/** A group is shuffled if its order differs, and more than this share of its twins do not follow their old neighbours. Its runs are too many to keep. */
const SHUFFLED = 1 / 2;

export interface StreamJob<Result> {
  /** The options that `compare` will use. */
  readonly options: DiffOptions;
  /** Whether it is for the view `changed`, which shows what did not change in a changed record, and no moves. */
  readonly isForChanged: boolean;
  /** The most bytes that an excerpt may have. */
  readonly mostBytes: number;
  compare(old: Excerpt, fresh: Excerpt): [Result, Comparison];
  readonly sizes?: Sizes;
}

export async function compareStreams<Result>(
  oldFile: Rereadable,
  newFile: Rereadable,
  job: StreamJob<Result>,
): Promise<Result> {
  const { options, mostBytes, sizes = { largestUnit: LARGEST_UNIT } } = job;
  refuseUnsuitable(options);
  const twins = new Twins(new TextReader(oldFile, 'old'), new TextReader(newFile, 'new'));
  await twins.find({ ...options, ...sizes });
  const reduction = new Reduction(twins, job.isForChanged, options.unordered);
  for (;;) {
    const [oldKeeps, newKeeps] = reduction.choose();
    if (Math.max(lengthOfExcerpt(twins.olds, oldKeeps), lengthOfExcerpt(twins.news, newKeeps)) > mostBytes) {
      const advice = reduction.holdsShuffled ? 'if order does not count, add `unordered`' : '`maxSize` allows more';
      throw new XupdiffError(
        'LIMIT',
        `the changes are too many for \`stream\`, which holds ${mostBytes} bytes of each file; ${advice}`,
      );
    }
    const old = await excerptOf(twins.olds, oldKeeps, options);
    const fresh = await excerptOf(twins.news, newKeeps, options);
    for (const [unit, nodes] of reduction.runs) old.standFor(twins.of(unit), nodes);
    refuseXPathsOverRecords(options, reduction.namesIn(fresh));
    const [result, comparison] = job.compare(old, fresh);
    if (reduction.holds(comparison, old, fresh)) return result;
  }
}

/** Chooses the units of the excerpts. Units are new ones unless it says otherwise. */
class Reduction {
  /** By kept unit, how many nodes are left out after it in its run. */
  runs = new Map<number, number>();
  /** By group of which units are left out, its first twin. */
  private shortened = new Map<number, number>();
  private keeps = new Uint8Array(0);
  /** The groups that are kept whole, the units that are kept in any case, and the groups whose runs are not kept. */
  private readonly wholeGroups = new Set<number>();
  private readonly needed = new Set<number>();
  private readonly orderless = new Set<number>();
  private readonly shuffled = new Set<number>();

  constructor(
    private readonly twins: Twins,
    private readonly isForChanged: boolean,
    unordered: DiffOptions['unordered'],
  ) {
    const counts = twins.groups.frames.map(() => ({ units: 0, jumps: 0, backwards: 0, last: NO_TWIN }));
    for (let unit = 0; unit < twins.news.count; unit++) {
      if (twins.of(unit) === NO_TWIN) continue;
      const group = counts[twins.groupOf.get(unit)];
      // One such pair shows that the order differs.
      if (twins.of(unit) < twins.of(group.last) && group.backwards++ === 0) this.needed.add(unit).add(group.last);
      if (Math.abs(twins.of(unit) - twins.of(group.last)) > 2 * (unit - group.last)) group.jumps++;
      group.units++;
      group.last = unit;
    }
    for (const [group, { units, jumps, backwards }] of counts.entries()) {
      if (backwards > 0 && Math.max(jumps, backwards) > SHUFFLED * units) this.shuffled.add(group);
      if (twins.groups.paired.has(twins.groups.frames[group])) this.wholeGroups.add(group);
    }
    if (unordered === true) this.orderless = new Set(counts.keys());
    else if (isForChanged || isInUse(unordered)) this.orderless = new Set(this.shuffled);
  }

  get holdsShuffled(): boolean {
    return [...this.shuffled].some((group) => !this.orderless.has(group));
  }

  /** For the old and the new document, 1 for each unit to keep. */
  choose(): [Uint8Array, Uint8Array] {
    const { twins } = this;
    const { olds, news } = twins;
    const [oldKeeps, newKeeps] = [new Uint8Array(olds.count).fill(1), new Uint8Array(news.count).fill(1)];
    const firsts: number[] = [];
    [this.runs, this.shortened, this.keeps] = [new Map(), new Map(), newKeeps];
    for (let unit = 0, lastKept = 0; unit < news.count; unit++) {
      const twin = twins.of(unit);
      const group = twins.groupOf.get(unit);
      if (twin === NO_TWIN) continue;
      firsts[group] ??= unit;
      const hasRuns = !this.orderless.has(group);
      const isKept =
        firsts[group] === unit ||
        this.wholeGroups.has(group) ||
        this.needed.has(unit) ||
        news.sampled.has(unit) ||
        olds.sampled.has(twin) ||
        (hasRuns && (this.startsRun(unit) || this.startsRun(unit + 1)));
      if (isKept) lastKept = unit;
      else {
        newKeeps[unit] = 0;
        oldKeeps[twin] = 0;
        this.shortened.set(group, firsts[group]);
        if (hasRuns) this.runs.set(lastKept, (this.runs.get(lastKept) ?? 0) + twins.nodesOf.get(unit));
      }
    }
    return [oldKeeps, newKeeps];
  }

  private startsRun(unit: number): boolean {
    const { twins } = this;
    const { frames } = twins.groups;
    const isAfterGap = twins.news.gaps.get(unit) !== twins.olds.gaps.get(twins.of(unit));
    return (
      twins.of(unit - 1) === NO_TWIN ||
      twins.of(unit) !== twins.of(unit - 1) + 1 ||
      frames[twins.groupOf.get(unit)] !== frames[twins.groupOf.get(unit - 1)] ||
      isAfterGap
    );
  }

  /** The local names of the units that are left out, and of the frames around them. */
  namesIn(fresh: Excerpt): { frames: string[]; units: string[] } {
    const elements = Array.from(this.shortened.values(), (unit) => fresh.elementOf(unit));
    const frames = new Set<string>();
    for (const element of elements)
      for (let above = fresh.parents[element]; above !== 0; above = fresh.parents[above])
        frames.add(fresh.name(above).local);
    return { frames: [...frames], units: elements.map((element) => fresh.name(element).local) };
  }

  /** Whether nothing that was left out would have counted. If something would, the next choice has it. */
  holds(comparison: Comparison, old: Excerpt, fresh: Excerpt): boolean {
    const { twins } = this;
    const { assignment } = comparison;
    const { before, after, oldKeys, newKeys } = assignment;
    const [olds, news] = [elementsByOrigin(before), elementsByOrigin(after)];
    const records = new RecordFinder(newKeys);
    const omitted = new Set(this.isForChanged ? unchangedRecords(comparison) : []);
    const isOmitted = (node: number): boolean => node !== 0 && (omitted.has(node) || isOmitted(fresh.parents[node]));
    let holds = true;
    for (const [group, unit] of this.shortened) {
      const [oldElement, element] = [old.elementOf(twins.of(unit)), fresh.elementOf(unit)];
      const [x, y] = [olds[oldElement], news[element]];
      const [oldFrame, frame] = [olds[old.parents[oldElement]], news[fresh.parents[element]]];
      const areListsOfRecords =
        x !== NONE &&
        y !== NONE &&
        assignment.newOf(oldFrame) === frame &&
        assignment.isIdentical(x) &&
        records.around(y) === y &&
        oldKeys.leaderOf(x) === 0 &&
        newKeys.leaderOf(y) === 0 &&
        !oldKeys.isInText(x) &&
        !newKeys.isInText(y);
      if (!areListsOfRecords || (this.isForChanged && !isOmitted(element))) this.wholeGroups.add(group);
      else if (this.isForChanged || before.has(oldFrame, UNORDERED) || !this.orderless.delete(group)) continue;
      holds = false;
    }
    for (const unit of this.isForChanged ? [] : this.runs.keys()) {
      const x = olds[old.elementOf(twins.of(unit))];
      if (x === NONE || assignment.stays(x)) continue;
      for (let next = unit + 1; this.keeps[next] === 0; next++) this.needed.add(next);
      holds = false;
    }
    return holds;
  }
}
