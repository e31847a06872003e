import type { Document } from '@xmldom/xmldom';
import type { Conflict } from './conflict.js';

// The types of the library's arguments. Like those in results.ts, they are public API.

/** A document: its text, a file's bytes, or a DOM from `@xmldom/xmldom`. */
export type Xml = string | Uint8Array | Document;

/** The `Document` of a browser or of jsdom, described without their types. */
export interface DomDocument {
  readonly nodeType: number;
  readonly documentElement: unknown;
  readonly implementation: unknown;
}

/** An `Element` of any DOM. It is read as a document's root, with the namespaces that are in scope where it stands. */
export interface DomElement {
  readonly nodeType: number;
  readonly tagName: string;
  readonly ownerDocument: unknown;
}

/** What `parse` returns. It never changes, and every function takes it in place of XML. */
export interface ParsedDocument {
  toString(): string;
  /** The document's bytes, in its original encoding. */
  toBytes(): Uint8Array;
  /** A digest of the content, whatever the quotes, references or line ends. A patch records it to identify its base. */
  readonly fingerprint: string;
}

/** Every form in which a function accepts a document. */
export type XmlInput = Xml | DomDocument | DomElement | ParsedDocument;

/** Bounds on what an input may cost. Exceeding one raises `LIMIT`. */
export interface Limits {
  /** Bytes in one document or script. Default 160,000,000. */
  readonly maxSize?: number | undefined;
  /**
   * Nodes in one document. An element may have at most a quarter of this many children. Default 20,000,000, or
   * `maxSize` / 8 if that is more.
   */
  readonly maxNodes?: number | undefined;
  /** Levels of nested elements. Default 1,000. */
  readonly maxDepth?: number | undefined;
  /** Characters that the entity references of one input may expand to. Default 10,000,000. */
  readonly maxExpansion?: number | undefined;
  /** Bytes that a script may create beyond twice the size of the document and the script. Default 30,000,000. */
  readonly maxGrowth?: number | undefined;
}

export interface ReadOptions extends Limits {
  /**
   * The encoding, such as `windows-1252`, of bytes that declare none or a wrong one. It is ignored for a file with a
   * byte-order mark, a file in UTF-16 or UTF-32, and valid non-ASCII UTF-8 that declares no other encoding.
   */
  readonly encoding?: string | undefined;
  /** Accept several roots, text beside them, and prefixes and entities that are not declared. */
  readonly lenient?: boolean | undefined;
}

export type Atom = string | number | boolean;

/**
 * A function for use in XPath. Where an argument is a node set or a sequence, the function gets only the first item, or
 * '' if there is none. A node is passed as its string value.
 */
// Declared as a method, so that TypeScript also accepts narrower parameters, such as `(name: string) => …`.
export type XPathFunction = { call(...args: Atom[]): Atom }['call'];

export interface XPathOptions {
  /** The version of XPath. Default '1.0'. */
  readonly xpath?: '1.0' | '3.1' | undefined;
  /** Namespace URIs by prefix. In a script, the declarations in scope at an instruction take precedence. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** The namespace of element names without a prefix. Needs XPath 3.1. */
  readonly defaultNamespace?: string | undefined;
  /** Let an element name without a prefix match in any namespace. */
  readonly anyNamespace?: boolean | undefined;
  /** Values for `$name`. They are never spliced into the expression. */
  readonly variables?: Readonly<Record<string, Atom>> | undefined;
  /** Functions by name, for this call only. */
  readonly functions?: Readonly<Record<string, XPathFunction>> | undefined;
}

export interface QueryOptions extends XPathOptions, ReadOptions {}

/** The location of the two values that are passed to `sameValue`. */
export interface ValuePlace {
  /** A positional path in the old document. */
  readonly path: string;
  /** The name of the attribute, or of the element that holds the text. */
  readonly name: string;
  readonly kind: 'attribute' | 'text';
}

