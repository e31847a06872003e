// Public API. It has a file of its own because both an option and a result have it.

export interface Conflict {
  /**
   * - `value`: two values, names or replacements for one thing
   * - `removal`: one side removes what the other edits or moves
   * - `move`: two destinations, or two orders of the same children
   * - `cycle`: moves that would put a node inside itself
   * - `key`: two new siblings that seem to be one record, and differ
   */
  readonly kind: 'value' | 'removal' | 'move' | 'cycle' | 'key';
  /** A positional path in the base. For a new node, the path of the element that it is added to. */
  readonly path: string;
  /**
   * The value in each version, or null if that version has none. An element is given as its source, a move as the
   * node's path, and an order of children as a list of their path steps in the base.
   */
  readonly base: string | null;
  readonly ours: string | null;
  readonly theirs: string | null;
  /**
   * Set if a person could not choose by those values, as for a move or an order. The same in words, which may change
   * between releases: `in /form/tab[@name='export'], first`.
   */
  readonly labels?: { readonly base: string | null; readonly ours: string | null; readonly theirs: string | null };
  /**
   * The path by keys, as a person would write it: `/deps/dep[@id='jam']/v`. If `ours` has the node, this XPath selects
   * it there.
   */
  readonly address: string;
  /**
   * Set if more must be decided along with the conflict than its values show: by side, the addresses of the other side's
   * nodes that settling for it would remove too.
   */
  readonly alsoRemoves?: { readonly ours: readonly string[]; readonly theirs: readonly string[] };
  /** The line of its `<<<<<<<` in the result. A conflict that is settled has none. */
  readonly line?: number;
  /** The side that it was settled for, if `oursAt`, `theirsAt` or `choose` settled it, or `value` for a third one. It then has no markers. */
  readonly settled?: 'ours' | 'theirs' | 'value';
}
