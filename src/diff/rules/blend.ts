import type { ChangeKind } from '../../types/results.js';
import { removeLineOf } from '../../xml/edit/indentation.js';
import { joinText } from '../../xml/edit/join.js';
import { XmlNode } from '../../xml/edit/node.js';
import { ELEMENT, TEXT, TEXT_ONLY, UNORDERED } from '../../xml/tree/columns.js';
import { sameSubtree, sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, attributePairsWithRename, NONE } from '../assignment.js';
import { editedAround, ignoredAmong, type Parts, partsOf, takeRestOfLine } from './ignored-parts.js';
import { bindingsInValue } from './qnames.js';

/**
 * A child of the blend: `[x, NONE]` for an old node that remains, `[NONE, y]` for one that arrives, or a pair that
 * stays.
 */
export type BlendStep = readonly [x: number, y: number, isIndentation?: true];

/** Which of the changes to make, if not all. A change is named by its old node, and an insertion by its new one. */
export interface Selection {
  readonly takesDoctype: boolean;
  takes(kind: ChangeKind, node: number): boolean;
  takesDeclaration(x: number, prefix: string): boolean;
  /** Whether the changes in an element that `isWhole` are selected. */
  takesWhole(x: number): boolean;
  /**
   * Whether the deletion or move of an old node is selected. `arrives` says the same of a new node's insertion or move.
   */
  leaves(x: number): boolean;
  arrives(y: number): boolean;
  steps(x: number, news: readonly number[]): BlendStep[];
}

/** Under the option `ids`, what comes from the new document must use the old document's names. */
export interface Translation {
  copy(node: XmlNode): XmlNode;
  /** For a parsed node; undefined if its value has no names. */
  valueAt(node: number): string | undefined;
}

/**
 * Builds the *blend*: the old document with the changes that count, so that what the options ignore stays as it was.
 * With comments ignored, `<r><!--old--><a>1</a></r>` and `<r><a>2</a><!--new--></r>` give `<r><!--old--><a>2</a></r>`.
 *
 * The assignment is between two projections: `x` and `y` are nodes of those, and `origin` leads to the parsed ones.
 */
export class Blender {
  constructor(
    private readonly assignment: Assignment,
    private readonly keepsPrefixes: boolean,
    private readonly selection?: Selection,
    /** The old elements whose partners may be other records, and so must not get their ignored parts. */
    private readonly guesses?: ReadonlyMap<number, number>,
    private readonly translation?: Translation,
  ) {}

  /** An old element or the document, with the changes that count in its partner. */
  merged(x: number, y: number): XmlNode {
    const { before } = this.assignment;
    if (this.guesses?.has(x)) return this.inserted(y);
    const node = XmlNode.of(before.original, before.origin(x));
    if (this.assignment.isIdentical(x)) return node;
    if (isWhole(this.assignment, x)) return this.takesWhole(x, y) ? this.copyOfNew(y) : node;
    if (x !== 0) this.updateHead(node, x, y);
    this.declareForValues(node, y);
    node.removeChildren();
    for (const child of this.children(x, y)) node.insert(child);
    for (let child = node.firstChild; child; child = child.nextSibling) joinText(child);
    return node;
  }

  private copyOfNew(y: number): XmlNode {
    const { after } = this.assignment;
    const copy = XmlNode.of(after.original, after.origin(y));
    return this.translation?.copy(copy) ?? copy;
  }

  private newValue(y: number): string {
    const { after } = this.assignment;
    return (this.isJoinedText(y) ? undefined : this.translation?.valueAt(after.origin(y))) ?? after.shownValue(y);
  }

  private isJoinedText(y: number): boolean {
    const { after } = this.assignment;
    return after.kinds[y] === TEXT && after.shownValue(y) !== after.original.value(after.origin(y));
  }

  private takes(kind: ChangeKind, node: number): boolean {
    return this.selection?.takes(kind, node) ?? true;
  }

  private takesWhole(x: number, y: number): boolean {
    return this.selection?.takesWhole(x) ?? !sameSubtree(this.assignment.before, x, this.assignment.after, y);
  }

