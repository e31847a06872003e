import { countUpTo } from '../../base/collections.js';
import { type Name, NO_NAME } from '../names.js';
import { type Declarations, NO_DECLARATIONS } from '../scope.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, type Kind, TEXT } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import { DomFace } from './dom-face.js';
import { ANY_NODE, hasName, isLoose, kindTest, type NodeTest } from './node-test.js';
import { type SiblingBlock, SiblingIndex } from './sibling-index.js';

/** The name, attributes, declarations or value differ from the source. */
export const HEAD_CHANGED = 1;
/** The children, or something below them, differ from the source. */
export const CONTENT_CHANGED = 2;
/**
 * The element's new content replaces source that gave no node, such as `<![CDATA[]]>`, so that source is not copied.
 */
export const REFILLED = 4;

/** A position is sought by walking at most this many siblings. Past that, a `SiblingIndex` is built. */
const SHORT_WALK = 100;

/** A node whose value or children changed, or one that was inserted with all that it holds. */
export interface Mutation {
  readonly node: XmlNode;
  readonly isInserted: boolean;
}

/** Fields that few nodes need. They are kept in a separate object so that all other nodes stay small. */
interface Extras {
  declarations?: Declarations;
  spelling?: readonly XmlNode[];
  siblings?: SiblingIndex<XmlNode>;
  /** The children as they were read, which `descendant` searches. */
  parsed?: { readonly nodes: readonly XmlNode[]; readonly indexes: readonly number[] };
  /** Whether `order` is up to date in the children. */
  numbered?: boolean;
  edits?: Mutation[];
}

/**
 * A node that can be edited and given to XPath engines. One made from a tree reads its children, attributes and value
 * only when asked, so an edit creates objects only along the path to the edited node.
 */
export class XmlNode extends DomFace<XmlNode> {
  /** For an attribute, its element. */
  parentNode: XmlNode | null = null;
  previousSibling: XmlNode | null = null;
  nextSibling: XmlNode | null = null;
  changed = 0;
  /** Its place in the parent's `SiblingIndex`, if that has one. */
  block: SiblingBlock<XmlNode> | undefined = undefined;
  private order = 0;
  /** Undefined until the children are read. */
  private first: XmlNode | null | undefined = undefined;
  private last: XmlNode | null = null;
  private knownAttributes: Map<string, XmlNode> | undefined = undefined;
  private knownValue: string | undefined = undefined;
  private extras: Extras | undefined = undefined;

  private constructor(
    readonly nodeType: Kind,
    public xmlName: Name,
    /** Where it comes from, if it was parsed. */
    readonly tree: Tree | undefined,
    readonly index: number,
  ) {
    super();
  }

  static of(tree: Tree, index: number): XmlNode {
    return new XmlNode(tree.kind(index), tree.name(index), tree, index);
  }

  static create(kind: Kind, name = NO_NAME, value = ''): XmlNode {
    const node = new XmlNode(kind, name, undefined, 0);
    node.knownValue = value;
    node.changed = HEAD_CHANGED | CONTENT_CHANGED;
    return node;
  }

  static text(value: string): XmlNode {
    return XmlNode.create(TEXT, NO_NAME, value);
  }

  get isContainer(): boolean {
    return this.nodeType === ELEMENT || this.nodeType === DOCUMENT;
  }

  get isAttribute(): boolean {
    return this.nodeType === ATTRIBUTE;
  }

  /** The edits at and below this node since `edits` was first read. A `ValueIndex` updates itself from them. */
  get edits(): readonly Mutation[] {
    this.more.edits ??= [];
    return this.more.edits;
  }

  /** XPath's string value. */
  get value(): string {
    if (!this.isContainer) {
      this.knownValue ??= (this.tree as Tree).value(this.index);
      return this.knownValue;
    }
    if (this.tree && !(this.changed & CONTENT_CHANGED)) return this.tree.stringValue(this.index);
    let text = '';
    for (let child = this.firstChild; child; child = child.nextSibling) {
      if (child.nodeType === ELEMENT || child.nodeType === TEXT) text += child.value;
    }
    return text;
  }

  /** For a text node, `spelling` may list text nodes whose sources, concatenated, are written for the value. */
  setValue(value: string, spelling?: readonly XmlNode[]): void {
    this.knownValue = value;
    if (spelling || this.extras) this.more.spelling = spelling;
    this.touch(HEAD_CHANGED);
    this.record(false);
  }

