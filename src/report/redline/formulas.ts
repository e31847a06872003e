import { childElements, isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { attributeOf, childOf } from './names.js';

// A formula of MathML or Word is written on one line, since its text alone would make 112 of the fraction 1/12.

/** By element, the signs between its parts. */
const SIGNS_BETWEEN = new Map(
  Object.entries({
    '/': 'mfrac f',
    '^': 'msup mover sSup limUpp',
    _: 'msub munder sSub limLow',
    '_^': 'msubsup munderover sSubSup',
    '_^ ': 'nary',
    '√': 'rad',
    ' ': 'func',
  }).flatMap(([signs, locals]) => locals.split(' ').map((local) => [local, signs])),
);

/** The parts of these just follow one another. Any other element is written like a function: `mroot(8, 3)`. */
const RUNS = /^(math|mrow|mstyle|mpadded|semantics|mtd|oMath|oMathPara|r|e|num|den|sup|sub|deg|lim|fName|ins|moveTo)$/;
const UNSEEN = /Pr$|^(annotation|annotation-xml|del|moveFrom|bookmarkStart|bookmarkEnd|proofErr)$/;
/** The operators that are only spoken, such as the times in `2x`. */
const INVISIBLE = /[\u2061-\u2064]/g;

/** Undefined unless the element is a whole formula. */
export function formulaIn(tree: Tree, element: number): string | undefined {
  const { local, uri } = tree.name(element);
  const isFormula = /^(math|oMath)$/.test(local) && /\/(MathML|math)$/.test(uri);
  return isFormula ? written(tree, element) : undefined;
}

function written(tree: Tree, element: number): string {
  const { local } = tree.name(element);
  if (tree.size(element) === 1 && tree.name(tree.parents[element]).local === 'apply') return local;
  if (isMixed(tree, element) || childElements(tree, element, 1).length === 0)
    return tree.stringValue(element).replace(INVISIBLE, '').trim();
  const parts = childElements(tree, element)
    .filter((child) => !UNSEEN.test(tree.name(child).local))
    .map((child) => written(tree, child));
  if (RUNS.test(local)) return parts.reduce(joined, '');
  if (local === 'msqrt') return `√${bracketed(parts.reduce(joined, ''))}`;
  const setting = (name: string): string | undefined =>
    attributeOf(tree, childOf(tree, element, `${local}Pr`, name), 'val');
  if (local === 'd' || local === 'mfenced') {
    const open = setting('begChr') ?? attributeOf(tree, element, 'open') ?? '(';
    return open + parts.join(', ') + (setting('endChr') ?? attributeOf(tree, element, 'close') ?? ')');
  }
  const signs = setting('type') === 'noBar' ? '¦' : SIGNS_BETWEEN.get(local);
  if (signs === undefined) return `${setting('chr') ?? local}(${parts.join(', ')})`;
  const operands = local === 'nary' ? [setting('chr') ?? '∫', ...parts] : parts;
  return operands.map((part, at) => (part && (signs[at - 1] ?? '')) + bracketed(part)).join('');
}

/** The 3 before the fraction 1/2 must not make 31/2, nor a `y` after `x^2` seem to be raised too. */
function joined(before: string, part: string): string {
  const needsSpace = /[/^_√]/.test(before + part) && /[\p{L}\p{N}]$/u.test(before) && /^[\p{L}\p{N}]/u.test(part);
  return before + (needsSpace ? ' ' : '') + part;
}

function bracketed(part: string): string {
  return /^(.?|[\d.,]+|\p{L}+|\([^()]*\))$/u.test(part) ? part : `(${part})`;
}
