import { ELEMENT, ENTITY, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { COST, type Edit, type Move, NOTHING, type Plan } from './edit.js';
import type { Planner } from './plan.js';
import { literalCost, planContent } from './plan-content.js';

/** Other processors cannot replace the root element, so it is edited unless that takes this many bytes more. */
const ROOT_PENALTY = 600;
/** Writing a child again would spell out the entities that it refers to, which is worth this many bytes to avoid. */
const ENTITY_PENALTY = 200;
const NO_MOVES: readonly Move[] = [];

/** Old children, from `oldStart` to before `oldEnd`, and the new ones in their place. */
interface Slot {
  readonly oldStart: number;
  oldEnd: number;
  readonly newStart: number;
  newEnd: number;
  /** The edits for children that stay; undefined for a gap between such. */
  readonly kept: Plan | undefined;
  /** The bytes of the new children as content, with these moves. */
  content: number;
  readonly moves: readonly Move[];
}

/** Turns the children of an element, or of the document, into those of its partner. */
export function planChildren(planner: Planner, x: number, y: number, path: number): Plan {
  const { before, after } = planner.assignment;
  const slots = slotsOf(planner, x, y, path);
  if (slots.every(({ kept }) => kept === NOTHING)) return NOTHING;
  const { stretches, cost } = chooseRewrites(slots, path, (slot) => before.ends[slot.oldStart] === slot.oldEnd);
  const refill = slots.reduce((sum, { content }) => sum + content, COST.update + path);
  if (x !== 0 && refill < cost) {
    const run = { start: after.firstChild(y), end: after.ends[y], moves: slots.flatMap(({ moves }) => moves) };
    return { edits: [{ kind: 'refill', x, run }], cost: refill };
  }
  const edits: Edit[] = [];
  for (const stretch of stretches) {
    if (stretch.kept) for (const edit of stretch.kept.edits) edits.push(edit);
    else edits.push(...exchange(planner, x, stretch));
  }
  return { edits, cost };
}

function slotsOf(planner: Planner, x: number, y: number, path: number): Slot[] {
  const { assignment } = planner;
  const { before, after } = assignment;
  const slots: Slot[] = [];
  let oldStart = before.firstChild(x);
  let newStart = after.firstChild(y);
  const closeGap = (oldEnd: number, newEnd: number): void => {
    if (oldStart === oldEnd && newStart === newEnd) return;
    const { cost, moves } = planContent(planner, newStart, newEnd);
    slots.push({ oldStart, oldEnd, newStart, newEnd, kept: undefined, content: cost, moves });
  };
  for (let child = oldStart; child < before.ends[x]; child = before.ends[child]) {
    if (!assignment.stays(child)) continue;
    const partner = assignment.newOf(child);
    closeGap(child, partner);
    const kept = planner.pair(child, path);
    const content = literalCost(after, partner) + penalty(before, child, kept);
    const last = slots.length > 0 ? slots[slots.length - 1] : undefined;
    oldStart = before.ends[child];
    newStart = after.ends[partner];
    if (kept === NOTHING && last?.kept === NOTHING) {
      last.oldEnd = oldStart;
      last.newEnd = newStart;
      last.content += content;
    } else
      slots.push({
        oldStart: child,
        oldEnd: oldStart,
        newStart: partner,
        newEnd: newStart,
        kept,
        content,
        moves: NO_MOVES,
      });
  }
  closeGap(before.ends[x], after.ends[y]);
  return slots;
}

function penalty(before: Tree, child: number, kept: Plan): number {
  if (before.parents[child] === 0 && before.kinds[child] === ELEMENT) return ROOT_PENALTY;
  const refers = before.has(child, ENTITY) || before.source.touchesExpansion(before.starts[child], before.stops[child]);
  return refers && kept === NOTHING ? ENTITY_PENALTY : 0;
}

/**
 * A removal and an insertion that are paid for anyway can take their neighbours along for the price of the content.
 * Finds the cheapest choice of slots to write again, and returns the slots, last first, with those joined into gaps.
 */
function chooseRewrites(
  slots: Slot[],
  path: number,
  isSingle: (slot: Slot) => boolean,
): { stretches: Slot[]; cost: number } {
  const opening = COST.remove + COST.range + COST.append + 2 * path;
  const alone = (slot: Slot): number => {
    if (slot.kept) return slot.kept.cost;
    const removal = slot.oldStart < slot.oldEnd ? COST.remove + path + (isSingle(slot) ? COST.step : COST.range) : 0;
    return removal + (slot.newStart < slot.newEnd ? COST.append + path + slot.content : 0);
  };
  // The least cost so far if the last slot is left alone, and if it is in a rewrite.
  let closed = 0;
  let open = Number.POSITIVE_INFINITY;
  const steps = slots.map((slot) => {
    const step = { wasOpen: open < closed, goesOn: open <= closed + opening };
    [closed, open] = [Math.min(open, closed) + alone(slot), Math.min(open, closed + opening) + slot.content];
    return step;
  });
  const stretches: Slot[] = [];
  let inRewrite = open < closed;
  for (let at = slots.length - 1; at >= 0; at--) {
    if (!inRewrite) {
      stretches.push(slots[at]);
      inRewrite = steps[at].wasOpen;
      continue;
    }
    const end = at + 1;
    while (steps[at].goesOn) at--;
    const { oldEnd, newEnd } = slots[end - 1];
    stretches.push({
      ...slots[at],
      oldEnd,
      newEnd,
      kept: undefined,
      moves: slots.slice(at, end).flatMap(({ moves }) => moves),
    });
    inRewrite = false;
  }
  return { stretches, cost: Math.min(open, closed) };
}

/**
 * Replaces the old children of a gap by its new ones, in such an order that two text nodes never touch. It then cannot
 * matter whether a processor joins them.
 */
function exchange(
  { assignment: { before } }: Planner,
  x: number,
  { oldStart, oldEnd, newStart, newEnd, moves }: Slot,
): Edit[] {
  const left = before.childBefore(x, oldStart);
  const last = before.childBefore(x, oldEnd);
  const atEnd = oldEnd === before.ends[x];
  const removal: Edit[] = oldStart < oldEnd ? [{ kind: 'remove', first: oldStart, last }] : [];
  if (newStart === newEnd) return removal;
  const run = { start: newStart, end: newEnd, moves };
  // Between two texts, neither the old nor the new children end in text, so they may stand side by side.
  const betweenTexts = !atEnd && before.kinds[left] === TEXT && before.kinds[oldEnd] === TEXT;
  if (betweenTexts) return [{ kind: 'insert', x, after: last, run }, ...removal];
  return [...removal, { kind: 'insert', x, after: atEnd ? undefined : left, run }];
}
