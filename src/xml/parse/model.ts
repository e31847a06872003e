import { countUpTo } from '../../base/collections.js';
import { sameBytes } from '../bytes.js';
import type { Scope } from '../scope.js';
import { ELEMENT, ENTITY } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';

/** A span of a tree's source that an edited document has too, from the offset `to` on. */
export interface Copy {
  readonly start: number;
  readonly stop: number;
  readonly to: number;
}

/**
 * The tree that a document was made from by edits, and the spans that were copied from it. Their nodes are copied too, and
 * not parsed again, so a small edit of a large document is cheap. That is safe because the same bytes give the same nodes,
 * given the same namespaces around them and no entity of the DOCTYPE, and all three are checked.
 */
export class Model {
  private readonly offsets: number[];

  constructor(
    readonly tree: Tree,
    private readonly copies: readonly Copy[],
  ) {
    this.offsets = copies.map(({ to }) => to);
  }

  /**
   * The siblings, from `first` to `last`, whose source stands at the offset `at` of a document, so many levels down. Both
   * are elements, since a text could have grown.
   */
  siblingsAt(bytes: Tree['bytes'], at: number, scope: Scope, depth: number): [first: number, last: number] | undefined {
    const { kinds, flags, parents, subtreeEnds, sourceStarts, sourceEnds, count } = this.tree;
    const copy = this.copies[countUpTo(this.offsets, at) - 1];
    const start = copy && at - copy.to + copy.start;
    if (!copy || start >= copy.stop) return undefined;
    const first = countUpTo(sourceStarts.subarray(0, count), start) - 1;
    const parent = parents[first];
    let last = 0;
    for (let node = first, next = start; node < subtreeEnds[parent]; node = subtreeEnds[node]) {
      if (sourceStarts[node] !== next || sourceEnds[node] > copy.stop || flags[node] & ENTITY) break;
      if (kinds[node] === ELEMENT) last = node;
      next = sourceEnds[node];
    }
    if (last === 0 || this.tree.scope(parent) !== scope) return undefined;
    // Any deeper, they could exceed `maxDepth`.
    let oldDepth = 0;
    for (let above = parent; above !== 0; above = parents[above]) oldDepth++;
    const stop = sourceEnds[last];
    const isSame = depth <= oldDepth && sameBytes(this.tree.bytes, start, stop, bytes, at, at + stop - start);
    return isSame ? [first, last] : undefined;
  }
}
