import { entryOf } from '../../base/entry-of.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';

// Keys are inferred from a sample, so that the cost does not grow with the documents. A larger sample would catch rarer
// duplicates.
const MOST_OF_A_NAME = 32;
export const MOST_RECORDS = 96;

/** The first few elements and attributes of each name in one tree. */
export class Sample {
  private readonly byLabel = new Map<number, number[]>();
  /** By kind of record, the first parent that has several such records. */
  private readonly firstLists = new Map<number, number>();
  private readonly lists = new Map<number, Map<number, number[]>>();
  /** Chains the elements of each tag: `lasts` has the last of a tag, and `earlier` the one before an element. */
  private readonly lasts: Int32Array;
  private readonly earlier: Int32Array;
  private readonly byParentName = new Map<number, Map<number, number[]>>();

  constructor(readonly tree: Tree) {
    const { kinds, tags, names, parents, subtreeEnds, count } = tree;
    const listsFor = (kind: number): number[][] =>
      names.map(({ label }) => {
        const list = this.byLabel.get(label ^ kind) ?? [];
        this.byLabel.set(label ^ kind, list);
        return list;
      });
    const [elements, attributes] = [listsFor(ELEMENT), listsFor(ATTRIBUTE)];
    const [lasts, earlier] = [new Int32Array(names.length), new Int32Array(count)];
    this.lasts = lasts;
    this.earlier = earlier;
    for (let node = 1; node < count; node++) {
      const tag = tags[node];
      if (kinds[node] === ELEMENT) {
        const parent = parents[node];
        let previous = lasts[tag];
        while (parents[previous] > parent) previous = parents[previous];
        if (parents[previous] === parent && tags[previous] === tag && previous > parent) this.noteList(parent, tag);
        earlier[node] = lasts[tag];
        lasts[tag] = node;
      }
      const isFilled = kinds[node] === ELEMENT && subtreeEnds[node] > node + 1;
      if (!isFilled && kinds[node] !== ATTRIBUTE) continue;
      const list = (isFilled ? elements : attributes)[tag];
      if (list.length < MOST_OF_A_NAME) list.push(node);
    }
  }

  private noteList(parent: number, tag: number): void {
    const { tags, names } = this.tree;
    const kind = mix(names[tags[parent]].label, names[tag].label);
    if (!this.firstLists.has(kind)) this.firstLists.set(kind, parent);
  }

  /** The first few elements named `parentName`, plus the first one in the document that has several `name` children. */
  parentsOf(parentName: number, name: number): readonly number[] {
    const first = this.labelled(parentName ^ ELEMENT);
    const list = this.firstLists.get(mix(parentName, name));
    return !list || first.includes(list) ? first : [list, ...first];
  }

  /** The sampled attributes, or non-empty elements, that have this label. */
  labelled(label: number): readonly number[] {
    return this.byLabel.get(label) ?? [];
  }

  /** Every record of a kind, not only the sampled ones, in document order. */
  allRecords(parentName: number, name: number): Int32Array {
    const { tree, lasts, earlier } = this;
    const byParentName = entryOf(this.byParentName, name, () => {
      const groups = new Map<number, number[]>();
      for (const [tag, { label }] of tree.names.entries()) {
        for (let node = label === name ? lasts[tag] : 0; node !== 0; node = earlier[node])
          entryOf(groups, tree.name(tree.parents[node]).label, () => []).push(node);
      }
      return groups;
    });
    return Int32Array.from(byParentName.get(parentName) ?? []).sort();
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
