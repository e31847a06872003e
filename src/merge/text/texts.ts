import { XupdiffError } from '../../base/error.js';
import { escapeText } from '../../xml/characters.js';
import { XmlNode } from '../../xml/edit/node.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { read } from '../../xml/parse/read.js';
import { ESCAPED, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Context } from '../context.js';
import { type Both, OURS, THEIRS } from '../sides.js';
import { wordsOf } from './tokens.js';

/** Cuts the texts of one element into words, and finds source for the merged ones in which untouched words stay. */
export class Texts {
  /** By value, the text nodes that a side has. */
  private readonly whole = new Map<string, XmlNode>();
  /** By word, its source, where that has references. */
  private readonly sources = new Map<string, string>();
  private readonly olds: XmlNode[];

  constructor(
    private readonly context: Context,
    b: number,
    nodes: Both<number>,
  ) {
    const { base, trees } = context;
    const textsOf = (tree: Tree, parent: number): XmlNode[] =>
      tree.children(parent).flatMap((child) => (tree.kinds[child] === TEXT ? XmlNode.of(tree, child) : []));
    this.olds = textsOf(base, b);
    const oldSources = new Set(this.olds.map(({ index }) => base.markup(index)));
    for (const side of [THEIRS, OURS] as const) {
      for (const text of textsOf(trees[side], nodes[side])) {
        // A side that spells a text anew goes before one that leaves it alone.
        if (!this.whole.has(text.value) || !oldSources.has(trees[side].markup(text.index)))
          this.whole.set(text.value, text);
      }
    }
  }

  wordsOf(tree: Tree, text: number): string[] {
    const source = normalizeLineEnds(tree.markup(text));
    if (!tree.has(text, ESCAPED) || source.includes('<![CDATA[')) return wordsOf(tree.value(text));
    return wordsOf(source).map((written) => {
      const word = tree.prolog.entities.text(written);
      if (word !== written) this.sources.set(word, written);
      return word;
    });
  }

  nodeFor(words: readonly string[]): XmlNode[] {
    const value = words.join('');
    if (value === '') return [];
    const found = this.whole.get(value)?.clone() ?? this.withReferences(words, value);
    if (found) return [found];
    // The old text that it came from lends its manner of spelling, such as CDATA.
    const model = this.olds.find(
      (old) => this.olds.length === 1 || !this.whole.has(old.value) || old.value.includes(words.find(Boolean) ?? ''),
    );
    const text = model?.clone() ?? XmlNode.text(value);
    text.setValue(value);
    return [text];
  }

  /** Text is spelled as its source is, so the words' sources are parsed: under whichever DOCTYPE gives the value. */
  private withReferences(words: readonly string[], value: string): XmlNode | undefined {
    if (!words.some((word) => this.sources.has(word))) return undefined;
    const source = words.map((word) => this.sources.get(word) ?? escapeText(word)).join('');
    for (const { doctype = '' } of this.context.trees) {
      try {
        const tree = read(`${doctype}<text>${source}</text>`, 'result');
        if (tree.stringValue(tree.root) === value) return XmlNode.of(tree, tree.firstChild(tree.root));
      } catch (error) {
        if (!(error instanceof XupdiffError)) throw error;
      }
    }
    return undefined;
  }
}
