import type { Document } from '@xmldom/xmldom';
import type { Atom, XmlInput } from './options.js';

// What the library gives.

/** The kind of result for a kind of input. In Node, bytes come back as a `Buffer`, which is a `Uint8Array`. */
export type SameKind<Input extends XmlInput> = Input extends string
  ? string
  : Input extends Uint8Array
    ? Uint8Array
    : Input extends Document
      ? Document
      : Input;

export type NodeKind = 'document' | 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction';

export type ChangeKind = 'insert' | 'delete' | 'update' | 'rename' | 'move';

/** One end of a change. */
export interface Location {
  /** A positional path with the file's own prefixes. */
  readonly path: string;
  /** The path by keys, as a person would write it: `/users/user[@id='7']/role`. */
  readonly address: string;
  readonly line: number;
  /** The name for a rename, the source of an element, and else the value. */
  readonly value: string;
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
}

/** Once its `kind` is known, so is which ends it has. */
export type Change =
  | ChangeOf<'insert', null, Location>
  | ChangeOf<'delete', Location, null>
  | ChangeOf<'update', Location, Location>
  | ChangeOf<'rename', Location, Location>
  | ChangeOf<'move', Location, Location>;

/** Changes by kind. Those of indentation alone are counted apart. */
export interface Counts {
  readonly inserted: number;
  readonly deleted: number;
  readonly updated: number;
  readonly renamed: number;
  readonly moved: number;
  readonly indentation: number;
}

export interface Stats extends Counts {
  /** The relations of the old document, and how many of them the assignment retains. */
  readonly relations: number;
  readonly retained: number;
  /** States that the search made. */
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

export interface Conflict {
  /**
   * - `value`: two values, names or replacements for one thing
   * - `removal`: one side removes what the other edits or moves
   * - `move`: two destinations, or two orders of the same children
   * - `cycle`: moves that would put a node inside itself
   * - `key`: two new siblings that seem to be one record, and differ
   */
  readonly kind: 'value' | 'removal' | 'move' | 'cycle' | 'key';
  /** A positional path in the base. For something new, that of the element that gets it. */
  readonly path: string;
  /** The three values, or null where there is none: for an element its source, for a move its path, and for an
   * order the children's steps in the base. */
  readonly base: string | null;
  readonly ours: string | null;
  readonly theirs: string | null;
  /**
   * The path by keys, as a person would write it: `/deps/dep[@id='jam']/v`. It is an XPath in ours, if ours has the
   * node.
   */
  readonly address: string;
  /** The line of its `<<<<<<<` in the result. A conflict that is settled has none. */
  readonly line?: number;
  /** The side that it was settled for, if `oursAt` or `theirsAt` settled it. It then has no markers. */
  readonly settled?: 'ours' | 'theirs';
}

export interface MergeResult<Kind> {
  /**
   * In the kind that `ours` was given in. Unless a side is preferred, conflicts stand between git's markers, so it is
   * then not well-formed. A DOM cannot hold markers, and has our side of each conflict.
   */
  readonly document: Kind;
  readonly conflicts: readonly Conflict[];
}

/** An edit of an anchored patch that does not fit the document. */
export interface Misfit {
  /** In the patch. */
  readonly line: number;
  /** The instruction, and where it applies. */
  readonly edit: string;
  readonly expected: string;
  readonly found: string;
}
