import { XupdiffError } from '../../base/error.js';
import type { EqualityOptions } from '../../types/options.js';
import { isBlank } from '../../xml/characters.js';
import { Name, XML_SPACE } from '../../xml/names.js';
import { BLANK, COMMENT, Columns, ELEMENT, ESCAPED, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { sameDocument } from '../../xml/tree/equal.js';
import { hashBytes, hashText } from '../../xml/tree/hash.js';
import { Tree } from '../../xml/tree/tree.js';
import { withExpandedNames } from './qnames.js';
import { Selector } from './selector.js';

/** A document with only what counts under some options. Everything downstream takes it for an ordinary tree. */
class Projection extends Tree {
  constructor(
    columns: Columns,
    private readonly parsed: Tree,
    private readonly origins: readonly number[],
    /** The text nodes whose value is not that of their first piece. */
    private readonly joined: ReadonlyMap<number, string>,
    /** The nodes that are compared by another value than they show. */
    private readonly compared: ReadonlyMap<number, string>,
  ) {
    super(columns, parsed.source, parsed.prolog);
  }

  override get original(): Tree {
    return this.parsed;
  }

  override origin(node: number): number {
    return this.origins[node];
  }

  override value(node: number): string {
    return this.compared.get(node) ?? this.shownValue(node);
  }

  override shownValue(node: number): string {
    return this.joined.get(node) ?? super.value(node);
  }
}

/**
 * Two trees to compare. An `ignore` XPath can select unlike nodes in documents that are equal under the other options,
 * as a position does where order is ignored. Such documents stay equal. The XPaths take prefixes from `both`.
 */
export function projectBoth(
  oldTree: Tree,
  newTree: Tree,
  options: EqualityOptions,
  both = [oldTree, newTree],
): [Tree, Tree] {
  const under = (rules: EqualityOptions): [Tree, Tree] => [
    project(oldTree, both, rules),
    project(newTree, both, rules),
  ];
  const projected = under(options);
  if (!options.ignore?.length || sameDocument(...projected)) return projected;
  const unfiltered = under({ ...options, ignore: [] });
  return sameDocument(...unfiltered) ? unfiltered : projected;
}

/** The tree to compare: the parsed one itself, if the options ignore nothing. Their XPaths take prefixes from `all`. */
export function project(tree: Tree, all: readonly Tree[], options: EqualityOptions): Tree {
  const { ignoreWhitespace, ignoreComments, ignorePrefixes, ignore = [], unordered = false } = options;
  const any = ignoreWhitespace || ignoreComments || ignorePrefixes || ignore.length > 0 || unordered;
  return any ? new Projector(tree, new Selector(tree, all, options), options).run() : tree;
}

class Projector {
  private readonly columns: Columns;
  private readonly origins = [0];
  private readonly joined = new Map<number, string>();
  private readonly compared = new Map<number, string>();
  private readonly ignored: Set<number>;
  private readonly unordered: Set<number> | boolean;

  constructor(
    private readonly tree: Tree,
    selector: Selector,
    private readonly options: EqualityOptions,
  ) {
    const { ignore = [], unordered = false, ignorePrefixes } = options;
    const select = (xpaths: readonly string[]): Set<number> => new Set(xpaths.flatMap((each) => selector.select(each)));
    this.ignored = select(ignore);
    if (this.ignored.has(0) || this.ignored.has(tree.root)) {
      throw new XupdiffError('BAD_OPTION', 'the root element cannot be ignored');
    }
    this.unordered = typeof unordered === 'boolean' ? unordered : select(unordered);
    this.columns = new Columns(tree.count);
    const [outermost] = tree.scopes;
    this.columns.scopes[0] = outermost;
    for (let tag = 1; tag < tree.names.length; tag++) {
      const name = tree.names[tag];
      if (ignorePrefixes) this.columns.addTag(new Name(name.qname, name.uri, true), outermost);
      else this.columns.addTag(name, tree.scopes[tag]);
    }
  }

  run(): Projection {
    this.children(0, false);
    this.columns.close(this.tree.sourceEnds[0]);
    return new Projection(this.columns, this.tree, this.origins, this.joined, this.compared);
  }

  private element(node: number, preserving: boolean): void {
    const { tree, columns, unordered } = this;
    const inAnyOrder = typeof unordered === 'boolean' ? unordered : unordered.has(node);
    this.origins.push(node);
    columns.openElement(tree.tags[node], tree.sourceStarts[node], inAnyOrder ? UNORDERED : 0);
    for (const attribute of tree.attributes(node)) if (!this.ignored.has(attribute)) this.leaf(attribute);
    const space = this.options.ignoreWhitespace ? tree.attributeValue(node, XML_SPACE) : undefined;
    this.children(node, space === undefined ? preserving : space === 'preserve');
    columns.close(tree.sourceEnds[node]);
  }

  private children(parent: number, preserving: boolean): void {
    const { tree } = this;
    const kept = tree.children(parent).filter((child) => !this.isIgnored(child));
    const strips = this.options.ignoreWhitespace === true && !preserving;
    const mixed = strips && kept.some((child) => tree.kinds[child] === TEXT && !tree.isBlank(child));
    for (let at = 0; at < kept.length; at++) {
      const child = kept[at];
      if (tree.kinds[child] === ELEMENT) this.element(child, preserving);
      else if (tree.kinds[child] !== TEXT || (!strips && tree.kinds[kept[at + 1]] !== TEXT)) this.leaf(child);
      else {
        const before = kept[at - 1];
        let value = tree.value(child);
        while (tree.kinds[kept[at + 1]] === TEXT) value = joinAround(value, tree.value(kept[++at]));
        if (!strips || !isBlank(value)) this.text(child, kept[at], value);
        // In mixed content a line break is a space between words, whatever indentation follows it.
        else if (mixed) this.text(child, kept[at], value.includes('\n') ? '\n' : value);
        else if (!value.includes('\n') && this.isSpaceOfItsOwn(before, kept[at + 1])) this.text(child, kept[at], value);
      }
    }
  }

  /** A space within a line counts if it is all that an element holds, or if it parts two elements with text. */
  private isSpaceOfItsOwn(before: number | undefined, after: number | undefined): boolean {
    if (before === undefined || after === undefined) return before === after;
    const { tree } = this;
    const hasWords = (element: number): boolean =>
      tree.kinds
        .subarray(element, tree.subtreeEnds[element])
        .some((kind, at) => kind === TEXT && !tree.isBlank(element + at));
    return hasWords(before) && hasWords(after);
  }

  private isIgnored(node: number): boolean {
    return this.ignored.has(node) || (this.options.ignoreComments === true && this.tree.kinds[node] === COMMENT);
  }

  private leaf(node: number): void {
    const { tree, columns } = this;
    const compared = this.noteCompared(node);
    const flags = tree.flags[node] | (compared === undefined ? 0 : ESCAPED);
    const hash =
      flags & ESCAPED
        ? hashText(compared ?? tree.value(node))
        : hashBytes(tree.bytes, tree.valueStart(node), tree.valueStop(node));
    this.origins.push(node);
    columns.addLeaf(tree.kind(node), tree.tags[node], tree.sourceStarts[node], tree.sourceEnds[node], hash, flags);
  }

  /** The value by which the next leaf is compared, if that is not its own. */
  private noteCompared(node: number, joined?: string): string | undefined {
    if (!this.options.ignorePrefixes) return undefined;
    const value = joined ?? this.tree.value(node);
    const compared = withExpandedNames(this.tree, node, value);
    if (compared === value) return undefined;
    this.compared.set(this.columns.count, compared);
    return compared;
  }

  private text(first: number, last: number, value: string): void {
    const { tree, columns } = this;
    this.joined.set(columns.count, value);
    this.origins.push(first);
    columns.addLeaf(
      TEXT,
      0,
      tree.sourceStarts[first],
      tree.sourceEnds[last],
      hashText(this.noteCompared(first, value) ?? value),
      ESCAPED | (isBlank(value) ? BLANK : 0),
    );
  }
}

/** The text on both sides of an ignored node, as one. */
export function joinAround(before: string, after: string): string {
  if (!after.startsWith('\n')) return before + after;
  return before.slice(0, before.length - lineLead(before).length) + after;
}

/** The line break and indentation at the end of a text. An ignored node at a line's end takes them with it. */
export function lineLead(text: string): string {
  let start = text.length;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return text.slice(text[start - 1] === '\n' ? start - 1 : start);
}
