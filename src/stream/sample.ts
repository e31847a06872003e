import { entryOf } from '../base/collections.js';
import type { Name } from '../xml/names.js';
import { mix } from '../xml/tree/hash.js';

/** The match infers keys from at most this many elements of a kind, and fewer attributes: see diff/identity/shapes.ts. */
const SAMPLE = 128;

interface KindSeen {
  count: number;
  /** How many of them are not empty. */
  filled: number;
  /** Whether some parent has had two. */
  hasList: boolean;
}

/** Counts the elements of a document by their kind, and says which nodes the match would take for its sample. */
export class SampleWatch {
  private readonly kinds = new Map<number, KindSeen>();
  /** By tag: the last element's parent, that parent's tag, and their kind. */
  private readonly lastParents: number[] = [];
  private readonly parentTags: number[] = [];
  private readonly lastKinds: KindSeen[] = [];
  private readonly attributes: number[] = [];

  constructor(private readonly names: readonly Name[]) {}

  /** By `kindOfElement`. */
  counts(): Map<number, number> {
    return new Map(Array.from(this.kinds, ([kind, { count }]) => [kind, count]));
  }

  element(tag: number, parent: number, parentTag: number, isEmpty: boolean): boolean {
    if (this.parentTags[tag] !== parentTag) this.switchKind(tag, parentTag);
    const kind = this.lastKinds[tag];
    const startsList = !kind.hasList && this.lastParents[tag] === parent;
    this.lastParents[tag] = parent;
    kind.count++;
    if (startsList) kind.hasList = true;
    if (!isEmpty) kind.filled++;
    return startsList || (isEmpty ? kind.count : kind.filled) <= SAMPLE;
  }

  attribute(tag: number): boolean {
    this.attributes[tag] = (this.attributes[tag] ?? 0) + 1;
    return this.attributes[tag] <= SAMPLE;
  }

  private switchKind(tag: number, parentTag: number): void {
    const kind = mix(this.names[parentTag].label, this.names[tag].label);
    this.parentTags[tag] = parentTag;
    this.lastKinds[tag] = entryOf(this.kinds, kind, () => ({ count: 0, filled: 0, hasList: false }));
  }
}
