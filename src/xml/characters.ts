import { Fault } from '../base/fault.js';

/**
 * A reference that only an external DTD could resolve stands in a value as its name between U+FFFE and U+FFFF.
 * XML allows neither character, so no text can be mistaken for one. So does a reference to a character that can only be
 * written as a reference, under a name such as `#x1B`. Then no value holds a byte that the fingerprint uses as a mark.
 */
export function opaqueReference(name: string): string {
  return `\uFFFE${name}\uFFFF`;
}

export function hasOpaque(value: string): boolean {
  return value.includes('\uFFFE');
}

/** Splits a value into text (even indexes) and the names of opaque references (odd ones). */
export function splitOpaque(value: string): string[] {
  return value.split(/\uFFFE([^\uFFFF]*)\uFFFF/);
}

/** Whether a name is that of an opaque reference to a character. */
export function isCharacterName(name: string): boolean {
  return /^#x(0|[1-9A-F][0-9A-F]{0,3})$/.test(name) && !isAllowed(characterNamed(name));
}

function characterNamed(name: string): string {
  return String.fromCharCode(Number(`0${name.slice(1)}`));
}

export function hasOpaqueCharacter(value: string): boolean {
  return value.includes('\uFFFE#');
}

/** A value as people and programs get it, with opaque references to entities as `&name;`. */
export function readable(value: string): string {
  const shown = (name: string): string => (isCharacterName(name) ? characterNamed(name) : `&${name};`);
  return hasOpaque(value)
    ? splitOpaque(value)
        .map((piece, at) => (at % 2 ? shown(piece) : piece))
        .join('')
    : value;
}

const NOT_A_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

export function isAllowed(text: string): boolean {
  return !NOT_A_CHARACTER.test(text);
}

/** Throws a `Fault` at the first character that XML does not allow. */
export function checkCharacters(text: string): void {
  const found = NOT_A_CHARACTER.exec(text);
  if (found) throw new Fault(`the character ${codePoint(found[0])} is not allowed in XML`, found.index);
}

export function codePoint(character: string): string {
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** The order of UTF-8 bytes too. JavaScript's `<` goes by UTF-16 units, which puts U+10000 before U+E000. */
export function compareCodePoints(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
  '\uFFFE': '&',
  '\uFFFF': ';',
};

const escaped = (character: string): string => ESCAPES[character];

export function escapeText(value: string): string {
  return value
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replace(/[>\r\uFFFE\uFFFF]/g, escaped);
}

export function escapeAttribute(value: string, quote = '"'): string {
  return value.replace(quote === '"' ? /[&<"\t\n\r\uFFFE\uFFFF]/g : /[&<'\t\n\r\uFFFE\uFFFF]/g, escaped);
}

/** An attribute as it stands in a tag, with a space in front. */
export function attributeMarkup(qname: string, value: string): string {
  return ` ${qname}="${escapeAttribute(value)}"`;
}

/** Text as CDATA: in several sections, if it holds the end of one. */
export function cdataMarkup(text: string): string {
  return `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;
}

/** An XPath 1.0 expression for any text. That version has no way to escape a quote. */
export function stringLiteral(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  return text.includes('"') ? `concat('${text.replaceAll("'", `',"'",'`)}')` : `"${text}"`;
}
