import { XupdiffError } from '../base/error.js';
import { Comparison } from '../diff/compare.js';
import { customRank } from '../diff/identity/fields.js';
import type { Keys } from '../diff/identity/keys.js';
import { byCodes, entriesOf, naturalKey, type SortUnit } from '../diff/identity/order.js';
import { keysOf } from '../diff/matcher.js';
import { warnOfIdleRules } from '../diff/rules/evaluator.js';
import { Rules } from '../diff/rules/rules.js';
import { Bytes } from '../platform/index.js';
import type { MatchOptions, TidyOptions } from '../types/options.js';
import { parseResult, withReferences } from '../xml/parse/read.js';
import { ELEMENT, TEXT, UNORDERED } from '../xml/tree/columns.js';
import { childElements, elementBeside } from '../xml/tree/elements.js';
import { firstDifference } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { splitTag } from '../xml/tree/written.js';
import { xpathOptionsOf } from '../xpath-eval/options.js';
import { Layout } from './layout.js';
import { joined, type Markup, sorted } from './order.js';

/** The document in its one tidy form. A comparison proves that only indentation, spelling and ignored order differ. */
export function tidyTree(parsed: Tree, options: TidyOptions): Tree {
  const { keys, unordered, onWarning, indent } = options;
  const sameness: MatchOptions = { ...xpathOptionsOf(options), unordered, ignoreWhitespace: true };
  const tree = withReferences(parsed, options);
  const rules = new Rules(sameness, [tree]);
  const [identities] = keysOf([rules.project(tree)], { ...sameness, keys });
  const step = typeof indent === 'string' ? indent : ' '.repeat(typeof indent === 'number' ? indent : 2);
  const prose = [...(options.prose ?? []), ...(options.textOnly ?? [])];
  const layout = new Layout(identities.tree, new Set(rules.select(tree, prose)));
  const text = joined(new Tidier(identities, step, layout).document(options.sortOnly ?? false));
  warnOfIdleRules([tree], { keys, unordered, textOnly: options.textOnly, prose: options.prose, onWarning });
  const result = parseResult({ text: Bytes.from(text), form: tree.source.form }, options);
  const proof = new Comparison(parsed, result, new Rules(sameness, [parsed]));
  if (proof.equal) return result;
  const { before, after } = proof.projections;
  const place = parsed.place(before.origin(firstDifference(before, 0, after, 0)[0]));
  const reason =
    'tidying would change the content here; does an XPath of `unordered` depend on order or on whitespace?';
  throw new XupdiffError('VERIFY_FAILED', reason, place);
}

/** Writes a projection that has no indentation. Whatever is not laid out afresh is copied from the source. */
class Tidier {
  private readonly tree: Tree;
  private readonly lineEnd: string;
  /** By list, its entries as they were and as they are sorted. */
  private readonly sortings = new Map<number, readonly [before: SortUnit[], after: SortUnit[]]>();

  constructor(
    private readonly keys: Keys,
    private readonly step: string,
    private readonly layout: Layout,
  ) {
    this.tree = keys.tree;
    this.lineEnd = keys.tree.source.lineEnd;
  }

  document(sortOnly: boolean): Markup {
    const { tree, lineEnd } = this;
    const { declarationStop, doctypeStart, doctypeStop } = tree.prolog;
    const children = tree.children(0);
    if (children.some((child) => tree.kinds[child] === TEXT)) return tree.bytes.toString();
    const parts = children.map((child) => ({ start: tree.sourceStarts[child], markup: this.node(child, '') }));
    // The order is that of the tidy form, so that it does not depend on spelling.
    if (sortOnly) return this.reordered(children, 0, tree.bytes.length);
    parts.push({ start: 0, markup: this.source(0, declarationStop).trim() });
    parts.push({ start: doctypeStart, markup: this.source(doctypeStart, doctypeStop) });
    return parts.sort((a, b) => a.start - b.start).map(({ markup }) => markup && [markup, lineEnd]);
  }

