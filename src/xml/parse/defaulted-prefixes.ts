import { hasOpaque } from '../characters.js';
import { bindingFault, type Declarations, type Scope } from '../scope.js';
import type { Columns } from '../tree/columns.js';
import type { WrittenName } from './name-table.js';
import type { Scanner } from './scanner.js';

/**
 * Finds the prefixes that only the DOCTYPE declares, as `<!ATTLIST svg xmlns:xlink CDATA #FIXED "…">` does. Such a
 * prefix counts as declared on each outermost element that uses it. A default is ignored if no name uses its prefix, or
 * if a start tag declares that prefix: applying it would change the fingerprints that stored patches have for such
 * documents.
 */
export class DefaultedPrefixes {
  /** By element, the declarations that were added to it from defaults. */
  private readonly given = new Map<number, Declarations>();

  constructor(
    private readonly scanner: Scanner,
    private readonly columns: Columns,
  ) {}

  /**
   * The declarations to add to the start tag at `start`. `names` are the names in that tag, and `path` the element
   * names from the root down to that tag.
   */
  neededBy(names: readonly WrittenName[], path: readonly WrittenName[], scope: Scope, start: number): Declarations {
    const { scanner } = this;
    const needed = new Map<string, string>();
    for (const { prefix } of names) {
      if (prefix === '' || this.isWritten(prefix, scope)) continue;
      const uri = scanner.within(start, start, () => scanner.entities.defaultUri(prefix, path));
      if (uri === undefined || uri === scope.lookup(prefix) || hasOpaque(uri)) continue;
      const fault = bindingFault(prefix, uri);
      if (fault) scanner.fail(fault, start);
      needed.set(prefix, uri);
    }
    if (needed.size > 0) this.given.set(this.columns.count, needed);
    return needed;
  }

  /** Whether the prefix's current binding is written in a start tag, rather than added from a default. */
  private isWritten(prefix: string, scope: Scope): boolean {
    const { scopes, tags, parents, open } = this.columns;
    if (scope.lookup(prefix) === undefined) return false;
    if (this.given.size === 0 || scope.lookup(prefix) !== scopes[tags[open]].lookup(prefix)) return true;
    let declarer = open;
    while (declarer !== 0 && scopes[tags[parents[declarer]]].lookup(prefix) === scope.lookup(prefix)) {
      declarer = parents[declarer];
    }
    return !this.given.get(declarer)?.has(prefix);
  }
}
