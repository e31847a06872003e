import { Fault } from '../base/error.js';

// An *opaque* reference cannot be written as plain text, so a patch carries it by its name. It is one of these:
//
// - a reference that only an external DTD could resolve. In a value it is its name between U+FFFE and U+FFFF. XML allows
//   neither character, so no text can be mistaken for one;
// - a reference to a character that XML 1.0 forbids, with a name such as `#x1B`. In a value, a control is itself.

const CONTROL = /[^\t\n\r -\uFFFF]/g;
const OPAQUE = /[^\t\n\r -\uFFFD]/;

export function opaqueReference(name: string): string {
  return /^#x1?.$/.test(name) ? characterNamed(name) : `\uFFFE${name}\uFFFF`;
}

export function hasOpaque(value: string): boolean {
  return OPAQUE.test(value);
}

/** A value in which controls, too, are their names between U+FFFE and U+FFFF. */
export function withControlsNamed(value: string): string {
  return value.replace(CONTROL, (control) => `\uFFFE${nameOfCharacter(control)}\uFFFF`);
}

/** Splits a value into text (even indexes) and the names of opaque references (odd ones). */
export function splitOpaque(value: string): string[] {
  return withControlsNamed(value).split(/\uFFFE([^\uFFFF]*)\uFFFF/);
}

export function nameOfCharacter(character: string): string {
  return `#x${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

export function isCharacterName(name: string): boolean {
  return /^#x(0|[1-9A-F][0-9A-F]{0,3})$/.test(name) && !isAllowed(characterNamed(name));
}

function characterNamed(name: string): string {
  return String.fromCharCode(Number(`0${name.slice(1)}`));
}

export function hasOpaqueCharacter(value: string): boolean {
  return withControlsNamed(value).includes('\uFFFE#');
}

/** A value as people and programs get it, with opaque references to entities as `&name;`. */
export function readable(value: string): string {
  const shown = (_: string, name: string): string => (isCharacterName(name) ? characterNamed(name) : `&${name};`);
  return value.includes('\uFFFE') ? value.replace(/\uFFFE([^\uFFFF]*)\uFFFF/g, shown) : value;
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

const escaped = (character: string): string => ESCAPES[character] ?? `&${nameOfCharacter(character)};`;

export function escapeText(value: string): string {
  return value
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replace(/>|[^\t\n -\uFFFD]/g, escaped);
}

export function escapeAttribute(value: string, quote = '"'): string {
  return value.replace(quote === '"' ? /[&<"]|[^ -\uFFFD]/g : /[&<']|[^ -\uFFFD]/g, escaped);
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
