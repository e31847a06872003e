import { type Assignment, NONE } from '../../diff/assignment.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Expectations } from '../script.js';
import type { Gap } from './rows.js';

/**
 * A move is written as a removal and an insertion. If someone else has removed the node, the insertion alone would
 * bring it back. So both edits get the same `move` number, and are made together or not at all.
 */
export class MoveLinks {
  /** By old node, the first edit seen that removes or inserts it. */
  private readonly ends = new Map<number, Expectations>();
  /** A union-find forest of the linked edits. */
  private readonly above = new Map<Expectations, Expectations>();

  constructor(
    private readonly assignment: Assignment,
    private readonly isSure: (x: number) => boolean,
  ) {}

  add(gap: Gap, edit: Expectations): void {
    const { assignment } = this;
    const { before, after } = assignment;
    for (const [tree, { start, end }] of [[before, gap.old] as const, [after, gap.new] as const]) {
      for (let node = start; node < end; node++) {
        const x = tree === before ? node : assignment.oldOf(node);
        if (tree.kinds[node] !== ELEMENT || x === NONE || assignment.newOf(x) === NONE || assignment.stays(x)) continue;
        const other = this.ends.get(x);
        if (!other) this.ends.set(x, edit);
        else if (this.topOf(other) !== this.topOf(edit) && this.isSure(x))
          this.above.set(this.topOf(edit), this.topOf(other));
      }
    }
  }

  number(): void {
    let count = 0;
    for (const edit of this.above.keys()) {
      const top = this.topOf(edit);
      top.move ??= String(++count);
      edit.move = top.move;
    }
  }

  private topOf(edit: Expectations): Expectations {
    let top = edit;
    for (let next = this.above.get(top); next; next = this.above.get(top)) top = next;
    if (top !== edit) this.above.set(edit, top);
    return top;
  }
}
