import { attributePairs, NONE } from '../../diff/assignment.js';
import { sameDeclarations } from '../../xml/scope.js';
import { ATTRIBUTE } from '../../xml/tree/columns.js';
import { sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';

/** Whether two values differ at most in where their lines break, and in how those are indented. */
export function sameButForWrapping(a: Tree, x: number, b: Tree, y: number): boolean {
  if (sameValue(a, x, b, y)) return true;
  if (a.preservesSpace(x) || b.preservesSpace(y)) return false;
  const [olds, news] = [wordsAndSpaces(a, x), wordsAndSpaces(b, y)];
  const fits = (old: string, at: number): boolean =>
    old === news[at] || (at % 2 === 0 && (old + news[at]).includes('\n'));
  return olds.length === news.length && olds.every(fits);
}

/** The same for all that two start tags say. */
export function sameHeadButForWrapping(a: Tree, x: number, b: Tree, y: number): boolean {
  const fits = ([old, fresh]: [number, number]): boolean =>
    old !== NONE &&
    fresh !== NONE &&
    a.name(old).identity === b.name(fresh).identity &&
    sameButForWrapping(a, old, b, fresh);
  return (
    a.name(x).identity === b.name(y).identity &&
    sameDeclarations(a.declarations(x), b.declarations(y)) &&
    attributePairs(a, x, b, y).every(fits)
  );
}

/** The words at odd indexes, and the spaces around them at even ones. An attribute has line breaks only in its source. */
function wordsAndSpaces(tree: Tree, node: number): string[] {
  const text = tree.kinds[node] === ATTRIBUTE ? tree.valueSource(node) : tree.value(node);
  return text.split(/([^ \t\n]+)/);
}
