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
  /** From the outermost one. */
  readonly containers: readonly Container[];
}

/** Markup around whole paragraphs, such as `<section audience="internal">`. Those in one element share one object. */
export interface Container {
  readonly label: string;
  paragraphs: number;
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
  /** The words of its first cell that is in no other row. */
  readonly name: string;
  readonly isHead: boolean;
  /** One for each column. */
  readonly cells: readonly Cell[];
}

export interface Cell {
  readonly words: string;
  readonly blocks: readonly Block[];
  /** Whether the cell on its left spans this column too. */
  readonly isCovered?: boolean;
  /** The most cells that lie wholly above or below it in the next rows, if it spans columns. */
  breadth?: number;
  readonly spansRows?: boolean;
  /** Whether it stands in a row above, and spans this row too. */
  readonly isRepeated?: boolean;
}
