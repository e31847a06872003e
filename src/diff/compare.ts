import { isInUse } from '../options/table.js';
import { lazily } from '../platform/optional.js';
import type { MatchOptions } from '../types/options.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Assignment } from './assignment.js';
import type { Embedded } from './embedded/embedded.js';
import type { CommonNames } from './ids/common.js';
import { type Match, match } from './matcher.js';
import { Only } from './pick/only.js';
import { type Projections, projectBoth } from './project-both.js';
import { warnOfIdleRules } from './rules/evaluator.js';
import { type Asked, Rules } from './rules/rules.js';
import { type NodeChange, nodeChangesOf } from './walk.js';

/** The comparison that a caller asked for. */
export function compare(oldTree: Tree, newTree: Tree, options: MatchOptions): Comparison {
  const comparison = new Comparison(oldTree, newTree, new Rules(options, [oldTree, newTree]), options);
  // With these options matching can throw, warn or trace. That must happen in this call, so match at once.
  if (Object.keys(options.keys ?? {}).length > 0 || options.unordered || options.exact || options.trace)
    comparison.match();
  warnOfIdleRules([oldTree, newTree, ...(comparison.embedded?.trees ?? [])], options);
  return comparison;
}

/**
 * Two documents under some rules: whether they are equal, and the changes that count. Nothing else decides that. The
 * nodes are matched when that is first needed, which for most verdicts is never.
 */
export class Comparison {
  readonly rules: Rules;
  readonly projections: Projections;
  readonly match: () => Match;
  /** Every change in the order of the new document, also those that the option `only` leaves out. */
  readonly allChanges = lazily(() => this.walk());
  private readonly counting = lazily(() => (this.isPartial ? this.onlyChanges() : this.allChanges()));

  constructor(
    readonly oldTree: Tree,
    readonly newTree: Tree,
    rules: Rules,
    readonly asked: Asked = {},
    /** If the old document is the result of a patch, the document that the patch was applied to. */
    private readonly base?: Tree,
  ) {
    const { exact, trace, onWarning } = asked;
    this.projections = projectBoth(oldTree, newTree, rules, onWarning);
    const { before, after, seed, embedded } = this.projections;
    this.rules = rules.including(embedded?.rules.all ?? []);
    this.match = lazily(() => match(before, after, { ...rules.options, exact, trace }, seed));
  }

  get equal(): boolean {
    return this.isPartial ? this.changes.length === 0 : this.projections.equal;
  }

  get changes(): readonly NodeChange[] {
    return this.counting();
  }

  /** Whether the option `only` limits the comparison to parts of the documents. */
  get isPartial(): boolean {
    return isInUse(this.rules.options.only);
  }

  get assignment(): Assignment {
    return this.match().assignment;
  }

  get names(): CommonNames | undefined {
    return this.projections.names;
  }

  get embedded(): Embedded | undefined {
    return this.projections.embedded;
  }

  /** The same documents, with some options changed. */
  under(changes: MatchOptions): Comparison {
    return new Comparison(this.oldTree, this.newTree, this.rules.with(changes));
  }

  private walk(): NodeChange[] {
    const { assignment } = this;
    const { before, after } = assignment;
    const changes = this.projections.equal ? [] : nodeChangesOf(assignment);
    // Extra attributes and elements may need declarations of their own, anywhere above them.
    const isExtra = ({ x, y, prefix }: NodeChange): boolean =>
      prefix !== undefined && [undefined, after.scope(y).lookup(prefix)].includes(before.declarations(x).get(prefix));
    return isInUse(this.rules.options.allowExtra) ? changes.filter((change) => !isExtra(change)) : changes;
  }

  private onlyChanges(): NodeChange[] {
    const { base, oldTree, newTree, assignment } = this;
    if (!base) return new Only(this).among(this.allChanges());
    // A patch that must leave the root alone declares a new prefix further down, which is as good.
    const isDeclaredElsewhere = ({ x, y, prefix }: NodeChange): boolean =>
      prefix !== undefined &&
      oldTree.scope(assignment.before.origin(x)).lookup(prefix) ===
        newTree.scope(assignment.after.origin(y)).lookup(prefix);
    // What `only` selects in the base counts too, since the patch may have removed it or made it no longer selected.
    const inBase = new Only(new Comparison(base, newTree, this.rules));
    return new Only(this, inBase).among(this.allChanges().filter((change) => !isDeclaredElsewhere(change)));
  }
}
