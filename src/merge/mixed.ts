import { NONE } from '../diff/assignment.js';
import { isBlank } from '../xml/characters.js';
import type { XmlNode } from '../xml/edit/node.js';
import { TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { arrival, type Context } from './context.js';
import { shapeOf } from './shape.js';
import { type Both, both, type Child, opposite, SIDES, type Side } from './sides.js';
import { Texts } from './text/texts.js';
import { isChildToken, mergeTokens } from './text/tokens.js';

/**
 * Merges content that has text, as one list of words in which each other child is a word too. So a side can put
 * markup around some words while the other edits the rest.
 */
export function mergeMixed(context: Context, b: number, nodes: Both<number>): (Child | XmlNode)[] {
  const { base, trees, matches, places, conflicts } = context;
  const tokens = new ChildTokens(context);
  const texts = new Texts(context, b, nodes);
  const tokensOf = (tree: Tree, parent: number, tokenOf: (child: number) => string): string[] =>
    tree
      .children(parent)
      .flatMap((child) => (tree.kinds[child] === TEXT ? texts.wordsOf(tree, child) : tokenOf(child)));
  const olds = tokensOf(base, b, (child) => tokens.inBase(child));
  const versions = both((side) => tokensOf(trees[side], nodes[side], (child) => tokens.on(side, child)));
  const holder = (token: string): Side | undefined => {
    const child = tokens.children.get(token);
    if (!child || !('b' in child) || places.of(child.b) !== 'base') return undefined;
    return SIDES.find((side) => !matches[opposite(side)].stays(child.b));
  };
  const settle = (old: string[], parts: Both<string[]>): Side =>
    conflicts.add(
      'value',
      { b },
      tokens.show(old),
      both((side) => tokens.show(parts[side], side)),
    );
  const preserves = base.preservesSpace(b) || [olds, ...versions].every((each) => each.every(isBlank));
  const merged: (Child | XmlNode)[] = [];
  let words: string[] = [];
  for (const token of mergeTokens(olds, versions, { settle, holder, preserves })) {
    const child = tokens.children.get(token);
    if (!isChildToken(token)) words.push(token);
    else if (child && tokens.isWanted(token, child)) {
      merged.push(...texts.nodeFor(words), child);
      words = [];
    }
  }
  return merged.concat(texts.nodeFor(words));
}

const IN_BASE = 2;

/** Tokens for the children that are not text. They start with a character that no text has. */
class ChildTokens {
  readonly children = new Map<string, Child | undefined>();
  /** The node behind each token: by side, and last in the base. */
  private readonly nodes = [0, 1, IN_BASE].map(() => new Map<string, number>());
  private readonly counts = both(() => new Map<string, number>());

  constructor(private readonly context: Context) {}

  inBase(b: number): string {
    return this.register(`\0stays ${b}`, { b }, IN_BASE, b);
  }

  /** What both sides add alike gets one token, so that it is taken once. */
  on(side: Side, node: number): string {
    const { matches } = this.context;
    const b = matches[side].oldOf(node);
    if (matches[side].stays(b)) return this.register(`\0stays ${b}`, { b }, side, node);
    const child = arrival(this.context, side, node);
    if (b !== NONE) return this.register(`\0${child ? 'moved' : 'lost'} ${b}`, child, side, node);
    const shape = shapeOf(matches[side], node);
    const count = (this.counts[side].get(shape) ?? 0) + 1;
    this.counts[side].set(shape, count);
    return this.register(`\0new ${count} ${shape}`, child, side, node);
  }

  /** A child that one side removes is still among the words if the other has won them, and then it stays with them. */
  isWanted(token: string, child: Child): boolean {
    if (!('b' in child) || !token.startsWith('\0stays')) return true;
    const { matches, places, conflicts } = this.context;
    const place = places.of(child.b);
    return place === 'base' || (place === 'gone' && matches[conflicts.winnerAt(child.b)].stays(child.b));
  }

  show(tokens: string[], side?: Side): string {
    const tree = side === undefined ? this.context.base : this.context.trees[side];
    const nodes = this.nodes[side ?? IN_BASE];
    return tokens.map((token) => (nodes.has(token) ? tree.markup(nodes.get(token) as number) : token)).join('');
  }

  private register(token: string, child: Child | undefined, version: number, node: number): string {
    const known = this.children.get(token);
    if (known && 'node' in known) known.shared = true;
    if (!this.children.has(token)) this.children.set(token, child);
    this.nodes[version].set(token, node);
    return token;
  }
}
