import { XupdiffError } from '../../base/error.js';
import { isInUse, namesWith } from '../../options/table.js';
import { Bytes } from '../../platform/index.js';
import type { AllOptions, EqualityOptions } from '../../types/options.js';
import { CR, LF, sameBytes } from '../../xml/bytes.js';
import { isBlank } from '../../xml/characters.js';
import { Name, XML_SPACE } from '../../xml/names.js';
import {
  ATTRIBUTE,
  BLANK,
  COMMENT,
  Columns,
  ELEMENT,
  ESCAPED,
  TEXT,
  TEXT_ONLY,
  UNORDERED,
} from '../../xml/tree/columns.js';
import { hasWords } from '../../xml/tree/elements.js';
import { hashBytes, hashText, mix } from '../../xml/tree/hash.js';
import { Tree } from '../../xml/tree/tree.js';
import { mayStartNumber } from './decimal.js';
import type { Leaders } from './leaders.js';
import { withExpandedNames } from './qnames.js';
import { itemsForm, normalForm } from './values.js';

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
    /** By parsed node, what the XPaths say of it. Undefined if more than that and its source decide how it is compared. */
    private readonly marks: Bytes | undefined,
    override readonly ignoresSpace: boolean,
    private readonly leaders: ReadonlyMap<number, number>,
  ) {
    super(columns, parsed.source, parsed.prolog);
  }

  override get doctype(): string | undefined {
    return this.ignoresDoctype ? undefined : super.doctype;
  }

  override readsAlike(node: number, other: Tree, its: number): boolean {
    if (!this.marks || !(other instanceof Projection) || !other.marks) return false;
    const [x, y] = [this.origins[node], other.origins[its]];
    return sameBytes(this.marks, x, this.parsed.subtreeEnds[x], other.marks, y, other.parsed.subtreeEnds[y]);
  }

  override leaderOf(element: number): number {
    return this.leaders.get(element) ?? 0;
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

/** What a projection does beyond the options, for the rules that must see both documents first. */
export interface Adjustments {
  /** Parsed nodes to leave out. */
  readonly without?: Iterable<number> | undefined;
  /** Parsed elements to keep, with their ancestors, in spite of `ignore` and `textOnly`. */
  readonly spared?: Iterable<number>;
  /** By parsed node, a value to compare in place of its own. */
  readonly values?: ReadonlyMap<number, string>;
  /** Replaces the normal form by which a leaf is compared. `node` is the leaf's number in the projection. */
  readonly override?: (node: number, form: string) => string;
}

// What the options' XPaths and the adjustments say of a parsed node.
const IGNORED = 1;
const SPLIT = 2;
const BY_TEXT = 4;
const IN_ANY_ORDER = 8;
const REVALUED = 16;
const SPARED = 32;

const REWRITING = namesWith('rewrites');

/** Whether prefixes and declarations do not count, so that a patch leaves the old ones. */
export function keepsPrefixes({ ignorePrefixes, ignoreNamespaces }: EqualityOptions): boolean {
  return Boolean(ignorePrefixes || ignoreNamespaces);
}

export class Projector {
  private readonly columns: Columns;
  private readonly origins: Int32Array;
  private readonly joined = new Map<number, string>();
  private readonly compared = new Map<number, string>();
  private readonly led = new Map<number, number>();
  private readonly leftOut: Int32Array;
  private readonly marks: Bytes;
  private readonly stripsIndentation: boolean;
  /** Whether any value may have a normal form. With a tolerance alone, only numbers do. */
  private readonly rewritesAll: boolean;
  private nextAffected = 0;

  constructor(
    private readonly tree: Tree,
    select: (xpaths?: readonly string[]) => Iterable<number>,
    private readonly options: AllOptions,
    private readonly leaders: Leaders,
    private readonly adjustments: Adjustments = {},
  ) {
    const { unordered, ignoreNamespaces, normalizeSpace } = options;
    this.stripsIndentation = Boolean(options.ignoreWhitespace || normalizeSpace);
    this.rewritesAll = REWRITING.some((name) => isInUse(options[name])) || adjustments.override !== undefined;
    const marks = Bytes.from(new Uint8Array(tree.count).fill(unordered === true ? IN_ANY_ORDER : 0));
    const mark = (nodes: Iterable<number>, meaning: number): void => {
      for (const node of nodes) marks[node] |= meaning;
    };
    mark(select(options.ignore), IGNORED);
    mark(adjustments.without ?? [], IGNORED);
    mark(select(options.split), SPLIT);
    mark(select(options.textOnly), BY_TEXT);
    mark(typeof unordered === 'object' ? select(unordered) : [], IN_ANY_ORDER);
    mark(adjustments.values?.keys() ?? [], REVALUED);
    this.marks = marks;
    if (this.is(0, IGNORED) || (this.is(tree.root, IGNORED) && !tree.isFragment)) {
      const xpath = options.ignore?.find((each) =>
        [...select([each])].some((node) => node === 0 || node === tree.root),
      );
      throw new XupdiffError('BAD_OPTION', 'the root element cannot be ignored', {}, { xpath });
    }
    for (const element of adjustments.spared ?? []) {
      for (let node = element; node !== 0 && !this.is(node, SPARED); node = tree.parents[node])
        marks[node] = (marks[node] & ~(IGNORED | BY_TEXT)) | SPARED;
    }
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
      this.dependsOnContext() ? undefined : this.marks,
      this.stripsIndentation,
      this.led,
    );
  }

  /** Whether the same bytes with the same marks may be compared differently in two places, as under `xml:space`. */
  private dependsOnContext(): boolean {
    const { override, values } = this.adjustments;
    const { names, doctype } = this.tree;
    const usesSpace = names.some(({ expanded }) => expanded === XML_SPACE) || doctype?.includes('xml:space');
    return Boolean(usesSpace || keepsPrefixes(this.options) || override || values);
  }

  private is(node: number, meaning: number): boolean {
    return (this.marks[node] & meaning) !== 0;
  }

  /** Whether the options change nothing in a subtree. Subtrees are asked about in document order. */
  private isAsParsed(top: number): boolean {
    const { tree } = this;
    if (this.rewritesAll || isInUse(this.options.allowExtra)) return false;
    const end = tree.subtreeEnds[top];
    let node = Math.max(this.nextAffected, top);
    while (node < end && this.marks[node] === 0 && !tree.isBlank(node) && !this.isIgnored(node) && !this.hasForm(node))
      node++;
    this.nextAffected = node;
    return node >= end;
  }

  /** Whether a node's value may have a normal form. Most values are never decoded. */
  private hasForm(node: number): boolean {
    const { tree } = this;
    const kind = tree.kinds[node];
    if (kind !== ATTRIBUTE && kind !== TEXT) return false;
    // An XPath in the options may select the text node or its parent element.
    if (this.rewritesAll || this.is(node, SPLIT | REVALUED) || (kind === TEXT && this.is(tree.parents[node], SPLIT)))
      return true;
    return (
      this.options.tolerance !== undefined &&
      (tree.has(node, ESCAPED) || mayStartNumber(tree.bytes[tree.valueStart(node)]))
    );
  }

  /** `leader` is a node of the projection. */
  private element(node: number, preserving: boolean, leader: number): void {
    const { tree, columns } = this;
    if (leader === 0 && this.isAsParsed(node)) {
      for (let at = 0; at < tree.size(node); at++) this.origins[columns.count + at] = node + at;
      columns.addCopy(tree, node);
      return;
    }
    const isText = this.is(node, BY_TEXT);
    this.origins[columns.count] = node;
    columns.openElement(
      tree.tags[node],
      tree.sourceStarts[node],
      isText ? TEXT_ONLY : this.is(node, IN_ANY_ORDER) ? UNORDERED : 0,
    );
    const element = columns.open;
    const first = tree.firstChild(node);
    for (let attribute = node + 1; attribute < first && !isText; attribute++)
      if (!this.isIgnored(attribute)) this.leaf(attribute, false, this.tagOf(attribute));
    const space = this.stripsIndentation ? tree.spaceOf(node) : undefined;
    const preserves = space === undefined ? preserving : space === 'preserve';
    if (isText) this.wholeText(node, preserves);
    else this.children(node, preserves);
    if (leader !== 0) {
      this.led.set(element, leader);
      // So the same values after other leaders make another hash for the list.
      columns.hashes[element] = mix(columns.hashes[element], columns.hashes[leader]);
    }
    columns.close(tree.sourceEnds[node]);
    let leftOut = first < tree.subtreeEnds[node] ? tree.contentStop(node) - tree.sourceStarts[first] : 0;
    for (let child = element + 1; child < columns.count; child = columns.subtreeEnds[child]) {
      if (columns.kinds[child] !== ATTRIBUTE)
        leftOut -= columns.sourceEnds[child] - columns.sourceStarts[child] - this.leftOut[child];
    }
    this.leftOut[element] = leftOut;
  }

  /** All the text in an element as one node, which spans its content and has the element for its origin. */
  private wholeText(element: number, preserving: boolean): void {
    const { tree, options } = this;
    // With `normalizeSpace`, the line break in `<b>north</b>⏎<i>quay</i>` is a space between two words.
    const dropsLayout = options.ignoreWhitespace && !options.normalizeSpace;
    const textIn = (parent: number, valueAt: (text: number) => string): string => {
      const children = tree.children(parent).filter((child) => !this.is(child, IGNORED));
      const isLaidOut = dropsLayout && children.every((child) => tree.kinds[child] !== TEXT || tree.isBlank(child));
      const own = (text: number): string =>
        isLaidOut && tree.value(text).includes('\n') && !tree.preservesSpace(text) ? '' : valueAt(text);
      return children.map((child) => (tree.kinds[child] === TEXT ? own(child) : textIn(child, valueAt))).join('');
    };
    const value = textIn(element, (text) => tree.value(text));
    const { values } = this.adjustments;
    const adjusted = values ? (values.get(element) ?? textIn(element, (text) => this.adjusted(text))) : value;
    const isEmpty = options.normalizeSpace && !preserving ? isBlank(value) : value === '';
    if (!isEmpty)
      this.text(element, [tree.contentStart(element), tree.contentStop(element)], value, preserving, adjusted);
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
    // Where children may be reordered or passed over, a value could end up after another leader.
    const leaders =
      this.is(parent, IN_ANY_ORDER) || isInUse(this.options.allowExtra) ? this.leaders.among(tree, parent) : undefined;
    let lastElement = 0;
    let mixed = false;
    for (let child = start; strips && !mixed && child < end; child = this.keptFrom(subtreeEnds[child], end))
      mixed = kinds[child] === TEXT && !(flags[child] & BLANK);
    for (let child = start, before = 0, next = 0; child < end; before = child, child = next) {
      next = this.keptFrom(subtreeEnds[child], end);
      const isJoined = kinds[child] === TEXT && next < end && kinds[next] === TEXT;
      if (kinds[child] === ELEMENT) {
        const leader = leaders?.get(child) === this.origins[lastElement] ? lastElement : 0;
        lastElement = this.columns.count;
        this.element(child, preserving, leader);
      } else if (!isJoined && !(strips && flags[child] & BLANK)) this.leaf(child, preserving);
      else if (isJoined || mixed || !this.startsLine(child)) {
        let [value, named] = [tree.value(child), this.adjusted(child)];
        const span = [tree.sourceStarts[child], tree.sourceEnds[child]];
        for (; next < end && kinds[next] === TEXT; next = this.keptFrom(next + 1, end)) {
          [value, named] = [joinAround(value, tree.value(next)), joinAround(named, this.adjusted(next))];
          span[1] = tree.sourceEnds[next];
        }
        if (!strips || !isBlank(value)) this.text(child, span, value, preserving, named);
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
    return hasWords(this.tree, before) && hasWords(this.tree, after);
  }

  private isIgnored(node: number): boolean {
    return this.is(node, IGNORED) || (this.options.ignoreComments === true && this.tree.kinds[node] === COMMENT);
  }

  private adjusted(node: number): string {
    return this.adjustments.values?.get(node) ?? this.tree.value(node);
  }

  private leaf(node: number, preserving: boolean, tag = this.tree.tags[node]): void {
    const { tree, columns } = this;
    const compared = this.hasForm(node)
      ? this.noteCompared(node, tree.value(node), preserving, this.adjusted(node))
      : undefined;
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
  private noteCompared(node: number, value: string, preserving: boolean, adjusted: string): string | undefined {
    const { tree, options, adjustments } = this;
    const named = keepsPrefixes(options)
      ? withExpandedNames(tree, node, adjusted, { localOnly: options.ignoreNamespaces })
      : adjusted;
    const marks = this.marks[node] | (tree.kinds[node] === TEXT ? this.marks[tree.parents[node]] : 0);
    const form =
      marks & SPLIT ? itemsForm(named, options, (marks & IN_ANY_ORDER) !== 0) : normalForm(named, options, preserving);
    const compared = adjustments.override?.(this.columns.count, form) ?? form;
    if (compared === value) return undefined;
    this.compared.set(this.columns.count, compared);
    return compared;
  }

  private text(
    origin: number,
    [start, stop]: readonly number[],
    value: string,
    preserving = false,
    adjusted = value,
  ): void {
    const { columns } = this;
    this.joined.set(columns.count, value);
    this.origins[columns.count] = origin;
    columns.addLeaf(
      TEXT,
      0,
      start,
      stop,
      hashText(this.noteCompared(origin, value, preserving, adjusted) ?? value),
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
