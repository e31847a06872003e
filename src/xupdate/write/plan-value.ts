import { Bytes } from '../../platform/index.js';
import { sameValue } from '../../xml/tree/equal.js';
import { makeDelta } from '../delta.js';
import { COST } from './dialect.js';
import { NOTHING, type PairPlanner, type Plan } from './edit.js';

/** A plain value is easier to read than `concat(substring(…))`, so reuse must be shorter by this factor. */
const WORTH_REUSING = 1.15;

/**
 * Updates a text or attribute with its whole new value or with pieces of the old one, whichever is shorter. `select` is
 * the select's length.
 */
export function planValue({ assignment, dialect }: PairPlanner, x: number, y: number, select: number): Plan {
  const { before, after } = assignment;
  if (sameValue(before, x, after, y)) return NOTHING;
  const length = after.valueStop(y) - after.valueStart(y);
  const anew: Plan = { edits: [{ kind: 'update', x, y }], cost: dialect.cost.update + select + length };
  if (!dialect.canReuse || length < COST.valueOf + 2 * COST.substring) return anew;
  const delta = makeDelta(before.value(x), after.value(y), COST.substring + 8);
  let cost = COST.update + select + COST.valueOf;
  let copies = 0;
  for (const piece of delta) {
    if (typeof piece === 'string') cost += quotedCost(piece);
    else copies++;
  }
  cost += copies * COST.substring + selectsCost(copies, select);
  return cost * WORTH_REUSING < anew.cost ? { edits: [{ kind: 'update', x, y, delta }], cost } : anew;
}

/** Whether a variable is shorter than repeating the select for each copy. */
export function wantsVariable(copies: number, select: number): boolean {
  return selectsCost(copies, select) < copies * select;
}

function selectsCost(copies: number, select: number): number {
  return Math.min(copies * select, '<xu:variable name="v1" select=""/>\n'.length + (copies + 1) * '$v1'.length);
}

/**
 * The cost of a text as an XPath literal in an attribute. Infinite for an opaque reference, which a literal cannot
 * hold.
 */
function quotedCost(text: string): number {
  if (/[\uFFFE\uFFFF]/.test(text)) return Number.POSITIVE_INFINITY;
  return Bytes.byteLength(text) + "'',".length + 5 * (text.match(/[\n\t\r<&"']/g)?.length ?? 0);
}
