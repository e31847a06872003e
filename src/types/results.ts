import type { Document } from '@xmldom/xmldom';
import type { Conflict } from './conflict.js';
import type { Atom, XmlInput } from './options.js';

export type { Conflict };

// The types of the library's results.

/** A result has the input's type. In Node, bytes come back as a `Buffer`, which is a `Uint8Array`. */
export type SameKind<Input extends XmlInput> = Input extends string
  ? string
  : Input extends Uint8Array
    ? Uint8Array
    : Input extends Document
      ? Document
      : Input;

export type NodeKind = 'document' | 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction';

export type ChangeKind = 'insert' | 'delete' | 'update' | 'rename' | 'move';

/** The old or the new side of a change. */
export interface Location {
  /** A positional path with the file's own prefixes. */
  readonly path: string;
  /** The path by keys, as a person would write it: `/users/user[@id='7']/role`. */
  readonly address: string;
  readonly line: number;
  /** For a rename, the node's name. Otherwise an element's source, or any other node's value. */
  readonly value: string;
}

/** Where in which record a change is. */
export interface RecordPlace {
  /** The name of the record's element. */
  readonly name: string;
  /** Its key; for a record without one, its first value. */
  readonly key: string;
  /** Such as `price` or `price/@currency`. Null for a change to the record as a whole, or to its indentation. */
  readonly field: string | null;
}

interface ChangeOf<Kind extends ChangeKind, Old, New> {
  readonly kind: Kind;
  readonly node: Exclude<NodeKind, 'document'> | 'namespace' | 'doctype';
  /** Null for an insertion. */
  readonly old: Old;
  /** Null for a deletion. */
  readonly new: New;
  /** Whether nothing but indentation changes. */
  readonly indentation: boolean;
  /** The innermost record around the change; null outside any. */
  readonly record: RecordPlace | null;
}

/** Narrowing by `kind` tells TypeScript whether `old` or `new` is null. */
export type Change =
  | ChangeOf<'insert', null, Location>
  | ChangeOf<'delete', Location, null>
  | ChangeOf<'update', Location, Location>
  | ChangeOf<'rename', Location, Location>
  | ChangeOf<'move', Location, Location>;

/** The number of changes of each kind. A change of indentation is counted only under `indentation`. */
export interface Counts {
  readonly inserted: number;
  readonly deleted: number;
  readonly updated: number;
  readonly renamed: number;
  readonly moved: number;
  readonly indentation: number;
}

export interface Stats extends Counts {
  /**
   * How many related pairs of nodes the old document has (see the option `relation`), and how many of those pairs the
   * match retains in the new document.
   */
  readonly relations: number;
  readonly retained: number;
  /** How many states the search for the match generated. */
  readonly states: number;
  /** Whether it is proven that no assignment retains more. */
  readonly optimal: boolean;
}

/** How two documents differ. The changes and the stats are worked out when first read. */
export interface Diff {
  readonly equal: boolean;
  readonly changes: readonly Change[];
  readonly stats: Stats;
}

export interface Verdict {
  /** Whether the patch gives the new document. */
  readonly equal: boolean;
  /** If not, where the result first differs. */
  readonly difference?: string;
}

/** An XPath 3.1 map or array, or something in one. */
export type Structure = Atom | null | readonly Structure[] | { readonly [key: string]: Structure };

/** A node that a query found. It is plain data, with no link back to the document. */
export interface QueryNode {
  readonly kind: NodeKind;
  /** A positional path with the file's own prefixes, such as `/stock[1]/item[2]/@id`. */
  readonly path: string;
  /** The qualified name; '' for text and comments. */
  readonly name: string;
  /** XPath's string value. */
  readonly value: string;
  /** The node as XML that stands on its own. */
  readonly xml: string;
  /** Missing for a node that the expression made. */
  readonly line?: number;
}

/** A node or a value. XPath 3.1 maps and arrays come as `{ kind: 'map' | 'array', value }`. */
export type QueryItem =
  QueryNode | string | number | boolean | { readonly kind: 'map' | 'array'; readonly value: Structure };

export interface MergeResult<Kind> {
  /**
   * The merged document, of the same type as `ours`. A conflict that the options do not settle stands between git's
   * markers, which makes the document ill-formed. A DOM cannot hold markers, so it gets our side of such a conflict.
   */
  readonly document: Kind;
  readonly conflicts: readonly Conflict[];
}

/** An edit of an anchored patch that does not fit the document. */
export interface Misfit {
  /** The edit's line in the patch. */
  readonly line: number;
  /** The instruction, and where it applies. */
  readonly edit: string;
  readonly expected: string;
  readonly found: string;
}

export interface PartialResult<Kind> {
  /** The document with the edits that fit, of the same type as the one given. */
  readonly document: Kind;
  /** The other edits, as an anchored patch. Missing if all fit. */
  readonly rejects?: string;
  readonly misfits: readonly Misfit[];
}

/** What `describePatch` returns. */
export interface PatchDescription {
  readonly format: 'xupdate' | 'rfc5261' | 'dash';
  /** The `fingerprint` of the document that the patch was made for, if it records one. */
  readonly base: string | null;
  /** How the `fingerprint` of its result starts, if it records that. */
  readonly result: string | null;
  readonly anchored: boolean;
  /** Whether it has no edit, not even one of spelling. */
  readonly empty: boolean;
}
