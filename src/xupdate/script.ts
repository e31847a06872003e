import type { Name } from '../xml/names.js';
import type { Declarations } from '../xml/scope.js';
import type { Tree } from '../xml/tree/tree.js';

// A script as data, shared by the writer, the reader and the applier.

export const XUPDATE = 'http://www.xmldb.org/xupdate';
/** The namespace of our extensions to XUpdate. The number is the version of the format. */
export const EXTENSION = 'urn:xupdiff:1';

/** An XPath. Its prefixes are those in scope at the script's element `at`, or in a script made of values `namespaces`. */
export interface Select {
  readonly xpath: string;
  readonly at?: number;
  readonly namespaces?: Declarations;
}

export type Content =
  /** A subtree to copy as it is, from the script or the new document. */
  | { readonly kind: 'literal'; readonly tree: Tree; readonly node: number }
  /** A literal element's tag around other content. */
  | { readonly kind: 'tag'; readonly tree: Tree; readonly node: number; readonly content: readonly Content[] }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'value-of'; readonly select: Select }
  | { readonly kind: 'text' | 'cdata' | 'comment'; readonly content: readonly Content[] }
  | { readonly kind: 'attribute' | 'processing-instruction'; readonly name: Name; readonly content: readonly Content[] }
  | {
      readonly kind: 'element';
      readonly name: Name;
      readonly declarations: Declarations;
      readonly content: readonly Content[];
    };

/** An instruction that changes each node that it selects. */
export type Modification =
  | {
      readonly kind: 'insert-before' | 'insert-after' | 'update' | 'replace';
      readonly select: Select;
      readonly content: readonly Content[];
    }
  | { readonly kind: 'append'; readonly select: Select; readonly child?: string; readonly content: readonly Content[] }
  /** Only the writer sets `name`, so that its prefix gets declared. The applier takes the name from `content`. */
  | { readonly kind: 'rename'; readonly select: Select; readonly content: readonly Content[]; readonly name?: Name }
  | { readonly kind: 'remove'; readonly select: Select }
  /** Our extension to XUpdate. */
  | { readonly kind: 'namespaces'; readonly select: Select; readonly declarations: Declarations };

/** Our attributes on an instruction of an anchored patch: see docs/reference/patch-format.md. */
export const EXPECTATIONS = [
  'was',
  'digest',
  'in',
  'after',
  'before',
  'old',
  'new',
  'exact',
  'layout',
  'code',
  'outer',
  'absent',
  'gone',
  'move',
  'also',
  'kept',
  'uses',
] as const;

export type Expectations = Partial<Record<(typeof EXPECTATIONS)[number], string>>;

export type Instruction = { readonly expects?: Expectations } & (
  | Modification
  | {
      readonly kind: 'variable';
      readonly name: string;
      readonly content: readonly Content[];
      readonly select?: Select;
      readonly at?: number;
    }
  | { readonly kind: 'if'; readonly select: Select; readonly instructions: readonly Instruction[] }
  /** Our extensions to XUpdate. */
  | { readonly kind: 'doctype' | 'document'; readonly text: string; readonly at?: number }
);

/** Pieces of a text: new ones, and `[start, length]` of those copied from another. */
export type Delta = readonly (string | readonly [start: number, length: number])[];

/** The corrections of spelling to make after the instructions, so that the result is exact to the byte. */
export interface Remainder {
  /** A digest of the instructions' result. The remainder applies only if this matches. */
  readonly of: string;
  /** A digest of the text after the delta `text`. It detects a damaged delta even if the content stays equal. */
  readonly gives?: string;
  readonly encoding?: string;
  readonly bom?: boolean;
  readonly lineEnds?: 'lf' | 'crlf' | 'cr';
  /** A delta on the text, in UTF-16 units. */
  readonly text?: Delta;
  /** A delta on the encoded bytes, for code pages that have two codes for one character. */
  readonly raw?: Delta;
}

export interface Script {
  readonly instructions: readonly Instruction[];
  /**
   * The fingerprint of the document that the script was made for. `result` is the start of its result's fingerprint.
   */
  readonly base?: string;
  readonly result?: string;
  readonly remainder?: Remainder;
  /** Whether all selects refer to the document as it is before the first edit, and each edit says what it expects. */
  readonly anchored?: boolean;
  /**
   * Whether to write unportable characters (see `Repertoire`) as references. Without this flag a generated script
   * writes them literally, which scripts that give exact bytes rely on.
   */
  readonly portable?: boolean;
}
