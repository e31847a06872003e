import { type Conflict, type MergeOptions, type MergeResult, merge } from '../../index.js';
import { naming } from '../messages.js';
import type { Applied } from '../settings.js';
import { MarkedFile, SIDES, type SideName } from './hunks.js';
import { type Answer, ask, recordOf } from './prompt.js';
import type { Versions } from './trials.js';
import { isWellFormed } from './versions.js';

type MergedBytes = MergeResult<Uint8Array>;

/** The merge of one file, with the answers that the user has given so far. */
export class Settling {
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly versions: Versions,
    private readonly options: MergeOptions & { markerSize: number },
    private readonly applied: Applied,
  ) {}

  /** Asks until each conflict has an answer. An answer can remove others, which lie within the side that it drops. */
  askAll(path: string): void {
    for (;;) {
      const open = this.merged().conflicts.filter((each) => each.line !== undefined && !this.answers.has(nameOf(each)));
      if (open.length === 0) return;
      const [conflict] = open;
      const offered: Answer[] = ['ours', 'theirs', ...(this.canKeepBoth(conflict) ? (['both'] as const) : []), 'later'];
      const heading = `${path} (${new Set(open.map(nameOf)).size} to go)`;
      this.answers.set(
        nameOf(conflict),
        ask(heading, conflict, recordOf(conflict, this.versions.slice(1), this.options), offered),
      );
    }
  }

  hasAnswered(conflict: Conflict): boolean {
    return conflict.settled !== undefined && this.answers.has(nameOf(conflict));
  }

  result(): MergedBytes {
    const answers = [...this.answers.values()];
    if (!answers.includes('both')) return this.merged();
    const [ours, theirs] = [this.withBoth('ours'), this.withBoth('theirs')];
    return answers.includes('later') ? this.merged(undefined, [ours, theirs]) : { document: ours, conflicts: [] };
  }

  /** `otherwise` settles the conflicts that have no answer yet, or that are for later. */
  private merged(otherwise?: SideName, [ours, theirs] = this.versions.slice(1)): MergedBytes {
    const [base] = this.versions;
    const choose = (conflict: Conflict): SideName | undefined => {
      const answer = this.answers.get(nameOf(conflict));
      return answer === 'both' ? undefined : answer === 'ours' || answer === 'theirs' ? answer : otherwise;
    };
    const call = (options: MergeOptions): MergedBytes => merge(base.length > 0 ? base : null, ours, theirs, options);
    return naming({ base: 'base', ours: 'ours', theirs: 'theirs' }, () =>
      this.applied.use({ ...this.options, choose }, call),
    );
  }

  /** The document in which each conflict that is answered with `both` has our lines and then theirs. */
  private withBoth(otherwise: SideName): Buffer {
    return new MarkedFile(Buffer.from(this.merged(otherwise).document), this.options.markerSize, this.versions).taking(
      'both',
    );
  }

  /** Keeping both places of a move would double the node. */
  private canKeepBoth(conflict: Conflict): boolean {
    if (conflict.ours === null || conflict.theirs === null || conflict.kind === 'move' || conflict.kind === 'cycle')
      return false;
    this.answers.set(nameOf(conflict), 'both');
    const can = SIDES.every((side) => isWellFormed(this.withBoth(side), this.options));
    this.answers.delete(nameOf(conflict));
    return can;
  }
}

function nameOf({ kind, path, address, base, ours, theirs }: Conflict): string {
  return JSON.stringify([kind, path, address, base, ours, theirs]);
}
