import { entryOf } from '../../base/collections.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';

/** Finds the new children that could fit an old one, by the values in them, so that long lists need no trial of all pairs. */
export class Candidates {
  private readonly byTrait = new Map<number, number[]>();

  constructor(
    private readonly before: Tree,
    after: Tree,
    news: readonly number[],
    /** Whether an old value can only fit an equal one. */
    private readonly isLiteral: (leaf: number) => boolean,
  ) {
    for (const y of news)
      for (const trait of new Set(traitsOf(after, y, () => true))) entryOf(this.byTrait, trait, () => []).push(y);
  }

  /** In document order. It has every new child that fits, and may have others. */
  of(x: number): readonly number[] {
    return this.listsFor(x).reduce((shortest, list) => (list.length < shortest.length ? list : shortest));
  }

  /** For its name, and then for each of its values, the namesakes that have that too. */
  listsFor(x: number): (readonly number[])[] {
    return traitsOf(this.before, x, this.isLiteral).map((trait) => this.byTrait.get(trait) ?? []);
  }
}

function traitsOf(tree: Tree, top: number, counts: (leaf: number) => boolean): number[] {
  const own = mix(tree.name(top).label, tree.kinds[top]);
  const traits = [own];
  for (let node = top; node < tree.subtreeEnds[top]; node++) {
    if (tree.kinds[node] === ELEMENT) {
      if (node > top) traits.push(mix(own, tree.name(node).label));
    } else if (!tree.isBlank(node) && counts(node)) traits.push(mix(own, tree.hashes[node]));
  }
  return traits;
}
