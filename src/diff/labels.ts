import { excerpts } from '../base/error.js';
import { readable } from '../xml/characters.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { Addresses } from './identity/addresses.js';

/** In characters: how much of its content stands for a node without a key. */
const LONGEST_QUOTE = 40;
/** How far into an element a text is looked for. Failing that, an attribute is quoted. */
const FIRST_NODES = 50;

/** Names nodes for someone who does not have the file open. To such a reader even an only child needs its key. */
export class Labels extends Addresses {
  protected override needsKey(element: number): boolean {
    const { keys } = this;
    return super.needsKey(element) || (keys.tree.parents[element] !== 0 && keys.of(element) !== undefined);
  }

  /** A node's step. A position says little, so such a step comes with the node's first value: `p[3] "Press Save"`. */
  nameOf(node: number): string {
    return this.step(node) + this.quoteOf(node);
  }

  /** The same for its whole address. */
  addressOf(node: number): string {
    return this.of(node) + this.quoteOf(node);
  }

  /** For example: `in /form/tab[@name='export'], after button[@name='browse']`. */
  placeOf(node: number): string {
    return `in ${this.addressOf(this.keys.tree.parents[node])}, ${this.afterOf(node)}`;
  }

  /** The second half of that. */
  afterOf(node: number): string {
    const { tree } = this.keys;
    const previous = this.siblingOf(node, -1);
    if (previous === 0) return 'first';
    // Words are quoted by their end, which is where the node stands.
    const words =
      tree.kinds[previous] === TEXT && spaced(tree.shownValue(previous)).slice(-LONGEST_QUOTE).toWellFormed();
    return `after ${words ? `"${words}"` : this.nameOf(previous)}`;
  }

  /** Empty unless the node's step has a position. */
  quoteOf(node: number): string {
    if (node === 0 || this.isKeyed(node) || !this.step(node).endsWith(']')) return '';
    const own = this.firstValueOf(node);
    // Clauses may all start alike, so the quote starts where it parts from a neighbour.
    const quotes = [-1, 1].map((by) => excerpts(own, this.firstValueOf(this.siblingOf(node, by)), LONGEST_QUOTE)[0]);
    return own && ` "${quotes.find((quote) => quote.startsWith('…')) ?? quotes[0]}"`;
  }

  /** The sibling before or after a node, other than indentation; 0 if there is none. */
  private siblingOf(node: number, by: number): number {
    const { tree } = this.keys;
    const parent = tree.parents[node];
    const next = by < 0 ? tree.childBefore(parent, node) : tree.subtreeEnds[node];
    if (next === 0 || next >= tree.subtreeEnds[parent]) return 0;
    return tree.isBlank(next) ? this.siblingOf(next, by) : next;
  }

  private firstValueOf(node: number): string {
    const { tree } = this.keys;
    const leaves = Array.from({ length: node && Math.min(tree.size(node), FIRST_NODES) }, (_, at) => node + at).filter(
      (leaf) => tree.kinds[leaf] !== ELEMENT && !tree.isBlank(leaf),
    );
    const first = leaves.find((leaf) => tree.kinds[leaf] === TEXT) ?? leaves[0];
    return first === undefined ? '' : spaced(tree.shownValue(first));
  }
}

function spaced(value: string): string {
  return readable(value).replace(/\s+/g, ' ').trim();
}
