import { XupdiffError } from '../../base/error.js';
import type { EqualityOptions } from '../../types/options.js';
import { CR, LF } from '../../xml/bytes.js';
import { isBlank } from '../../xml/characters.js';
import { Name, XML_SPACE } from '../../xml/names.js';
import {
  ATTRIBUTE,
  BLANK,
  COMMENT,
  Columns,
  ELEMENT,
  ESCAPED,
  INSTRUCTION,
  TEXT,
  TEXT_ONLY,
  UNORDERED,
} from '../../xml/tree/columns.js';
import { hashBytes, hashText } from '../../xml/tree/hash.js';
import { Tree } from '../../xml/tree/tree.js';
import { withExpandedNames } from './qnames.js';
import { Selector } from './selector.js';
import { hasNormalForms, itemsForm, normalForm } from './values.js';

/** A document with only what counts under some options. Everything downstream takes it for an ordinary tree. */
class Projection extends Tree {
  constructor(
    columns: Columns,
    private readonly parsed: Tree,
    private readonly origins: Int32Array,
    /**
     * By text node, its value where that differs from the source, as when texts are joined around an ignored comment.
     */
    private readonly joined: ReadonlyMap<number, string>,
    /** By node, the value that is compared where it differs from the value shown, as under `ignoreCase`. */
    private readonly compared: ReadonlyMap<number, string>,
    /** By element, the bytes of source within it that are left out. */
    private readonly leftOut: Int32Array,
    private readonly ignoresDoctype: boolean,
    override readonly sourceDecides: boolean,
    override readonly ignoresSpace: boolean,
  ) {
    super(columns, parsed.source, parsed.prolog);
  }

  override get doctype(): string | undefined {
    return this.ignoresDoctype ? undefined : super.doctype;
  }

  override get original(): Tree {
    return this.parsed;
  }

  override origin(node: number): number {
    return this.origins[node];
  }

  /** Ignored bytes do not count, so that indentation cannot change the match. */
  override length(node: number): number {
    return super.length(node) - this.leftOut[node];
  }

  override value(node: number): string {
    return this.compared.get(node) ?? this.shownValue(node);
  }

  override shownValue(node: number): string {
    return this.joined.get(node) ?? super.value(node);
  }
}

/** Replaces the normal form by which a leaf is compared. `node` is the leaf's number in the projection. */
export type Override = (node: number, form: string) => string;

/**
 * The tree to compare: the parsed tree itself, if the options ignore nothing. XPaths in the options take prefixes from
 * `all`.
 */
export function project(tree: Tree, all: readonly Tree[], options: EqualityOptions, override?: Override): Tree {
  const { ignoreWhitespace, ignoreComments, ignoreDoctype, sameValue, ignore, textOnly, unordered } = options;
  const leavesOut = ignoreWhitespace || ignoreComments || ignoreDoctype || ignore?.length || textOnly?.length;
  const any = leavesOut || unordered || keepsPrefixes(options) || hasNormalForms(options) || sameValue;
  return any ? new Projector(tree, new Selector(tree, all, options), options, override).run() : tree;
}

/** Whether prefixes and declarations do not count, so that a patch leaves the old ones. */
export function keepsPrefixes({ ignorePrefixes, ignoreNamespaces }: EqualityOptions): boolean {
  return Boolean(ignorePrefixes || ignoreNamespaces);
}

class Projector {
  private readonly columns: Columns;
  private readonly origins: Int32Array;
  private readonly joined = new Map<number, string>();
  private readonly compared = new Map<number, string>();
  private readonly leftOut: Int32Array;
  private readonly ignored: Set<number>;
  private readonly split: Set<number>;
  private readonly textOnly: Set<number>;
  private readonly unordered: Set<number> | boolean;
  private readonly stripsIndentation: boolean;
  private readonly rewritesValues: boolean;
  private nextAffected = 0;

