import { NONE } from '../diff/assignment.js';
import { lazily } from '../platform/optional.js';
import { type Layout, layoutOf, reindented } from '../xml/edit/indentation.js';
import { XmlNode } from '../xml/edit/node.js';
import { UNORDERED } from '../xml/tree/columns.js';
import { sameSubtree } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { shown } from './conflicts.js';
import { arrival, type Context } from './context.js';
import { shapeOf } from './shape.js';
import { type Both, both, type Child, changer, OURS, opposite, SIDES, type Side, THEIRS } from './sides.js';

/** A child that a side has put here. */
interface Arrival {
  readonly side: Side;
  readonly node: number;
  readonly child: Child;
  /** Set where the other side puts the same here: only one of the two is kept. */
  twin?: Arrival;
}

/** Merges content without text. Indentation travels with the child after it, and never conflicts. */
export function mergeList(context: Context, b: number, nodes: Both<number>): (Child | XmlNode)[] {
  return new ListMerge(context, b, nodes).run();
}

class ListMerge {
  /** By side, and by the child of the base that they follow: 0 for the start. */
  private readonly arrivals: Both<Map<number, Arrival[]>>;
  private readonly dropped = new Set<Arrival>();
  private readonly layouts = both((side) => lazily(() => this.layoutChange(side)));

  constructor(
    private readonly context: Context,
    private readonly b: number,
    private readonly nodes: Both<number>,
  ) {
    this.arrivals = both((side) => this.arrivalsOn(side));
  }

  run(): (Child | XmlNode)[] {
    const { base, trees, matches, places } = this.context;
    const { b, nodes } = this;
    const olds = base.children(b).filter((child) => !base.isBlank(child));
    const spared = this.sparedTwins(olds);
    const isKept = (old: number): boolean => places.of(old) === 'base' || spared.has(old);
    this.findTwins(olds, isKept);
    const merged: (Child | XmlNode)[] = [];
    for (const [at, old] of [0, ...olds].entries()) {
      if (old !== 0 && isKept(old)) {
        const partners = both((side) => (matches[side].stays(old) ? matches[side].newOf(old) : NONE));
        merged.push(...this.indentation(old, partners), { b: old });
      }
      for (const { side, node, child } of this.arriving(old, olds[at])) {
        const blank = blankBefore(trees[side], nodes[side], node);
        const layouts = this.layouts[side]();
        const space = blank ? [XmlNode.of(trees[side], blank)] : [];
        if (blank && layouts) space[0].setValue(reindented(space[0].value, ...layouts));
        merged.push(...space, 'b' in child ? child : { ...child, layouts });
      }
    }
    return merged.concat(
      this.indentation(
        base.subtreeEnds[b],
        both((side) => trees[side].subtreeEnds[nodes[side]]),
      ),
    );
  }

  /** A side's layout of this list and the other side's, if the other has changed it. Its arrivals then follow suit. */
  private layoutChange(side: Side): readonly [Layout, Layout] | undefined {
    const { base, trees, matches } = this.context;
    const sibling = base
      .children(this.b)
      .find((old) => !base.isBlank(old) && matches.every((match) => match.stays(old)));
    if (sibling === undefined) return undefined;
    const layoutIn = (tree: Tree, parent: number, child: number): Layout | undefined =>
      layoutOf(spaceBefore(tree, parent, child), spaceBefore(tree, parent, tree.subtreeEnds[parent]));
    const old = layoutIn(base, this.b, sibling);
    const [own, other] = [side, opposite(side)].map((each) =>
      layoutIn(trees[each], this.nodes[each], matches[each].newOf(sibling)),
    );
    return own && other && own.indent === old?.indent && other.indent !== own.indent ? [own, other] : undefined;
  }

  private arrivalsOn(side: Side): Map<number, Arrival[]> {
    const { trees, matches } = this.context;
    const arrivals = new Map<number, Arrival[]>();
    let anchor = 0;
    for (const node of trees[side].children(this.nodes[side])) {
      if (trees[side].isBlank(node)) continue;
      const old = matches[side].oldOf(node);
      const child = matches[side].stays(old) ? undefined : arrival(this.context, side, node);
      if (matches[side].stays(old)) anchor = old;
      if (child && !arrivals.has(anchor)) arrivals.set(anchor, []);
      if (child) arrivals.get(anchor)?.push({ side, node, child });
    }
    return arrivals;
  }

  /** Where each side removes another of some identical neighbours, that is one removal: returns those to keep. */
  private sparedTwins(olds: number[]): Set<number> {
    const { base, matches } = this.context;
    const spared = new Set<number>();
    let removed = both((): number[] => []);
    for (const [at, old] of olds.entries()) {
      if (at > 0 && !sameSubtree(base, olds[at - 1], base, old)) removed = both(() => []);
      const side = SIDES.find((each) => matches[each].newOf(old) === NONE && matches[opposite(each)].stays(old));
      if (side === undefined || this.context.places.of(old) !== 'gone') continue;
      const earlier = removed[opposite(side)].pop();
      if (earlier === undefined) removed[side].push(old);
      else spared.add(earlier);
    }
    return spared;
  }

  /** Pairs up what both sides put between the same two children of the result; anywhere, if order does not count. */
  private findTwins(olds: number[], isKept: (old: number) => boolean): void {
    if (SIDES.some((side) => this.arrivals[side].size === 0)) return;
    const { matches } = this.context;
    const unordered = matches[OURS].before.has(this.b, UNORDERED);
    const gaps = [[0]];
    for (const old of olds) {
      if (isKept(old) && !unordered) gaps.push([]);
      gaps[gaps.length - 1].push(old);
    }
    for (const anchors of gaps) {
      const [ours, theirs] = both((side) => anchors.flatMap((anchor) => this.arrivals[side].get(anchor) ?? []));
      if (ours.length > 0 && theirs.length > 0) this.pairTwins(ours, theirs);
    }
  }

