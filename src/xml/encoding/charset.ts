import { excerpt } from '../../base/error.js';
import { Bytes, isAscii, isUtf8 } from '../../platform/index.js';
import { Optional } from '../../platform/optional.js';

/** What is used of iconv-lite. */
interface CodePages {
  encodingExists(label: string): boolean;
  decode(bytes: Uint8Array, label: string, options: { stripBOM: boolean }): string;
  encode(text: string, label: string, options: { addBOM: boolean }): Uint8Array;
}

export const codePages = new Optional<() => CodePages>('ENCODING');

/** A character encoding. Text is UTF-8 everywhere inside the library, so this converts from and to that. */
export interface Charset {
  readonly name: string;
  /** Whether it can write every character. */
  readonly universal: boolean;
  /** The bytes as UTF-8, or undefined if they are not valid. */
  decode(bytes: Bytes): Bytes | undefined;
  /** The text that comes before the first invalid byte. */
  validStart(bytes: Bytes): string;
  encode(text: Bytes): Bytes;
  canEncode(text: string): boolean;
}

export const UTF8: Charset = {
  name: 'UTF-8',
  universal: true,
  decode: (bytes) => (isUtf8(bytes) ? bytes : undefined),
  validStart(bytes) {
    const repaired = Bytes.from(bytes.toString());
    let at = 0;
    while (at < bytes.length && repaired[at] === bytes[at]) at++;
    return bytes.toString('utf8', 0, at).replace(/\uFFFD$/, '');
  },
  encode: (text) => text,
  canEncode: () => true,
};

const ASCII: Charset = {
  name: 'US-ASCII',
  universal: false,
  decode: (bytes) => (isAscii(bytes) ? bytes : undefined),
  validStart: (bytes) => bytes.toString('latin1').replace(/[\x80-\xff].*/s, ''),
  encode: (text) => text,
  canEncode: (text) => !/[\x80-\uffff]/.test(text),
};

const LATIN1: Charset = {
  name: 'ISO-8859-1',
  universal: false,
  decode: (bytes) => Bytes.from(bytes.toString('latin1')),
  validStart: (bytes) => bytes.toString('latin1'),
  encode: (text) => Bytes.from(text.toString(), 'latin1'),
  canEncode: (text) => !/[\u0100-\uffff]/.test(text),
};

function utf16(name: 'UTF-16LE' | 'UTF-16BE'): Charset {
  const read = (bytes: Bytes): string => {
    const whole = bytes.subarray(0, bytes.length & ~1);
    return (name === 'UTF-16BE' ? Bytes.from(whole).swap16() : whole).toString('utf16le');
  };
  return {
    ...UTF8,
    name,
    decode(bytes) {
      const text = read(bytes);
      return bytes.length % 2 === 0 && text.isWellFormed() ? Bytes.from(text) : undefined;
    },
    validStart: (bytes) => read(bytes).replace(/\p{Surrogate}.*/su, ''),
    encode(text) {
      const bytes = Bytes.from(text.toString(), 'utf16le');
      return name === 'UTF-16BE' ? bytes.swap16() : bytes;
    },
  };
}

/** How many characters on each side identify a place in the text after edits elsewhere. */
const CONTEXT = 24;

/** The keys by which a character at an index is looked up, the most specific first. */
function contextsOf(text: string, index: number, character: string): string[] {
  const [before, after] = [text.slice(Math.max(0, index - CONTEXT), index), text.slice(index, index + CONTEXT)];
  return [`${before}\0${after}`, `${before}\0${character}`, `\0${after}`, character];
}

/** An encoding that iconv-lite knows. Each input gets its own, which records the byte codes that this input uses. */
class LegacyCharset implements Charset {
  readonly universal = false;
  /**
   * Some code pages have two codes for a character. This matches the characters whose code in the input is not iconv's.
   */
  private unusual: RegExp | undefined;
  /** By context, the input's code for each `unusual` character. */
  private readonly codes = new Map<string, Bytes>();

  constructor(
    readonly name: string,
    private readonly pages: CodePages,
  ) {}