  constructor(
    private readonly tree: Tree,
    selector: Selector,
    private readonly options: EqualityOptions,
    private readonly override: Override | undefined,
  ) {
    const { ignore = [], unordered = false, ignoreNamespaces } = options;
    this.stripsIndentation = Boolean(options.ignoreWhitespace || options.normalizeSpace);
    this.rewritesValues = keepsPrefixes(options) || hasNormalForms(options) || override !== undefined;
    const select = (xpaths: readonly string[]): Set<number> => new Set(xpaths.flatMap((each) => selector.select(each)));
    this.ignored = select(ignore);
    this.split = select(options.split ?? []);
    this.textOnly = select(options.textOnly ?? []);
    if (this.ignored.has(0) || (this.ignored.has(tree.root) && !tree.isFragment)) {
      throw new XupdiffError('BAD_OPTION', 'the root element cannot be ignored');
    }
    this.unordered = typeof unordered === 'boolean' ? unordered : select(unordered);
    this.columns = new Columns(tree.count);
    this.origins = new Int32Array(tree.count);
    this.leftOut = new Int32Array(tree.count);
    const [outermost] = tree.scopes;
    this.columns.scopes[0] = outermost;
    for (let tag = 1; tag < tree.names.length; tag++) {
      const name = tree.names[tag];
      if (keepsPrefixes(options))
        this.columns.addTag(new Name(name.qname, ignoreNamespaces ? '' : name.uri, true), outermost);
      else this.columns.addTag(name, tree.scopes[tag]);
    }
  }

  run(): Projection {
    this.children(0, false);
    this.columns.close(this.tree.sourceEnds[0]);
    return new Projection(
      this.columns,
      this.tree,
      this.origins,
      this.joined,
      this.compared,
      this.leftOut,
      this.options.ignoreDoctype ?? false,
      this.dependsOnSourceAlone(),
      this.stripsIndentation,
    );
  }

  /** An XPath or an `xml:space` can treat the same bytes differently in two places. */
  private dependsOnSourceAlone(): boolean {
    const selects = this.ignored.size + this.textOnly.size > 0 || this.unordered !== false;
    return !selects && !this.rewritesValues && this.tree.names.every(({ expanded }) => expanded !== XML_SPACE);
  }

  /** Whether the options change nothing in a subtree. Subtrees are asked about in document order. */
  private isAsParsed(top: number): boolean {
    const { tree, textOnly } = this;
    if (this.rewritesValues || this.unordered !== false) return false;
    const isAffected = (node: number): boolean =>
      (tree.flags[node] & BLANK) !== 0 || this.isIgnored(node) || (textOnly.size > 0 && textOnly.has(node));
    this.nextAffected = Math.max(this.nextAffected, top);
    while (this.nextAffected < tree.subtreeEnds[top] && !isAffected(this.nextAffected)) this.nextAffected++;
    return this.nextAffected >= tree.subtreeEnds[top];
  }

  private element(node: number, preserving: boolean): void {
    const { tree, columns } = this;
    if (this.isAsParsed(node)) {
      for (let at = 0; at < tree.size(node); at++) this.origins[columns.count + at] = node + at;
      columns.addCopy(tree, node, tree.subtreeEnds[node], tree.sourceStarts[node]);
      return;
    }
    const isText = this.textOnly.size > 0 && this.textOnly.has(node);
    this.origins[columns.count] = node;
    columns.openElement(
      tree.tags[node],
      tree.sourceStarts[node],
      isText ? TEXT_ONLY : this.isUnordered(node) ? UNORDERED : 0,
    );
    const element = columns.open;
    const first = tree.firstChild(node);
    for (let attribute = node + 1; attribute < first && !isText; attribute++)
      if (!this.isIgnored(attribute)) this.leaf(attribute, false, this.tagOf(attribute));
    const space = this.stripsIndentation ? tree.attributeValue(node, XML_SPACE) : undefined;
    const preserves = space === undefined ? preserving : space === 'preserve';
    if (isText) this.wholeText(node, preserves);
    else this.children(node, preserves);
    columns.close(tree.sourceEnds[node]);
    let leftOut = tree.contentStop(node) - tree.contentStart(node);
    for (let child = element + 1; child < columns.count; child = columns.subtreeEnds[child]) {
      if (columns.kinds[child] !== ATTRIBUTE)
        leftOut -= columns.sourceEnds[child] - columns.sourceStarts[child] - this.leftOut[child];
    }
    this.leftOut[element] = leftOut;
  }

