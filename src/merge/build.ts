import { NONE } from '../diff/assignment.js';
import { isMixed } from '../diff/walk.js';
import { ELEMENT, TEXT } from '../xml/columns.js';
import { Fault } from '../xml/fault.js';
import { joinText } from '../xml/join.js';
import { XmlNode } from '../xml/node.js';
import { checkValue } from '../xml/spelling.js';
import { sameBytes } from '../xml/syntax.js';
import type { Tree } from '../xml/tree.js';
import { arrival, type Context } from './context.js';
import { mergeHead } from './head.js';
import { mergeList } from './list.js';
import { mergeMixed } from './mixed.js';
import { type Both, both, type Child, changer, OURS, opposite, SIDES, type Side } from './sides.js';
import { mergeTokens, wordsOf } from './words.js';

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
    const lone = SIDES.find((side) => nodes[opposite(side)] === NONE);
    if (lone !== undefined) return this.fromSide(lone, nodes[lone]);
    if (b !== 0 && base.kinds[b] !== ELEMENT) return this.leaf(b, nodes);
    if (b !== 0 && matches.every((match) => match.isIdentical(b))) {
      const side = this.respeller(b, nodes, (tree, node) => tree.stops[node]);
      if (side !== undefined) return XmlNode.of(trees[side], nodes[side]);
    }
    const side = b === 0 ? this.frame : (this.respeller(b, nodes, (tree, node) => tree.contentStart(node)) ?? OURS);
    const element = XmlNode.of(trees[side], nodes[side]);
    if (b !== 0) mergeHead(this.context, element, b, nodes);
    const hasText = isMixed(base, b) || SIDES.some((each) => isMixed(trees[each], nodes[each]));
    return this.fill(element, (hasText ? mergeMixed : mergeList)(this.context, b, nodes));
  }

  /** A node that only one side has. Nodes of the base may have moved into it, or out of it. */
  private fromSide(side: Side, node: number): XmlNode {
    const { trees, matches, places } = this.context;
    const [tree, match] = [trees[side], matches[side]];
    const copy = XmlNode.of(tree, node);
    let inner = node + 1;
    while (inner < tree.ends[node] && match.oldOf(inner) === NONE) inner++;
    if (inner === tree.ends[node]) return copy;
    const children = tree.children(node).flatMap((child): Child | XmlNode | [] => {
      const b = match.oldOf(child);
      if (tree.kinds[child] === TEXT) return XmlNode.of(tree, child);
      if (match.stays(b)) return places.of(b) === 'base' ? { b } : [];
      return arrival(this.context, side, child) ?? [];
    });
    return this.fill(copy, children);
  }

  private fill(element: XmlNode, children: (Child | XmlNode)[]): XmlNode {
    element.removeChildren();
    for (const child of children) {
      if (child instanceof XmlNode) element.insert(child);
      else if (!('b' in child)) element.insert(this.fromSide(child.side, child.node));
      else if (this.placed.has(child.b)) this.context.conflicts.overPlace('move', child.b);
      else element.insert(this.fromBase(child.b));
    }
    for (let child = element.firstChild; child; child = child.nextSibling) joinText(child);
    return element;
  }

  /** A comment or processing instruction. Different words in it combine. */
  private leaf(b: number, nodes: Both<number>): XmlNode {
    const { base, trees, conflicts, winner } = this.context;
    const values = both((side) => trees[side].value(nodes[side]));
    const unchanged = values.every((value) => value === base.value(b));
    const side = unchanged ? this.frame : changer(base.value(b), values);
    const leaf = XmlNode.of(trees[side ?? winner], nodes[side ?? winner]);
    if (side !== undefined) return leaf;
    const settle = (_: string[], parts: Both<string[]>): string[] => {
      conflicts.overNode('value', b);
      return parts[winner];
    };
    const value = mergeTokens(
      wordsOf(base.value(b)),
      both((each) => wordsOf(values[each])),
      settle,
    ).join('');
    try {
      checkValue(leaf.nodeType, value);
      leaf.setValue(value);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      conflicts.overNode('value', b);
    }
    return leaf;
  }

  /** The side whose spelling to take for a node up to `stopOf`; undefined if both differ from the base. */
  private respeller(b: number, nodes: Both<number>, stopOf: (tree: Tree, node: number) => number): Side | undefined {
    const { base, trees } = this.context;
    const asInBase = (side: Side): boolean => {
      const [tree, node] = [trees[side], nodes[side]];
      return sameBytes(base.bytes, base.starts[b], stopOf(base, b), tree.bytes, tree.starts[node], stopOf(tree, node));
    };
    if (asInBase(opposite(this.frame))) return this.frame;
    return asInBase(this.frame) ? opposite(this.frame) : undefined;
  }
}
