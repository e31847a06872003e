import { joinText } from '../../xml/edit/join.js';
import { XmlNode } from '../../xml/edit/node.js';
import { ELEMENT, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, attributePairs, NONE } from '../assignment.js';
import { editedAround, ignoredAmong, type Parts, partsOf, takeRestOfLine } from './ignored-parts.js';
import { bindingsInValue } from './qnames.js';

/**
 * Builds the *blend*: the old document with the changes that count, so that what the options ignore stays as it was. With
 * comments ignored, `<r><!--old--><a>1</a></r>` and `<r><a>2</a><!--new--></r>` give `<r><!--old--><a>2</a></r>`.
 *
 * The assignment is between two projections: `x` and `y` are nodes of those, and `origin` leads to the parsed ones.
 */
export class Blender {
  constructor(
    private readonly assignment: Assignment,
    private readonly keepsPrefixes: boolean,
  ) {}

  /** An old element or the document, with the changes that count in its partner. */
  merged(x: number, y: number): XmlNode {
    const { before } = this.assignment;
    const node = XmlNode.of(before.original, before.origin(x));
    if (this.assignment.isIdentical(x)) return node;
    if (x !== 0) this.updateHead(node, x, y);
    this.declareForValues(node, y);
    node.removeChildren();
    for (const child of this.children(x, y)) node.insert(child);
    for (let child = node.firstChild; child; child = child.nextSibling) joinText(child);
    return node;
  }

  /** Ignored attributes are in neither projection, so they are not touched. */
  private updateHead(element: XmlNode, x: number, y: number): void {
    const { before, after } = this.assignment;
    if (before.name(x).identity !== after.name(y).identity) element.rename(after.original.name(after.origin(y)));
    if (!this.keepsPrefixes) element.declarations = after.declarations(y);
    for (const [old, fresh] of attributePairs(before, x, after, y)) {
      const attribute =
        old === NONE ? undefined : element.attributeMap.get(before.original.name(before.origin(old)).expanded);
      if (fresh === NONE) attribute?.remove();
      else if (!attribute || before.name(old).identity !== after.name(fresh).identity) {
        element.insert(XmlNode.of(after.original, after.origin(fresh)));
      } else if (!sameValue(before, old, after, fresh)) attribute.setValue(after.shownValue(fresh));
    }
  }

  /** Where the old declarations are kept, a new value that holds a prefix has to bring its own. */
  private declareForValues(element: XmlNode, y: number): void {
    const { assignment } = this;
    const { before, after } = assignment;
    if (!this.keepsPrefixes) return;
    for (const fresh of [...after.attributes(y), ...after.children(y)]) {
      const old = assignment.oldOf(fresh);
      const isKept = assignment.stays(old) && sameValue(before, old, after, fresh);
      if (after.kinds[fresh] === ELEMENT || isKept) continue;
      const bindings = bindingsInValue(after.original, after.origin(fresh));
      if (bindings.size > 0) element.declarations = new Map([...element.declarations, ...bindings]);
    }
  }

  /** Goes through the new children. Each that stays is preceded by the old ignored nodes up to its old self. */
  private children(x: number, y: number): XmlNode[] {
    const { assignment } = this;
    const { before, after } = assignment;
    const unordered = before.has(x, UNORDERED);
    const news = unordered ? this.inOldOrder(y) : after.children(y);
    // If the element gains text, its old indentation would stop being ignored.
    const gainsText = hasText(after, y) && !hasText(before, x);
    const ignored = new IgnoredNodes(before, x, !gainsText);
    const newParts = partsOf(after, y);
    const nodes: XmlNode[][] = [];
    for (const fresh of news) {
      const old = assignment.oldOf(fresh);
      // Text follows the new order in any case: in the old one, two texts could come to touch.
      const staysInPlace = assignment.stays(old) && !(unordered && after.kinds[fresh] === TEXT);
      if (staysInPlace) {
        nodes.push(ignored.takeUpTo(old), this.staying(old, fresh, ignored.ownOf(old)));
        continue;
      }
      // A child that arrives goes after the comment that ends the line before, and brings its own indentation.
      nodes.push(ignored.takeRestOfLine());
      const indentation = newParts.get(fresh)?.leading.at(-1);
      if (indentation !== undefined && after.original.isBlank(indentation))
        nodes.push([XmlNode.of(after.original, indentation)]);
      nodes.push([this.arriving(fresh)]);
    }
    nodes.push(ignored.takeUpTo(NONE));
    return nodes.flat();
  }