  /** The same insertion or move; or else a move, and on the other side a copy of what moves. */
  private pairTwins(ours: Arrival[], theirs: Arrival[]): void {
    const { matches } = this.context;
    const pair = (mine: Arrival, other: Arrival): void => {
      [mine.twin, other.twin] = [other, mine];
      for (const { child } of [mine, other]) if ('node' in child) child.shared = true;
      this.dropped.add('b' in other.child && !('b' in mine.child) ? mine : other);
    };
    // A leader and the child that it names are twins of others only together.
    const byShape = ({ side, node }: Arrival): string => {
      const mate = matches[side].newKeys.mateOf(node);
      return shapeOf(matches[side], node) + (mate === 0 ? '' : shapeOf(matches[side], mate));
    };
    const byContent = ({ side, node }: Arrival): number => matches[side].after.hashes[node];
    for (const keyOf of [byShape, byContent]) {
      const waiting = new Map<string | number, Arrival[]>();
      for (const each of ours.filter(({ twin }) => !twin).reverse()) {
        const key = keyOf(each);
        if (!waiting.get(key)?.push(each)) waiting.set(key, [each]);
      }
      for (const each of theirs.filter(({ twin }) => !twin)) {
        const twin = waiting.get(keyOf(each))?.pop();
        if (twin && (keyOf === byShape || this.isCopy(twin, each))) pair(twin, each);
      }
    }
  }

  private isCopy(ours: Arrival, theirs: Arrival): boolean {
    const [mine, other] = this.context.matches;
    return 'b' in ours.child !== 'b' in theirs.child && sameSubtree(mine.after, ours.node, other.after, theirs.node);
  }

  /** What goes after a child of the base: ours, then theirs, and once what both have. */
  private arriving(anchor: number, next: number | undefined): Arrival[] {
    const { base, trees, matches, conflicts } = this.context;
    if (!this.arrivals[OURS].has(anchor) && !this.arrivals[THEIRS].has(anchor)) return [];
    const all = both((side) => this.arrivals[side].get(anchor) ?? []);
    const own = both((side) => all[side].filter(({ twin, child }) => !twin && 'side' in child));
    const isRemovedTwice = next !== undefined && matches.every((match) => match.newOf(next) === NONE);
    // If both put one and the same thing in its place, only a namesake can be a further replacement.
    const hasSuccessor = all[OURS].some(({ twin }) => twin);
    const replaces = ({ side, node }: Arrival, old: number): boolean =>
      trees[side].kinds[node] === base.kinds[old] &&
      (!hasSuccessor || trees[side].name(node).expanded === base.name(old).expanded);
    if (isRemovedTwice && own.every((arrivals) => arrivals.some((each) => replaces(each, next)))) {
      const winner = conflicts.add(
        'value',
        { b: next },
        shown(base, next),
        both((side) => own[side].map(({ node }) => trees[side].markup(node)).join('')),
      );
      for (const each of own[opposite(winner)]) this.dropped.add(each);
    }
    const groups = this.isTidierSwapped(anchor, next, all) ? ([all[THEIRS], all[OURS]] as const) : all;
    return interleave(groups).filter((each) => !this.dropped.has(each));
  }

  /** Whether putting theirs first keeps more elements beside others of their name, as schemas tend to want. */
  private isTidierSwapped(anchor: number, next: number | undefined, all: Both<Arrival[]>): boolean {
    const { base, trees } = this.context;
    if (all.some(({ length }) => length === 0)) return false;
    const [ours, theirs] = both((side) => all[side].map(({ node }) => trees[side].name(node).expanded).filter(Boolean));
    const breaks = (middle: string[]): number =>
      [base.name(anchor).expanded, ...middle, base.name(next ?? 0).expanded].filter(
        (name, at, names) => name !== names[at - 1],
      ).length;
    return breaks([...theirs, ...ours]) < breaks([...ours, ...theirs]);
  }

  /** The indentation before a child, or before the end: that of the side which changes it. */
  private indentation(old: number, ends: Both<number>): XmlNode[] {
    const { base, trees } = this.context;
    const before = spaceBefore(base, this.b, old);
    const blanks = both((side) => (ends[side] === NONE ? 0 : blankBefore(trees[side], this.nodes[side], ends[side])));
    const values = both((side) =>
      ends[side] === NONE ? before : spaceBefore(trees[side], this.nodes[side], ends[side]),
    );
    const side = ends[OURS] === NONE ? THEIRS : (changer(before, values) ?? OURS);
    return blanks[side] ? [XmlNode.of(trees[side], blanks[side])] : [];
  }
}

/** The whitespace that ends at `end`, or 0. */
function blankBefore(tree: Tree, parent: number, end: number): number {
  const previous = tree.childBefore(parent, end);
  return tree.isBlank(previous) ? previous : 0;
}

function spaceBefore(tree: Tree, parent: number, end: number): string {
  const blank = blankBefore(tree, parent, end);
  return blank ? tree.value(blank) : '';
}

/** Both lists in one, in turn; but what the second has before a twin goes before that too. */
function interleave([ours, theirs]: Both<Arrival[]>): Arrival[] {
  const places = new Map(theirs.map((each, at) => [each, at]));
  const merged: Arrival[] = [];
  let next = 0;
  for (const each of ours) {
    while (each.twin && next < (places.get(each.twin) ?? 0)) merged.push(theirs[next++]);
    merged.push(each);
  }
  return merged.concat(theirs.slice(next));
}
