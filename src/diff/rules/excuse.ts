import type { MatchOptions } from '../../types/options.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { sameDocument, sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { NONE } from '../assignment.js';
import { match } from '../matcher.js';
import { agreeingValues } from './agreement.js';
import type { Adjustments } from './projection.js';
import { type Excuser, roughForm } from './values.js';

/** Projects one document, perhaps with other normal forms. */
export type Projecting = (override?: Adjustments['override']) => Tree;

/**
 * Where a changed value is excused, the new projection gets the old value.
 */
export function excused(
  [before, after]: readonly Tree[],
  [projectOld, projectNew]: readonly Projecting[],
  { excuses }: Excuser,
  options: MatchOptions,
): [Tree, Tree] {
  if (sameDocument(before, after)) return [before, after];
  const forms = new Map<number, string>();
  const agree = (x: number, y: number): boolean =>
    sameValue(before, x, after, y) || (excuses(x, y) && Boolean(forms.set(y, before.value(x))));
  const excusedSoFar = (): Tree => (forms.size === 0 ? after : projectNew((y, form) => forms.get(y) ?? form));
  const agreeing = agreeingValues(before, after, agree);
  forms.clear();
  for (const [x, y] of agreeing ?? []) if (!sameValue(before, x, after, y)) forms.set(y, before.value(x));
  if (agreeing) return [before, excusedSoFar()];
  const excusePairs = (oldProjection: Tree, newProjection: Tree): void => {
    const { assignment } = match(oldProjection, newProjection, options);
    for (let x = 1; x < before.count; x++) {
      const y = assignment.newOf(x);
      if (before.kinds[x] !== ELEMENT && y !== NONE && !forms.has(y)) agree(x, y);
    }
  };
  const rough = (_: number, form: string): string => roughForm(form, options);
  excusePairs(projectOld(rough), projectNew(rough));
  // Rounding may have paired close numbers with the wrong partners, so match again by the exact values.
  const partly = excusedSoFar();
  if (!options.tolerance || sameDocument(before, partly)) return [before, partly];
  const { size } = forms;
  excusePairs(before, partly);
  return [before, forms.size === size ? partly : excusedSoFar()];
}
