// What the kernel and the rest of the library must agree on. This file is both AssemblyScript and TypeScript.

// Kinds of node, numbered as in the DOM.
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const INSTRUCTION = 7;
export const COMMENT = 8;
export const DOCUMENT = 9;

/** The value may differ from its source, which can have references, CDATA or line ends to resolve. */
export const ESCAPED = 1;
/** Text that is all whitespace. */
export const BLANK = 2;
/** The source of the node, or of one below it, refers to an entity of the DOCTYPE. */
export const ENTITY = 4;
/** The value of the node, or of one below it, holds an opaque reference. */
export const OPAQUE = 8;
/** The order of this element's children does not count. */
export const UNORDERED = 16;
/** Between this element's children is source that gives no node: an empty CDATA section, or an empty entity. */
export const EMPTY_SOURCE = 32;
/** This element, or one below it, takes a namespace declaration from an ATTLIST of the DOCTYPE. */
export const DEFAULTED = 64;
/** This element is compared by its text alone. It has no attributes, and at most one child: all of that text. */
export const TEXT_ONLY = 128;

// The bytes that give XML its structure.
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const SLASH = 0x2f;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
export const HASH = 0x23;
export const DASH = 0x2d;
export const SEMICOLON = 0x3b;

// The hash of a value is FNV-1a.
export const HASH_SEED = -0x7ee3623b;
export const HASH_PRIME = 0x01000193;

// What the host says of a name.
export const IS_NAME = 1;
export const HAS_PREFIX = 2;
/** `xmlns` or `xmlns:p`. */
export const DECLARES = 4;

/** Added to the flags of a value that has no characters, such as `<![CDATA[]]>`. */
export const NO_VALUE = 256;
/** Added to the number of a scope that has declarations from the DOCTYPE. */
export const FROM_DOCTYPE = 1 << 30;

// What is wrong with a document. The host has the messages.
export const NO_ELEMENT_NAME = 0;
export const NO_ATTRIBUTE_NAME = 1;
export const NO_TARGET = 2;
export const NO_SPACE_IN_TAG = 3;
export const NO_SPACE_AFTER_TARGET = 4;
export const NO_EQUALS = 5;
export const NO_QUOTE = 6;
export const NO_COMMENT = 7;
export const NO_CDATA = 8;
export const WRONG_END_TAG = 9;
export const REPEATED_ATTRIBUTE = 10;
export const OPEN_ELEMENT = 11;
export const OPEN_COMMENT = 12;
export const OPEN_INSTRUCTION = 13;
export const OPEN_CDATA = 14;
export const DASHES_IN_COMMENT = 15;
export const CDATA_END_IN_TEXT = 16;
export const TOO_DEEP = 17;

/** How many nodes the kernel hands over at once. */
export const BATCH = 8192;

// Where the columns of a batch start, in bytes.
export const KINDS = 0;
export const FLAGS = BATCH;
export const TAGS = 2 * BATCH;
export const HASHES = 6 * BATCH;
export const PARENTS = 10 * BATCH;
export const SUBTREE_ENDS = 14 * BATCH;
export const SOURCE_STARTS = 18 * BATCH;
export const SOURCE_ENDS = 22 * BATCH;
export const BATCH_BYTES = 26 * BATCH;

/** Loops may read this many bytes past the end of a window, and write as many past the end of their output. */
export const SLACK = 32;

// The bytes that mark each item in version 1 of the canonical form: see docs/reference/patch-format.md. Stored patches
// depend on this form, so it never changes.
export const MARK_VALUE = 0;
export const MARK_OPEN = 1;
export const MARK_CLOSE = 2;
export const MARK_NAMESPACE = 3;
export const MARK_ATTRIBUTE = 4;
export const MARK_TEXT = 5;
export const MARK_COMMENT = 6;
export const MARK_INSTRUCTION = 7;
export const MARK_DOCTYPE = 8;