/** What counts as a change. */
export interface EqualityOptions extends XPathOptions {
  /** Trim and collapse the whitespace in text and attribute values. Implies `ignoreWhitespace`. */
  readonly normalizeSpace?: boolean | undefined;
  /** Let numeric values differ by this much. With 0, `1.50` still equals `1.5`. */
  readonly tolerance?: number | undefined;
  /** Ignore the case of letters in values, not in names. */
  readonly ignoreCase?: boolean | undefined;
  /**
   * Called for two values that differ under the other options. Return true to count them as equal. It may be called
   * twice for one pair.
   */
  readonly sameValue?: ((old: string, fresh: string, place: ValuePlace) => boolean) | undefined;
  /** Compare local names alone. */
  readonly ignoreNamespaces?: boolean | undefined;
  readonly ignoreDoctype?: boolean | undefined;
  /** Called with each warning, as when an XPath in `ignore`, `unordered` or `keys` matches nothing. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
  /** Ignore indentation. Spaces between words still count, as does all whitespace under `xml:space="preserve"`. */
  readonly ignoreWhitespace?: boolean | undefined;
  readonly ignoreComments?: boolean | undefined;
  /** Compare names by namespace and local name alone, and ignore namespace declarations. */
  readonly ignorePrefixes?: boolean | undefined;
  /** XPaths of nodes to ignore, in both documents. */
  readonly ignore?: readonly string[] | undefined;
  /**
   * Count only the changes at or below the nodes that these XPaths select. An XPath that matches in neither document
   * raises `NO_MATCH`.
   */
  readonly only?: readonly string[] | undefined;
  /** XPaths of attributes and elements whose values are lists, to be compared item by item. */
  readonly split?: readonly string[] | undefined;
  /** XPaths of elements to compare by their text alone, without their attributes and the markup in them. */
  readonly textOnly?: readonly string[] | undefined;
  /** XPaths of attributes and elements whose values are XML or JSON, to be compared as such. */
  readonly embedded?: readonly string[] | undefined;
  /** Let a value of the old document be `{{any}}`, `{{number}}`, `{{date}}`, `{{uuid}}` or `{{/regex/}}`. Not for patches. */
  readonly placeholders?: boolean | undefined;
  /**
   * Let the new document have more attributes and elements: everywhere, or at and below the elements that these XPaths
   * select. Not for patches.
   */
  readonly allowExtra?: boolean | readonly string[] | undefined;
  /** XPaths of values that are only names, such as generated ids. Renaming one, with its references, is no change. */
  readonly ids?: readonly string[] | undefined;
  /** XPaths of the values that refer to `ids`. By default any value can, unless the id is a number. */
  readonly refs?: readonly string[] | undefined;
  /** Ignore the order of children: everywhere, or in the elements that these XPaths select. */
  readonly unordered?: boolean | readonly string[] | undefined;
  /**
   * Namespace URIs by prefix, for the XPaths in these options. Any other prefix is resolved by the documents' own
   * declarations. A name without a prefix also matches elements in a default namespace; in XPath 3.1, it matches only
   * those in the root element's.
   */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
}

/** How nodes are paired. */
export interface MatchOptions extends EqualityOptions {
  /** By element name, the XPath of its key: `{ item: '@sku' }`. Elements with different keys are never paired. */
  readonly keys?: Readonly<Record<string, string>> | undefined;
  /** The structure to preserve, as an XPath from each node. Default: children, grandchildren and attributes. */
  readonly relation?: string | undefined;
  /** Search the whole document for the optimal assignment. For small documents only. */
  readonly exact?: boolean | undefined;
  /** With `exact`, raise `LIMIT` past this many states. Default 1,000,000. */
  readonly maxStates?: number | undefined;
  /** Called with a line of text for each step of the search. */
  readonly trace?: ((step: string) => void) | undefined;
}

export interface DiffOptions extends MatchOptions, ReadOptions {}

export interface WriteOptions {
  /** Replay the script and compare its result with the new document. Default true. */
  readonly verify?: boolean | undefined;
  /** Record the old document's fingerprint, so that the script is refused on any other document. Default true. */
  readonly fingerprint?: boolean | undefined;
  /** Make the script give the new document byte for byte, when it is applied to the same old bytes. */
  readonly bytes?: boolean | undefined;
  /** Name nodes by key or content, so that the patch also fits a document that has changed elsewhere. */
  readonly anchored?: boolean | undefined;
}

export interface PatchOptions extends DiffOptions, WriteOptions {
  /** The patch's language. Default 'xupdate'. */
  readonly format?: 'xupdate' | 'rfc5261' | 'dash' | undefined;
}

export type Format =
  | 'xupdate'
  | 'rfc5261'
  | 'dash'
  | 'text'
  | 'stat'
  | 'json'
  | 'html'
  | 'markdown'
  | 'redline'
  | 'merged'
  | 'marked'
  | 'summary'
  | 'csv'
  | 'changed';

export interface ViewOptions {
  /** What to call the documents in the views for people. Default `old` and `new`. */
  readonly oldName?: string | undefined;
  readonly newName?: string | undefined;
  /** In the `merged` view, mark the words that change and not whole texts. */
  readonly words?: boolean | undefined;
  /** In the `text` and `markdown` views, how many neighbours to show on each side of a change. Default 0. */
  readonly context?: number | undefined;
  /** A remark for the reader, such as that some changes are hidden. The views for people and `json` show it. */
  readonly note?: string | undefined;
  /** Colour the `text` view with ANSI codes. */
  readonly color?: boolean | undefined;
}

export interface RenderOptions extends ViewOptions, WriteOptions {}

