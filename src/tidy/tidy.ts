import { XupdiffError } from '../base/error.js';
import type { Keys } from '../diff/identity/keys.js';
import { keysOf } from '../diff/matcher.js';
import { projectBoth } from '../diff/project-both.js';
import { warnOfIdleRules } from '../diff/rules/idle.js';
import { Rules } from '../diff/rules/rules.js';
import { Bytes } from '../platform/index.js';
import type { MatchOptions, TidyOptions } from '../types/options.js';
import { isBlank } from '../xml/characters.js';
import { XML_SPACE } from '../xml/names.js';
import { withReferences } from '../xml/parse/read.js';
import { parseResult } from '../xml/parse/result.js';
import { ELEMENT, TEXT, UNORDERED } from '../xml/tree/columns.js';
import { childElements, isMixed } from '../xml/tree/elements.js';
import { firstDifference } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { xpathOptionsOf } from '../xpath-eval/options.js';
import { type Item, sorted } from './order.js';
import { flowsInline, showsSpacing } from './rendered.js';
import { openingOf } from './tags.js';

/** The document in its one tidy form. A comparison proves that only indentation, spelling and ignored order differ. */
export function tidyTree(parsed: Tree, options: TidyOptions): Tree {
  const { keys, unordered, onWarning, indent } = options;
  const sameness: MatchOptions = { ...xpathOptionsOf(options), unordered, ignoreWhitespace: true };
  const tree = withReferences(parsed, options);
  const rules = new Rules(sameness, [tree]);
  const [identities] = keysOf([rules.project(tree)], { ...sameness, keys });
  const step = typeof indent === 'string' ? indent : ' '.repeat(typeof indent === 'number' ? indent : 2);
  const text = new Tidier(identities, step, new Set(rules.select(tree, options.textOnly))).document();
  warnOfIdleRules([tree], { keys, unordered, textOnly: options.textOnly, onWarning });
  const result = parseResult({ text: Bytes.from(text), form: tree.source.form }, options);
  const { before, after, equal } = projectBoth(parsed, result, new Rules(sameness, [parsed]));
  if (equal) return result;
  const place = parsed.place(before.origin(firstDifference(before, 0, after, 0)[0]));
  const reason =
    'tidying would change the content here; does an XPath of `unordered` depend on order or on whitespace?';
  throw new XupdiffError('VERIFY_FAILED', reason, place);
}

/** Writes a projection that has no indentation. Whatever is not laid out afresh is copied from the source. */
class Tidier {
  private readonly tree: Tree;
  private readonly lineEnd: string;
  /** The names of the elements that have both text and elements somewhere, and of those elements in them. */
  private readonly proseNames = new Set<string>();
  private readonly inlineNames = new Set<string>();

  constructor(
    private readonly keys: Keys,
    private readonly step: string,
    /** The parsed elements that the user calls prose. */
    private readonly prose: ReadonlySet<number>,
  ) {
    const { tree } = keys;
    this.tree = tree;
    this.lineEnd = tree.source.lineEnd;
    for (let node = 1; node < tree.count; node++) {
      const inline = tree.kinds[node] === ELEMENT && isMixed(tree, node) ? childElements(tree, node) : [];
      if (inline.length > 0) this.proseNames.add(tree.name(node).expanded);
      for (const child of inline) this.inlineNames.add(tree.name(child).expanded);
    }
  }

  document(): string {
    const { tree, lineEnd } = this;
    const { declarationStop, doctypeStart, doctypeStop } = tree.prolog;
    const children = tree.children(0);
    if (children.some((child) => tree.kinds[child] === TEXT)) return tree.bytes.toString();
    const parts = [
      { start: 0, markup: this.source(0, declarationStop).trim() },
      { start: doctypeStart, markup: this.source(doctypeStart, doctypeStop) },
      ...children.map((child) => ({ start: tree.sourceStarts[child], markup: this.node(child, '') })),
    ];
    return parts
      .sort((a, b) => a.start - b.start)
      .map(({ markup }) => markup && markup + lineEnd)
      .join('');
  }

  private node(node: number, lead: string): string {
    const { tree, lineEnd } = this;
    if (tree.kinds[node] !== ELEMENT) return tree.markup(node);
    const inner = lead + this.step;
    const opening = openingOf(tree, node, lead, lineEnd + inner + this.step);
    const [start, stop] = [tree.contentStart(node), tree.contentStop(node)];
    let content: string;
    if (this.isLaidOut(node, start, stop)) {
      const items = this.itemsOf(node, inner);
      const inOrder = tree.has(node, UNORDERED) && items.length > 1 ? sorted(items, node, this.keys) : items;
      content =
        items.length === 0 ? '' : inOrder.map(({ markup }) => lineEnd + inner + markup).join('') + lineEnd + lead;
    } else content = this.source(start, stop);
    return content === '' ? `${opening}/>` : `${opening}>${content}</${tree.name(node).qname}>`;
  }

  /** A comment goes with the next element, or in `<a/> <!-- about a -->` with the one whose line it ends. */
  private itemsOf(parent: number, lead: string): Item[] {
    const { tree } = this;
    const children = tree.children(parent);
    const gaps = this.gapsOf(parent, tree.contentStart(parent), tree.contentStop(parent));
    const items: Item[] = [];
    let comments = '';
    for (const [at, child] of children.entries()) {
      const markup = this.node(child, lead);
      const endsLine = tree.kinds[children[at - 1]] === ELEMENT && !breaksLine(gaps[at]) && breaksLine(gaps[at + 1]);
      if (tree.kinds[child] === ELEMENT) {
        items.push({ element: child, markup: comments + markup, start: comments.length });
        comments = '';
      } else if (endsLine) {
        const last = items.pop() as Item;
        items.push({ ...last, markup: `${last.markup} ${markup}` });
      } else comments += markup + this.lineEnd + lead;
    }
    return comments === '' ? items : [...items, { element: undefined, markup: comments.trimEnd(), start: 0 }];
  }

  /** Whether the whitespace among an element's children is only layout. */
  private isLaidOut(element: number, start: number, stop: number): boolean {
    const { tree } = this;
    const parsed = tree.origin(element);
    const children = tree.children(element);
    if (
      children.some((child) => tree.kinds[child] === TEXT) ||
      this.prose.has(parsed) ||
      showsSpacing(tree.name(element))
    )
      return false;
    const gaps = this.gapsOf(element, start, stop);
    // A gap that is not blank in the source has CDATA or a reference.
    if (!gaps.every(isBlank) || tree.attributeValue(element, XML_SPACE) === 'preserve') return false;
    // In `<p><b>bold</b><i>ly</i></p>`, a new line break would split a word.
    const isInline = (child: number): boolean =>
      this.inlineNames.has(tree.name(child).expanded) || flowsInline(tree.name(child));
    const mayBeProse = this.proseNames.has(tree.name(element).expanded) || children.every(isInline);
    return !mayBeProse || gaps.every(breaksLine) || isBlank(tree.stringValue(element));
  }

  /** The source before, between and after the children. */
  private gapsOf(parent: number, start: number, stop: number): string[] {
    const { sourceStarts, sourceEnds } = this.tree;
    const children = this.tree.children(parent);
    const starts = [start, ...children.map((child) => sourceEnds[child])];
    return starts.map((from, at) => this.source(from, at < children.length ? sourceStarts[children[at]] : stop));
  }

  private source(start: number, stop: number): string {
    return this.tree.bytes.toString('utf8', start, stop);
  }
}

function breaksLine(gap: string): boolean {
  return /[\r\n]/.test(gap);
}
