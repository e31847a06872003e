import { XupdiffError } from '../../base/error.js';
import type { Misfit } from '../../types/results.js';
import type { XmlNode } from '../../xml/edit/node.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Instruction } from '../script.js';
import { GapFit, isOfGap } from './fit-gap.js';
import { type Scene, type Verdict, valueVerdict } from './fit-value.js';

/** How many misfits the message lists. The error's `misfits` has them all. */
const MOST_SHOWN = 100;

export interface Targeted {
  readonly instruction: Instruction;
  readonly targets: readonly XmlNode[];
}

/** Instructions that are made together or not at all. */
interface Edit {
  readonly steps: Targeted[];
  verdict: Verdict;
}

/** Checks an anchored patch against a document, before anything is changed. Returns the instructions to run. */
export function fit(
  scene: Scene,
  all: readonly Targeted[],
  script: Tree,
  spelledOut: (xpath: string) => string,
): Targeted[] {
  const edits: Edit[] = [];
  for (const step of all) {
    if (step.instruction.expects?.also === undefined || edits.length === 0) edits.push({ steps: [], verdict: 'make' });
    edits[edits.length - 1].steps.push(step);
  }
  const made = edits.map((edit) => judge(scene, edit));
  const moveOf = ({ steps }: Edit): string | undefined => steps[0].instruction.expects?.move;
  const halfMade = new Set(edits.filter(({ verdict }) => verdict === 'pass').map(moveOf));
  const misfits = edits.flatMap((edit): Misfit | [] => {
    const isHalfMade = edit.verdict === 'make' && moveOf(edit) !== undefined && halfMade.has(moveOf(edit));
    const verdict = isHalfMade
      ? { expected: 'both ends of a move as they were', found: 'the other end changed' }
      : edit.verdict;
    if (typeof verdict === 'string') return [];
    // Report the main instruction: the first one may only adjust whitespace.
    const { instruction } = edit.steps.find((step) => step.instruction.expects?.was === undefined) ?? edit.steps[0];
    const select = 'select' in instruction ? instruction.select : undefined;
    const line = script.line(select?.at ?? ('at' in instruction ? (instruction.at ?? 0) : 0));
    const place = select ? ` ${spelledOut(select.xpath.replace(/\|[^|]*self::text\(\)$/, ''))}` : '';
    return { line, edit: instruction.kind + place, expected: verdict.expected, found: spelledOut(verdict.found) };
  });
  if (misfits.length > 0) throw conflict(misfits.reverse(), scene.base);
  return made.flat();
}

/** Gives an edit its verdict, and returns the steps to run. */
function judge(scene: Scene, edit: Edit): Targeted[] {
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

function conflict(misfits: Misfit[], base: Tree): XupdiffError {
  const lines = misfits
    .slice(0, MOST_SHOWN)
    .map(
      ({ line, edit, expected, found }) => `\n  line ${line}: ${edit}\n    expected ${expected}\n    found ${found}`,
    );
  const rest = misfits.length > MOST_SHOWN ? `\n  and ${misfits.length - MOST_SHOWN} more` : '';
  const count = misfits.length === 1 ? '1 edit of the patch does' : `${misfits.length} edits of the patch do`;
  const reason = `${count} not fit this document, so nothing is changed:${lines.join('')}${rest}`;
  return new XupdiffError('CONFLICT', reason, { input: base.source.input }, { misfits });
}
