import { entryOf } from '../../base/collections.js';
import { isInUse } from '../../options/table.js';
import { sameDeclarations } from '../../xml/scope.js';
import { ELEMENT, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { childElements, hasWords, isMixed } from '../../xml/tree/elements.js';
import { sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { attributePairs, NONE } from '../assignment.js';
import type { Rules } from '../rules/rules.js';
import type { Excuser } from '../rules/values.js';
import { Candidates } from './candidates.js';
import { maximumMatching } from './matching.js';
import { ANY, type Placeholder, placeholdersIn } from './placeholders.js';

/**
 * Whether the new document meets the old one, the *expectation*, under `placeholders` and `allowExtra`. This is exact: it
 * asks whether any pairing fits. Ordered children need a subsequence, and unordered ones a maximum matching. So
 * `<p a="1"/><p a="1" b="2"/>` is met by `<p a="1" b="2"/><p a="1" d="4"/>`, although its first `<p>` fits both.
 */
export class Expectation {
  /** By parsed old node, 1 if `allowExtra` holds in it. Undefined without that option. */
  private readonly open: Uint8Array | undefined;
  private readonly inText = new Map<number, boolean>();
  readonly hasDeclaredKeys: boolean;
  private readonly placeholders: ReadonlyMap<number, Placeholder>;

  constructor(
    readonly before: Tree,
    readonly after: Tree,
    rules: Rules,
    private readonly excuser: Excuser | undefined,
  ) {
    const { options } = rules;
    const { allowExtra } = options;
    const { original } = before;
    if (isInUse(allowExtra)) this.open = new Uint8Array(original.count);
    for (const top of typeof allowExtra === 'object' ? rules.select(original, allowExtra) : [0])
      if (this.open?.[top] === 0) this.open.fill(1, top, original.subtreeEnds[top]);
    this.hasDeclaredKeys = Object.keys(options.keys ?? {}).length > 0;
    this.placeholders = placeholdersIn(before, options);
  }

  readonly meets = (x: number, y: number): boolean => {
    const { before, after } = this;
    if (!this.areNamesakes(x, y)) return false;
    if (x !== 0 && before.kinds[x] !== ELEMENT)
      return (
        this.placeholders.get(x)?.(after.shownValue(y)) ??
        (sameValue(before, x, after, y) || Boolean(this.excuser?.excuses(x, y)))
      );
    const [oldLeader, newLeader] = [before.leaderOf(x), after.leaderOf(y)];
    if (oldLeader !== 0 && (newLeader === 0 || !this.meets(oldLeader, newLeader))) return false;
    const meetsAttribute = ([old, fresh]: readonly number[]): boolean =>
      old === NONE ? this.allowsExtra(x) : fresh !== NONE && this.meets(old, fresh);
    return (
      this.meetsDeclarations(x, y) &&
      attributePairs(before, x, after, y).every(meetsAttribute) &&
      this.meetsContent(x, y)
    );
  };

  allowsExtra(x: number): boolean {
    return this.open?.[this.before.origin(x)] === 1;
  }

  /** Whether a child of the partner of `x` may be an extra. In `<s><b>NOT </b>OK</s>`, the `<b>` would change a text. */
  mayBeExtra(x: number, child: number): boolean {
    const { after } = this;
    if (!this.allowsExtra(x) || after.kinds[child] !== ELEMENT) return false;
    return !this.isInText(after.parents[child]) || !hasWords(after, child);
  }

  private isInText(y: number): boolean {
    const { after } = this;
    return y !== 0 && entryOf(this.inText, y, () => isMixed(after, y) || this.isInText(after.parents[y]));
  }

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
    const hasExtra = this.allowsExtra(x) && childElements(after, y).length > childElements(before, x).length;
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
    const meets = (x: number, y: number): boolean =>
      this.before.size(x) < WORTH_REMEMBERING
        ? this.meets(x, y)
        : entryOf(verdicts, x * this.after.count + y, () => this.meets(x, y));
    return maximumMatching(olds, (x) => entryOf(lists, x, () => candidates.of(x)), meets, needsAll);
  }

  private meetsDeclarations(x: number, y: number): boolean {
    const { before, after } = this;
    if (!this.open) return sameDeclarations(before.declarations(x), after.declarations(y));
    return [...before.declarations(x)].every(([prefix, uri]) => after.scope(y).lookup(prefix) === uri);
  }

  private meetsContent(x: number, y: number): boolean {
    const { before, after } = this;
    if (this.takesContent(x, y)) return true;
    const [olds, news] = this.childrenOf(x, y);
    const isExtra = (child: number): boolean => this.mayBeExtra(x, child);
    if (olds.length > news.length || (olds.length < news.length && !this.allowsExtra(x))) return false;
    if (olds.length > 1 && (before.has(x, UNORDERED) || after.has(y, UNORDERED))) {
      const owners = this.matching(olds, this.candidatesAmong(news), true);
      return owners.size === olds.length && news.every((child) => owners.has(child) || isExtra(child));
    }
    // The earliest child that fits leaves the most for the others.
    let [at, spare] = [0, news.length - olds.length];
    for (const old of olds) {
      for (; !this.meets(old, news[at]); at++, spare--) if (spare === 0 || !isExtra(news[at])) return false;
      at++;
    }
    return news.slice(at).every(isExtra);
  }
}

/** For an old subtree of fewer nodes, a verdict is quicker to work out again than to keep. */
const WORTH_REMEMBERING = 8;
