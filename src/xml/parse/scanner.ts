import { Fault, XupdiffError } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import { AMPERSAND, BANG, CLOSE_BRACKET, CR, isSpace, LESS, LF, OPEN_BRACKET, SPACE } from '../bytes.js';
import { checkCharacters, hasOpaque, isBlank } from '../characters.js';
import { normalizeLineEnds } from '../encoding/lines.js';
import { BLANK, ENTITY, ESCAPED, OPAQUE } from '../tree/columns.js';
import { HASH_PRIME, HASH_SEED, hashText } from '../tree/hash.js';
import type { Source } from '../tree/source.js';
import { Entities } from './entities.js';
import { predefinedAt, referencedEntities } from './references.js';

const WHITE = 0;
const PLAIN = 1;
const SPECIAL = 2;

/** The class of each byte. 0xEF is special because U+FFFE and U+FFFF, which XML forbids, start with EF BF. */
function classes(special: string): Uint8Array {
  const table = new Uint8Array(256).fill(PLAIN).fill(SPECIAL, 0, SPACE);
  for (const character of ' \t\n') table[character.charCodeAt(0)] = WHITE;
  for (const character of `${special}<&\xef`) table[character.charCodeAt(0)] = SPECIAL;
  return table;
}

const IN_TEXT = classes(']');
const IN_ATTRIBUTE = classes('"\'\t\n');

/** Reads the values in the source. Reading a value moves `at` past it, and sets `hash` and `flags` for it. */
export class Scanner {
  at = 0;
  hash = 0;
  flags = 0;
  bytes: Bytes;
  entities: Entities;

  constructor(
    public source: Source,
    isLenient = false,
  ) {
    this.entities = new Entities(undefined, false, isLenient);
    this.bytes = source.bytes;
  }

  fail(reason: string, at = this.at): never {
    throw new XupdiffError('ILL_FORMED', reason, this.source.place(at));
  }

  /** Runs `read` on a span with its line ends normalized, and turns a `Fault` into an error with a line and column. */
  within<Result>(start: number, stop: number, read: (text: string) => Result): Result {
    const written = this.bytes.toString('utf8', start, stop);
    try {
      return read(normalizeLineEnds(written));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      let length = 0;
      for (let left = error.index; left > 0; left--) length += written.startsWith('\r\n', length) ? 2 : 1;
      return this.fail(error.message, start + Bytes.byteLength(written.slice(0, length)));
    }
  }

  sees(text: string, at = this.at): boolean {
    for (let index = 0; index < text.length; index++) {
      if (at + index >= this.bytes.length || this.bytes[at + index] !== text.charCodeAt(index)) return false;
    }
    return true;
  }

  /** The byte at `at`, or 0 past the end. */
  peek(ahead = 0): number {
    return this.at + ahead < this.bytes.length ? this.bytes[this.at + ahead] : 0;
  }

  /** Returns whether any whitespace was skipped. */
  skipSpace(): boolean {
    const start = this.at;
    while (isSpace(this.peek())) this.at++;
    return this.at > start;
  }

  /** The offset after the whitespace, comments and processing instructions at `start`. Their content is not checked. */
  miscellanyStop(start: number): number {
    for (let at = start; ; ) {
      while (isSpace(this.bytes[at])) at++;
      const [opener, closer] = this.sees('<?', at) ? ['<?', '?>'] : ['<!--', '-->'];
      const found = this.sees(opener, at) ? this.bytes.indexOf(closer, at + opener.length) : -1;
      if (found < 0) return at;
      at = found + closer.length;
    }
  }