  get spelling(): readonly XmlNode[] | undefined {
    return this.extras?.spelling;
  }

  /** An element's own namespace declarations. The serializer adds any others that its names need. */
  get declarations(): Declarations {
    return this.extras?.declarations ?? this.tree?.declarations(this.index) ?? NO_DECLARATIONS;
  }

  set declarations(declarations: Declarations) {
    this.more.declarations = declarations;
    this.touch(HEAD_CHANGED);
  }

  rename(name: Name): void {
    const { parentNode: parent, nextSibling: next } = this;
    this.remove();
    this.xmlName = name;
    this.changed |= HEAD_CHANGED;
    parent?.insert(this, next);
  }

  /** Attributes by expanded name. Change them through `insert` and `remove`. */
  get attributeMap(): ReadonlyMap<string, XmlNode> {
    return this.ownAttributes;
  }

  get firstChild(): XmlNode | null {
    if (this.first === undefined) this.readChildren();
    return this.first as XmlNode | null;
  }

  get lastChild(): XmlNode | null {
    return this.firstChild && this.last;
  }

  children(): XmlNode[] {
    const children: XmlNode[] = [];
    for (let child = this.firstChild; child; child = child.nextSibling) children.push(child);
    return children;
  }

  /** The object for a node of the tree at or below this one. Nothing below this one may have changed. */
  descendant(index: number): XmlNode {
    const tree = this.tree as Tree;
    if (index === this.index) return this;
    const parent = this.descendant(tree.parents[index]);
    if (tree.kinds[index] === ATTRIBUTE) return parent.ownAttributes.get(tree.name(index).expanded) as XmlNode;
    parent.more.parsed ??= { nodes: parent.children(), indexes: tree.children(parent.index) };
    const { nodes, indexes } = parent.more.parsed;
    return nodes[countUpTo(indexes, index) - 1];
  }

  passes(test: NodeTest): boolean {
    if (this.nodeType === ELEMENT && hasName(this.xmlName, test)) return true;
    return test === ANY_NODE || test === kindTest(this.nodeType);
  }

  /** The child that `test[position]` selects. */
  nthChild(test: NodeTest, position: number): XmlNode | undefined {
    if (position < 1) return undefined;
    let left = position;
    let walked = 0;
    for (let child = this.firstChild; child; child = child.nextSibling) {
      if (this.extras?.siblings || ++walked > SHORT_WALK) return this.siblings.nth(test, position);
      if (child.passes(test) && --left === 0) return child;
    }
    return undefined;
  }

  /** The children that `test` selects, or the attribute that `@name` does. */
  select(test: NodeTest): XmlNode[] {
    if (test[0] === '@') {
      const attribute = this.ownAttributes.get(test.slice(1));
      return attribute ? [attribute] : [];
    }
    const found: XmlNode[] = [];
    let walked = 0;
    for (let child = this.firstChild; child; child = child.nextSibling) {
      const few = ++walked === SHORT_WALK && !isLoose(test) ? this.siblings.allIfFew(test) : undefined;
      if (few) return few;
      if (child.passes(test)) found.push(child);
    }
    return found;
  }

  /** The n by which `test[n]` selects this child. */
  position(test: NodeTest): number {
    let position = 0;
    let walked = 0;
    for (let node: XmlNode | null = this; node; node = node.previousSibling) {
      if (this.block || ++walked > SHORT_WALK) return (this.parentNode as XmlNode).siblings.position(this, test);
      if (node.passes(test)) position++;
    }
    return position;
  }

  /**
   * Adds a node that has no parent. A child goes before `next`, or last. An attribute replaces any of the same name.
   */
  insert(node: XmlNode, next: XmlNode | null = null): void {
    if (this.extras) this.extras.numbered = false;
    if (node.nodeType === ATTRIBUTE) {
      this.ownAttributes.get(node.xmlName.expanded)?.remove();
      this.ownAttributes.set(node.xmlName.expanded, node);
      node.parentNode = this;
    } else {
      this.link(node, next ? next.previousSibling : this.lastChild, next);
      this.extras?.siblings?.insert(node);
    }
    node.touchParent();
    node.record(true);
  }

