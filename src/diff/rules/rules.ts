import { entryOf } from '../../base/collections.js';
import { isInUse, namesWith, without } from '../../options/table.js';
import type { AllOptions, DiffOptions, MatchOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';
import { xpathOptionsOf } from '../../xpath-eval/options.js';
import { RuleEvaluator } from './evaluator.js';
import { Leaders } from './leaders.js';
import { type Adjustments, Projector } from './projection.js';

const [ASKED, PROJECTING] = [namesWith('asked'), namesWith('projects')];

/** What the caller wants of the one comparison that it asked for. */
export type Asked = Pick<MatchOptions, 'exact' | 'trace' | 'onWarning'>;

/**
 * The options of one call, at work on its documents. They remember what each XPath selects in each document. They hold
 * nothing that is `Asked`, so any number of comparisons can be made under them without warning or tracing again.
 */
export class Rules {
  readonly options: Omit<DiffOptions, keyof Asked>;

  constructor(
    options: DiffOptions,
    /** The documents that the XPaths take their prefixes from. */
    readonly all: readonly Tree[],
    /** How many values the documents are inside of: see `embedded`. */
    readonly level = 0,
    private readonly selections = new Map<Tree, Map<string, number[]>>(),
    private readonly projections = new Map<Tree, Tree>(),
  ) {
    this.options = without(options, ASKED);
  }

  /** The same rules, but for some options. */
  with(changes: MatchOptions): Rules {
    return new Rules({ ...this.options, ...changes }, this.all, this.level, this.selections);
  }

  /** Other rules, whose XPaths mean the same. */
  instead(options: MatchOptions): Rules {
    return new Rules({ ...xpathOptionsOf(this.options), ...options }, this.all, this.level, this.selections);
  }

  /** The same rules, with the prefixes of more documents. */
  including(trees: readonly Tree[]): Rules {
    return new Rules(
      this.options,
      [...this.all, ...trees.filter((tree) => !this.all.includes(tree))],
      this.level,
      this.selections,
      this.projections,
    );
  }

  /** Rules for documents that are inside values of these. */
  within(trees: readonly Tree[], options: DiffOptions): Rules {
    return new Rules(options, [...trees, ...this.all], this.level + 1, this.selections);
  }

  /** The nodes that some XPaths select in a parsed document. */
  select(tree: Tree, xpaths: readonly string[] = []): number[] {
    const known = entryOf(this.selections, tree, () => new Map<string, number[]>());
    let evaluator: RuleEvaluator | undefined;
    return xpaths.flatMap((xpath) =>
      entryOf(known, xpath, () => {
        evaluator ??= new RuleEvaluator(tree, this.all, this.options);
        return evaluator.select(xpath);
      }),
    );
  }

  /** The tree to compare: the parsed tree itself, if nothing in it is ignored. */
  project(tree: Tree, adjustments?: Adjustments): Tree {
    const select = (xpaths?: readonly string[]): number[] => this.select(tree, xpaths);
    const projected = (): Tree => new Projector(tree, select, this.options, new Leaders(this.all), adjustments).run();
    if (adjustments) return projected();
    return ignoresAnything(this.options) ? entryOf(this.projections, tree, projected) : tree;
  }
}

export function ignoresAnything(options: AllOptions): boolean {
  return PROJECTING.some((name) => isInUse(options[name]));
}