/** A problem that does not stop the call. `input`, `line` and `column` are as in an `XupdiffError`. */
export interface Warning {
  readonly reason: string;
  /** The XPath of an option, if the problem is that it matches nothing. */
  readonly xpath?: string;
  readonly input?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface RunOptions extends XPathOptions, ReadOptions {
  /** Skip an instruction whose select matches nothing, rather than raise `NO_MATCH`. */
  readonly allowNoMatch?: boolean | undefined;
  /** Indent new elements like their neighbours, and leave no blank line where an element is removed. */
  readonly indent?: boolean | number | string | undefined;
  /** Called for what is allowed but probably a mistake, such as `<remove>` written for `<xu:remove>`. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export interface EditOptions extends RunOptions {}

/**
 * One change to the nodes that `select` matches. Give exactly one action, such as `set`; with `create` it is optional.
 */
export interface Edit {
  readonly select: string;
  /** Change only the nth match, counting from 1 in document order. */
  readonly nth?: number | undefined;
  /** First create the missing steps of `select`, which must be a path of child steps such as `/port[@n='443']`. */
  readonly create?: boolean | undefined;
  /** XML to put in place of each match, before it, after it, or inside it as the last or the first children. */
  readonly replace?: string | undefined;
  readonly insertBefore?: string | undefined;
  readonly insertAfter?: string | undefined;
  readonly append?: string | undefined;
  readonly prepend?: string | undefined;
  /** The new value of each match. It is text, and is never parsed as markup. */
  readonly set?: Atom | undefined;
  /** An XPath for the new value. It is evaluated for each match, with that match as `.`. */
  readonly setFrom?: string | undefined;
  /** Values by attribute name. */
  readonly setAttribute?: Readonly<Record<string, Atom>> | undefined;
  readonly rename?: string | undefined;
  readonly remove?: boolean | undefined;
}

export interface ReplayOptions extends RunOptions {
  /** Apply a patch even to a document that it was not made for. */
  readonly force?: boolean | undefined;
}

export interface ApplyOptions extends ReplayOptions, SettleOptions {
  /**
   * The document that the patch was made for. The patch is applied to `base`, and the result is merged with the
   * document to be patched.
   */
  readonly base?: XmlInput | undefined;
}

export interface VerifyOptions extends ReplayOptions, EqualityOptions {
  /** Compare bytes, not content. */
  readonly bytes?: boolean | undefined;
}

export interface SettleOptions
  extends Pick<MatchOptions, 'keys' | 'unordered' | 'split' | 'ids' | 'refs' | 'onWarning' | keyof XPathOptions> {
  /** Settle every conflict for this side, rather than mark it. The conflicts are still listed. */
  readonly prefer?: 'ours' | 'theirs' | undefined;
  /**
   * Settle for our side the conflicts at or below the nodes that these XPaths select. If `theirsAt` applies too, the
   * selected node nearest to the conflict decides.
   */
  readonly oursAt?: readonly string[] | undefined;
  /** The same for their side. */
  readonly theirsAt?: readonly string[] | undefined;
  /**
   * Called once for each conflict that `oursAt` and `theirsAt` leave. Return a side to settle it, or nothing to leave it
   * to `prefer` or to markers. For two values of an attribute or of a whole text, `{ value }` gives a third.
   */
  readonly choose?:
    | ((conflict: Conflict) => 'ours' | 'theirs' | { readonly value: string } | null | undefined)
    | undefined;
}

export interface MarkerOptions {
  /** Show the base's lines in each marked conflict too, as git's style `diff3` does. */
  readonly diff3?: boolean | undefined;
  /** The length of the markers. Default 7. */
  readonly markerSize?: number | undefined;
  /** What the markers call the three versions, such as the names of branches. Default `ours`, `base` and `theirs`. */
  readonly oursName?: string | undefined;
  readonly baseName?: string | undefined;
  readonly theirsName?: string | undefined;
}

export interface MergeOptions extends SettleOptions, MarkerOptions, ReadOptions {}

export interface TidyOptions
  extends Pick<MatchOptions, 'keys' | 'unordered' | 'textOnly' | 'onWarning' | keyof XPathOptions>,
    ReadOptions {
  /** One level of indentation: a number of spaces, or a string such as a tab. Default 2. */
  readonly indent?: boolean | number | string | undefined;
  /** XPaths of elements whose content is left as it is. Unlike `textOnly`, this hides nothing from a diff. */
  readonly prose?: readonly string[] | undefined;
  /** Sort the unordered lists, and leave every other byte. */
  readonly sortOnly?: boolean | undefined;
}

/** What `optionsFor` returns. Every function takes it, and uses the options that it knows. */
export type SettingsOptions = Omit<EqualityOptions, 'sameValue' | 'onWarning' | 'variables' | 'functions'> &
  Pick<
    MergeOptions & TidyOptions,
    'keys' | 'prefer' | 'oursAt' | 'theirsAt' | 'diff3' | 'indent' | 'prose' | 'sortOnly'
  >;

/** For `xupdiff/async`. */
export interface CallOptions {
  /** Milliseconds, including the wait for a worker, after which the call ends with `TIMEOUT`. Default 30,000. */
  readonly timeout?: number | undefined;
  /** Ends the call with `ABORTED`. */
  readonly signal?: AbortSignalLike | undefined;
  /** Bytes of memory, past which the call ends with `LIMIT`. By default 4 GB, of which 1 GB may be JavaScript heap. */
  readonly maxMemory?: number | undefined;
}

/** An `AbortSignal`, described without the types of Node or of a browser. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown | undefined;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** @internal */
export type AllOptions = CallOptions &
  PatchOptions &
  RenderOptions &
  ApplyOptions &
  VerifyOptions &
  MergeOptions &
  TidyOptions;