  decode(bytes: Bytes): Bytes | undefined {
    const text = this.read(bytes);
    if (!text.isWellFormed()) return undefined;
    const exact = this.write(text).equals(bytes);
    // iconv decodes an invalid byte as U+FFFD, and in most code pages encodes U+FFFD as an invalid byte. So an exact
    // round trip does not prove that the bytes are valid.
    if (text.includes('\uFFFD') && !(exact && /^(utf|gb18030)/i.test(this.name))) return undefined;
    if (!exact) this.learnCodes(bytes, text);
    return Bytes.from(text);
  }

  validStart(bytes: Bytes): string {
    return this.read(bytes).replace(/[\uFFFD\p{Surrogate}].*/su, '');
  }

  encode(text: Bytes): Bytes {
    const whole = text.toString();
    const pieces: Bytes[] = [];
    let done = 0;
    for (const { 0: character, index } of this.unusual ? whole.matchAll(this.unusual) : []) {
      const [code] = contextsOf(whole, index, character).flatMap((context) => this.codes.get(context) ?? []);
      pieces.push(this.write(whole.slice(done, index)), code);
      done = index + character.length;
    }
    return Bytes.concat([...pieces, this.write(whole.slice(done))]);
  }

  canEncode(text: string): boolean {
    return ASCII.canEncode(text) || (this.read(this.write(text)) === text && !text.includes('\uFFFD'));
  }

  private learnCodes(bytes: Bytes, text: string): void {
    const unusual = new Set<string>();
    this.eachCode(bytes, text, (character, _, code, usual) => void (code.equals(usual) || unusual.add(character)));
    this.eachCode(bytes, text, (character, index, code) => {
      if (unusual.has(character))
        for (const context of contextsOf(text, index, character)) this.codes.set(context, code);
    });
    const points = [...unusual].map((character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
    this.unusual = new RegExp(`[${points.join('')}]`, 'gu');
  }

  /** Visits each character beyond ASCII with its code in the input, and the one that iconv would write. */
  private eachCode(
    bytes: Bytes,
    text: string,
    visit: (character: string, index: number, code: Bytes, usual: Bytes) => void,
  ): void {
    const known = new Map<string, Bytes>();
    let [at, done] = [0, 0];
    for (const { 0: character, index } of text.matchAll(/\P{ASCII}/gu)) {
      at += index - done;
      const usual = known.get(character) ?? this.write(character);
      known.set(character, usual);
      const length = [usual.length, 1, 2, 3, 4].find((each) => {
        const candidate = bytes.subarray(at, at + each);
        return candidate.equals(usual) || this.read(candidate) === character;
      });
      if (length === undefined) return;
      visit(character, index, bytes.subarray(at, at + length), usual);
      at += length;
      done = index + character.length;
    }
  }

  private read(bytes: Bytes): string {
    return this.pages.decode(bytes, this.name, { stripBOM: false });
  }

  private write(text: string): Bytes {
    const { buffer, byteOffset, length } = this.pages.encode(text, this.name, { addBOM: false });
    return Bytes.from(buffer, byteOffset, length);
  }
}

/**
 * Whether the label names an encoding in which `<` takes several bytes. Such encodings are detected from the bytes
 * alone.
 */
export function isWide(label: string): boolean {
  return /^(utf-?(16|32)|(iso-10646-)?ucs-?[24]|unicode$)/i.test(label);
}

/** The encoding with this label, if it is one in which XML can be read. */
export function charsetFor(label: string, input?: string): Charset | undefined {
  const name = label.toUpperCase();
  if (name === 'UTF-8' || name === 'UTF8') return UTF8;
  if (name === 'UTF-16LE' || name === 'UTF-16BE') return utf16(name);
  if (name === 'US-ASCII' || name === 'ASCII') return ASCII;
  if (name === 'ISO-8859-1' || name === 'LATIN1') return LATIN1;
  const pages = codePages.get(`the encoding "${excerpt(label)}"`, { input })();
  if (/proto|constructor/i.test(label) || !pages.encodingExists(label)) return undefined;
  const charset = new LegacyCharset(name, pages);
  // iconv also knows codecs such as base64 and UTF-7, which do not keep markup as it is.
  const markup = Bytes.from('<?xml a="&+"?>');
  return name === 'UTF-32LE' || name === 'UTF-32BE' || charset.encode(markup).equals(markup) ? charset : undefined;
}
