import { XupdiffError } from '../../base/error.js';
import type { EqualityOptions } from '../../types/options.js';
import { isBlank } from '../../xml/characters.js';
import { Name, XML_SPACE } from '../../xml/names.js';
import {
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
    private readonly origins: readonly number[],
    /**
     * By text node, its value where that differs from the source, as when texts are joined around an ignored comment.
     */
    private readonly joined: ReadonlyMap<number, string>,
    /** By node, the value that is compared where it differs from the value shown, as under `ignoreCase`. */
    private readonly compared: ReadonlyMap<number, string>,
    /** By element, the bytes of source within it that are left out. */
    private readonly leftOut: Int32Array,
    private readonly ignoresDoctype: boolean,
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
  private readonly origins = [0];
  private readonly joined = new Map<number, string>();
  private readonly compared = new Map<number, string>();
  private readonly leftOut: Int32Array;
  private readonly ignored: Set<number>;
  private readonly split: Set<number>;
  private readonly textOnly: Set<number>;
  private readonly unordered: Set<number> | boolean;
  private readonly stripsIndentation: boolean;
  private readonly rewritesValues: boolean;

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
    );
  }

  private element(node: number, preserving: boolean): void {
    const { tree, columns } = this;
    const isText = this.textOnly.has(node);
    this.origins.push(node);
    columns.openElement(
      tree.tags[node],
      tree.sourceStarts[node],
      isText ? TEXT_ONLY : this.isUnordered(node) ? UNORDERED : 0,
    );
    const attributes = isText ? [] : tree.attributes(node).filter((each) => !this.ignored.has(each));
    for (const attribute of attributes) this.leaf(attribute, false, this.tagAmong(attributes, attribute));
    const space = this.stripsIndentation ? tree.attributeValue(node, XML_SPACE) : undefined;
    const [element, first] = [columns.open, columns.count];
    const preserves = space === undefined ? preserving : space === 'preserve';
    if (isText) this.wholeText(node, preserves);
    else this.children(node, preserves);
    columns.close(tree.sourceEnds[node]);
    let leftOut = tree.contentStop(node) - tree.contentStart(node);
    for (let child = first; child < columns.count; child = columns.subtreeEnds[child])
      leftOut -= columns.sourceEnds[child] - columns.sourceStarts[child] - this.leftOut[child];
    this.leftOut[element] = leftOut;
  }

  private isUnordered(node: number): boolean {
    return typeof this.unordered === 'boolean' ? this.unordered : this.unordered.has(node);
  }

  /** All the text in an element as one node, which spans its content and has the element for its origin. */
  private wholeText(element: number, preserving: boolean): void {
    const { tree } = this;
    const textIn = (parent: number): string => {
      const children = tree.children(parent).filter((child) => !this.ignored.has(child));
      const isLaidOut =
        this.stripsIndentation && children.every((child) => tree.kinds[child] !== TEXT || tree.isBlank(child));
      const own = (text: number): string =>
        isLaidOut && tree.value(text).includes('\n') && !tree.preservesSpace(text) ? '' : tree.value(text);
      return children.map((child) => (tree.kinds[child] === TEXT ? own(child) : textIn(child))).join('');
    };
    const value = textIn(element);
    if (value !== '') this.text(element, [tree.contentStart(element), tree.contentStop(element)], value, preserving);
  }

  /**
   * Under `ignoreNamespaces`, `a:id` and `b:id` on one element keep their namespaces, or they would be the same
   * attribute.
   */
  private tagAmong(attributes: readonly number[], attribute: number): number {
    const { tree, columns } = this;
    const { qname, prefix, local, uri } = tree.name(attribute);
    const clashes =
      this.options.ignoreNamespaces &&
      prefix &&
      attributes.some((other) => other !== attribute && tree.name(other).local === local);
    return clashes ? columns.addTag(new Name(qname, uri, true), columns.scopes[0]) : tree.tags[attribute];
  }

  private children(parent: number, preserving: boolean): void {
    const { tree } = this;
    const kept = tree.children(parent).filter((child) => !this.isIgnored(child));
    const strips = this.stripsIndentation && !preserving;
    const mixed = strips && kept.some((child) => tree.kinds[child] === TEXT && !tree.isBlank(child));
    for (let at = 0; at < kept.length; at++) {
      const child = kept[at];
      if (tree.kinds[child] === ELEMENT) this.element(child, preserving);
      else if (tree.kinds[child] !== TEXT || (!strips && tree.kinds[kept[at + 1]] !== TEXT))
        this.leaf(child, preserving);
      else {
        const before = kept[at - 1];
        let value = tree.value(child);
        while (tree.kinds[kept[at + 1]] === TEXT) value = joinAround(value, tree.value(kept[++at]));
        const span = [tree.sourceStarts[child], tree.sourceEnds[kept[at]]];
        if (!strips || !isBlank(value)) this.text(child, span, value, preserving);
        else if (this.options.normalizeSpace) continue;
        // In mixed content a line break is a space between words, whatever indentation follows it.
        else if (mixed) this.text(child, span, value.includes('\n') ? '\n' : value);
        else if (!value.includes('\n') && this.isSpaceOfItsOwn(before, kept[at + 1])) this.text(child, span, value);
      }
    }
  }

  /**
   * A space without a line break counts if it is all that an element holds, or separates words: `<b>x</b> <i>y</i>`.
   */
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

  private leaf(node: number, preserving: boolean, tag = this.tree.tags[node]): void {
    const { tree, columns } = this;
    const compared = this.noteCompared(node, preserving);
    const flags = tree.flags[node] | (compared === undefined ? 0 : ESCAPED);
    const hash =
      flags & ESCAPED
        ? hashText(compared ?? tree.value(node))
        : hashBytes(tree.bytes, tree.valueStart(node), tree.valueStop(node));
    this.origins.push(node);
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
    this.origins.push(origin);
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
