import type { Place } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import { APOSTROPHE, GREATER, isSpace, LESS, QUOTE, SLASH } from '../bytes.js';
import { normalizeLineEnds } from '../encoding/lines.js';
import { type Name, XML_SPACE } from '../names.js';
import type { Entities } from '../parse/entities.js';
import { plainText } from '../parse/references.js';
import { type Declarations, NO_DECLARATIONS, type Scope } from '../scope.js';
import {
  ATTRIBUTE,
  BLANK,
  COMMENT,
  type ColumnName,
  type Columns,
  ELEMENT,
  ESCAPED,
  INSTRUCTION,
  type Kind,
  TEXT,
} from './columns.js';
import { mix } from './hash.js';
import type { Source } from './source.js';

/** The XML declaration and the DOCTYPE, which are not nodes of the tree. */
export interface Prolog {
  /** Where the XML declaration ends; 0 without one. */
  readonly declarationStop: number;
  /** The span of the DOCTYPE; both 0 without one. */
  readonly doctypeStart: number;
  readonly doctypeStop: number;
  readonly standalone: boolean;
  /** Whether it declares version 1.1. */
  readonly xml11: boolean;
  readonly entities: Entities;
}

/** A value of this many bytes is decoded only once. */
const LONG_VALUE = 100_000;

/** A parsed document in XPath's data model. It never changes. A node is a number: see `Columns`. */
export class Tree {
  readonly count: number;
  readonly kinds: Uint8Array;
  readonly flags: Uint8Array;
  readonly parents: Int32Array;
  readonly subtreeEnds: Int32Array;
  readonly sourceStarts: Int32Array;
  readonly sourceEnds: Int32Array;
  readonly hashes: Int32Array;
  readonly tags: Int32Array;
  /** Every name in the document, with the scope that it is used in. */
  readonly names: readonly Name[];
  readonly scopes: readonly Scope[];
  /** The source as UTF-8. */
  readonly bytes: Bytes;
  /** Whether some whitespace does not count, except under `xml:space="preserve"`. Only in a projection. */
  readonly ignoresSpace: boolean = false;
  private knownAsFragment: boolean | undefined = undefined;
  private readonly longValues = new Map<number, string>();

  constructor(
    columns: Pick<Columns, ColumnName | 'count'> & Pick<Tree, 'names' | 'scopes'>,
    readonly source: Source,
    readonly prolog: Prolog,
  ) {
    this.count = columns.count;
    this.kinds = columns.kinds;
    this.flags = columns.flags;
    this.parents = columns.parents;
    this.subtreeEnds = columns.subtreeEnds;
    this.sourceStarts = columns.sourceStarts;
    this.sourceEnds = columns.sourceEnds;
    this.hashes = columns.hashes;
    this.tags = columns.tags;
    this.names = columns.names;
    this.scopes = columns.scopes;
    this.bytes = source.bytes;
  }

  /** The parsed tree. In a projection, that is the tree which still has the ignored parts. */
  get original(): Tree {
    return this;
  }

  /** A node's number in the original. */
  origin(node: number): number {
    return node;
  }

  /** In a projection's list whose order may vary, the sibling that names an element, as `<key>` does in a plist. Otherwise 0. */
  leaderOf(_element: number): number {
    return 0;
  }

  /** In an excerpt of a document, how many nodes that were left out a node stands for. */
  nodesBehind(_node: number): number {
    return 0;
  }

  /** By `kindOfElement`, how many elements the document has. */
  countKinds(): ReadonlyMap<number, number> {
    const counts = new Map<number, number>();
    for (let node = 1; node < this.count; node++) {
      const kind = this.kinds[node] === ELEMENT ? kindOfElement(this, node) : undefined;
      if (kind !== undefined) counts.set(kind, (counts.get(kind) ?? 0) + 1);
    }
    return counts;
  }

  /** Whether two subtrees with the same bytes, in the same namespaces, have the same nodes. In projections they may not. */
  readsAlike(_node: number, other: Tree, _its: number): boolean {
    return other.verbatim;
  }

  /** Whether this is a parsed tree and not a projection, so that copying a node's source reproduces that node. */
  get verbatim(): boolean {
    return this.original === this;
  }

  get doctype(): string | undefined {
    return this.prolog.entities.doctype?.text;
  }

  /** Every prefix that the document declares, with each URI that it has. */
  get declared(): [prefix: string, uri: string][] {
    return [...new Set(this.scopes)].flatMap((scope) => [...scope.declared]);
  }

