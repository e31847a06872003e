import { entryOf } from '../base/collections.js';
import { Tally } from '../base/tally.js';
import { COMMENT, ELEMENT } from '../xml/tree/columns.js';
import { childElements, elementBeside, neighboursOf } from '../xml/tree/elements.js';
import { sameSubtree } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Assignment } from './assignment.js';
import { pairsInPlace } from './identity/in-place.js';
import { CHANGE, IN_PLACE, SURE } from './identity/weights.js';
import type { Contest } from './match/contest.js';
import { contestsAcross, contestsIn } from './match/entrants.js';

// A patch is checked by replaying it, so a wrong pair does no harm there. A merge has no such check, so it carries an
// edit only across a *sure* pair: one whose weight, and whose lead over the best rival, are both at least `SURE`. Any
// other pair is a *guess*.

/** What a pair starts at if no sibling has its name. It stays sure after one change; after two, other fields must agree. */
const ALONE = SURE + 1.5 * CHANGE;

/** Tells sure pairs from guesses. Each answer assumes that the parents are paired correctly. */
export class Sureness {
  readonly contestAcross: (x: number) => Contest | undefined;
  /** All three are by the old parent. */
  private readonly contests = new Map<number, Map<number, Contest>>();
  private readonly rows = new Map<number, Map<number, number>>();
  private readonly copies = new Map<number, Tally[]>();

  constructor(
    private readonly assignment: Assignment,
    /** Says which ancestors are partners. */
    private readonly trusted = assignment,
  ) {
    this.contestAcross = contestsAcross(assignment, (x) => trusted.keepsParent(x));
  }

  isSure(x: number): boolean {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const [y, parent] = [assignment.newOf(x), before.parents[x]];
    if (before.kinds[x] === COMMENT) return assignment.isIdentical(x) || !this.isAboutReplaced(x, y);
    if (before.kinds[x] !== ELEMENT) return true;
    if (!assignment.keepsParent(x)) return this.isSureMove(x);
    if (parent === 0 && !before.isFragment && !after.isFragment) return true;
    if (oldKeys.declaredValue(x) !== undefined) return true;
    const leader = oldKeys.leaderOf(x);
    if (leader !== 0) return assignment.compareKeys(x, y) === 'same' && (this.isOnlyTwin(leader) || this.keepsMate(x));
    if (oldKeys.repeats(x) && (this.rowOf(parent).get(x) ?? y) !== y) return false;
    if (assignment.isIdentical(x)) return assignment.stays(x) || this.isOnlyTwin(x);
    const contests = entryOf(this.contests, parent, () =>
      contestsIn(assignment, parent, (old) => assignment.isIdentical(old)),
    );
    return this.weighsEnough(contests.get(before.name(x).label) as Contest, x, this.startOf(x, y));
  }

  /** For a node under another parent. */
  isSureMove(x: number): boolean {
    const { assignment, trusted } = this;
    const { before, after, oldKeys } = assignment;
    const y = assignment.newOf(x);
    const isRewrapped = trusted.isRewrapped(x, y);
    if (oldKeys.leaderOf(x) !== 0 && assignment.compareKeys(x, y) !== 'same') return false;
    if (isRewrapped && sameSubtree(before, x, after, y)) return true;
    if (before.kinds[x] !== ELEMENT) return false;
    // A child did not move just because a removed and an added record share it, or two records swap a field's value.
    const [from, to] = [before.parents[x], after.parents[y]];
    const isField =
      assignment.sameLabel(from, to) &&
      (trusted.bothFree(from, to) || !oldKeys.repeats(x) || oldKeys.shapeOf(x).step === 'position');
    if (isField && !isRewrapped && !assignment.sameId(x, y)) return false;
    return this.weighsEnough(this.contestAcross(x) as Contest, x, isRewrapped ? IN_PLACE : undefined);
  }

  /**
   * If the children of `x` may have been edited in place: those that are changed or paired otherwise, each with the new
   * child at its position.
   */
  rowOf(x: number): ReadonlyMap<number, number> {
    const { assignment } = this;
    return entryOf(this.rows, x, () => {
      const row = pairsInPlace(assignment.oldKeys, x, assignment.newKeys, assignment.newOf(x));
      return new Map(row.filter(([old, fresh]) => !assignment.isIdentical(old) || assignment.newOf(old) !== fresh));
    });
  }

  /** `<!-- about hazel -->` was not edited to `<!-- about date -->` if the record `hazel` gave way to `date`. */
  private isAboutReplaced(x: number, y: number): boolean {
    const { assignment } = this;
    return assignment.bothFree(elementBeside(assignment.before, x), elementBeside(assignment.after, y));
  }

  private weighsEnough(contest: Contest, x: number, start: number | undefined): boolean {
    return contest.weigh(x, this.assignment.newOf(x), start).firm >= SURE && contest.leadOf(x) >= SURE;
  }

  /** What a pair starts at, where the finished match shows its place: by its name, its column or a neighbour. */
  private startOf(x: number, y: number): number | undefined {
    const { assignment } = this;
    const { before, after, oldKeys } = assignment;
    const parent = before.parents[x];
    const { step, parents } = oldKeys.shapeOf(x);
    const [olds, news] = [neighboursOf(before, x), neighboursOf(after, y)];
    // In running text, being the only `<b>` is chance.
    const keepsWords = olds.some((old, at) => (old && before.hashes[old]) === (news[at] && after.hashes[news[at]]));
    const isSingle =
      step === 'name' && before.name(x).local === after.name(y).local && (keepsWords || !oldKeys.isInText(x));
    const isCell =
      step === 'position' && oldKeys.kindOf(x) !== 'prose' && oldKeys.isRecord(parent) && this.rowOf(parent).has(x);
    // The more parents have just one such element, the less likely it is the only record of a list.
    if (isSingle || isCell) return ALONE + Math.log2(parents);
    return assignment.stays(x) && olds.some((old, at) => assignment.newOf(old) === news[at]) ? IN_PLACE : undefined;
  }

  /** Whether both halves of a pair such as `<dt>` and `<dd>` are unchanged, in place and still together. */
  private keepsMate(x: number): boolean {
    const { assignment } = this;
    const mate = assignment.oldKeys.mateOf(x);
    const areTogether = assignment.newOf(mate) === assignment.newKeys.mateOf(assignment.newOf(x));
    return areTogether && assignment.stays(x) && assignment.isIdentical(x) && assignment.isIdentical(mate);
  }

  /** Whether no sibling in either version has the same content. */
  private isOnlyTwin(x: number): boolean {
    const { assignment } = this;
    const { before, after } = assignment;
    const parent = before.parents[x];
    const tallyIn = (tree: Tree, top: number): Tally =>
      Tally.of(childElements(tree, top).map((each) => tree.hashes[each]));
    const tallies = entryOf(this.copies, parent, () => [
      tallyIn(before, parent),
      tallyIn(after, assignment.newOf(parent)),
    ]);
    return tallies.every((tally) => tally.count(before.hashes[x]) === 1);
  }
}
