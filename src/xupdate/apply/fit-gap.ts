import type { XmlNode } from '../../xml/edit/node.js';
import { TEXT } from '../../xml/tree/columns.js';
import { digestOfLines, digestOfNodes, digestOfOuter, siblingsIn } from '../digest.js';
import type { Expectations, Select } from '../script.js';
import { type Fitting, type Scene, shownNodes } from './fit-value.js';

/** The children of `parent` from `start` to before `end`, as numbers in the tree. */
interface Bounds {
  readonly parent: XmlNode;
  readonly left?: XmlNode;
  readonly right?: XmlNode;
  readonly start: number;
  readonly end: number;
}

export function isOfGap(expects: Expectations = {}): boolean {
  return (expects.in ?? expects.after ?? expects.before) !== undefined;
}

/** Judges the instructions that together change the nodes between two siblings. */
export class GapFit {
  private readonly bounds: Bounds | string;

  constructor(
    private readonly scene: Scene,
    private readonly expects: Expectations,
    /** The select of the first instruction, which an expectation can refer to as `.`. */
    private readonly select: Select,
  ) {
    this.bounds = this.locate();
  }

  /** `removed` are the nodes that the instructions would remove, and `touched` all the nodes that they select. */
  verdict(removed: readonly XmlNode[], touched: readonly XmlNode[]): Fitting {
    const { expects, bounds } = this;
    const { old = '', new: fresh = '', layout } = expects;
    const keepsWithin = (): boolean => touched.every((node) => this.holds(node, true));
    if (layout !== undefined) return this.digest(true) === layout && keepsWithin() ? 'make' : 'pass';
    const doubles = this.find(expects.absent);
    const isExact = expects.exact !== undefined;
    const toRemove = isExact ? undefined : this.digestOf(removed);
    const isAsBefore = isExact ? this.digest() === old && keepsWithin() : toRemove === old;
    const olds = isExact && typeof bounds !== 'string' ? this.nodes(bounds) : removed.map(({ index }) => index);
    if (isAsBefore && expects.code && expects.code !== digestOfLines(this.scene.base, olds))
      return { expected: 'the code that the patch was made for', found: 'it indented in another way' };
    if (isAsBefore && doubles.length === 0 && (isExact || fresh === '' || this.hasRoom())) return 'make';
    // The new records may be there already, even if someone else has added more beside them.
    const hasNewRecords =
      !isExact && fresh !== '' && this.digestOf(doubles) === fresh && doubles.every((node) => this.holds(node));
    if (!toRemove && (hasNewRecords || this.digest() === fresh)) {
      const moved = this.find(expects.gone);
      return moved.length === 0 ? 'pass' : { expected: 'it here or nowhere', found: `${shownNodes(moved)} elsewhere` };
    }
    if (doubles.length > 0) return { expected: 'no such record yet', found: shownNodes(doubles) };
    const expected = old === '' ? 'nothing between its neighbours' : 'the content that the patch was made for';
    if (toRemove) return { expected, found: shownNodes(removed) };
    if (typeof bounds === 'string') return { expected, found: bounds };
    return { expected, found: shownNodes(this.nodes(bounds).map((index) => bounds.parent.descendant(index))) };
  }

  /**
   * Whether new records can go in: the gap is empty, or holds only records added by others and its neighbours have not
   * moved.
   */
  private hasRoom(): boolean {
    const { bounds, expects } = this;
    if (typeof bounds === 'string') return false;
    if (this.digest() === '') return true;
    const { base } = this.scene;
    const hasWords = this.nodes(bounds).some((node) => base.kinds[node] === TEXT && !base.isBlank(node));
    return !hasWords && expects.outer === digestOfOuter(base, bounds.left?.index, bounds.right?.index);
  }

  /** The gap's bounds in the document, or a message on why its neighbours were not found. */
  private locate(): Bounds | string {
    const { base } = this.scene;
    const names = ['in', 'after', 'before'] as const;
    const found = names.map((name) => this.find(this.expects[name]));
    const lost = names.findIndex((name, at) => this.expects[name] !== undefined && found[at].length !== 1);
    if (lost >= 0) return `${found[lost].length || 'no'} nodes for ${this.xpathOf(this.expects[names[lost]])}`;
    const [[given], [left], [right]] = found;
    const parent = given ?? (left ?? right).parentNode;
    if (!parent || (left && right && (right.parentNode !== parent || right.index <= left.index)))
      return 'that its neighbours have changed places';
    const start = left ? base.subtreeEnds[left.index] : base.firstChild(parent.index);
    return { parent, left, right, start, end: right ? right.index : base.subtreeEnds[parent.index] };
  }

  private xpathOf(xpath = ''): string {
    return xpath === '.' ? this.select.xpath : xpath;
  }

  private find(xpath: string | undefined): readonly XmlNode[] {
    return xpath === undefined ? [] : this.scene.find({ xpath: this.xpathOf(xpath), at: this.select.at });
  }

  /**
   * Whether a node lies in the gap. `orLeadsThere` also allows the parent and the left neighbour, which insertions
   * select.
   */
  private holds({ index }: XmlNode, orLeadsThere = false): boolean {
    const { bounds } = this;
    if (typeof bounds === 'string') return false;
    const leadsThere = index === bounds.parent.index || this.scene.base.subtreeEnds[index] === bounds.start;
    return (index >= bounds.start && index < bounds.end) || (orLeadsThere && leadsThere);
  }

  private nodes({ start, end }: Bounds): number[] {
    return siblingsIn(this.scene.base, start, end);
  }

  private digest(exactly = false): string | undefined {
    return typeof this.bounds === 'string'
      ? undefined
      : digestOfNodes(this.scene.base, this.nodes(this.bounds), exactly);
  }

  private digestOf(nodes: readonly XmlNode[]): string {
    return digestOfNodes(
      this.scene.base,
      nodes.map(({ index }) => index),
    );
  }
}
