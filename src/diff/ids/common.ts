import type { Translation } from '../rules/blend.js';
import type { Asked, Rules } from '../rules/rules.js';
import { warnOfMissedReferences } from './doubts.js';
import { freshNames, type Links } from './links.js';
import { type Renaming, renamingOf } from './renaming.js';

/** The names of two versions in common terms, under which their comparison is an ordinary one. */
export class CommonNames {
  readonly olds: Links;
  readonly news: Links;
  readonly renaming: Renaming;
  readonly newOf: ReadonlyMap<string, string>;
  private readonly oldOf: ReadonlyMap<string, string>;

  constructor(links: readonly Links[], rules: Rules, onWarning: Asked['onWarning']) {
    [this.olds, this.news] = links;
    this.renaming = renamingOf([this.olds, this.news], rules);
    [this.newOf, this.oldOf] = this.renaming.partners;
    warnOfMissedReferences([this.olds, this.news], [this.newOf], { ...rules.options, onWarning });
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
