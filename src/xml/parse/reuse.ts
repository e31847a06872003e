import type { Bytes } from '../../platform/index.js';
import { sameBytes } from '../bytes.js';
import { type Columns, ELEMENT, ENTITY } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';

/** After a miss, this many of the model's siblings are searched for the place to go on; more after more misses. */
const WINDOW = 32;

/** Where the parser is among the children of one element of the model. */
interface Level {
  /** The child that is expected next, and the one after the last that was surely met. */
  next: number;
  sure: number;
  readonly end: number;
  misses: number;
}

/**
 * Most of a document's new version is the old one's bytes. This follows the parser through a model tree, and copies
 * the nodes of each element whose source is the same, rather than have them parsed again.
 *
 * At each start tag it guesses the model's next element and compares the bytes. That is safe because the same bytes
 * parse to the same nodes, given the same namespaces around them and no entity of the DOCTYPE, and both are checked.
 * A wrong guess costs only time: the parser reads the element itself, and the guessing goes on among its children.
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

  /** Takes the element that starts here, and returns its stop; or 0, and then expects `closed` after its end. */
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
    const stop = start + model.sourceEnds[guess] - model.sourceStarts[guess];
    const fits =
      stop <= this.bytes.length &&
      (model.flags[guess] & ENTITY) === 0 &&
      model.scopes[model.tags[model.parents[guess]]] === columns.scopes[columns.tags[columns.open]];
    if (fits && sameBytes(model.bytes, model.sourceStarts[guess], model.sourceEnds[guess], this.bytes, start, stop)) {
      columns.addCopy(model, guess, start);
      level.sure = level.next;
      level.misses = 0;
      return stop;
    }
    levels.push({ next: guess + 1, sure: guess + 1, end: level.next, misses: 0 });
    return 0;
  }

  /** Finds the place again after insertions or removals, by the hash of the element that was just parsed. */
  closed(element: number): void {
    const { model, levels } = this;
    levels.pop();
    const level = levels[levels.length - 1];
    const misses = ++level.misses;
    // Searching at powers of two keeps the total linear.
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
