import { align } from '../diff/align.js';
import { NONE } from '../diff/assignment.js';
import { ELEMENT, UNORDERED } from '../xml/columns.js';
import { sameSubtree } from '../xml/equal.js';
import { XmlNode } from '../xml/node.js';
import type { Tree } from '../xml/tree.js';
import { shown } from './conflicts.js';
import { arrival, type Context } from './context.js';
import { type Both, both, type Child, changer, OURS, opposite, SIDES, type Side, THEIRS } from './sides.js';

/** Two sides' insertions at one point are aligned in full up to this many pairs; above that, in step. */
const MOST_CELLS = 250_000;

/** A child that a side has put here. */
interface Arrival {
  readonly side: Side;
  readonly node: number;
  readonly child: Child;
}

/** Merges content without text. Indentation travels with the child after it, and never conflicts. */
export function mergeList(context: Context, b: number, nodes: Both<number>): (Child | XmlNode)[] {
  return new ListMerge(context, b, nodes).run();
}

class ListMerge {
  /** By side, and by the child of the base that they follow: 0 for the start. */
  private readonly arrivals: Both<Map<number, Arrival[]>>;
  private readonly dropped = new Set<Arrival>();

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
    this.dropTwins();
    const merged: (Child | XmlNode)[] = [];
    for (const [at, old] of [0, ...olds].entries()) {
      if (old !== 0 && places.of(old) === 'base') {
        const partners = both((side) => (matches[side].stays(old) ? matches[side].newOf(old) : NONE));
        merged.push(...this.indentation(old, partners), { b: old });
      }
      for (const { side, node, child } of this.arriving(old, olds[at])) {
        const blank = blankBefore(trees[side], nodes[side], node);
        merged.push(...(blank ? [XmlNode.of(trees[side], blank)] : []), child);
      }
    }
    return merged.concat(
      this.indentation(
        base.ends[b],
        both((side) => trees[side].ends[nodes[side]]),
      ),
    );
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

  /** Where both sides add the same thing or the same key, wherever among the siblings, keeps one. */
  private dropTwins(): void {
    const { trees, matches, conflicts, winner } = this.context;
    const [ours, theirs] = both((side) => [...this.arrivals[side].values()].flat());
    if (ours.length === 0 || theirs.length === 0) return;
    const unordered = matches[OURS].before.has(this.b, UNORDERED);
    const keys = both((side) => this.uniqueKeys(side));
    const identity = ({ side, node, child }: Arrival): string | undefined => {
      if ('b' in child) return `moved ${child.b}`;
      return keys[side].get(node) ?? (unordered ? `content ${matches[side].after.hashes[node]}` : undefined);
    };
    const waiting = new Map(ours.map((each) => [identity(each), each]));
    waiting.delete(undefined);
    for (const each of theirs) {
      const twin = waiting.get(identity(each));
      if (!twin) continue;
      waiting.delete(identity(each));
      if (this.areSame(twin, each)) this.dropped.add(each);
      else if (keys[THEIRS].has(each.node)) {
        conflicts.add('key', this.b, undefined, [shown(trees[OURS], twin.node), shown(trees[THEIRS], each.node)]);
        this.dropped.add(winner === OURS ? each : twin);
      }
    }
  }

  /** The keys that tell a side's children apart. A customary key that siblings share identifies nothing. */
  private uniqueKeys(side: Side): Map<number, string> {
    const { trees, matches } = this.context;
    const owners = new Map<string, number>();
    for (const node of trees[side].children(this.nodes[side])) {
      const key = trees[side].kinds[node] === ELEMENT ? matches[side].newKeys.text(node) : undefined;
      if (key !== undefined) owners.set(key, owners.has(key) ? NONE : node);
    }
    return new Map([...owners].map(([key, node]) => [node, `key ${key}`]));
  }

  /** What goes after a child of the base: ours, then theirs, and once what both have. */
  private arriving(anchor: number, next: number | undefined): Arrival[] {
    const { base, trees, matches, conflicts, winner } = this.context;
    if (!this.arrivals[OURS].has(anchor) && !this.arrivals[THEIRS].has(anchor)) return [];
    const all = both((side) => this.arrivals[side].get(anchor) ?? []);
    const same = (ours: Arrival, theirs: Arrival): number => Number(this.areSame(ours, theirs));
    const twins =
      all[OURS].length * all[THEIRS].length <= MOST_CELLS
        ? align(all[OURS], all[THEIRS], same)
        : all[OURS].flatMap((ours, at): [Arrival, Arrival][] =>
            all[THEIRS][at] && same(ours, all[THEIRS][at]) ? [[ours, all[THEIRS][at]]] : [],
          );
    const shared = new Set(twins.flat());
    const own = both((side) =>
      all[side].filter((each) => !shared.has(each) && !this.dropped.has(each) && 'side' in each.child),
    );
    const replacedTwice = next !== undefined && matches.every((match) => match.newOf(next) === NONE);
    if (
      replacedTwice &&
      SIDES.every((side) => own[side].some(({ node }) => trees[side].kinds[node] === base.kinds[next]))
    ) {
      conflicts.add(
        'value',
        next,
        shown(base, next),
        both((side) => own[side].map(({ node }) => trees[side].markup(node)).join('')),
      );
      for (const each of own[opposite(winner)]) this.dropped.add(each);
    }
    return interleave(all, twins).filter((each) => !this.dropped.has(each));
  }

  private areSame(ours: Arrival, theirs: Arrival): boolean {
    const { matches } = this.context;
    if ('b' in ours.child || 'b' in theirs.child)
      return 'b' in ours.child && 'b' in theirs.child && ours.child.b === theirs.child.b;
    return sameSubtree(matches[OURS].after, ours.node, matches[THEIRS].after, theirs.node);
  }

  /** The indentation before a child, or before the end: that of the side which changes it. */
  private indentation(old: number, ends: Both<number>): XmlNode[] {
    const { base, trees } = this.context;
    const valueIn = (tree: Tree, blank: number): string => (blank ? tree.value(blank) : '');
    const before = valueIn(base, blankBefore(base, this.b, old));
    const blanks = both((side) => (ends[side] === NONE ? 0 : blankBefore(trees[side], this.nodes[side], ends[side])));
    const values = both((side) => (ends[side] === NONE ? before : valueIn(trees[side], blanks[side])));
    const side = ends[OURS] === NONE ? THEIRS : (changer(before, values) ?? OURS);
    return blanks[side] ? [XmlNode.of(trees[side], blanks[side])] : [];
  }
}

/** The whitespace that ends at `end`, or 0. */
function blankBefore(tree: Tree, parent: number, end: number): number {
  const previous = tree.childBefore(parent, end);
  return tree.isBlank(previous) ? previous : 0;
}

/** Both lists in one. Of each pair of twins only ours is kept, after all that either list has before it. */
function interleave([ours, theirs]: Both<Arrival[]>, twins: [Arrival, Arrival][]): Arrival[] {
  const merged: Arrival[] = [];
  let [left, right] = [0, 0];
  for (const [ourTwin, theirTwin] of [...twins, [undefined, undefined]]) {
    while (ours[left] !== ourTwin) merged.push(ours[left++]);
    while (theirs[right] !== theirTwin) merged.push(theirs[right++]);
    if (ourTwin) merged.push(ourTwin);
    [left, right] = [left + 1, right + 1];
  }
  return merged;
}
