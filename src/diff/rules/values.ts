import type { EqualityOptions } from '../../types/options.js';
import { opaqueReference, readable, splitOpaque } from '../../xml/characters.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { Positions } from '../../xml/tree/positions.js';
import type { Tree } from '../../xml/tree/tree.js';
import { areWithin, type Decimal, decimalOf, spelled } from './decimal.js';
import { piecesOf, splitForm } from './split.js';

// Values count as the same in one of two ways. Most options give each value a *normal form*, which is compared and
// hashed in its place. A tolerance and `sameValue` can only judge a pair, so they *excuse* the pairs that a match
// finds.

export function normalForm(value: string, options: EqualityOptions, preservesSpace = false): string {
  const form =
    options.normalizeSpace && !preservesSpace ? value.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '') : value;
  const number = options.tolerance === undefined ? undefined : decimalOf(form);
  if (number) return spelled(number);
  if (!options.ignoreCase) return form;
  // Upper-casing first makes `ß` equal `SS`. The name in an opaque reference keeps its case.
  return splitOpaque(form)
    .map((piece, at) => (at % 2 === 0 ? piece.toUpperCase().toLowerCase() : opaqueReference(piece)))
    .join('');
}

/** The normal form of a value that is compared item by item. */
export function itemsForm(value: string, { ignoreCase, tolerance }: EqualityOptions, inAnyOrder: boolean): string {
  return splitForm(normalForm(value, { ignoreCase }), inAnyOrder, tolerance !== undefined);
}

/**
 * Rounds the numbers in a normal form, so that numbers within the tolerance mostly become equal and a first match can
 * pair them.
 */
export function roughForm(form: string, { tolerance }: EqualityOptions): string {
  const rough = (piece: string): string =>
    tolerance && decimalOf(piece) ? `~${Math.round(Number(piece) / (20 * tolerance) + 0.2)}` : piece;
  return piecesOf(form).map(rough).join('');
}

/** Judges the pairs of values that differ. */
export interface Excuser {
  excuses(x: number, y: number): boolean;
  /** False if no difference from this old value can be excused. */
  mayExcuse(x: number): boolean;
}

/** Undefined if the options excuse nothing. `inner` judges the values that hold documents of their own. */
export function excuserFor(before: Tree, after: Tree, options: EqualityOptions, inner?: Excuser): Excuser | undefined {
  const { tolerance, sameValue } = options;
  if (!tolerance && !sameValue) return inner;
  const most = decimalOf(String(tolerance ?? 0)) as Decimal;
  const isClose = (old: string, fresh: string): boolean => {
    const [a, b] = [decimalOf(old), decimalOf(fresh)];
    return a && b ? areWithin(a, b, most) : old === fresh;
  };
  const { original } = before;
  const positions = new Positions(original);
  const excuses = (x: number, y: number): boolean => {
    if (before.kinds[x] !== ATTRIBUTE && before.kinds[x] !== TEXT) return false;
    if (inner?.excuses(x, y)) return true;
    const [olds, news] = [piecesOf(before.value(x)), piecesOf(after.value(y))];
    if (tolerance && olds.length === news.length && olds.every((old, at) => isClose(old, news[at]))) return true;
    const node = before.origin(x);
    const kind = before.kinds[x] === TEXT ? 'text' : 'attribute';
    const { qname: name } = original.name(original.kinds[node] === TEXT ? original.parents[node] : node);
    return Boolean(
      sameValue?.(readable(before.shownValue(x)), readable(after.shownValue(y)), {
        path: positions.path(node),
        name,
        kind,
      }),
    );
  };
  return { excuses, mayExcuse: (x) => Boolean(sameValue || inner?.mayExcuse(x)) || /\d/.test(before.value(x)) };
}

/** The attributes and texts among some nodes. An element stands for its own text. */
export function valuesAt(tree: Tree, nodes: readonly number[]): number[] {
  const values = nodes.flatMap((node) => (tree.kinds[node] === ELEMENT ? tree.children(node) : node));
  return [...new Set(values)].filter((node) => isValue(tree, node));
}

export function valuesIn(tree: Tree): number[] {
  const values: number[] = [];
  for (let node = 1; node < tree.count; node++) if (isValue(tree, node)) values.push(node);
  return values;
}

function isValue(tree: Tree, node: number): boolean {
  return tree.kinds[node] === ATTRIBUTE || (tree.kinds[node] === TEXT && !tree.isBlank(node));
}

/**
 * Stands for a name or an embedded document in a compared value. It is set off by a control character, which no XML value
 * can hold, and has only lower-case letters, which no other rule alters.
 */
export function codeFor(kind: string, number: number): string {
  return `\u0003${kind}${String(number).replace(/\d/g, (digit) => 'abcdfghijk'[Number(digit)])}\u0003`;
}
