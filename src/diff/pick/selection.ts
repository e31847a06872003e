import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, NONE } from '../assignment.js';
import type { BlendStep, Selection } from '../rules/blend.js';
import { isProse, type NodeChange } from '../walk.js';
import { wholesAround } from './needs.js';

/** Some of the changes between two documents, in the form that the blend asks for. */
export class Picked implements Selection {
  private readonly left = new Set<string>();
  private readonly taken = new Set<string>();
  private readonly wholes: ReadonlySet<number>;

  constructor(
    private readonly assignment: Assignment,
    all: readonly NodeChange[],
    taken: ReadonlySet<NodeChange>,
  ) {
    for (const change of all) {
      const { kind, x, y, prefix } = change;
      const name = prefix === undefined && x !== 0 ? `${kind} ${kind === 'insert' ? y : x}` : `declare ${x} ${prefix}`;
      (taken.has(change) ? this.taken : this.left).add(name);
    }
    this.wholes = new Set([...taken].flatMap((change) => wholesAround(assignment, change)));
  }

  takesWhole(x: number): boolean {
    return this.wholes.has(x);
  }

  get takesDoctype(): boolean {
    return !this.left.has('declare 0 undefined');
  }

  takes(kind: NodeChange['kind'], node: number): boolean {
    return !this.left.has(`${kind} ${node}`);
  }

  takesDeclaration(x: number, prefix: string): boolean {
    return !this.left.has(`declare ${x} ${prefix}`);
  }

  leaves(x: number): boolean {
    return this.takes(this.assignment.newOf(x) === NONE ? 'delete' : 'move', x);
  }

  arrives(y: number): boolean {
    const x = this.assignment.oldOf(y);
    return x === NONE ? this.takes('insert', y) : this.takes('move', x);
  }

  /**
   * The children of `x` in the blend; `news` are the children of its partner. An old child whose deletion or move is
   * not picked remains after the nearest earlier child that stays.
   */
  steps(x: number, news: readonly number[]): BlendStep[] {
    const { assignment } = this;
    const { before, after } = assignment;
    const [y, olds] = [assignment.newOf(x), before.children(x)];
    const isWhole =
      olds.every((old) => this.leaves(old) && this.takes('update', old)) && news.every((fresh) => this.arrives(fresh));
    // The matcher pairs indentation by position, but here it must come and go with the child that it precedes.
    const bringsLeads =
      !isWhole &&
      !isProse(before, x) &&
      !isProse(after, y) &&
      [...olds.map((old) => before.kinds[old]), ...news.map((fresh) => after.kinds[fresh])].some(
        (kind) => kind !== TEXT,
      );
    const isItem = (tree: Tree, node: number): boolean => !bringsLeads || !tree.isBlank(node);
    const steps: BlendStep[] = [];
    const add = (old: number, fresh: number): void => {
      if (bringsLeads) steps.push(...this.lead(blankBefore(before, x, old), blankBefore(after, y, fresh), old, fresh));
      steps.push([old, fresh]);
    };
    const remaining = new Map<number, number[]>([[NONE, []]]);
    let last = NONE;
    for (const old of olds.filter((each) => isItem(before, each))) {
      if (assignment.stays(old)) {
        remaining.set(old, []);
        last = old;
      } else if (!this.leaves(old)) remaining.get(last)?.push(old);
    }
    for (const old of remaining.get(NONE) ?? []) add(old, NONE);
    for (const fresh of news.filter((each) => isItem(after, each))) {
      const old = assignment.stays(assignment.oldOf(fresh)) ? assignment.oldOf(fresh) : NONE;
      if (old !== NONE || this.arrives(fresh)) add(old, fresh);
      for (const each of old === NONE ? [] : (remaining.get(old) ?? [])) add(each, NONE);
    }
    if (!bringsLeads) return steps;
    // The space before the end tag comes from a version that has children if the result does, and is empty if the
    // result is.
    const [inOld, inNew] = [[before, olds] as const, [after, news] as const].map(
      ([tree, nodes]) => nodes.some((node) => isItem(tree, node)) === steps.length > 0,
    );
    const [oldEnd, newEnd] = [before.subtreeEnds[x], after.subtreeEnds[y]];
    return [
      ...steps,
      ...this.lead(
        blankBefore(before, x, oldEnd),
        blankBefore(after, y, newEnd),
        inOld || !inNew ? x : NONE,
        inNew ? y : NONE,
      ),
    ];
  }

  /**
   * The indentation before a child. If the child is in both versions, its indentation changes only if that change is
   * picked.
   */
  private lead(oldLead: number, newLead: number, old: number, fresh: number): BlendStep[] {
    const isPicked = [
      `update ${this.assignment.oldOf(newLead)}`,
      `insert ${newLead}`,
      newLead === NONE ? `delete ${oldLead}` : '',
    ].some((name) => this.taken.has(name));
    const step: BlendStep = old === NONE || (fresh !== NONE && isPicked) ? [NONE, newLead] : [oldLead, NONE];
    return step.every((node) => node === NONE) ? [] : [[step[0], step[1], true]];
  }
}

/** The indentation before a child, or before the end of its parent; `NONE` if there is none. */
function blankBefore(tree: Tree, parent: number, node: number): number {
  const previous = node === NONE ? 0 : tree.childBefore(parent, node);
  return previous !== 0 && tree.isBlank(previous) ? previous : NONE;
}
