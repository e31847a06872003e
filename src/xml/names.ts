import { hashText } from './tree/hash.js';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XML_SPACE = `{${XML_NAMESPACE}}space`;
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';

const NAME_START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD';
const NAME_REST = `\\u0300-\\u036F${NAME_START}.0-9\\xB7\\u203F\\u2040\\-`;
/** Source for a regular expression with the `u` flag: a name without a colon. */
export const NCNAME = `[${NAME_START}\\u{10000}-\\u{EFFFF}][${NAME_REST}\\u{10000}-\\u{EFFFF}]*`;
/** Source for a regular expression without the `u` flag: a name in a DTD, where a colon is a letter like any other. */
export const DTD_NAME = `[:${NAME_START}\\uD800-\\uDB7F][${NAME_REST}:\\uD800-\\uDB7F\\uDC00-\\uDFFF]*`;
const WHOLE_QNAME = new RegExp(`^${NCNAME}(?::${NCNAME})?$`, 'u');

export function isQName(text: string): boolean {
  // The full pattern takes milliseconds to compile.
  return /^[A-Za-z_][\w.-]*(?::[A-Za-z_][\w.-]*)?$/.test(text) || WHOLE_QNAME.test(text);
}

export function isNCName(text: string): boolean {
  return !text.includes(':') && isQName(text);
}

export function prefixOf(qname: string): string {
  return qname.slice(0, Math.max(0, qname.indexOf(':')));
}

export function expandedName(uri: string, local: string): string {
  return uri ? `{${uri}}${local}` : local;
}

/** The name of an element or attribute, or the target of a processing instruction. */
export class Name {
  readonly prefix: string;
  readonly local: string;
  /** `{uri}local`: what XPath and the matcher go by. */
  readonly expanded: string;
  /** Hash of the expanded name. */
  readonly label: number;
  /** All that counts as content: the expanded name and, unless prefixes are ignored, the prefix. */
  readonly identity: string;
  /** Hash of the identity. */
  readonly hash: number;

  constructor(
    readonly qname: string,
    readonly uri = '',
    ignorePrefix = false,
  ) {
    this.prefix = prefixOf(qname);
    this.local = this.prefix ? qname.slice(this.prefix.length + 1) : qname;
    this.expanded = expandedName(uri, this.local);
    this.label = hashText(this.expanded);
    this.identity = this.prefix && !ignorePrefix ? `${this.prefix}:${this.expanded}` : this.expanded;
    this.hash = this.identity === this.expanded ? this.label : hashText(this.identity);
  }
}

/** Stands for the name of text, comments and the document. */
export const NO_NAME = new Name('');

/** `wanted`, or else the first of `wanted1`, `wanted2`… that is not taken. */
export function freshPrefix(wanted: string, taken: (prefix: string) => boolean): string {
  let prefix = wanted;
  for (let suffix = 1; taken(prefix); suffix++) prefix = wanted + suffix;
  return prefix;
}
