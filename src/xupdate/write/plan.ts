import { type Assignment, attributePairsWithRename, NONE } from '../../diff/assignment.js';
import { sameDeclarations } from '../../xml/scope.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { sameSubtree, sameValue } from '../../xml/tree/equal.js';
import { type Dialect, IMPOSSIBLE, NOTHING, type PairPlanner, type Plan, type PlannedEdit } from './edit.js';
import { planChildren } from './plan-children.js';
import { planValue } from './plan-value.js';

/** Paths longer than this tend to get a variable, so more is not charged for them. */
const LONG_PATH = 40;
/**
 * The extra cost, in bytes, of an edit that other processors lack: changing declarations, or a name's namespace or
 * prefix.
 */
const UNPORTABLE = 200;

/** Decides what to edit, move or write again, by the bytes that each takes. */
export class Planner implements PairPlanner {
  constructor(
    readonly assignment: Assignment,
    readonly dialect: Dialect,
  ) {}

  pair(x: number, path: number): Plan {
    const { assignment } = this;
    const { before, after } = assignment;
    if (assignment.isIdentical(x)) return NOTHING;
    const y = assignment.newOf(x);
    if (x === 0) return planChildren(this, 0, 0, 0);
    if (before.kinds[x] === TEXT) {
      if (sameValue(before, x, after, y)) return NOTHING;
      return planValue(this, x, y, path + (before.isOnlyChild(x) && after.isOnlyChild(y) ? 0 : this.dialect.cost.step));
    }
    // Not every processor can update a comment or a processing instruction.
    if (before.kinds[x] !== ELEMENT) return sameSubtree(before, x, after, y) ? NOTHING : IMPOSSIBLE;
    const own = this.pathLength(x, path);
    const head = this.head(x, y, own);
    if (head === IMPOSSIBLE) return head;
    const children = planChildren(this, x, y, own);
    const edits = head.edits.length === 0 ? children.edits : children.edits.concat(head.edits);
    if (edits.length > 0 && this.dialect.canMake?.(x, edits) === false) return IMPOSSIBLE;
    return edits.length === 0 ? NOTHING : { edits: [{ kind: 'within', x, edits }], cost: children.cost + head.cost };
  }

  pathLength(x: number, parentPath: number): number {
    const { before } = this.assignment;
    return before.parents[x] === 0
      ? '/*'.length
      : Math.min(LONG_PATH, parentPath + before.name(x).qname.length + '/[1]'.length);
  }

  /** The rename comes last, since the other edits find the element by its old name. */
  private head(x: number, y: number, path: number): Plan {
    const { before, after } = this.assignment;
    const { cost: price, canRename, canDeclare } = this.dialect;
    const edits: PlannedEdit[] = [];
    const added: number[] = [];
    let cost = 0;
    for (const [old, fresh] of attributePairsWithRename(before, x, after, y)) {
      const select = path + '/@'.length + (old === NONE ? 0 : before.name(old).qname.length);
      const paired = old !== NONE && fresh !== NONE;
      if (paired && before.name(old).identity === after.name(fresh).identity) {
        const value = planValue(this, old, fresh, select);
        edits.push(...value.edits);
        cost += value.cost;
        continue;
      }
      if (paired && canRename && before.name(old).uri === '' && after.name(fresh).uri === '') {
        edits.push({ kind: 'rename', x: old, y: fresh });
        cost += price.update + select + after.name(fresh).qname.length;
        continue;
      }
      if (old !== NONE) edits.push({ kind: 'remove', first: old, last: old });
      if (fresh !== NONE) added.push(fresh);
      cost += (old === NONE ? 0 : price.remove + select) + (fresh === NONE ? 0 : price.attribute + after.length(fresh));
    }
    if (added.length > 0) {
      edits.push({ kind: 'add-attributes', x, attributes: added });
      cost += price.update + path;
    }
    if (!sameDeclarations(before.declarations(x), after.declarations(y))) {
      if (!canDeclare(this.assignment, x)) return IMPOSSIBLE;
      edits.push({ kind: 'namespaces', x, y });
      cost += UNPORTABLE + path;
    }
    const [oldName, newName] = [before.name(x), after.name(y)];
    if (oldName.identity !== newName.identity) {
      if (!canRename) return IMPOSSIBLE;
      edits.push({ kind: 'rename', x, y });
      const portable = oldName.uri === newName.uri && oldName.prefix === newName.prefix;
      cost += price.update + path + newName.qname.length + (portable ? 0 : UNPORTABLE);
    }
    return edits.length === 0 ? NOTHING : { edits, cost };
  }
}
