import { excerpts } from '../base/error.js';
import type { ReaderAddresses } from '../diff/identity/addresses.js';
import { readable } from '../xml/characters.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { neighboursOf } from '../xml/tree/elements.js';
import type { Tree } from '../xml/tree/tree.js';

/** In characters: how much of its content stands for a node without a key. */
const LONGEST_QUOTE = 40;
/** How far into an element a text is looked for. Failing that, an attribute is quoted. */
const FIRST_NODES = 50;

/** What a conflict says of one node, to someone who does not have the file open. */
export class Label {
  private readonly tree: Tree;

  constructor(
    private readonly addresses: ReaderAddresses,
    private readonly node: number,
  ) {
    this.tree = addresses.keys.tree;
  }

  /** The node's step. A position says little, so such a step comes with the node's first value: `p[3] "Press Save"`. */
  name(): string {
    return this.addresses.step(this.node) + this.quote();
  }

  /** The same for its whole address, or with a `step` such as `/@price` for that of an attribute. */
  address(step = ''): string {
    return this.addresses.of(this.node) + step + this.quote();
  }

  /** The address of the record that the node is in. */
  record(): string {
    return this.addresses.ofRecord(this.node);
  }

  /** For example: `in /form/tab[@name='export'], after button[@name='browse']`. */
  place(): string {
    return `in ${new Label(this.addresses, this.tree.parents[this.node]).address()}, ${this.after()}`;
  }

  /** For example: `after button[@name='browse']`, or `first`. */
  after(): string {
    const { tree } = this;
    const [previous] = neighboursOf(tree, this.node);
    if (previous === 0) return 'first';
    // Words are quoted by their end, which is where the node stands.
    const words = tree.kinds[previous] === TEXT && oneLineOf(tree, previous).slice(-LONGEST_QUOTE).toWellFormed();
    return `after ${words ? `"${words}"` : new Label(this.addresses, previous).name()}`;
  }

  /** Empty unless the node's step has a position. */
  private quote(): string {
    const { addresses, tree, node } = this;
    if (node === 0 || addresses.isKeyed(node) || !addresses.step(node).endsWith(']')) return '';
    const own = firstValueOf(tree, node);
    // Clauses may all start alike, so the quote starts where it parts from a neighbour.
    const quotes = neighboursOf(tree, node).map((other) => excerpts(own, firstValueOf(tree, other), LONGEST_QUOTE)[0]);
    return own && ` "${quotes.find((quote) => quote.startsWith('…')) ?? quotes[0]}"`;
  }
}

function firstValueOf(tree: Tree, node: number): string {
  const leaves = Array.from({ length: node && Math.min(tree.size(node), FIRST_NODES) }, (_, at) => node + at).filter(
    (leaf) => tree.kinds[leaf] !== ELEMENT && !tree.isBlank(leaf),
  );
  const first = leaves.find((leaf) => tree.kinds[leaf] === TEXT) ?? leaves[0];
  return first === undefined ? '' : oneLineOf(tree, first);
}

function oneLineOf(tree: Tree, leaf: number): string {
  return readable(tree.shownValue(leaf)).replace(/\s+/g, ' ').trim();
}
