import type { Assignment } from '../diff/assignment.js';
import { ATTRIBUTE } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { siblingsIn } from '../xupdate/digest.js';
import type { PlannedEdit } from '../xupdate/write/edit.js';
import { canSet, hasNamesakes, isExchangeable, isListed, isPeriod, reachesTimeline } from './dash-limits.js';
import { DashPaths } from './dash-paths.js';

/** One operation of the patch. */
export interface DashOperation {
  readonly name: 'add' | 'replace' | 'remove';
  readonly sel: string;
  readonly pos?: string;
  readonly type?: string;
  /** New elements, or an attribute's value. */
  readonly content?: readonly number[] | string;
}

/** Undefined stands for an edit that a player cannot follow. */
type Attempt = DashOperation | PlannedEdit | undefined;

/** Turns planned edits into operations, as far as the players can follow them. */
export class Player {
  private readonly paths: DashPaths;

  constructor(private readonly assignment: Assignment) {
    this.paths = new DashPaths(assignment);
  }

  /**
   * The operations for one element's edits; edits of descendants are returned as they are. Undefined if a player cannot
   * follow an edit.
   */
  operations(x: number, edits: readonly PlannedEdit[]): (DashOperation | PlannedEdit)[] | undefined {
    const { before, after } = this.assignment;
    const isConfusing = hasNamesakes(before, x) || hasNamesakes(after, this.assignment.newOf(x));
    if (isConfusing || before.name(x).uri !== before.name(before.root).uri) return undefined;
    const attempts: Attempt[][] = [];
    for (let at = 0; at < edits.length; at++) {
      const exchange = this.exchange(edits[at], edits[at + 1]);
      if (exchange) at++;
      attempts.push(exchange ?? this.operationsFor(x, edits[at]));
    }
    const all = attempts.flat();
    return all.includes(undefined) ? undefined : (all as (DashOperation | PlannedEdit)[]);
  }

  private operationsFor(x: number, edit: PlannedEdit): Attempt[] {
    const { before, after } = this.assignment;
    if (edit.kind === 'within') return [this.canEnter(edit.x) ? edit : undefined];
    if (edit.kind === 'update') return [this.attribute('replace', x, after, edit.y)];
    if (edit.kind === 'add-attributes') return edit.attributes.map((y) => this.attribute('add', x, after, y));
    if (edit.kind === 'insert') {
      const runs = runsByName(after, edit.run.start, edit.run.end);
      return (edit.after === undefined ? runs : runs.reverse()).map((run) => this.insertion(x, edit.after, run));
    }
    if (edit.kind !== 'remove') return [undefined];
    if (before.kinds[edit.first] === ATTRIBUTE) return [this.attribute('remove', x, before, edit.first)];
    return this.removals(siblingsIn(before, edit.first, edit.last + 1));
  }

  private attribute(name: DashOperation['name'], x: number, tree: Tree, node: number): DashOperation | undefined {
    if (tree.kinds[node] !== ATTRIBUTE || !canSet(tree, node, name === 'remove')) return undefined;
    const [step, content] = [`@${tree.name(node).qname}`, tree.value(node)];
    if (name === 'add') return { name, sel: this.paths.of(x), type: step, content };
    return { name, sel: `${this.paths.of(x)}/${step}`, content: name === 'remove' ? undefined : content };
  }

  /** With `precedesCopies`, an element's new version has been added after it, with the same id. */
  private removals(olds: readonly number[], precedesCopies = false): Attempt[] {
    const { assignment, paths } = this;
    return olds.toReversed().map((old) => {
      if (!isExchangeable(assignment.before, old) || !paths.isFound(old)) return undefined;
      return { name: 'remove', sel: paths.of(old, precedesCopies && assignment.stays(old)) };
    });
  }

  /**
   * For a removal and an insertion at one place, with the same names in the same order: operations that exchange the
   * elements name by name, so that each new one goes beside its like.
   */
  private exchange(one: PlannedEdit, other: PlannedEdit | undefined): Attempt[] | undefined {
    const { before, after } = this.assignment;
    const [removal, insertion] = one.kind === 'remove' ? [one, other] : [other, one];
    if (removal?.kind !== 'remove' || insertion?.kind !== 'insert') return undefined;
    const { first, last } = removal;
    const left = one === insertion ? last : before.childBefore(insertion.x, first);
    const isAtEnd = before.subtreeEnds[last] === before.subtreeEnds[insertion.x];
    if ((insertion.after ?? (isAtEnd ? left : 0)) !== left) return undefined;
    const [olds, news] = [
      runsByName(before, first, last + 1),
      runsByName(after, insertion.run.start, insertion.run.end),
    ];
    const isAlike = ([x]: number[], at: number): boolean =>
      isExchangeable(before, x) && this.assignment.sameLabel(x, news[at][0]);
    if (olds.length !== news.length || !olds.every(isAlike)) return undefined;
    const exchanges = olds.map((run, at): Attempt[] => {
      const [sel, content] = [this.paths.of(run[run.length - 1]), news[at]];
      if (run.length + content.length === 2 && !isPeriod(before, run[0])) return [{ name: 'replace', sel, content }];
      return [{ name: 'add', sel, pos: 'after', content }, ...this.removals(run, true)];
    });
    return exchanges.reverse().flat();
  }

  /**
   * Adds new elements of one name after the old child `left`. dash.js puts them beside a sibling of that name, or else
   * at the start or end of their array. Edits run backwards, so the later siblings already match the new manifest.
   */
  private insertion(x: number, left: number | undefined, content: number[]): DashOperation | undefined {
    const { before, after } = this.assignment;
    if (!isExchangeable(after, content[0])) return undefined;
    const add = (sel: string, pos?: string): DashOperation => ({ name: 'add', sel, pos, content });
    const { expanded, local } = after.name(content[0]);
    const [next, end] = [after.subtreeEnds[content[content.length - 1]], after.subtreeEnds[after.parents[content[0]]]];
    if (left === undefined || next === end) return add(this.paths.of(x));
    if (left === 0) return add(this.paths.of(x), 'prepend');
    // Shaka Player goes by the name in the selector, so it would miss a period, and take anything for a `PatchLocation`.
    const mayLead = (name: string): boolean => name === local || (local !== 'Period' && name !== 'PatchLocation');
    const isLastOfName = (): boolean => siblingsIn(after, next, end).every((y) => after.name(y).expanded !== expanded);
    const [leftName, rightName] = [before.name(left).local, after.name(next).local];
    if (isListed(before, left) && mayLead(leftName) && (leftName === local || isLastOfName()))
      return add(this.paths.of(left), 'after');
    const earlier = siblingsIn(before, before.firstChild(x), left + 1);
    const countOf = (name: string): number => earlier.filter((old) => before.name(old).local === name).length;
    if (!isListed(after, next) || !mayLead(rightName) || (rightName !== local && countOf(local) > 0)) return undefined;
    return add(`${this.paths.of(x)}/${rightName}[${countOf(rightName) + 1}]`, 'before');
  }

  private canEnter(x: number): boolean {
    return this.paths.isFound(x) && reachesTimeline(this.assignment.before, x);
  }
}

/** The siblings from `start` to before `end`, in runs of one name. */
function runsByName(tree: Tree, start: number, end: number): number[][] {
  const nodes = siblingsIn(tree, start, end);
  const runs: number[][] = [];
  for (const [at, node] of nodes.entries()) {
    if (at > 0 && tree.name(nodes[at - 1]).expanded === tree.name(node).expanded) runs[runs.length - 1].push(node);
    else runs.push([node]);
  }
  return runs;
}