  /** Takes the node from its parent. It stays usable. */
  remove(): void {
    const { parentNode: parent, previousSibling: previous, nextSibling: next } = this;
    if (!parent) return;
    this.touchParent();
    parent.record(false);
    if (this.nodeType === ATTRIBUTE) parent.ownAttributes.delete(this.xmlName.expanded);
    else {
      parent.extras?.siblings?.remove(this);
      if (previous) previous.nextSibling = next;
      else parent.first = next;
      if (next) next.previousSibling = previous;
      else parent.last = previous;
    }
    this.parentNode = null;
    this.previousSibling = null;
    this.nextSibling = null;
  }

  removeChildren(): void {
    if (this.extras) this.extras.siblings = undefined;
    for (let child = this.first; child; child = this.first) {
      child.block = undefined;
      child.remove();
    }
    this.first = null;
    this.touch(CONTENT_CHANGED);
    this.record(false);
  }

  /** A deep copy without a parent. `count` is called with the number of nodes and bytes in each copied part. */
  clone(count?: (nodes: number, bytes: number) => void): XmlNode {
    const { tree, index } = this;
    const copy = new XmlNode(this.nodeType, this.xmlName, tree, index);
    if (tree && !(this.changed & CONTENT_CHANGED)) count?.(tree.size(index), tree.length(index));
    else count?.(1, this.xmlName.qname.length);
    if (!this.changed) return copy;
    count?.(0, this.knownValue?.length ?? 0);
    copy.knownValue = this.knownValue;
    copy.extras = this.extras && { declarations: this.extras.declarations, spelling: this.extras.spelling };
    if (this.knownAttributes) {
      copy.knownAttributes = new Map();
      for (const attribute of this.knownAttributes.values()) copy.insert(attribute.clone(count));
    }
    if (this.changed & CONTENT_CHANGED) {
      copy.first = null;
      for (let child = this.firstChild; child; child = child.nextSibling) copy.insert(child.clone(count));
    }
    copy.changed = this.changed;
    return copy;
  }

  /**
   * A child's position among all children, from 1. Attributes have negative ranks, so they sort before the children.
   */
  get rank(): number {
    const parent = this.parentNode;
    if (!parent || parent.extras?.numbered) return this.order;
    // Numbering a long list again after each edit would be quadratic, so use the index while it is cheaper.
    const isInLongList = this.block !== undefined || this.order > SHORT_WALK;
    if (isInLongList && parent.siblings.isCheaperThanCounting()) return this.position(ANY_NODE);
    // `-size` could give -0, which V8 stores as a double. It would then change the layout of every node.
    let order = 0 - (parent.knownAttributes?.size ?? 0);
    for (const attribute of parent.knownAttributes?.values() ?? []) attribute.order = order++;
    for (let child = parent.firstChild; child; child = child.nextSibling) child.order = ++order;
    parent.more.numbered = true;
    return this.order;
  }

  private get more(): Extras {
    this.extras ??= {};
    return this.extras;
  }

  private get siblings(): SiblingIndex<XmlNode> {
    this.more.siblings ??= new SiblingIndex(this.children());
    return this.more.siblings;
  }

  private get ownAttributes(): Map<string, XmlNode> {
    if (!this.knownAttributes) {
      if (this.extras) this.extras.numbered = false;
      this.knownAttributes = new Map();
      for (const index of this.tree?.attributes(this.index) ?? []) {
        const attribute = XmlNode.of(this.tree as Tree, index);
        attribute.parentNode = this;
        this.knownAttributes.set(attribute.xmlName.expanded, attribute);
      }
    }
    return this.knownAttributes;
  }

  private readChildren(): void {
    const { tree, index } = this;
    this.first = null;
    if (!tree) return;
    for (let child = tree.firstChild(index); child < tree.subtreeEnds[index]; child = tree.subtreeEnds[child]) {
      this.link(XmlNode.of(tree, child), this.last, null);
    }
  }

  private link(node: XmlNode, previous: XmlNode | null, next: XmlNode | null): void {
    node.parentNode = this;
    node.previousSibling = previous;
    node.nextSibling = next;
    if (previous) previous.nextSibling = node;
    else this.first = node;
    if (next) next.previousSibling = node;
    else this.last = node;
  }

  private record(isInserted: boolean): void {
    for (let above: XmlNode | null = this; above; above = above.parentNode)
      above.extras?.edits?.push({ node: this, isInserted });
  }

  private touch(part: number): void {
    if (this.changed & part) return;
    this.changed |= part;
    this.touchParent();
  }

  private touchParent(): void {
    this.parentNode?.touch(this.nodeType === ATTRIBUTE ? HEAD_CHANGED : CONTENT_CHANGED);
  }
}
