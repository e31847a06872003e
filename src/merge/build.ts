import { Fault } from '../base/fault.js';
import { NONE } from '../diff/assignment.js';
import { lineLead } from '../diff/rules/projection.js';
import { isMixed } from '../diff/walk.js';
import { isBlank } from '../xml/characters.js';
import { reindent } from '../xml/edit/indentation.js';
import { joinText } from '../xml/edit/join.js';
import { XmlNode } from '../xml/edit/node.js';
import { checkValue } from '../xml/serialize/spelling.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { sameSource } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { arrival, type Context } from './context.js';
import { sideAcrossGuess } from './guesses.js';
import { followRebinding, mergeHead } from './head.js';
import { mergeList } from './list.js';
import { mergeMixed } from './mixed.js';
import { withoutDoubles } from './same-records.js';
import { type Both, both, type Child, changer, OURS, opposite, SIDES, type Side } from './sides.js';
import { mergeTokens, wordsOf } from './text/tokens.js';

/** Builds the merged tree from the top down, out of the sides' own nodes, so that their spelling survives. */
export class Build {
  /** The nodes of the base that the result has so far, among those that it had to look at. */
  readonly placed = new Set<number>();

  constructor(
    private readonly context: Context,
    /** The side to copy from where both spell a thing as the base does. */
    private readonly frame: Side,
  ) {}

  fromBase(b: number): XmlNode {
    const { base, trees, matches } = this.context;
    this.placed.add(b);
    const nodes = both((side) => matches[side].newOf(b));
    if (b === 0) return this.withChildren(XmlNode.of(trees[this.frame], 0), b, nodes);
    const lone = SIDES.find((side) => nodes[opposite(side)] === NONE);
    if (lone !== undefined) return this.fromSide(lone, nodes[lone]);
    if (base.kinds[b] !== ELEMENT) return this.leaf(b, nodes);
    const whole = sideAcrossGuess(this.context, b, nodes);
    if (whole !== undefined) return XmlNode.of(trees[whole], nodes[whole]);
    for (const side of [this.frame, opposite(this.frame)]) {
      const other = opposite(side);
      const untouched = matches[other].isIdentical(b) && sameSource(base, b, trees[other], nodes[other]);
      if (untouched) return this.fromSide(side, nodes[side]);
    }
    const side = this.respeller(b, nodes, (tree, node) => tree.startTag(node)) ?? this.respeller(b, nodes, layoutOf);
    const element = XmlNode.of(trees[side ?? OURS], nodes[side ?? OURS]);
    mergeHead(this.context, element, b, nodes);
    return this.withChildren(element, b, nodes);
  }

  private withChildren(element: XmlNode, b: number, nodes: Both<number>): XmlNode {
    const { context } = this;
    const { base, trees, matches, places } = context;
    const versions = [[base, b] as const, ...SIDES.map((side) => [trees[side], nodes[side]] as const)];
    // Whitespace is indentation only beside other children.
    const hasText =
      versions.some((version) => isMixed(...version)) || versions.every((version) => holdsOnlyText(...version));
    let children = (hasText ? mergeMixed : mergeList)(context, b, nodes);
    if (matches.every((match) => !match.isIdentical(b))) {
      children = withoutDoubles(context, b, children);
      places.checkOrder(children.flatMap((child) => ('b' in child && base.parents[child.b] === b ? child.b : [])));
    }
    return this.fill(element, children, (side, added) => followRebinding(context, b, side, added));
  }

  /** A node that only one side has, or has touched. Nodes of the base may have moved into it, or out of it. */
  private fromSide(side: Side, node: number): XmlNode {
    const { trees, matches, places } = this.context;
    const [tree, match] = [trees[side], matches[side]];
    const copy = XmlNode.of(tree, node);
    const old = match.oldOf(node);
    if (old !== NONE && matches.every((each) => each.isIdentical(old))) return copy;
    let inner = node + 1;
    while (inner < tree.subtreeEnds[node] && match.oldOf(inner) === NONE) inner++;
    if (inner === tree.subtreeEnds[node]) return copy;
    const children = tree.children(node).flatMap((child): Child | XmlNode | [] => {
      const b = match.oldOf(child);
      if (tree.kinds[child] === TEXT) return XmlNode.of(tree, child);
      if (match.stays(b)) return places.of(b) === 'base' ? { b } : [];
      return arrival(this.context, side, child) ?? [];
    });
    return this.fill(copy, children);
  }

  private fill(
    element: XmlNode,
    children: (Child | XmlNode)[],
    adapt?: (side: Side, node: XmlNode) => XmlNode,
  ): XmlNode {
    element.removeChildren();
    for (const child of this.withPassengers(children)) {
      if (child instanceof XmlNode) element.insert(child);
      else if (!('b' in child)) {
        const node = this.fromSide(child.side, child.node);
        if (child.layouts) reindent(node, ...child.layouts);
        element.insert(adapt?.(child.side, node) ?? node);
      } else if (this.placed.has(child.b)) this.context.conflicts.overPlace('move', child.b);
      else element.insert(this.fromBase(child.b));
    }
    for (let child = element.firstChild; child; child = child.nextSibling) joinText(child);
    return element;
  }

  /** Each passenger goes beside its neighbour, and is indented like it. */
  private withPassengers(children: (Child | XmlNode)[]): (Child | XmlNode)[] {
    const { passengers } = this.context;
    return children.flatMap((child, at) => {
      if (!('b' in child)) return child;
      const previous = children[at - 1];
      const indentation = (): XmlNode[] =>
        previous instanceof XmlNode && isBlank(previous.value) ? [XmlNode.text(lineLead(previous.value))] : [];
      const before = passengers.before(child.b).flatMap((each) => [each, ...indentation()]);
      return [...before, child, ...passengers.after(child.b).flatMap((each) => [...indentation(), each])];
    });
  }

  /** A comment or processing instruction. Different words in it combine. */
  private leaf(b: number, nodes: Both<number>): XmlNode {
    const { base, trees, conflicts } = this.context;
    const values = both((side) => trees[side].value(nodes[side]));
    const unchanged = values.every((value) => value === base.value(b));
    const side = unchanged ? this.frame : changer(base.value(b), values);
    const from = (each: Side): XmlNode => XmlNode.of(trees[each], nodes[each]);
    if (side !== undefined) return from(side);
    const settle = (): Side => conflicts.overNode('value', b);
    const value = mergeTokens(
      wordsOf(base.value(b)),
      both((each) => wordsOf(values[each])),
      { settle },
    ).join('');
    const leaf = from(OURS);
    try {
      checkValue(leaf.nodeType, value);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return from(settle());
    }
    leaf.setValue(value);
    return leaf;
  }

  /** The side whose spelling to take, going by some of a node's source; undefined if both differ from the base. */
  private respeller(b: number, nodes: Both<number>, sourceOf: (tree: Tree, node: number) => string): Side | undefined {
    const { base, trees } = this.context;
    const old = sourceOf(base, b);
    const asInBase = (side: Side): boolean => sourceOf(trees[side], nodes[side]) === old;
    if (asInBase(opposite(this.frame))) return this.frame;
    return asInBase(this.frame) ? opposite(this.frame) : undefined;
  }
}

/** A start tag without its values. */
function layoutOf(tree: Tree, element: number): string {
  return tree.startTag(element).replace(/"[^"]*"|'[^']*'/g, (quoted) => quoted[0]);
}

function holdsOnlyText(tree: Tree, element: number): boolean {
  const first = tree.firstChild(element);
  return first === tree.subtreeEnds[element] || (first + 1 === tree.subtreeEnds[element] && tree.kinds[first] === TEXT);
}