  private node(node: number, indentation: string): Markup {
    const { tree, lineEnd } = this;
    if (tree.kinds[node] !== ELEMENT) return tree.markup(node);
    const inner = indentation + this.step;
    const opening = openingOf(tree, node, indentation, lineEnd + inner + this.step);
    const content = this.layout.isFree(node)
      ? [this.content(node, inner), lineEnd + indentation]
      : this.source(tree.contentStart(node), tree.contentStop(node));
    return content === '' && !this.layout.keepsEndTag(node)
      ? `${opening}/>`
      : [`${opening}>`, content, `</${tree.name(node).qname}>`];
  }

  /** Each child on a line of its own, but for a comment that ends the line of its element. */
  private content(parent: number, indentation: string): Markup {
    const { tree } = this;
    const written = (child: number): [lead: string, node: Markup] => {
      const endsLine = tree.kinds[child] !== ELEMENT && elementBeside(tree, child) === tree.childBefore(parent, child);
      return [
        endsLine && child !== tree.firstChild(parent) ? ' ' : this.lineEnd + indentation,
        this.node(child, indentation),
      ];
    };
    const children = tree.children(parent);
    if (!tree.has(parent, UNORDERED)) return children.map(written);
    const entries = entriesOf(this.keys, parent);
    const inOrder = sorted(
      entries.map((entry) => {
        const markup = entry.nodes.map(written);
        return { entry, markup, bare: markup[entry.nodes.indexOf(entry.element)][1] };
      }),
    );
    this.sortings.set(parent, [entries, inOrder.map(({ entry }) => entry)]);
    const last = entries.at(-1)?.nodes.at(-1) as number;
    return [inOrder.map(({ markup }) => markup), children.filter((child) => child > last).map(written)];
  }

  /** The source from `start` to `stop`, in which each entry of a sorted list has taken the place of another. */
  private reordered(nodes: readonly number[], start: number, stop: number): Markup {
    const { tree } = this;
    const spanOf = (entry: SortUnit): [number, number] => [
      tree.sourceStarts[entry.nodes[0]],
      tree.sourceEnds[entry.nodes.at(-1) as number],
    ];
    const parts: Markup[] = [];
    let done = start;
    for (const node of nodes) {
      const [before, after] = this.sortings.get(node) ?? [];
      const places = before?.map(spanOf) ?? [[tree.sourceStarts[node], tree.sourceEnds[node]]];
      for (const [at, [from, to]] of places.entries()) {
        const entry = after?.[at];
        parts.push(
          this.source(done, from),
          entry ? this.reordered(entry.nodes, ...spanOf(entry)) : this.reordered(childElements(tree, node), from, to),
        );
        done = to;
      }
    }
    return [parts, this.source(done, stop)];
  }

  private source(start: number, stop: number): string {
    return this.tree.bytes.toString('utf8', start, stop);
  }
}

/** A start tag that would reach beyond this column gets a line for each attribute, which suits a diff of lines. */
const WIDTH = 120;

/**
 * An element's start tag without its `>`, in one spelling: declarations of namespaces first, then a customary key, then
 * the other attributes by name. `indentation` is the indentation of its line, and `wrap` starts a line for an attribute.
 */
function openingOf(tree: Tree, element: number, indentation: string, wrap: string): string {
  const name = tree.name(element).qname;
  const attributes = splitTag(tree, element).written.map(({ qname, quoted }) => {
    const value = quoted.slice(1, -1);
    const quote = value.includes('"') ? "'" : '"';
    const rank = /^xmlns(:|$)/.test(qname) ? -1 : Math.min(9, customRank(qname.slice(qname.indexOf(':') + 1)));
    return { rank, order: naturalKey(qname), markup: `${qname}=${quote}${value}${quote}` };
  });
  const markups = attributes.sort((a, b) => a.rank - b.rank || byCodes(a.order, b.order)).map(({ markup }) => markup);
  const line = [`<${name}`, ...markups].join(' ');
  return markups.length > 1 && indentation.length + line.length > WIDTH ? [`<${name}`, ...markups].join(wrap) : line;
}
