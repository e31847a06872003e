// A document as a reader sees it: a list of *blocks*, which are paragraphs and tables.

export type Block = Paragraph | Table;

export interface Paragraph {
  readonly kind: 'paragraph';
  /** With single spaces, unless it is a listing. */
  readonly words: string;
  readonly formats: readonly Format[];
  /** A caption is the title of a table, a figure or the like. It starts no section. */
  readonly look: 'plain' | 'heading' | 'caption' | 'listing';
  /** That of a heading, from 1. */
  readonly level: number;
  /** How many lists are around it. */
  readonly depth: number;
  /** The bullet or number before it. That is no part of its words, since one new item renumbers all after it. */
  readonly marker: string | undefined;
  /** Set if it stands apart from the running text. Says as what, such as `† Comment`. */
  readonly aside: string | undefined;
}

/** Markup on some words of a paragraph, or at a point between them. */
export interface Format {
  /** Such as `bold`, or `<a href="terms.html">`. */
  readonly label: string;
  /** How many letters come before it, which rewrapping does not change. */
  readonly at: number;
  readonly words: string;
}

export interface Table {
  readonly kind: 'table';
  readonly words: string;
  /** The words of its first row. */
  readonly name: string;
  readonly rows: readonly Row[];
}

export interface Row {
  readonly words: string;
  /** The words of its first cell. */
  readonly name: string;
  readonly isHead: boolean;
  /** One for each column. */
  readonly cells: readonly Cell[];
}

export interface Cell {
  readonly words: string;
  readonly blocks: readonly Block[];
  /** Whether the cell on its left spans this column too. */
  readonly isCovered: boolean;
}
