import { entryOf } from '../../base/collections.js';
import { type Assignment, NONE } from '../../diff/assignment.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Expectations } from '../script.js';
import type { Gap } from './rows.js';

/**
 * A move is written as a removal and an insertion. If someone else has removed the node, the insertion alone would
 * bring it back. So both edits get the same `move` number, and are made together or not at all.
 *
 * The ends are those of a sure pair, or the only removal and the only insertion of a record such as `<string name="ok">`,
 * which the match leaves unpaired if its content is all new.
 */
export class MoveLinks {
  /** By old node, the first edit seen that removes or inserts it. */
  private readonly ends = new Map<number, Expectations>();
  /** By the hash of a declared or customary key, the edits that remove such a record, and those that insert one. */
  private readonly named = new Map<number, Expectations[][]>();
  /** A union-find forest of the linked edits. */
  private readonly above = new Map<Expectations, Expectations>();

  constructor(
    private readonly assignment: Assignment,
    private readonly isSure: (x: number) => boolean,
  ) {}

  add(gap: Gap, edit: Expectations): void {
    const { assignment } = this;
    const sides = [[assignment.oldKeys, gap.old] as const, [assignment.newKeys, gap.new] as const];
    for (const [side, [keys, { start, end }]] of sides.entries()) {
      for (let node = start; node < end; node++) {
        if (keys.tree.kinds[node] !== ELEMENT) continue;
        const key = keys.of(node);
        if (key?.evidence === 'declared' || key?.evidence === 'customary')
          entryOf(this.named, keys.hash(node, key), () => [[], []])[side].push(edit);
        const x = side === 0 ? node : assignment.oldOf(node);
        if (x === NONE || assignment.newOf(x) === NONE || assignment.stays(x)) continue;
        const other = this.ends.get(x);
        if (!other) this.ends.set(x, edit);
        else if (this.isSure(x)) this.link(edit, other);
      }
    }
  }

  number(): void {
    for (const [removals, insertions] of this.named.values())
      if (removals.length === 1 && insertions.length === 1) this.link(removals[0], insertions[0]);
    let count = 0;
    for (const edit of this.above.keys()) {
      const top = this.topOf(edit);
      top.move ??= String(++count);
      edit.move = top.move;
    }
  }

  private link(edit: Expectations, other: Expectations): void {
    if (this.topOf(edit) !== this.topOf(other)) this.above.set(this.topOf(edit), this.topOf(other));
  }

  private topOf(edit: Expectations): Expectations {
    let top = edit;
    for (let next = this.above.get(top); next; next = this.above.get(top)) top = next;
    if (top !== edit) this.above.set(edit, top);
    return top;
  }
}
