import { entryOf } from '../../base/entry-of.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Assignment } from '../assignment.js';
import type { Translation } from '../rules/blend.js';
import type { Adjustments } from '../rules/projection.js';
import type { Rules } from '../rules/rules.js';
import { IN_PLACE_OF_NAME } from './blanked.js';
import { freshNames, type Links, linksOf } from './links.js';
import { Renaming } from './renaming.js';

/** The names of two versions in common terms, under which their comparison is an ordinary one. */
export class CommonNames {
  private readonly olds: Links;
  private readonly news: Links;
  private readonly renaming: Renaming;
  private readonly newOf: ReadonlyMap<string, string>;
  private readonly oldOf: ReadonlyMap<string, string>;

  constructor(oldTree: Tree, newTree: Tree, rules: Rules) {
    [this.olds, this.news] = linksOf([oldTree, newTree], rules);
    this.renaming = new Renaming([this.olds, this.news], rules).guess();
    [this.newOf, this.oldOf] = this.renaming.partners;
  }

  /** Pairs the elements as they were paired with the names blanked, so that a changed reference is an update. */
  seed(assignment: Assignment): void {
    this.renaming.seed(assignment);
  }

  /**
   * For each version: its sites, with each name replaced by a code for its record. A code has only letters, which no
   * tolerance touches, and is set off, so that a reference which now leads nowhere differs from one that did.
   */
  adjustments(): [Adjustments, Adjustments] {
    const codes = new Map<string, string>();
    const codeOf = (record: string): string =>
      entryOf(codes, record, () => IN_PLACE_OF_NAME + lettersFor(codes.size) + IN_PLACE_OF_NAME);
    const recordOf = (name: string): string => (this.oldOf.has(name) ? `-${this.oldOf.get(name)}` : `+${name}`);
    return [
      { values: this.olds.values((name) => codeOf(`-${name}`)) },
      { values: this.news.values((name) => codeOf(recordOf(name))) },
    ];
  }

  /** Puts new content into the old names. A new record keeps its name, unless the result may have that name already. */
  translation(keepsAllOld: boolean): Translation {
    const { olds, news, oldOf } = this;
    const isTaken = (name: string): boolean => (keepsAllOld ? olds.ids.has(name) : this.newOf.has(name));
    const fresh = freshNames(new Set([...olds.ids.keys(), ...news.ids.keys()]));
    const names = new Map(
      Array.from(news.ids.keys(), (name) => [name, oldOf.get(name) ?? (isTaken(name) ? fresh(name) : name)]),
    );
    const nameFor = (name: string): string => names.get(name) as string;
    return {
      copy: (node) => news.rename(node, nameFor),
      valueAt: (site) => (news.sites.has(site) ? news.valueAt(site, nameFor) : undefined),
    };
  }

  /** For a view: why an old and a new value with the same text differ, if their names are the reason. */
  remarkOn(old: number, fresh: number): string | undefined {
    const names = new Set([...this.olds.namesAt(old), ...this.news.namesAt(fresh)]);
    const remarks = [...names].flatMap((name) => {
      if (!this.news.ids.has(name)) return `${name} no longer names anything`;
      const former = this.oldOf.get(name);
      if (former === name) return [];
      return former === undefined
        ? `${name} now names a new record`
        : `${name} now names the record that was ${former}`;
    });
    return remarks.join('; ') || undefined;
  }
}

function lettersFor(number: number): string {
  return String(number).replace(/\d/g, (digit) => 'abcdfghijk'[Number(digit)]);
}
