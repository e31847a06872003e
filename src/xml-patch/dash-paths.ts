import { entryOf } from '../base/collections.js';
import type { Assignment } from '../diff/assignment.js';
import { Positions } from '../xml/tree/positions.js';
import type { Tree } from '../xml/tree/tree.js';
import { isListed } from './dash-limits.js';

/** Selects old elements for a DASH player: by `[@id='…']` where possible, since it may have dropped old periods. */
export class DashPaths {
  private readonly positions: Positions;
  /** By tree and parent, how many children have each name and id. */
  private readonly counts = new Map<Tree, Map<number, Map<string, number>>>();

  constructor(private readonly assignment: Assignment) {
    this.positions = new Positions(assignment.before);
  }

  of(x: number, byPosition = false): string {
    const { before } = this.assignment;
    const parent = before.parents[x];
    const path = `${parent === 0 ? '' : this.of(parent)}/${before.name(x).local}`;
    if (!isListed(before, x)) return path;
    return path + ((!byPosition && this.byId(x)) || `[${this.positions.of(x)}]`);
  }

  /** Whether the players find an element by its path. Shaka Player knows periods and representations only by id. */
  isFound(x: number): boolean {
    const { before } = this.assignment;
    if (!isListed(before, x)) return this.positions.isAlone(x);
    return !/^(Period|Representation)$/.test(before.name(x).local) || this.byId(x) !== undefined;
  }

  private byId(x: number): string | undefined {
    const { assignment } = this;
    const { before, after } = assignment;
    const [parent, id] = [before.parents[x], before.attributeValue(x, 'id') ?? ''];
    const identity = identityOf(before, x);
    if (!/^[\w.:-]+$/.test(id) || this.count(before, parent, identity) > 1) return undefined;
    const isAdded = this.count(after, assignment.newOf(parent), identity) > Number(assignment.stays(x));
    return isAdded ? undefined : `[@id='${id}']`;
  }

  private count(tree: Tree, parent: number, identity: string): number {
    const byParent = entryOf(this.counts, tree, () => new Map());
    const counts = entryOf(byParent, parent, () => {
      const all = new Map<string, number>();
      for (const each of tree.children(parent).map((child) => identityOf(tree, child)))
        all.set(each, (all.get(each) ?? 0) + 1);
      return all;
    });
    return counts.get(identity) ?? 0;
  }
}

/** dash.js compares ids as numbers where it can, so `1` and `01` are one. */
function identityOf(tree: Tree, element: number): string {
  const id = tree.attributeValue(element, 'id') ?? '';
  return `${tree.name(element).local} ${id === '' || Number.isNaN(Number(id)) ? id : Number(id)}`;
}