  /**
   * Reads character data and CDATA sections up to the next markup. Returns false if their value is empty. This fast
   * path hashes the bytes in place. At CDATA, a reference other than the five predefined ones or a possibly forbidden
   * character, it starts again in `escapedText`.
   */
  text(): boolean {
    const { bytes, at: start } = this;
    const { length } = bytes;
    let hash = HASH_SEED;
    // WHITE is 0, so this stays WHITE only while every byte is.
    let seen = WHITE;
    let flags = 0;
    let at = start;
    for (; at < length; at++) {
      let byte = bytes[at];
      const kind = IN_TEXT[byte];
      if (kind !== SPECIAL) seen |= kind;
      else if (byte === LESS) {
        if (at + 2 < length && bytes[at + 1] === BANG && bytes[at + 2] === OPEN_BRACKET) return this.escapedText(start);
        break;
      } else if (byte === CR) {
        flags = ESCAPED;
        if (at + 1 < length && bytes[at + 1] === LF) continue;
        byte = LF;
      } else if (byte === AMPERSAND) {
        const reference = predefinedAt(bytes, at);
        if (!reference) return this.escapedText(start);
        at += reference.source.length - 1;
        byte = reference.byte;
        flags = ESCAPED;
        seen = PLAIN;
      } else if (this.mayBeForbidden(at)) return this.escapedText(start);
      else seen = PLAIN;
      hash = Math.imul(hash ^ byte, HASH_PRIME);
    }
    this.at = at;
    this.hash = hash;
    this.flags = seen === WHITE ? flags | BLANK : flags;
    return true;
  }

  /** Whether a special byte of text may start `]]>`, a control, U+FFFE or U+FFFF. `escapedText` then checks it. */
  private mayBeForbidden(at: number): boolean {
    const { bytes } = this;
    if (bytes[at] === CLOSE_BRACKET) return this.sees(']]>', at);
    return bytes[at] < SPACE || bytes[at + 1] === 0xbf;
  }

  /** Reads from after an opening quote to after the closing one. */
  attributeValue(quote: number): void {
    const { bytes, at: start } = this;
    const { length } = bytes;
    let hash = HASH_SEED;
    for (let at = start; at < length; at++) {
      const byte = bytes[at];
      if (IN_ATTRIBUTE[byte] === SPECIAL) {
        if (byte === quote) {
          this.at = at + 1;
          this.hash = hash;
          this.flags = 0;
          return;
        }
        if (byte < SPACE || byte === AMPERSAND || byte >= LESS) break;
      }
      hash = Math.imul(hash ^ byte, HASH_PRIME);
    }
    this.escapedAttribute(quote);
  }

  private escapedAttribute(quote: number): void {
    const { bytes, at: start } = this;
    const stop = bytes.indexOf(quote, start);
    if (stop < 0) this.fail('the attribute value is never closed', start - 1);
    this.resolve(start, stop, (text) => this.entities.attribute(text));
    this.at = stop + 1;
  }

  /** Reads the rest of a comment or processing instruction, and its closer. */
  rawValue(closer: string, what: string): void {
    const start = this.at;
    const stop = this.bytes.indexOf(closer, start);
    if (stop < 0) this.fail(`the ${what} is never closed`);
    this.resolve(start, stop, (text) => text);
    this.flags = ESCAPED;
    this.at = stop + closer.length;
  }

  private escapedText(start: number): boolean {
    const { bytes } = this;
    let at = start;
    while (at < bytes.length) {
      if (bytes[at] === CLOSE_BRACKET && this.sees(']]>', at)) this.fail('"]]>" is not allowed in text', at);
      if (bytes[at] !== LESS) at++;
      else if (this.sees('<![CDATA[', at)) at = this.cdataStop(at);
      else if (this.sees('<![', at)) this.fail('expected "<![CDATA["', at);
      else break;
    }
    const value = this.resolve(start, at, (text) => this.entities.text(text));
    if (isBlank(value)) this.flags |= BLANK;
    this.at = at;
    return value !== '';
  }

  private cdataStop(start: number): number {
    const closer = this.bytes.indexOf(']]>', start);
    return closer < 0 ? this.fail('the CDATA section is never closed', start) : closer + ']]>'.length;
  }

  /** The slow path: decodes a span to a string, checks its characters, and sets `hash` and `flags` from the value. */
  private resolve(start: number, stop: number, decode: (text: string) => string): string {
    return this.within(start, stop, (text) => {
      checkCharacters(text);
      const value = decode(text);
      const refers =
        (this.entities.doctype !== undefined || this.entities.isLenient) && referencedEntities(text).length > 0;
      this.hash = hashText(value);
      this.flags = ESCAPED | (refers ? ENTITY : 0) | (hasOpaque(value) ? ENTITY | OPAQUE : 0);
      return value;
    });
  }
}