  /** Ignored attributes are in neither projection, so they are not touched. */
  private updateHead(element: XmlNode, x: number, y: number): void {
    const { before, after } = this.assignment;
    const isRenamed = (old: number, fresh: number): boolean =>
      before.name(old).identity !== after.name(fresh).identity && this.takes('rename', old);
    // Under `ignoreNamespaces`, from `p:k="1"` to `k="1" p:k="2"`, the old attribute's name is needed for the added one.
    const givesWay = (old: number, fresh: number): boolean => {
      const name = parsedName(before, old);
      const isAdded = (other: number): boolean => parsedName(after, other) === name && this.takes('insert', other);
      return name !== parsedName(after, fresh) && after.attributes(y).some(isAdded);
    };
    if (isRenamed(x, y)) element.rename(after.original.name(after.origin(y)));
    if (!this.keepsPrefixes) {
      const isTaken = ([prefix]: [string, string]): boolean => this.selection?.takesDeclaration(x, prefix) ?? true;
      element.declarations = new Map([
        ...[...before.declarations(x)].filter((each) => !isTaken(each)),
        ...[...after.declarations(y)].filter(isTaken),
      ]);
    }
    for (const [old, fresh] of attributePairsWithRename(before, x, after, y)) {
      const attribute = old === NONE ? undefined : element.attributeMap.get(parsedName(before, old));
      if (!attribute) {
        if (this.takes('insert', fresh)) element.insert(this.copyOfNew(fresh));
      } else if (fresh === NONE) {
        if (this.takes('delete', old)) attribute.remove();
      } else {
        if (!sameValue(before, old, after, fresh) && this.takes('update', old))
          attribute.setValue(this.newValue(fresh));
        if (isRenamed(old, fresh) || givesWay(old, fresh)) attribute.rename(after.original.name(after.origin(fresh)));
      }
    }
  }

  /** When the old declarations are kept, a new value such as `xsi:type="a:Cat"` needs a declaration of its prefix. */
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

