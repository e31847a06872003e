import type { Name } from '../names.js';
import { ELEMENT, type Kind } from '../tree/columns.js';
import { ANY_NODE, kindTest, type NodeTest } from './node-test.js';

/** Entries in a new block. A block splits past twice as many. Wider blocks make fewer levels and longer scans. */
const WIDTH = 48;

/** What the index needs of a node. */
interface Sibling<Node extends Sibling<Node>> {
  readonly nodeType: Kind;
  readonly xmlName: Name;
  readonly previousSibling: Node | null;
  block: SiblingBlock<Node> | undefined;
  passes(test: NodeTest): boolean;
}

/** A run of siblings (in a leaf) or of smaller blocks, and how many of its nodes pass each test. */
export class SiblingBlock<Node extends Sibling<Node>> {
  parent: SiblingBlock<Node> | undefined = undefined;
  readonly counts = new Map<NodeTest, number>();

  constructor(
    readonly nodes: Node[],
    readonly blocks: SiblingBlock<Node>[],
  ) {
    this.recount();
  }

  count(test: NodeTest): number {
    return this.counts.get(test) ?? 0;
  }

  passing(test: NodeTest, found: Node[]): Node[] {
    for (const node of this.nodes) if (node.passes(test)) found.push(node);
    for (const block of this.blocks) block.passing(test, found);
    return found;
  }

  recount(): void {
    this.counts.clear();
    // A list is mostly text and elements of one name, so it is quicker to count by name first.
    const alike = new Map<Name | Kind, [sample: Node, count: number]>();
    for (let at = 0; at < this.nodes.length; at++) {
      const node = this.nodes[at];
      const sort = node.nodeType === ELEMENT ? node.xmlName : node.nodeType;
      const known = alike.get(sort);
      if (known) known[1]++;
      else alike.set(sort, [node, 1]);
      node.block = this;
    }
    for (const [sample, count] of alike.values()) this.tally(sample, count);
    for (const block of this.blocks) {
      block.parent = this;
      for (const [test, count] of block.counts) this.add(test, count);
    }
  }

  tally(node: Node, change: number): void {
    this.add(ANY_NODE, change);
    this.add(kindTest(node.nodeType), change);
    if (node.nodeType === ELEMENT) this.add(node.xmlName.expanded, change);
  }

  private add(test: NodeTest, change: number): void {
    this.counts.set(test, this.count(test) + change);
  }
}

/**
 * A counted B-tree over a long list of children: finds `item[n]`, and is updated after an edit, in logarithmic time.
 */
export class SiblingIndex<Node extends Sibling<Node>> {
  private root: SiblingBlock<Node>;
  private lookups = 0;
  /** `asked` counts calls of `nth`, and `listed` caches the children that pass one test. An edit resets both. */
  private asked = 0;
  private listed: { test: NodeTest; nodes: Node[] } | undefined = undefined;

  constructor(children: Node[]) {
    let level = chunks(children).map((nodes) => new SiblingBlock(nodes, []));
    while (level.length > 1) level = chunks(level).map((blocks) => new SiblingBlock([], blocks));
    this.root = level[0];
  }

  /** Positions count from 1. */
  nth(test: NodeTest, position: number): Node | undefined {
    if (position > this.root.count(test)) return undefined;
    // After many look-ups without an edit, a plain array is much faster than the B-tree. That happens when a script
    // binds many children to variables before it moves them.
    if (++this.asked * WIDTH > this.root.count(ANY_NODE) + WIDTH ** 2) {
      this.asked = 0;
      if (this.listed?.test !== test) this.listed = { test, nodes: this.root.passing(test, []) };
    }
    if (this.listed?.test === test) return this.listed.nodes[position - 1];
    let left = position;
    let block = this.root;
    while (block.blocks.length > 0) {
      const { blocks } = block;
      let at = 0;
      for (let count = blocks[0].count(test); left > count; count = blocks[++at].count(test)) left -= count;
      block = blocks[at];
    }
    return block.nodes.find((node) => node.passes(test) && --left === 0);
  }

  /** The children that pass a test. Undefined if they are so many that a walk through all children is faster. */
  allIfFew(test: NodeTest): Node[] | undefined {
    const length = this.root.count(test);
    if (length * WIDTH > this.root.count(ANY_NODE)) return undefined;
    return Array.from({ length }, (_, at) => this.nth(test, at + 1) as Node);
  }

  position(node: Node, test: NodeTest): number {
    let block = node.block as SiblingBlock<Node>;
    let position = block.nodes.slice(0, block.nodes.indexOf(node) + 1).filter((each) => each.passes(test)).length;
    for (; block.parent; block = block.parent) {
      for (let at = 0; block.parent.blocks[at] !== block; at++) position += block.parent.blocks[at].count(test);
    }
    return position;
  }

  /**
   * Counts one look-up. Returns false, and restarts the count, once the look-ups have cost as much as numbering all the
   * children would.
   */
  isCheaperThanCounting(): boolean {
    this.lookups = this.lookups * WIDTH < this.root.count(ANY_NODE) ? this.lookups + 1 : 0;
    return this.lookups > 0;
  }

  /** Adds a node that has just been linked to its siblings. */
  insert(node: Node): void {
    const previous = node.previousSibling;
    let block = previous?.block ?? this.root;
    while (block.blocks.length > 0) block = block.blocks[0];
    block.nodes.splice(previous ? block.nodes.indexOf(previous) + 1 : 0, 0, node);
    node.block = block;
    this.tally(node, 1);
    while (block.nodes.length + block.blocks.length > 2 * WIDTH) block = this.split(block);
  }

  /** Empty blocks stay: they cost no more than the nodes that were in them. */
  remove(node: Node): void {
    this.tally(node, -1);
    node.block?.nodes.splice(node.block.nodes.indexOf(node), 1);
    node.block = undefined;
  }

  private tally(node: Node, change: number): void {
    this.asked = 0;
    this.listed = undefined;
    for (let block = node.block; block; block = block.parent) block.tally(node, change);
  }

  /** Returns the parent, which has grown. */
  private split(block: SiblingBlock<Node>): SiblingBlock<Node> {
    const second = new SiblingBlock(block.nodes.splice(WIDTH), block.blocks.splice(WIDTH));
    block.recount();
    const { parent } = block;
    if (!parent) {
      this.root = new SiblingBlock([], [block, second]);
      return this.root;
    }
    parent.blocks.splice(parent.blocks.indexOf(block) + 1, 0, second);
    second.parent = parent;
    return parent;
  }
}

function chunks<Item>(items: Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / WIDTH) }, (_, at) => items.slice(at * WIDTH, (at + 1) * WIDTH));
}