  /**
   * Like `declared`, plus the undeclared prefixes that `lenient` accepted, each with the URI that was made up for it.
   */
  get bindings(): [prefix: string, uri: string][] {
    const undeclared = this.names.filter(
      ({ prefix }, tag) => prefix && prefix !== 'xml' && !this.scopes[tag].declaredUri(prefix),
    );
    return this.declared.concat(undeclared.map(({ prefix, uri }) => [prefix, uri]));
  }

  /**
   * Whether `names` has unused entries, inherited from the model tree (see `Model`). They would accumulate if each
   * result in a chain of edits became the model for the next.
   */
  get hasSpareNames(): boolean {
    const { tags, count } = this;
    const used = new Uint8Array(this.names.length);
    for (let node = 0; node < count; node++) used[tags[node]] = 1;
    // An element and an attribute of one name may each have a tag, or share one.
    const inUse = new Set(
      this.names.flatMap(({ identity }, tag) => (used[tag] && this.scopes[tag] === this.scopes[0] ? identity : [])),
    );
    return this.names.some(
      ({ identity }, tag) => !used[tag] && !(this.scopes[tag] === this.scopes[0] && inUse.has(identity)),
    );
  }

  get isLenient(): boolean {
    return this.prolog.entities.isLenient;
  }

  /** Whether it has several roots, or text beside its root. */
  get isFragment(): boolean {
    const isContent = (node: number): boolean => this.kinds[node] === ELEMENT || this.kinds[node] === TEXT;
    this.knownAsFragment ??= this.isLenient && this.children(0).filter(isContent).length > 1;
    return this.knownAsFragment;
  }

  /** The root element; in a fragment, the first. */
  get root(): number {
    return this.kinds.indexOf(ELEMENT);
  }

  kind(node: number): Kind {
    return this.kinds[node] as Kind;
  }

  has(node: number, flag: number): boolean {
    return (this.flags[node] & flag) !== 0;
  }

  name(node: number): Name {
    return this.names[this.tags[node]];
  }

  /** The namespaces in scope at an element or the document. */
  scope(node: number): Scope {
    return this.scopes[this.tags[node]];
  }

  /** The bindings by which an element differs from its parent. */
  declarations(node: number): Declarations {
    const scope = this.scope(node);
    return this.kinds[node] !== ELEMENT || scope === this.scope(this.parents[node]) ? NO_DECLARATIONS : scope.declared;
  }

  /** The first child, or `subtreeEnds[node]` if there is none. A child's next sibling is at `subtreeEnds[child]`. */
  firstChild(node: number): number {
    let child = node + 1;
    while (child < this.subtreeEnds[node] && this.kinds[child] === ATTRIBUTE) child++;
    return child;
  }

  /** The child that ends at `end`, or 0 if `end` is where the children start. */
  childBefore(parent: number, end: number): number {
    let child = end - 1;
    while (child !== parent && this.parents[child] !== parent) child = this.parents[child];
    return child === parent || this.kinds[child] === ATTRIBUTE ? 0 : child;
  }

  children(node: number): number[] {
    const children: number[] = [];
    for (let child = this.firstChild(node); child < this.subtreeEnds[node]; child = this.subtreeEnds[child])
      children.push(child);
    return children;
  }

  attributes(node: number): number[] {
    const attributes: number[] = [];
    for (let next = node + 1; next < this.subtreeEnds[node] && this.kinds[next] === ATTRIBUTE; next++)
      attributes.push(next);
    return attributes;
  }

  /** The value of the attribute with this expanded name. */
  attributeValue(node: number, expanded: string): string | undefined {
    for (let next = node + 1; next < this.subtreeEnds[node] && this.kinds[next] === ATTRIBUTE; next++) {
      if (this.name(next).expanded === expanded) return this.value(next);
    }
    return undefined;
  }

  /** An element's own `xml:space`: as it is written, or else as the DOCTYPE declares it. */
  spaceOf(element: number): string | undefined {
    const defaults = this.kinds[element] === ELEMENT ? this.prolog.entities.doctype?.attributeDefaults : undefined;
    return this.attributeValue(element, XML_SPACE) ?? defaults?.get(this.name(element).qname)?.get('xml:space');
  }

  /** Whether `xml:space="preserve"` is in force at a node. */
  preservesSpace(node: number): boolean {
    const space = this.spaceOf(node);
    return space === undefined ? node !== 0 && this.preservesSpace(this.parents[node]) : space === 'preserve';
  }

