import { limitError } from '../../base/limits.js';
import type { MatchOptions } from '../../types/options.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, NONE } from '../assignment.js';
import { SURE } from '../identity/weights.js';
import { contestsIn } from '../match/entrants.js';
import type { FreeNodes } from '../match/gaps.js';
import { DISTINCTIVE_LENGTH, isIncidental } from '../match/pin-across.js';
import { ALIKE, type Profile, profileOf, similarity } from '../sequence/similarity.js';
import { Region } from './region.js';
import type { Relations } from './relation.js';
import { type Guidance, shortestPath } from './shortest-path.js';

// These budgets count states and nodes, never time, so that the result is the same on every machine.

/** A region with more free nodes on a side, or more relations, is left to `recover`, which is cheaper. */
const MOST_NODES = 64;
const MOST_RELATIONS = 1024;
/** The budget of states for one region. More would widen the beam, and slow down documents with many regions. */
const REGION_STATES = 2_000;
/** The budget of states for one comparison. Once it is spent, further regions are left to recovery. */
const TOTAL_STATES = 30_000;
const DEFAULT_MAX_STATES = 1_000_000;

/** If an element has fewer words than this, a smaller share in common is enough for a pair. */
const DISTINCTIVE_WORDS = 4;
/**
 * The penalty for two elements that have nothing but their shape in common. It falls to 1 at the least share allowed.
 */
const UNRELATED = 2;

/**
 * Step 2: pairs the nodes that pinning left in doubt, by shortest paths: first siblings by their weight, then by
 * structure.
 */
export class Search {
  states = 0;
  /** The states that the search by structure has spent of its budget. */
  private spent = 0;
  /** By parent, the pairs of children that wait, since a partner under another parent may be better. */
  private readonly waiting = new Map<number, { x: number; y: number }[]>();
  private readonly oldProfiles = new Map<number, Profile>();
  private readonly newProfiles = new Map<number, Profile>();
  private positions: [Positions, Positions] | undefined;

  constructor(
    private readonly assignment: Assignment,
    private readonly relations: Relations,
    private readonly options: MatchOptions,
  ) {}

  /** The optimal assignment of everything. */
  exactly(): void {
    const most = this.options.maxStates ?? DEFAULT_MAX_STATES;
    const onState = (): void => {
      if (++this.states <= most) return;
      throw limitError('maxStates', `the exact search needs more than ${most} states, and suits only small documents`);
    };
    const region = new Region(
      this.assignment,
      this.relations,
      this.assignment.allFreeOld(),
      this.assignment.allFreeNew(),
    );
    for (const [x, y] of this.run(region, { width: Number.POSITIVE_INFINITY, onState })) this.assignment.pair(x, y);
  }

  /** Weighs the free children of an element, and makes the pairs that weigh much. Returns their old nodes. */
  amongChildren(x: number): number[] {
    const { assignment } = this;
    const contests = contestsIn(assignment, x, (old) => assignment.newOf(old) !== NONE);
    const all = [...contests.values()].flatMap((contest) => contest.bestPairs(() => void this.states++));
    // With a `relation`, only keys and structure decide.
    const pairs =
      this.options.relation === undefined
        ? all
        : all.filter((pair) => assignment.compareKeys(pair.x, pair.y) === 'same');
    const light = pairs.filter((pair) => pair.bits < SURE && assignment.oldKeys.isRecord(pair.x));
    if (light.length > 0) this.waiting.set(x, light);
    return pairs.flatMap((pair) => (pair.bits >= SURE && this.pair(pair.x, pair.y) ? pair.x : []));
  }

  /** Makes the lighter pairs of records among an element's children. Those of prose are left to `recover`, which keeps order. */
  afterMoves(x: number): void {
    for (const pair of this.waiting.get(x) ?? []) this.pair(pair.x, pair.y);
    this.waiting.delete(x);
  }

  private pair(x: number, y: number): boolean {
    const { assignment } = this;
    if (!assignment.bothFree(x, y)) return false;
    if (!assignment.pinIdentical(x, y)) assignment.pair(x, y);
    this.options.trace?.(`weight ${this.paths[0].path(x)} -> ${this.paths[1].path(y)}`);
    return true;
  }

  private get paths(): [Positions, Positions] {
    this.positions ??= [new Positions(this.assignment.before), new Positions(this.assignment.after)];
    return this.positions;
  }

  /** Searches all leftovers as one region, if they are few. Returns whether it did. */
  everywhere(): boolean {
    return this.decide(this.assignment.allFreeOld(MOST_NODES + 1), this.assignment.allFreeNew(MOST_NODES + 1));
  }

