import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { childElements } from './fields.js';

// Keys are inferred from a sample, so that the cost does not grow with the documents. More would catch rarer duplicates.
const MOST_OF_A_NAME = 32;
export const MOST_RECORDS = 96;

/** The first few nodes of each sort in one tree. */
export class Sample {
  private readonly byLabel = new Map<number, number[]>();
  private readonly lists = new Map<number, Map<number, number[]>>();

  constructor(readonly tree: Tree) {
    const { kinds, tags, names, subtreeEnds, count } = tree;
    const listsFor = (kind: number): number[][] =>
      names.map(({ label }) => {
        const list = this.byLabel.get(label ^ kind) ?? [];
        this.byLabel.set(label ^ kind, list);
        return list;
      });
    const [elements, attributes] = [listsFor(ELEMENT), listsFor(ATTRIBUTE)];
    for (let node = 1; node < count; node++) {
      const isFilled = kinds[node] === ELEMENT && subtreeEnds[node] > node + 1;
      if (!isFilled && kinds[node] !== ATTRIBUTE) continue;
      const list = (isFilled ? elements : attributes)[tags[node]];
      if (list.length < MOST_OF_A_NAME) list.push(node);
    }
  }

  /** Attributes, or elements that have something in them, by their label as fields. */
  labelled(label: number): readonly number[] {
    return this.byLabel.get(label) ?? [];
  }

  /** A parent's first child elements of one name. */
  children(parent: number, name: number): readonly number[] {
    let byName = this.lists.get(parent);
    if (!byName) {
      byName = new Map();
      this.lists.set(parent, byName);
      for (const child of childElements(this.tree, parent)) {
        const { label } = this.tree.name(child);
        const namesakes = byName.get(label);
        if (!namesakes) byName.set(label, [child]);
        else if (namesakes.length < MOST_RECORDS) namesakes.push(child);
      }
    }
    return byName.get(name) ?? [];
  }
}