  /** Where order does not count, the children that stay keep the old one. Text keeps its slots, so none is joined. */
  private inOldOrder(y: number): number[] {
    const { assignment } = this;
    const { after } = assignment;
    const news = after.children(y);
    const sortable = (child: number): boolean =>
      after.kinds[child] !== TEXT && assignment.stays(assignment.oldOf(child));
    const sorted = news.filter(sortable).sort((a, b) => assignment.oldOf(b) - assignment.oldOf(a));
    return news.map((child) => (sortable(child) ? (sorted.pop() as number) : child));
  }

  /** `own` are the parsed nodes behind the old child. */
  private staying(x: number, y: number, own: number[]): XmlNode[] {
    const { before, after } = this.assignment;
    if (before.kinds[x] === ELEMENT) return [this.merged(x, y)];
    if (sameValue(before, x, after, y)) return own.map((parsed) => XmlNode.of(before.original, parsed));
    return own.length === 1 ? [this.arriving(y)] : editedAround(before.original, own, after.shownValue(y));
  }

  /** A child as the new document has it. But an old element that moves brings its old ignored parts. */
  private arriving(y: number): XmlNode {
    const { assignment } = this;
    const { after } = assignment;
    const isJoinedText = after.kinds[y] === TEXT && after.shownValue(y) !== after.original.value(after.origin(y));
    if (isJoinedText) return XmlNode.text(after.shownValue(y));
    if (after.kinds[y] === ELEMENT && assignment.oldOf(y) !== NONE) return this.merged(assignment.oldOf(y), y);
    const node = XmlNode.of(after.original, after.origin(y));
    this.declareForValues(node, y);
    // Old elements may have moved into a new one, at any depth.
    const compared = new Map(after.children(y).map((child) => [after.origin(child), child]));
    for (const parsed of compared.size > 0 ? node.children() : []) {
      const child = compared.get(parsed.index);
      if (child === undefined || parsed.nodeType !== ELEMENT) continue;
      const blended = this.arriving(child);
      const holdsNothingOld = blended.tree === parsed.tree && !blended.changed;
      if (holdsNothingOld) continue;
      node.insert(blended, parsed);
      parsed.remove();
    }
    return node;
  }
}

function hasText(tree: Tree, element: number): boolean {
  return tree.children(element).some((child) => tree.kinds[child] === TEXT);
}

/** The ignored nodes among the children of one old element, handed out once each, in order. */
class IgnoredNodes {
  private readonly original: Tree;
  private readonly parts: Map<number, Parts>;
  /** The compared children that have not been reached, the next one last. */
  private readonly waiting: number[];

  constructor(
    tree: Tree,
    parent: number,
    private readonly withIndentation: boolean,
  ) {
    this.original = tree.original;
    this.parts = partsOf(tree, parent);
    this.waiting = [...this.parts.keys()].reverse();
  }

  ownOf(child: number): number[] {
    return (this.parts.get(child) as Parts).own;
  }

  /** Those before a child, or with `NONE` all the rest. The children passed on the way have gone, and so has their indentation. */
  takeUpTo(child: number): XmlNode[] {
    const taken: XmlNode[][] = [];
    for (let next = this.waiting.pop(); next !== undefined; next = this.waiting.pop()) {
      const { leading, own } = this.parts.get(next) as Parts;
      if (next === child) return [...taken.flat(), ...this.copies(leading)];
      const isIndented = leading.length > 0 && this.original.isBlank(leading[leading.length - 1]);
      taken.push(this.copies(isIndented ? leading.slice(0, -1) : leading), ignoredAmong(this.original, own));
    }
    return taken.flat();
  }

  takeRestOfLine(): XmlNode[] {
    return this.copies(takeRestOfLine(this.original, this.parts.get(this.waiting.at(-1) ?? NONE)));
  }

  private copies(nodes: number[]): XmlNode[] {
    const wanted = nodes.filter((node) => this.withIndentation || !this.original.isBlank(node));
    return wanted.map((node) => XmlNode.of(this.original, node));
  }
}
