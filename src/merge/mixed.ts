import { NONE } from '../diff/assignment.js';
import { TEXT } from '../xml/columns.js';
import { sameSubtree } from '../xml/equal.js';
import { XmlNode } from '../xml/node.js';
import type { Tree } from '../xml/tree.js';
import { arrival, type Context } from './context.js';
import { type Both, both, type Child, OURS, opposite, type Side, THEIRS } from './sides.js';
import { mergeTokens, wordsOf } from './words.js';

/**
 * Merges content that has text, as one list of words in which each other child is a word too. So a side can put
 * markup around some words while the other edits the rest.
 */
export function mergeMixed(context: Context, b: number, nodes: Both<number>): (Child | XmlNode)[] {
  const { base, trees, matches, places, conflicts, winner } = context;
  const tokens = new ChildTokens(context);
  const olds = tokensOf(base, b, (child) => tokens.inBase(child));
  const versions = both((side) => tokensOf(trees[side], nodes[side], (child) => tokens.on(side, child)));
  const held = both((side) =>
    olds.flatMap((token, at) => {
      const child = tokens.children.get(token);
      const kept = child && 'b' in child && places.of(child.b) === 'base';
      return kept && !matches[opposite(side)].stays(child.b) ? at : [];
    }),
  );
  const settle = (old: string[], parts: Both<string[]>): string[] => {
    conflicts.add(
      'value',
      b,
      tokens.show(old),
      both((side) => tokens.show(parts[side], side)),
    );
    return parts[winner];
  };
  const texts = new Spellings(context, b, nodes);
  const merged: (Child | XmlNode)[] = [];
  let text = '';
  for (const token of mergeTokens(olds, versions, settle, held)) {
    const child = tokens.children.get(token);
    if (!token.startsWith('\0')) text += token;
    else if (child && tokens.isWanted(token, child)) {
      merged.push(...texts.nodeFor(text), child);
      text = '';
    }
  }
  return merged.concat(texts.nodeFor(text));
}

function tokensOf(tree: Tree, parent: number, tokenOf: (child: number) => string): string[] {
  return tree
    .children(parent)
    .flatMap((child) => (tree.kinds[child] === TEXT ? wordsOf(tree.value(child)) : tokenOf(child)));
}

const IN_BASE = 2;

/** Tokens for the children that are not text. They start with a character that no text has. */
class ChildTokens {
  readonly children = new Map<string, Child | undefined>();
  /** The node behind each token: by side, and last in the base. */
  private readonly nodes = [0, 1, IN_BASE].map(() => new Map<string, number>());
  private readonly counts = both(() => new Map<number, number>());

  constructor(private readonly context: Context) {}

  inBase(b: number): string {
    return this.register(`\0stays ${b}`, { b }, IN_BASE, b);
  }

  /** What both sides add alike gets one token, so that it is taken once. */
  on(side: Side, node: number): string {
    const { trees, matches } = this.context;
    const b = matches[side].oldOf(node);
    if (matches[side].stays(b)) return this.register(`\0stays ${b}`, { b }, side, node);
    const child = arrival(this.context, side, node);
    if (b !== NONE) return this.register(`\0${child ? 'moved' : 'lost'} ${b}`, child, side, node);
    const hash = trees[side].hashes[node];
    const count = (this.counts[side].get(hash) ?? 0) + 1;
    this.counts[side].set(hash, count);
    const token = `\0new ${hash} ${count}`;
    const twin = this.nodes[opposite(side)].get(token);
    const clashes = twin !== undefined && !sameSubtree(trees[opposite(side)], twin, trees[side], node);
    return this.register(clashes ? `${token} ${side}` : token, child, side, node);
  }

  isWanted(token: string, child: Child): boolean {
    return !('b' in child) || !token.startsWith('\0stays') || this.context.places.of(child.b) === 'base';
  }

  show(tokens: string[], side?: Side): string {
    const tree = side === undefined ? this.context.base : this.context.trees[side];
    const nodes = this.nodes[side ?? IN_BASE];
    return tokens.map((token) => (nodes.has(token) ? tree.markup(nodes.get(token) as number) : token)).join('');
  }

  private register(token: string, child: Child | undefined, version: number, node: number): string {
    if (!this.children.has(token)) this.children.set(token, child);
    this.nodes[version].set(token, node);
    return token;
  }
}

/** Finds source for a merged text: that of a version which has the same, or else the habits of the base. */
class Spellings {
  private readonly known = new Map<string, XmlNode>();
  private readonly model: XmlNode | undefined;

  constructor({ base, trees }: Context, b: number, nodes: Both<number>) {
    const textsOf = (tree: Tree, parent: number): XmlNode[] =>
      tree.children(parent).flatMap((child) => (tree.kinds[child] === TEXT ? XmlNode.of(tree, child) : []));
    const olds = textsOf(base, b);
    this.model = olds.length === 1 ? olds[0] : undefined;
    const oldSources = new Set(olds.map(({ index }) => base.markup(index)));
    for (const side of [THEIRS, OURS] as const) {
      for (const text of textsOf(trees[side], nodes[side])) {
        // A side that spells a text anew goes before one that leaves it alone.
        if (!this.known.has(text.value) || !oldSources.has(trees[side].markup(text.index)))
          this.known.set(text.value, text);
      }
    }
  }

  nodeFor(value: string): XmlNode[] {
    if (value === '') return [];
    const known = this.known.get(value);
    if (known) return [known.clone()];
    const text = this.model?.clone() ?? XmlNode.text(value);
    text.setValue(value);
    return [text];
  }
}
