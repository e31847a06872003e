import { entryOf } from '../../base/collections.js';
import { mix } from '../../xml/tree/hash.js';
import { NONE } from '../assignment.js';
import type { Blanked } from './blanked.js';

// Tells twins apart by what refers to what. Of `<n id="a"/><n id="b"/><start at="b"/>`, the second `<n>` is the one that
// `<start>` refers to.
//
// Each name has a *colour*: a hash of all that is known about it. Paired names share a colour that no other has. A round
// gives each use of a free name a *trait*: a hash of the place of the use, with the colours of the other names there. A
// trait that one old and one new name have pairs the two. The traits then make the next colours, so that what is known
// spreads along the references. This is colour refinement, as used for graph isomorphism.

/** One occurrence of a name. */
interface Use {
  readonly name: string;
  /** Its index among the names in its value. */
  readonly slot: number;
  readonly field: number;
  /** The elements from the one that has it, up to the outermost twin. Empty if it is in no twin. */
  readonly elements: readonly number[];
  /** Identifies the paired element that has it, or that has that twin. */
  readonly owner: number;
}

/** The uses of names in one version. */
export class Colouring {
  readonly colours = new Map<string, number>();
  readonly uses: Use[] = [];
  /** The names whose pairing tells something about others: those with a reference, or in a twin with other names. */
  readonly linked = new Set<string>();

  constructor(
    private readonly version: Blanked,
    twinAround: (element: number) => number,
    /** The same number for an old element and its partner. */
    ownerOf: (element: number) => number,
  ) {
    const { links, tree } = version;
    for (const name of links.ids.keys()) this.colours.set(name, version.contentOf(name));
    for (const site of links.sites.keys()) {
      const holder = version.holderOf(site);
      if (holder === NONE) continue;
      const [twin, elements] = [twinAround(holder), [] as number[]];
      let above = holder;
      for (; twin !== NONE && above >= twin; above = tree.parents[above]) elements.push(above);
      const [field, owner] = [version.fieldOf(site), ownerOf(above)];
      for (const [slot, name] of links.namesAt(site).entries()) {
        this.uses.push({ name, slot, field, elements, owner });
        const isAlone = twin === NONE || links.countWithin(tree.origin(twin)) === 1;
        if (site !== links.ids.get(name) || !isAlone) this.linked.add(name);
      }
    }
  }

  /** By free name, its traits. Also gives those names their next colours. */
  refine(isFree: (name: string) => boolean): Map<string, number[]> {
    const { colours, version } = this;
    const sums = new Map<number, number>();
    for (const { name, field, elements } of this.uses) {
      const colour = mix(field, colours.get(name) as number);
      for (const element of elements) sums.set(element, ((sums.get(element) ?? 0) + colour) | 0);
    }
    const traits = new Map<string, number[]>();
    for (const { name, slot, field, elements, owner } of this.uses) {
      if (!isFree(name)) continue;
      let trait = mix(mix(version.contentOf(name), field), owner);
      for (const element of elements)
        trait = mix(mix(trait, version.tree.hashes[element]), sums.get(element) as number);
      // The slot is a trait of its own, since the order of a list may not count.
      entryOf(traits, name, () => []).push(trait, mix(trait, slot + 1));
      colours.set(name, ((colours.get(name) as number) + mix(trait, 1)) | 0);
    }
    return traits;
  }
}
