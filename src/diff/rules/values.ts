import type { EqualityOptions } from '../../types/options.js';
import { opaqueReference, readable, splitOpaque } from '../../xml/characters.js';
import { ATTRIBUTE, TEXT } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import type { Tree } from '../../xml/tree/tree.js';
import { areWithin, type Decimal, decimalOf, spelled } from './decimal.js';

// Values count as the same in one of two ways. Most options give each value a *normal form*, which is compared and
// hashed in its place. A tolerance and `sameValue` can only judge a pair, so they *excuse* the pairs that a match finds.

export function hasNormalForms({ normalizeSpace, ignoreCase, tolerance }: EqualityOptions): boolean {
  return Boolean(normalizeSpace || ignoreCase || tolerance !== undefined);
}

export function normalForm(value: string, options: EqualityOptions, preservesSpace = false): string {
  const form =
    options.normalizeSpace && !preservesSpace ? value.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '') : value;
  const number = options.tolerance === undefined ? undefined : decimalOf(form);
  if (number) return spelled(number);
  if (!options.ignoreCase) return form;
  // By way of upper case, ß meets SS. An entity's name keeps its case.
  return splitOpaque(form)
    .map((piece, at) => (at % 2 === 0 ? piece.toUpperCase().toLowerCase() : opaqueReference(piece)))
    .join('');
}

/** A normal form that numbers within the tolerance of each other mostly share, so that a first match can pair them. */
export function roughForm(form: string, { tolerance }: EqualityOptions): string {
  return tolerance && decimalOf(form) ? `~${Math.round(Number(form) / (20 * tolerance) + 0.2)}` : form;
}

/** Whether the options let the values of two compared nodes differ; undefined if they never do. */
export function excuserFor(
  before: Tree,
  after: Tree,
  options: EqualityOptions,
): ((x: number, y: number) => boolean) | undefined {
  const { tolerance, sameValue } = options;
  if (!tolerance && !sameValue) return undefined;
  const most = decimalOf(String(tolerance ?? 0)) as Decimal;
  const { original } = before;
  const positions = new Positions(original);
  return (x, y) => {
    if (before.kinds[x] !== ATTRIBUTE && before.kinds[x] !== TEXT) return false;
    const [a, b] = tolerance ? [decimalOf(before.value(x)), decimalOf(after.value(y))] : [];
    if (a && b && areWithin(a, b, most)) return true;
    const node = before.origin(x);
    const kind = before.kinds[x] === TEXT ? 'text' : 'attribute';
    const { qname: name } = original.name(kind === 'text' ? original.parents[node] : node);
    return Boolean(
      sameValue?.(readable(before.shownValue(x)), readable(after.shownValue(y)), {
        path: positions.path(node),
        name,
        kind,
      }),
    );
  };
}