  private isUnordered(node: number): boolean {
    return typeof this.unordered === 'boolean' ? this.unordered : this.unordered.has(node);
  }

  /** All the text in an element as one node, which spans its content and has the element for its origin. */
  private wholeText(element: number, preserving: boolean): void {
    const { tree, options } = this;
    // With `normalizeSpace`, the line break in `<b>north</b>⏎<i>quay</i>` is a space between two words.
    const dropsLayout = options.ignoreWhitespace && !options.normalizeSpace;
    const textIn = (parent: number): string => {
      const children = tree.children(parent).filter((child) => !this.ignored.has(child));
      const isLaidOut = dropsLayout && children.every((child) => tree.kinds[child] !== TEXT || tree.isBlank(child));
      const own = (text: number): string =>
        isLaidOut && tree.value(text).includes('\n') && !tree.preservesSpace(text) ? '' : tree.value(text);
      return children.map((child) => (tree.kinds[child] === TEXT ? own(child) : textIn(child))).join('');
    };
    const value = textIn(element);
    const isEmpty = options.normalizeSpace && !preserving ? isBlank(value) : value === '';
    if (!isEmpty) this.text(element, [tree.contentStart(element), tree.contentStop(element)], value, preserving);
  }

  /**
   * Under `ignoreNamespaces`, `a:id` and `b:id` on one element keep their namespaces, or they would be the same
   * attribute.
   */
  private tagOf(attribute: number): number {
    const { tree, columns } = this;
    const { qname, prefix, local, uri } = tree.name(attribute);
    if (!this.options.ignoreNamespaces || !prefix) return tree.tags[attribute];
    const clashes = tree
      .attributes(tree.parents[attribute])
      .some((other) => other !== attribute && !this.isIgnored(other) && tree.name(other).local === local);
    return clashes ? columns.addTag(new Name(qname, uri, true), columns.scopes[0]) : tree.tags[attribute];
  }

  private children(parent: number, preserving: boolean): void {
    const { tree } = this;
    const { kinds, flags, subtreeEnds } = tree;
    const end = subtreeEnds[parent];
    const strips = this.stripsIndentation && !preserving;
    const start = this.keptFrom(tree.firstChild(parent), end);
    let mixed = false;
    for (let child = start; strips && !mixed && child < end; child = this.keptFrom(subtreeEnds[child], end))
      mixed = kinds[child] === TEXT && !(flags[child] & BLANK);
    for (let child = start, before = 0, next = 0; child < end; before = child, child = next) {
      next = this.keptFrom(subtreeEnds[child], end);
      const isJoined = kinds[child] === TEXT && next < end && kinds[next] === TEXT;
      if (kinds[child] === ELEMENT) this.element(child, preserving);
      else if (!isJoined && !(strips && flags[child] & BLANK)) this.leaf(child, preserving);
      else if (isJoined || mixed || !this.startsLine(child)) {
        let value = tree.value(child);
        const span = [tree.sourceStarts[child], tree.sourceEnds[child]];
        for (; next < end && kinds[next] === TEXT; next = this.keptFrom(next + 1, end)) {
          value = joinAround(value, tree.value(next));
          span[1] = tree.sourceEnds[next];
        }
        if (!strips || !isBlank(value)) this.text(child, span, value, preserving);
        else if (this.options.normalizeSpace) continue;
        // In mixed content a line break is a space between words, whatever indentation follows it.
        else if (mixed) this.text(child, span, value.includes('\n') ? '\n' : value);
        else if (!value.includes('\n') && this.isSpaceOfItsOwn(before, next < end ? next : 0))
          this.text(child, span, value);
      }
    }
  }

