import { type Assignment, NONE } from '../../diff/assignment.js';
import type { Comparison } from '../../diff/compare.js';
import { elementsByOrigin } from '../../diff/ids/blanked.js';
import type { Owner } from '../../diff/records.js';
import { isSpace } from '../../xml/bytes.js';
import { stringOf } from '../../xml/encoding/decode.js';
import { childElements } from '../../xml/tree/elements.js';
import { type Row, Rows } from './rows.js';
import { isOfField } from './summary.js';

/** The new document as it is written, without the records that did not change. */
export function renderChanged(comparison: Comparison): string {
  const { bytes, sourceStarts, sourceEnds, source } = comparison.newTree;
  const pieces: string[] = [];
  let done = 0;
  for (const record of unchangedRecords(comparison)) {
    let start = sourceStarts[record];
    while (start > done && isSpace(bytes[start - 1])) start--;
    pieces.push(bytes.toString('utf8', done, start));
    done = sourceEnds[record];
  }
  const bom = stringOf({ text: bytes.subarray(0, 0), form: source.form });
  return bom + pieces.join('') + bytes.toString('utf8', done);
}

/**
 * The outermost such elements of the parsed new document, in order. A record that is added or changed stays whole. One that
 * only holds such records stays as their frame, without its other records.
 */
export function unchangedRecords(comparison: Comparison): number[] {
  const { assignment, newTree } = comparison;
  const { after } = assignment;
  const { all, owners } = new Rows(comparison);
  const { news } = owners;
  const [wholes, frames] = [new Set<number>(), new Set<number>()];
  for (const row of all) {
    const whole = row.record ? wholeFor(row, row.record, assignment) : NONE;
    if (whole === NONE) continue;
    wholes.add(whole);
    for (let above = whole; above !== 0 && !frames.has(above); above = after.parents[above]) frames.add(above);
  }
  const compared = elementsByOrigin(after);
  const unchanged: number[] = [];
  const visit = (parent: number): void => {
    const children = childElements(newTree, parent);
    const isRecord = (child: number): boolean =>
      compared[child] !== NONE && news.around(compared[child]) === compared[child];
    const names = new Set(children.filter(isRecord).map((child) => newTree.name(child).label));
    for (const child of children) {
      const y = compared[child];
      if (y === NONE) {
        // A record that the rules ignore has not changed either.
        if (names.has(newTree.name(child).label)) unchanged.push(child);
      } else if (isRecord(child) && !frames.has(y) && (parent !== 0 || newTree.isFragment)) {
        const leader = news.keys.leaderOf(y);
        unchanged.push(...(leader === 0 ? [] : [after.origin(leader)]), child);
      } else if (!wholes.has(y)) visit(child);
    }
  };
  visit(0);
  return unchanged;
}

/**
 * The new record that a row makes stay whole, or `NONE`. For a dependent record that is the one it depends on: whoever
 * imports an order must get all its lines, also to see that one has gone.
 */
function wholeFor(row: Row, { finder, node }: Owner, assignment: Assignment): number {
  let record = node;
  while (finder.isDependent(record)) record = finder.around(finder.tree.parents[record]);
  if (finder.keys === assignment.oldKeys) return assignment.newOf(record);
  // A record that has moved to another parent has that parent among the values.
  return record !== node || isOfField(row) || row.change === 'added' || row.fresh !== '' ? record : NONE;
}