  /** Searches the subtrees in a gap, unless they leave no choice. */
  within({ olds, news }: FreeNodes): void {
    const { assignment } = this;
    const { before, after } = assignment;
    if (this.spent >= TOTAL_STATES || olds.length + news.length <= 2) return;
    const oldNodes = freeBelow(before, olds, (x) => assignment.newOf(x));
    const newNodes = freeBelow(after, news, (y) => assignment.oldOf(y));
    if (oldNodes && newNodes) this.decide(oldNodes, newNodes);
  }

  private decide(olds: number[], news: number[]): boolean {
    if (Math.max(olds.length, news.length) > MOST_NODES) return false;
    if (olds.length === 0 || news.length === 0) return true;
    const region = new Region(this.assignment, this.relations, olds, news);
    if (Math.max(region.oldEdges.length, region.newEdges.length) > MOST_RELATIONS) return false;
    const choices = region.olds.reduce((sum, { label }) => sum + region.candidates[label].length, 1);
    const penalty = this.options.relation === undefined ? (x: number, y: number) => this.penalty(x, y) : undefined;
    const limits = { width: Math.ceil(REGION_STATES / choices), onState: () => void this.states++, penalty };
    const statesBefore = this.states;
    const pairs = this.run(region, limits);
    this.spent += this.states - statesBefore;
    const declined = new Set<number>();
    for (const [x, y] of pairs.sort(([a], [b]) => a - b)) {
      if (this.misleads(x, y, declined.has(this.assignment.before.parents[x]))) declined.add(x);
      else this.assignment.pair(x, y);
    }
    return true;
  }

  /** Structure alone would pair any two records of the same shape, so different keys or words are penalised. */
  private penalty(x: number, y: number): number {
    const { assignment } = this;
    const { before } = assignment;
    if (before.kinds[x] !== ELEMENT || before.parents[x] === 0) return 0;
    if (assignment.isWeighed(x, y) || assignment.compareKeys(x, y) === 'different') return UNRELATED;
    if (assignment.sameId(x, y)) return 0;
    const [old, fresh] = this.profiles(x, y);
    const words = Math.min(old.length, fresh.length);
    const leastShare = words >= DISTINCTIVE_WORDS ? ALIKE : ALIKE * 0.7;
    return words === 0 ? 0 : Math.max(0, UNRELATED - similarity(old, fresh) / leastShare);
  }

  /**
   * Whether a pair that the search proposes is better left to recovery. A short value paired under another parent would
   * show as a move that nobody made. And two unlike elements may have been paired only because their children match.
   */
  private misleads(x: number, y: number, parentMisleads: boolean): boolean {
    const { assignment } = this;
    const { before } = assignment;
    const isShort = before.length(x) < DISTINCTIVE_LENGTH;
    if (before.kinds[x] !== ELEMENT) return isShort && !assignment.areSiblings(x, y);
    if ((parentMisleads && isShort && !assignment.sameId(x, y)) || isIncidental(assignment, x, y)) return true;
    return this.options.relation === undefined && this.penalty(x, y) > 1;
  }

  private profiles(x: number, y: number): [Profile, Profile] {
    const known = (profiles: Map<number, Profile>, tree: Tree, node: number): Profile =>
      profiles.get(node) ?? (profiles.set(node, profileOf(tree, node)).get(node) as Profile);
    return [known(this.oldProfiles, this.assignment.before, x), known(this.newProfiles, this.assignment.after, y)];
  }

  private run(region: Region, limits: Pick<Guidance, 'width' | 'onState' | 'penalty'>): [number, number][] {
    const { trace } = this.options;
    const wordsInCommon = (x: number, y: number): number => similarity(...this.profiles(x, y));
    if (!trace || region.olds.length === 0) return shortestPath(region, { ...limits, wordsInCommon });
    const [olds, news] = this.paths;
    trace(`region nodes=${region.olds.length} relations=${region.oldEdges.length} width=${limits.width}`);
    const onExpand = (x: number, y: number | undefined, depth: number, cost: number): void =>
      trace(`state depth=${depth} cost=${cost} ${olds.path(x)} -> ${y === undefined ? 'dropped' : news.path(y)}`);
    return shortestPath(region, { ...limits, wordsInCommon, onExpand });
  }
}

/** The free nodes in some subtrees, or undefined if the subtrees are too large to search. */
function freeBelow(tree: Tree, tops: number[], partner: (node: number) => number): number[] | undefined {
  const free: number[] = [];
  for (const top of tops) {
    if (free.length > MOST_NODES || tree.size(top) > MOST_RELATIONS) return undefined;
    for (let node = top; node < tree.subtreeEnds[top]; node++)
      if (partner(node) === NONE && !tree.isBlank(node)) free.push(node);
  }
  return free;
}
