import { ELEMENT, ENTITY, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { siblingsIn } from '../digest.js';
import { type Move, NOTHING, type PairPlanner, type Plan, type PlannedEdit } from './edit.js';
import { planContent } from './plan-content.js';

/** Other processors cannot replace the root element, so it is edited unless that takes this many bytes more. */
const ROOT_PENALTY = 600;
/** Rewriting a child would expand its entity references. Avoiding that is worth this many bytes. */
const ENTITY_PENALTY = 200;
const NO_MOVES: readonly Move[] = [];

/** Old children, from `oldStart` to before `oldEnd`, and the new ones in their place. */
interface Slot {
  readonly oldStart: number;
  oldEnd: number;
  readonly newStart: number;
  newEnd: number;
  /** The edits for children that stay; undefined if the slot is a gap. */
  readonly kept: Plan | undefined;
  /** The bytes of the new children as content, with these moves. */
  content: number;
  readonly moves: readonly Move[];
}

/** Turns the children of an element, or of the document, into those of its partner. */
export function planChildren(planner: PairPlanner, x: number, y: number, path: number): Plan {
  const {
    assignment: { after },
    dialect,
  } = planner;
  const slots = slotsOf(planner, x, y, path);
  if (slots.every(({ kept }) => kept === NOTHING)) return NOTHING;
  const { chosen, cost } = chooseRewrites(planner, slots, path);
  const allAnew = slots.reduce((sum, { content }) => sum + content, dialect.cost.update + path);
  if (x !== 0 && dialect.hasRanges && allAnew < cost) {
    const run = { start: after.firstChild(y), end: after.subtreeEnds[y], moves: slots.flatMap(({ moves }) => moves) };
    return { edits: [{ kind: 'set-content', x, run }], cost: allAnew };
  }
  const edits: PlannedEdit[] = [];
  for (const slot of chosen) {
    if (slot.kept) for (const edit of slot.kept.edits) edits.push(edit);
    else edits.push(...exchange(planner, x, slot));
  }
  return { edits, cost };
}

function slotsOf(planner: PairPlanner, x: number, y: number, path: number): Slot[] {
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
  for (let child = oldStart; child < before.subtreeEnds[x]; child = before.subtreeEnds[child]) {
    if (!assignment.stays(child)) continue;
    const partner = assignment.newOf(child);
    closeGap(child, partner);
    const kept = planner.pair(child, path);
    const content = planner.dialect.literalCost(after, partner) + penalty(before, child, kept);
    const last = slots.length > 0 ? slots[slots.length - 1] : undefined;
    oldStart = before.subtreeEnds[child];
    newStart = after.subtreeEnds[partner];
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
  closeGap(before.subtreeEnds[x], after.subtreeEnds[y]);
  return slots;
}

function penalty(before: Tree, child: number, kept: Plan): number {
  if (before.parents[child] === 0 && before.kinds[child] === ELEMENT) return ROOT_PENALTY;
  const refers =
    before.has(child, ENTITY) || before.source.touchesExpansion(before.sourceStarts[child], before.sourceEnds[child]);
  return refers && kept === NOTHING ? ENTITY_PENALTY : 0;
}

/**
 * Chooses which slots to edit one by one, and which runs of them to *rewrite*: to remove whole and insert anew. A
 * rewrite costs its two instructions once, and then only the bytes of its content. So where three short neighbours
 * all change, one rewrite beats three updates; and it may take in an unchanged slot to join two changed ones.
 *
 * This is a dynamic programme over the slots, with two costs for the slots up to and including slot i:
 *
 *     edited(i)    = min(edited(i-1), rewritten(i-1)) + the cost of editing slot i
 *     rewritten(i) = min(edited(i-1) + opening, rewritten(i-1)) + the content of slot i
 *
 * Each slot records which arm of each `min` won, and a walk back reads off the choice. Returns the slots, last first,
 * with each rewrite joined into one gap. `path` is the length of the parent's path, as everywhere in the planner.
 */
function chooseRewrites(
  { assignment: { before }, dialect }: PairPlanner,
  slots: Slot[],
  path: number,
): { chosen: Slot[]; cost: number } {
  const { cost, hasRanges } = dialect;
  const opening = cost.append + path + (hasRanges ? cost.remove + cost.range + path : 0);
  const removal = ({ oldStart, oldEnd }: Slot): number => {
    if (oldStart === oldEnd) return 0;
    if (hasRanges) return cost.remove + path + (before.subtreeEnds[oldStart] === oldEnd ? cost.step : cost.range);
    // Indentation is removed with the node beside it, at no extra cost.
    return (
      (cost.remove + path + cost.step) *
      Math.max(1, siblingsIn(before, oldStart, oldEnd).filter((x) => !before.isBlank(x)).length)
    );
  };
  const editing = (slot: Slot): number =>
    slot.kept ? slot.kept.cost : removal(slot) + (slot.newStart < slot.newEnd ? cost.append + path + slot.content : 0);
  let edited = 0;
  let rewritten = Number.POSITIVE_INFINITY;
  const choices = slots.map((slot) => {
    const choice = { editFollowsRewrite: rewritten < edited, rewriteContinues: rewritten <= edited + opening };
    const ifEdited = Math.min(edited, rewritten) + editing(slot);
    rewritten = Math.min(edited + opening, rewritten) + slot.content + (hasRanges ? 0 : removal(slot));
    edited = ifEdited;
    return choice;
  });

  const chosen: Slot[] = [];
  let isRewritten = rewritten < edited;
  for (let at = slots.length - 1; at >= 0; at--) {
    if (isRewritten) {
      const end = at + 1;
      // The first slot continues nothing, since `rewritten` starts out infinite.
      while (choices[at].rewriteContinues) at--;
      chosen.push(asOneGap(slots.slice(at, end)));
      isRewritten = false;
    } else {
      chosen.push(slots[at]);
      isRewritten = choices[at].editFollowsRewrite;
    }
  }
  return { chosen, cost: Math.min(edited, rewritten) };
}

function asOneGap(slots: Slot[]): Slot {
  const { oldEnd, newEnd } = slots[slots.length - 1];
  return { ...slots[0], oldEnd, newEnd, kept: undefined, moves: slots.flatMap(({ moves }) => moves) };
}

/**
 * Replaces the old children of a gap by the new ones, in an order that never makes two text nodes adjacent. So it does
 * not matter whether a processor joins adjacent texts.
 */
function exchange(
  { assignment: { before } }: PairPlanner,
  x: number,
  { oldStart, oldEnd, newStart, newEnd, moves }: Slot,
): PlannedEdit[] {
  const left = before.childBefore(x, oldStart);
  const last = before.childBefore(x, oldEnd);
  const atEnd = oldEnd === before.subtreeEnds[x];
  const removal: PlannedEdit[] = oldStart < oldEnd ? [{ kind: 'remove', first: oldStart, last }] : [];
  if (newStart === newEnd) return removal;
  const run = { start: newStart, end: newEnd, moves };
  // Between two texts, insert first, or the removal would leave those texts adjacent.
  const betweenTexts = !atEnd && before.kinds[left] === TEXT && before.kinds[oldEnd] === TEXT;
  if (betweenTexts) return [{ kind: 'insert', x, after: last, run }, ...removal];
  return [...removal, { kind: 'insert', x, after: atEnd ? undefined : left, run }];
}