  /** Whether the source of a node has a CDATA section. */
  hasCdata(node: number): boolean {
    return this.markup(node).includes('<![CDATA[');
  }

  isOnlyChild(node: number): boolean {
    const parent = this.parents[node];
    return this.subtreeEnds[node] === this.subtreeEnds[parent] && this.firstChild(parent) === node;
  }

  isBlank(node: number): boolean {
    return (this.flags[node] & BLANK) !== 0;
  }

  /** Nodes in the subtree, with attributes and the node itself. */
  size(node: number): number {
    return this.subtreeEnds[node] - node;
  }

  /** Bytes of source. */
  length(node: number): number {
    return this.sourceEnds[node] - this.sourceStarts[node];
  }

  markup(node: number): string {
    return this.bytes.toString('utf8', this.sourceStarts[node], this.sourceEnds[node]);
  }

  /** The value of an attribute, text, comment or processing instruction. */
  value(node: number): string {
    if (this.length(node) < LONG_VALUE) return this.readValue(node);
    const value = this.longValues.get(node) ?? this.readValue(node);
    this.longValues.set(node, value);
    return value;
  }

  /**
   * The value for views and patches. In a projection `value` can differ: under `ignoreCase`, say, its case is folded.
   */
  shownValue(node: number): string {
    return this.value(node);
  }

  private readValue(node: number): string {
    const escapedText = this.kinds[node] === TEXT && this.has(node, ESCAPED);
    const plain = escapedText ? plainText(this.bytes, this.sourceStarts[node], this.sourceEnds[node]) : undefined;
    if (plain !== undefined) return plain;
    const text = this.valueSource(node);
    if (!this.has(node, ESCAPED)) return text;
    if (this.kinds[node] === TEXT) return this.prolog.entities.text(text);
    return this.kinds[node] === ATTRIBUTE ? this.prolog.entities.attribute(text) : text;
  }

  /** A value as it is written, but with LF line ends. */
  valueSource(node: number): string {
    const written = this.bytes.toString('utf8', this.valueStart(node), this.valueStop(node));
    return this.has(node, ESCAPED) ? normalizeLineEnds(written) : written;
  }

  /** XPath's string value. */
  stringValue(node: number): string {
    if (node !== 0 && this.kinds[node] !== ELEMENT) return this.value(node);
    let text = '';
    for (let next = node + 1; next < this.subtreeEnds[node]; next++)
      if (this.kinds[next] === TEXT) text += this.value(next);
    return text;
  }

  valueStart(node: number): number {
    const { bytes } = this;
    let at = this.sourceStarts[node];
    switch (this.kinds[node]) {
      case ATTRIBUTE:
        while (bytes[at] !== QUOTE && bytes[at] !== APOSTROPHE) at++;
        return at + 1;
      case COMMENT:
        return at + '<!--'.length;
      case INSTRUCTION:
        at += '<?'.length + Bytes.byteLength(this.name(node).qname);
        while (isSpace(bytes[at])) at++;
        return at;
      default:
        return at;
    }
  }

  valueStop(node: number): number {
    const kind = this.kinds[node];
    if (kind === TEXT) return this.sourceEnds[node];
    return this.sourceEnds[node] - (kind === ATTRIBUTE ? '"' : kind === COMMENT ? '-->' : '?>').length;
  }

  startTag(element: number): string {
    return this.bytes.toString('utf8', this.sourceStarts[element], this.contentStart(element));
  }

  /** Where an element's start tag ends. */
  contentStart(element: number): number {
    const { bytes } = this;
    let at = this.sourceStarts[element];
    for (let quote = 0; quote !== 0 || bytes[at] !== GREATER; at++) {
      if (bytes[at] === quote) quote = 0;
      else if (quote === 0 && (bytes[at] === QUOTE || bytes[at] === APOSTROPHE)) quote = bytes[at];
    }
    return at + 1;
  }

  /** Where an element's end tag starts. For `<a/>`, where the element ends. */
  contentStop(element: number): number {
    const stop = this.sourceEnds[element];
    if (this.bytes[stop - 2] === SLASH) return stop;
    let at = stop - 1;
    while (this.bytes[at] !== LESS) at--;
    return at;
  }

  line(node: number): number {
    return this.source.lineAt(this.sourceStarts[node]);
  }

  place(node: number): Place {
    return this.source.place(this.sourceStarts[node]);
  }
}

/** A hash of an element's name and its parent's. */
export function kindOfElement(tree: Tree, element: number): number {
  return mix(tree.name(tree.parents[element]).label, tree.name(element).label);
}