  /**
   * The blended children, in the new order. A child that stays comes after the ignored nodes that preceded it in the
   * old version.
   */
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
    const pairOf = (fresh: number): BlendStep => [
      assignment.stays(assignment.oldOf(fresh)) ? assignment.oldOf(fresh) : NONE,
      fresh,
    ];
    for (const [old, fresh, isIndentation] of this.selection?.steps(x, news) ?? news.map(pairOf)) {
      // Text follows the new order even where order is ignored: in the old order, two texts could become adjacent.
      if (old !== NONE && !(unordered && fresh !== NONE && after.kinds[fresh] === TEXT)) {
        const own = ignored.ownOf(old);
        const copies = (): XmlNode[] => own.map((parsed) => XmlNode.of(before.original, parsed));
        nodes.push(
          ignored.takeUpTo(old),
          fresh !== NONE
            ? this.staying(old, fresh, own)
            : isIndentation || own.length > 1
              ? copies()
              : [this.remaining(old)],
        );
        continue;
      }
      if (isIndentation) {
        nodes.push([XmlNode.text(after.shownValue(fresh))]);
        continue;
      }
      // A child inserted after `<a/> <!--about a-->` goes after the ignored comment, and brings its own indentation.
      nodes.push(ignored.takeRestOfLine());
      const indentation = newParts.get(fresh)?.leading.at(-1);
      if (indentation !== undefined && after.original.isBlank(indentation))
        nodes.push([XmlNode.of(after.original, indentation)]);
      nodes.push([this.arriving(fresh)]);
    }
    nodes.push(ignored.takeUpTo(NONE));
    return nodes.flat();
  }

  /**
   * Where order is ignored, puts the children that stay in their old order. Texts keep their places, so that none are
   * joined.
   */
  private inOldOrder(y: number): number[] {
    const { assignment } = this;
    const { after } = assignment;
    const news = after.children(y);
    // A unit is a child, or all from a leader to the element that it names.
    const units: number[][] = [];
    for (const child of news.filter((each) => after.kinds[each] !== TEXT)) {
      const unit = [child];
      for (const leader = after.leaderOf(child); leader !== 0 && unit[0] !== leader; )
        unit.unshift(...(units.pop() as number[]));
      units.push(unit);
    }
    const stays = ([first]: number[]): boolean => assignment.stays(assignment.oldOf(first));
    const sorted = units.filter(stays).sort(([a], [b]) => assignment.oldOf(b) - assignment.oldOf(a));
    const others = units.flatMap((unit) => (stays(unit) ? (sorted.pop() as number[]) : unit)).reverse();
    return news.map((child) => (after.kinds[child] === TEXT ? child : (others.pop() as number)));
  }

  /** `own` are the parsed nodes behind the old child. */
  private staying(x: number, y: number, own: number[]): XmlNode[] {
    const { before } = this.assignment;
    if (before.kinds[x] === ELEMENT) return [this.merged(x, y)];
    if (this.keepsValue(x, y) && this.keepsName(x, y)) return own.map((parsed) => XmlNode.of(before.original, parsed));
    return own.length === 1 ? [this.arriving(y)] : editedAround(before.original, own, this.newValue(y));
  }

  private keepsValue(x: number, y: number): boolean {
    return sameValue(this.assignment.before, x, this.assignment.after, y) || !this.takes('update', x);
  }

  private keepsName(x: number, y: number): boolean {
    return (
      this.assignment.before.name(x).identity === this.assignment.after.name(y).identity || !this.takes('rename', x)
    );
  }

  /** A text, comment or instruction with as much of its new name and value as is taken. */
  private leaf(x: number, y: number): XmlNode {
    const { before, after } = this.assignment;
    const name = this.keepsName(x, y) ? before.name(x) : after.name(y);
    return XmlNode.create(before.kind(x), name, this.keepsValue(x, y) ? before.shownValue(x) : this.newValue(y));
  }

  /** An old node whose deletion or move is not selected. Its descendants may still move out of it. */
  private remaining(x: number): XmlNode {
    const { assignment } = this;
    const { before } = assignment;
    const y = assignment.newOf(x);
    if (y !== NONE) return before.kinds[x] === ELEMENT ? this.merged(x, y) : this.leaf(x, y);
    const node = XmlNode.of(before.original, before.origin(x));
    this.blendWithin(node, before, x, (child) =>
      assignment.newOf(child) !== NONE && this.selection?.leaves(child) ? undefined : this.remaining(child),
    );
    return node;
  }

  /** A child that is inserted or moved here. A moved element brings along its ignored parts from the old version. */
  private arriving(y: number): XmlNode {
    const { assignment } = this;
    const { after } = assignment;
    const x = assignment.oldOf(y);
    const isPartly = x !== NONE && !(this.takes('update', x) && this.takes('rename', x));
    if (isPartly && after.kinds[y] !== ELEMENT) return this.leaf(x, y);
    if (this.isJoinedText(y)) return XmlNode.text(after.shownValue(y));
    return after.kinds[y] === ELEMENT && x !== NONE ? this.merged(x, y) : this.inserted(y);
  }

  private inserted(y: number): XmlNode {
    const { after } = this.assignment;
    const node = this.copyOfNew(y);
    this.declareForValues(node, y);
    // Old elements may have moved into a new one, at any depth.
    this.blendWithin(node, after, y, (child) =>
      this.selection?.arrives(child) === false ? undefined : this.arriving(child),
    );
    return node;
  }

  /**
   * For an element that only one version has: replaces each compared child in `copy` by its blend, or removes the child
   * if `blendOf` gives none.
   */
  private blendWithin(
    copy: XmlNode,
    tree: Tree,
    element: number,
    blendOf: (child: number) => XmlNode | undefined,
  ): void {
    if (tree.has(element, TEXT_ONLY)) return;
    const parts = tree.size(element) > 1 ? partsOf(tree, element) : new Map<number, Parts>();
    const copies = new Map(parts.size > 1 ? copy.children().map((parsed) => [parsed.index, parsed]) : []);
    for (const [child, { own }] of parts) {
      const isLeaf = tree.kinds[child] !== ELEMENT;
      if (child === NONE || (isLeaf && !this.selection)) continue;
      const [parsed, ...rest] = own.map((index) => copies.get(index) as XmlNode);
      const blended = blendOf(child);
      if (blended && blended.tree === parsed.tree && !blended.changed) continue;
      if (blended) copy.insert(blended, parsed);
      else removeLineOf(parsed);
      // A joined text is replaced in all its pieces.
      for (const piece of [parsed, ...rest.filter(({ nodeType }) => nodeType === TEXT)]) piece.remove();
    }
  }
}

/**
 * Whether a paired element can only be replaced whole: if it is `textOnly` in either version, or if it comes under
 * `xml:space="preserve"`, where its old whitespace would no longer be ignored.
 */
export function isWhole(assignment: Assignment, x: number): boolean {
  const { before, after } = assignment;
  const y = assignment.newOf(x);
  if (before.has(x, TEXT_ONLY) || after.has(y, TEXT_ONLY)) return true;
  const preserves = (tree: Tree, element: number): boolean => tree.original.preservesSpace(tree.origin(element));
  return before.ignoresSpace && preserves(after, y) && !preserves(before, x);
}

function parsedName(tree: Tree, node: number): string {
  return tree.original.name(tree.origin(node)).expanded;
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

  /**
   * The ignored nodes before `child`, or with `NONE` all the rest. Compared children skipped on the way have left, so
   * their indentation is dropped.
   */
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
