import { entryOf } from '../../base/collections.js';
import { XupdiffError } from '../../base/error.js';
import type { Misfit } from '../../types/results.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { markupOf } from '../../xml/serialize/serialize.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Instruction } from '../script.js';
import { GapFit, isOfGap } from './fit-gap.js';
import { type Fitting, type Scene, valueVerdict } from './fit-value.js';
import type { ReadScript } from './read-script.js';
import { elementOf } from './rejects.js';

/** How many misfits the message lists. The error's `misfits` has them all. */
const MOST_SHOWN = 100;

const OTHER_END: Fitting = { expected: 'both ends of a move as they were', found: 'the other end changed' };

export interface Targeted {
  readonly instruction: Instruction;
  readonly targets: readonly XmlNode[];
}

/** Instructions that are made together or not at all. */
interface AnchoredEdit {
  readonly steps: Targeted[];
  verdict: Fitting;
}

/** Checks an anchored patch against a document, before anything is changed. Returns the instructions to run. */
export function fit(
  scene: Scene,
  all: readonly Targeted[],
  { tree: script, rejected }: ReadScript,
  spelledOut: (xpath: string) => string,
): Targeted[] {
  const edits: AnchoredEdit[] = [];
  for (const step of all) {
    if (step.instruction.expects?.also === undefined || edits.length === 0) edits.push({ steps: [], verdict: 'make' });
    edits[edits.length - 1].steps.push(step);
  }
  const made = edits.map((edit) => judge(scene, edit));
  const halfMade = new Set(edits.filter(({ verdict }) => verdict === 'pass').map(moveOf));
  for (const edit of edits)
    if (edit.verdict === 'make' && moveOf(edit) !== undefined && halfMade.has(moveOf(edit))) edit.verdict = OTHER_END;
  if (rejected) rejectWholeMoves(scene, edits);
  const misfits = edits.flatMap(({ steps, verdict }): Misfit | [] => {
    if (typeof verdict === 'string') return [];
    // Report the main instruction: the first one may only adjust whitespace.
    const { instruction } = steps.find((step) => step.instruction.expects?.was === undefined) ?? steps[0];
    const select = 'select' in instruction ? instruction.select : undefined;
    const place = select ? ` ${spelledOut(select.xpath.replace(/\|[^|]*self::text\(\)$/, ''))}` : '';
    const line = script.line(elementOf(instruction));
    return { line, edit: instruction.kind + place, expected: verdict.expected, found: spelledOut(verdict.found) };
  });
  misfits.reverse();
  if (misfits.length > 0 && !rejected) throw conflict(misfits, scene.base);
  const refused = edits.filter(({ verdict }) => typeof verdict !== 'string');
  if (rejected)
    Object.assign(rejected, {
      misfits,
      instructions: refused.flatMap(({ steps }) => steps.map(({ instruction }) => instruction)),
    });
  return made.filter((_, at) => edits[at].verdict === 'make').flat();
}

function moveOf({ steps }: AnchoredEdit): string | undefined {
  return steps[0].instruction.expects?.move;
}

/**
 * Rejects the other ends of each move that has a misfit. The patch numbers only the sure moves of elements, so the
 * removal and the insertion of equal nodes count as a move too.
 */
function rejectWholeMoves(scene: Scene, edits: readonly AnchoredEdit[]): void {
  const misfits = edits.filter(({ verdict }) => typeof verdict !== 'string');
  if (misfits.length === 0) return;
  const contentOf = (nodes: readonly XmlNode[]): string[] =>
    nodes.flatMap((node) => (!node.isAttribute && markupOf(node).replace(/\s+/g, '')) || []);
  const endsOf = (edit: AnchoredEdit, [leaves, arrives]: string): string[] => {
    const { old, new: fresh } = edit.steps[0].instruction.expects ?? {};
    const ends = edit.steps.flatMap(({ instruction, targets }) => {
      if (instruction.kind === 'remove') return contentOf(targets).map((each) => leaves + each);
      const isInsertion = /^(insert-|append)/.test(instruction.kind) && 'content' in instruction;
      return isInsertion ? contentOf(scene.build(instruction.content)).map((each) => arrives + each) : [];
    });
    // The digests still agree if the node to be removed has been edited since.
    return [...ends, old && leaves + old, fresh && arrives + fresh, moveOf(edit)].flatMap((end) => end || []);
  };
  const byEnd = new Map<string, AnchoredEdit[]>();
  for (const edit of edits) for (const end of endsOf(edit, '-+')) entryOf(byEnd, end, () => []).push(edit);
  for (const misfit of misfits) {
    for (const end of endsOf(misfit, '+-')) {
      for (const other of byEnd.get(end)?.splice(0) ?? []) {
        if (typeof other.verdict !== 'string') continue;
        other.verdict = OTHER_END;
        misfits.push(other);
      }
    }
  }
}

/** Gives an edit its verdict, and returns the steps to run. */
function judge(scene: Scene, edit: AnchoredEdit): Targeted[] {
  const [{ instruction: first }] = edit.steps;
  const select = 'select' in first ? first.select : undefined;
  const hasGap = select && first.expects && isOfGap(first.expects);
  const isRemoval = ({ instruction: { kind, expects } }: Targeted): boolean =>
    kind === 'remove' && expects?.was === undefined;
  if (hasGap) {
    const targetsOf = (steps: Targeted[]): XmlNode[] => steps.flatMap(({ targets }) => targets);
    edit.verdict = new GapFit(scene, first.expects, select).verdict(
      targetsOf(edit.steps.filter(isRemoval)),
      targetsOf(edit.steps),
    );
  }
  const steps = edit.steps.filter((step) => {
    if (edit.verdict !== 'make') return false;
    // The gap's digest has already checked the nodes that are removed.
    const verdict =
      hasGap && isRemoval(step) && step.targets.length > 0
        ? 'make'
        : valueVerdict(scene, step.instruction, step.targets);
    if (typeof verdict !== 'string') edit.verdict = verdict;
    return verdict === 'make';
  });
  return edit.verdict === 'make' ? steps : [];
}

/** The lines of a message that list some misfits. */
export function listed(misfits: readonly Misfit[]): string {
  const lines = misfits
    .slice(0, MOST_SHOWN)
    .map(
      ({ line, edit, expected, found }) => `\n  line ${line}: ${edit}\n    expected ${expected}\n    found ${found}`,
    );
  return lines.join('') + (misfits.length > MOST_SHOWN ? `\n  and ${misfits.length - MOST_SHOWN} more` : '');
}

function conflict(misfits: Misfit[], base: Tree): XupdiffError {
  const count = misfits.length === 1 ? '1 edit of the patch does' : `${misfits.length} edits of the patch do`;
  const reason = `${count} not fit this document, so nothing is changed:${listed(misfits)}`;
  return new XupdiffError('CONFLICT', reason, { input: base.source.input }, { misfits });
}
