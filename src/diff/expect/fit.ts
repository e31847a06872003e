import { entryOf } from '../../base/entry-of.js';
import type { MatchOptions } from '../../types/options.js';
import { sameDeclarations } from '../../xml/scope.js';
import { ELEMENT, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { attributePairs, NONE } from '../assignment.js';
import type { Excuser } from '../rules/values.js';
import { Candidates } from './candidates.js';
import { maximumMatching } from './matching.js';
import { ANY, type Placeholder, placeholdersIn } from './placeholders.js';

/**
 * Whether the new document meets the old one, the *expectation*, under `placeholders` and `allowExtra`. This is exact: it
 * asks whether any pairing fits. Ordered children need a subsequence, and unordered ones a maximum matching. So
 * `<p a="1"/><p a="1" b="2"/>` is met by `<p a="1" b="2"/><p a="1" d="4"/>`, although its first `<p>` fits both.
 */
export class Fit {
  readonly allowsExtra: boolean;
  readonly hasDeclaredKeys: boolean;
  private readonly placeholders: ReadonlyMap<number, Placeholder>;

  constructor(
    readonly before: Tree,
    readonly after: Tree,
    options: MatchOptions,
    private readonly excuser: Excuser | undefined,
  ) {
    this.allowsExtra = options.allowExtra ?? false;
    this.hasDeclaredKeys = Object.keys(options.keys ?? {}).length > 0;
    this.placeholders = placeholdersIn(before, options);
  }

  readonly fits = (x: number, y: number): boolean => {
    const { before, after } = this;
    if (!this.areNamesakes(x, y)) return false;
    if (x !== 0 && before.kinds[x] !== ELEMENT)
      return (
        this.placeholders.get(x)?.(after.shownValue(y)) ??
        (sameValue(before, x, after, y) || Boolean(this.excuser?.excuses(x, y)))
      );
    const fitsAttribute = ([old, fresh]: readonly number[]): boolean =>
      old === NONE ? this.allowsExtra : fresh !== NONE && this.fits(old, fresh);
    return (
      this.fitsDeclarations(x, y) && attributePairs(before, x, after, y).every(fitsAttribute) && this.fitsContent(x, y)
    );
  };

  areNamesakes(x: number, y: number): boolean {
    const { before, after } = this;
    return before.kinds[x] === after.kinds[y] && before.name(x).identity === after.name(y).identity;
  }

  /** Whether the content of `x` is one placeholder that leaves nothing in `y` to compare. */
  takesContent(x: number, y: number): boolean {
    const { before, after } = this;
    const first = before.firstChild(x);
    const placeholder =
      first < before.subtreeEnds[x] && before.isOnlyChild(first) ? this.placeholders.get(first) : undefined;
    const isEmpty = after.firstChild(y) === after.subtreeEnds[y];
    return placeholder !== undefined && (placeholder === ANY || (isEmpty && placeholder('')));
  }

  /** The children to pair. Extra elements bring their indentation, so where there are any, indentation does not count. */
  childrenOf(x: number, y: number): [olds: number[], news: number[]] {
    const { before, after } = this;
    const hasExtra = this.allowsExtra && childElements(after, y).length > childElements(before, x).length;
    const counting = (tree: Tree, parent: number): number[] =>
      tree.children(parent).filter((child) => !(hasExtra && tree.kinds[child] === TEXT && tree.isBlank(child)));
    return [counting(before, x), counting(after, y)];
  }

  candidatesAmong(news: readonly number[]): Candidates {
    const isLiteral = (leaf: number): boolean => !this.placeholders.has(leaf) && !this.excuser?.mayExcuse(leaf);
    return new Candidates(this.before, this.after, news, isLiteral);
  }

  /** As many pairs as can fit in any order, as a map from new to old. */
  matching(olds: readonly number[], candidates: Candidates, needsAll: boolean): Map<number, number> {
    const lists = new Map<number, readonly number[]>();
    const verdicts = new Map<number, boolean>();
    const fits = (x: number, y: number): boolean =>
      this.before.size(x) < WORTH_REMEMBERING
        ? this.fits(x, y)
        : entryOf(verdicts, x * this.after.count + y, () => this.fits(x, y));
    return maximumMatching(olds, (x) => entryOf(lists, x, () => candidates.of(x)), fits, needsAll);
  }

  private fitsDeclarations(x: number, y: number): boolean {
    const { before, after } = this;
    if (!this.allowsExtra) return sameDeclarations(before.declarations(x), after.declarations(y));
    return [...before.declarations(x)].every(([prefix, uri]) => after.scope(y).lookup(prefix) === uri);
  }

  private fitsContent(x: number, y: number): boolean {
    const { before, after } = this;
    if (this.takesContent(x, y)) return true;
    const [olds, news] = this.childrenOf(x, y);
    const needed = (tree: Tree, nodes: number[]): number =>
      this.allowsExtra ? nodes.filter((node) => tree.kinds[node] !== ELEMENT).length : nodes.length;
    if (olds.length > news.length || needed(before, olds) !== needed(after, news)) return false;
    if (olds.length > 1 && (before.has(x, UNORDERED) || after.has(y, UNORDERED)))
      return this.matching(olds, this.candidatesAmong(news), true).size === olds.length;
    // The earliest child that fits leaves the most for the others.
    let [at, spare] = [0, news.length - olds.length];
    for (const old of olds) {
      for (; !this.fits(old, news[at]); at++, spare--) if (spare === 0) return false;
      at++;
    }
    return true;
  }
}

/** For an old subtree of fewer nodes, a verdict is quicker to work out again than to keep. */
const WORTH_REMEMBERING = 8;
