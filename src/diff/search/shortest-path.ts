import { Heap } from '../../base/heap.js';
import { Bound } from './bound.js';
import { DROPPED, type Region, type Vertex } from './region.js';

/** The first `depth` old vertices are decided; the last of them got `partner`, or was dropped. */
interface State {
  readonly previous: State | undefined;
  readonly depth: number;
  readonly partner: Vertex | undefined;
  /** The relations lost so far, plus a lower bound for the rest, plus the penalties. */
  readonly cost: number;
  readonly penalties: number;
  /** Breaks ties: more similar partners first, then document order. */
  readonly tieBreak: number;
}

export interface Guidance {
  /** How many states may be expanded at each depth. The search is exact below this limit, and a beam search at it. */
  readonly width: number;
  /** Called for each new state, to count it or to throw at a limit. */
  readonly onState: () => void;
  /** From 0 to 1. Breaks ties, since relations say nothing of the words in values. */
  readonly wordsInCommon: (old: number, fresh: number) => number;
  /**
   * The cost of pairing nodes with unlike values, per relation of the old node. Above 1, dropping the node is cheaper.
   */
  readonly penalty?: (old: number, fresh: number) => number;
  readonly onExpand?: (old: number, fresh: number | undefined, depth: number, cost: number) => void;
}

/** A* from no decision to all. Returns the old and new node of each pair that retains a relation. */
export function shortestPath(
  region: Region,
  { width, onState, wordsInCommon, penalty, onExpand }: Guidance,
): [number, number][] {
  const { olds, candidates } = region;
  const board = new Board(region);
  const queue = new Heap<State>((a, b) => (a.cost - b.cost || b.depth - a.depth || a.tieBreak - b.tieBreak) < 0);
  const expanded = new Float64Array(olds.length);
  /** By depth: how many old vertices with the same label are still to decide, including the one at that depth. */
  const rivals: number[] = [];
  const seen = candidates.map(() => 0);
  for (let depth = olds.length - 1; depth >= 0; depth--) rivals[depth] = ++seen[olds[depth].label];

  let state = board.state;
  for (; state.depth < olds.length; state = queue.pop() as State) {
    if (expanded[state.depth]++ >= width) continue;
    board.goTo(state);
    if (state.depth > 0) onExpand?.(olds[state.depth - 1].node, state.partner?.node, state.depth, state.cost);
    const old = olds[state.depth];
    const free: (Vertex | undefined)[] = candidates[old.label].filter(({ colour, label }) => colour === label);
    const fines = free.map((partner) => (partner && penalty ? penalty(old.node, partner.node) * old.edges.length : 0));
    // Dropping the vertex is tried only if there are too few penalty-free partners for all its rivals.
    if (fines.filter((fine) => fine === 0).length < rivals[state.depth]) free.push(undefined);
    for (const [turn, partner] of free.entries()) {
      onState();
      const difference = partner && free.length > 1 ? 1 - wordsInCommon(old.node, partner.node) : 1;
      const tieBreak = state.tieBreak + difference + turn * 1e-6;
      const penalties = state.penalties + (fines[turn] ?? 0);
      const cost = board.costOf(state.depth, partner) + penalties;
      queue.push({ previous: state, depth: state.depth + 1, partner, cost, penalties, tieBreak });
    }
  }
  board.goTo(state);
  if (state.depth > 0) onExpand?.(olds[state.depth - 1].node, state.partner?.node, state.depth, state.cost);
  return board.usefulPairs();
}

/** The region, coloured by the decisions of one state. `goTo` undoes and redoes only the decisions that differ. */
class Board {
  state: State;
  private readonly bound: Bound;

  constructor(private readonly region: Region) {
    this.bound = new Bound(region);
    this.state = { previous: undefined, depth: 0, partner: undefined, cost: this.cost, penalties: 0, tieBreak: 0 };
  }

  goTo(target: State): void {
    const ahead: State[] = [];
    for (let common = target; common !== this.state; ) {
      if (common.depth >= this.state.depth) {
        ahead.push(common);
        common = common.previous as State;
      } else {
        this.undo(this.state.depth - 1, this.state.partner);
        this.state = this.state.previous as State;
      }
    }
    for (const step of ahead.reverse()) this.decide(step.depth - 1, step.partner);
    this.state = target;
  }

  /** The cost after one more decision. */
  costOf(index: number, partner: Vertex | undefined): number {
    this.decide(index, partner);
    const { cost } = this;
    this.undo(index, partner);
    return cost;
  }

  usefulPairs(): [number, number][] {
    const pairs: [number, number][] = [];
    for (let step = this.state; step.previous; step = step.previous) {
      const old = this.region.olds[step.depth - 1];
      if (step.partner && this.bound.retainsAny(old)) pairs.push([old.node, step.partner.node]);
    }
    return pairs.sort(([a], [b]) => a - b);
  }

  private get cost(): number {
    return this.region.oldEdges.length - this.bound.retainable;
  }

  private decide(index: number, partner: Vertex | undefined): void {
    const colour = partner ? this.region.firstPairColour + index : DROPPED;
    this.bound.recolour(this.region.olds[index], 1, colour);
    if (partner) this.bound.recolour(partner, -1, colour);
  }

  private undo(index: number, partner: Vertex | undefined): void {
    const old = this.region.olds[index];
    this.bound.recolour(old, 1, old.label);
    if (partner) this.bound.recolour(partner, -1, partner.label);
  }
}