  /** The first child, from this one on, that is not ignored. */
  private keptFrom(child: number, end: number): number {
    let kept = child;
    while (kept < end && this.isIgnored(kept)) kept = this.tree.subtreeEnds[kept];
    return kept;
  }

  /** Recognises the usual indentation without decoding it. */
  private startsLine(blank: number): boolean {
    const first = this.tree.bytes[this.tree.sourceStarts[blank]];
    return first === LF || first === CR;
  }

  /**
   * A space without a line break counts if it is all that an element holds, or separates words: `<b>x</b> <i>y</i>`.
   */
  private isSpaceOfItsOwn(before: number, after: number): boolean {
    if (before === 0 || after === 0) return before === after;
    const { tree } = this;
    const hasWords = (element: number): boolean =>
      tree.kinds
        .subarray(element, tree.subtreeEnds[element])
        .some((kind, at) => kind === TEXT && !tree.isBlank(element + at));
    return hasWords(before) && hasWords(after);
  }

  private isIgnored(node: number): boolean {
    if (this.ignored.size > 0 && this.ignored.has(node)) return true;
    return this.options.ignoreComments === true && this.tree.kinds[node] === COMMENT;
  }

  private leaf(node: number, preserving: boolean, tag = this.tree.tags[node]): void {
    const { tree, columns } = this;
    const compared = this.noteCompared(node, preserving);
    const flags = tree.flags[node] | (compared === undefined ? 0 : ESCAPED);
    const hash =
      flags & ESCAPED
        ? hashText(compared ?? tree.value(node))
        : hashBytes(tree.bytes, tree.valueStart(node), tree.valueStop(node));
    this.origins[columns.count] = node;
    columns.addLeaf(tree.kind(node), tag, tree.sourceStarts[node], tree.sourceEnds[node], hash, flags);
  }

  /**
   * Records and returns the value by which the next leaf is compared; undefined if that is just the leaf's own value.
   */
  private noteCompared(node: number, preserving: boolean, joined?: string): string | undefined {
    const { tree, options } = this;
    if (!this.rewritesValues || tree.kinds[node] === COMMENT || tree.kinds[node] === INSTRUCTION) return undefined;
    const value = joined ?? tree.value(node);
    const named = keepsPrefixes(options)
      ? withExpandedNames(tree, node, value, { localOnly: options.ignoreNamespaces })
      : value;
    // An XPath in the options may select the text node or its parent element.
    const owners = tree.kinds[node] === TEXT ? [node, tree.parents[node]] : [node];
    const isSplit = this.split.size > 0 && owners.some((each) => this.split.has(each));
    const inAnyOrder = isSplit && owners.some((each) => this.isUnordered(each));
    const form = isSplit ? itemsForm(named, options, inAnyOrder) : normalForm(named, options, preserving);
    const compared = this.override?.(this.columns.count, form) ?? form;
    if (compared === value) return undefined;
    this.compared.set(this.columns.count, compared);
    return compared;
  }

  private text(origin: number, [start, stop]: readonly number[], value: string, preserving = false): void {
    const { columns } = this;
    this.joined.set(columns.count, value);
    this.origins[columns.count] = origin;
    columns.addLeaf(
      TEXT,
      0,
      start,
      stop,
      hashText(this.noteCompared(origin, preserving, value) ?? value),
      ESCAPED | (isBlank(value) ? BLANK : 0),
    );
  }
}

/** The text on both sides of an ignored node, as one. */
export function joinAround(before: string, after: string): string {
  if (!after.startsWith('\n')) return before + after;
  return before.slice(0, before.length - lineLead(before).length) + after;
}

/**
 * The line break and indentation at the end of a text. They are dropped with an ignored node that has a line to itself.
 */
export function lineLead(text: string): string {
  let start = text.length;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return text.slice(text[start - 1] === '\n' ? start - 1 : start);
}
