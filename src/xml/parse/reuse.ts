import type { Bytes } from '../../platform/index.js';
import { sameBytes } from '../bytes.js';
import { type Columns, ELEMENT, EMPTY_SOURCE, ENTITY } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';

/** After a wrong guess (a *miss*), `closed` searches this many of the model's siblings for each miss in a row. */
const WINDOW = 32;

/** Where the parser is among the children of one element of the model. */
interface Level {
  /** `next` is the model's child that is expected next. `sure` is the child after the last one that matched. */
  next: number;
  sure: number;
  readonly end: number;
  misses: number;
}

/**
 * A document's new version mostly has the same bytes as the old one. This class tracks the parser's position in the old
 * version's tree, the *model*, and copies the nodes of each run of siblings whose source is the same, rather than have
 * them parsed again.
 *
 * At each start tag it guesses the model's next element and compares the bytes. That is safe because the same bytes
 * parse to the same nodes, given the same namespaces around them and no entity of the DOCTYPE, and both are checked. A
 * wrong guess costs only time: the parser reads the element itself, and the guessing goes on among its children.
 */
export class Reuse {
  private readonly levels: Level[];

  constructor(
    private readonly model: Tree,
    private readonly bytes: Bytes,
    private readonly columns: Columns,
  ) {
    columns.adoptTags(model.names, model.scopes);
    this.levels = [{ next: 1, sure: 1, end: model.count, misses: 0 }];
  }

  /**
   * Copies from the model the siblings that begin at offset `start`, and returns the offset after them. Returns 0 if
   * none can be copied: the parser must then read the element itself, and call `closed` after it.
   */
  take(start: number): number {
    const { model, columns, levels } = this;
    const level = levels[levels.length - 1];
    let guess = level.next;
    while (guess < level.end && model.kinds[guess] !== ELEMENT) guess++;
    if (guess >= level.end) {
      levels.push({ next: 0, sure: 0, end: 0, misses: 0 });
      return 0;
    }
    level.next = model.subtreeEnds[guess];
    const shift = start - model.sourceStarts[guess];
    const fits =
      (model.flags[guess] & ENTITY) === 0 &&
      model.scopes[model.tags[model.parents[guess]]] === columns.scopes[columns.tags[columns.open]];
    if (fits && this.agrees(model.sourceStarts[guess], model.sourceEnds[guess], shift)) {
      const last = this.lastOfRun(guess, shift);
      level.next = model.subtreeEnds[last];
      level.sure = level.next;
      level.misses = 0;
      columns.addCopy(model, guess, level.next, start);
      return model.sourceEnds[last] + shift;
    }
    levels.push({ next: guess + 1, sure: guess + 1, end: level.next, misses: 0 });
    return 0;
  }

  /**
   * The last sibling up to which the source after `first` is found to be unchanged too, by comparing stretches that
   * double in length. A run always ends with an element, since a text could be longer in the new version.
   */
  private lastOfRun(first: number, shift: number): number {
    const { kinds, flags, parents, subtreeEnds, sourceEnds } = this.model;
    const parent = parents[first];
    // Copy only one element at the top level, or if the parent has entity references or source that gives no node: the
    // parser must read those itself.
    if (parent === 0 || flags[parent] & (ENTITY | EMPTY_SOURCE)) return first;
    for (let last = first, stride = 2; ; stride *= 2) {
      let tried = last;
      for (let node = subtreeEnds[last], left = stride; node < subtreeEnds[parent] && left > 0; left--) {
        if (kinds[node] === ELEMENT) tried = node;
        node = subtreeEnds[node];
      }
      if (tried === last || !this.agrees(sourceEnds[last], sourceEnds[tried], shift)) return last;
      last = tried;
    }
  }

  /** Whether a span of the model's source occurs `shift` bytes further on in the new source. */
  private agrees(start: number, stop: number, shift: number): boolean {
    const { bytes } = this;
    return stop + shift <= bytes.length && sameBytes(this.model.bytes, start, stop, bytes, start + shift, stop + shift);
  }

  /**
   * Resynchronizes after insertions or removals: looks among the model's siblings for the hash of the parsed `element`.
   */
  closed(element: number): void {
    const { model, levels } = this;
    levels.pop();
    const level = levels[levels.length - 1];
    const misses = ++level.misses;
    // Searching only after 1, 2, 4, 8… misses keeps the total time linear.
    if ((misses & (misses - 1)) !== 0) return;
    for (
      let node = level.sure, left = WINDOW * misses;
      node < level.end && left > 0;
      node = model.subtreeEnds[node], left--
    ) {
      if (model.hashes[node] !== this.columns.hashes[element]) continue;
      level.next = model.subtreeEnds[node];
      level.sure = level.next;
      level.misses = 0;
      return;
    }
  }
}
