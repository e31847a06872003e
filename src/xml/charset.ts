import { isAscii, isUtf8 } from 'node:buffer';
import { onDemand } from './on-demand.js';

const iconv = onDemand<typeof import('iconv-lite')>('iconv-lite');

/** A character encoding. Text is UTF-8 everywhere inside the library, so this converts from and to that. */
export interface Charset {
  readonly name: string;
  /** Whether it can write every character. */
  readonly universal: boolean;
  /** The bytes as UTF-8, or undefined if they are not valid. */
  decode(bytes: Buffer): Buffer | undefined;
  /** The text that comes before the first invalid byte. */
  validStart(bytes: Buffer): string;
  encode(text: Buffer): Buffer;
  canEncode(text: string): boolean;
}

export const UTF8: Charset = {
  name: 'UTF-8',
  universal: true,
  decode: (bytes) => (isUtf8(bytes) ? bytes : undefined),
  validStart(bytes) {
    const repaired = Buffer.from(bytes.toString());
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
  decode: (bytes) => Buffer.from(bytes.toString('latin1')),
  validStart: (bytes) => bytes.toString('latin1'),
  encode: (text) => Buffer.from(text.toString(), 'latin1'),
  canEncode: (text) => !/[\u0100-\uffff]/.test(text),
};

function utf16(name: 'UTF-16LE' | 'UTF-16BE'): Charset {
  const read = (bytes: Buffer): string => {
    const whole = bytes.subarray(0, bytes.length & ~1);
    return (name === 'UTF-16BE' ? Buffer.from(whole).swap16() : whole).toString('utf16le');
  };
  return {
    ...UTF8,
    name,
    decode(bytes) {
      const text = read(bytes);
      return bytes.length % 2 === 0 && text.isWellFormed() ? Buffer.from(text) : undefined;
    },
    validStart: (bytes) => read(bytes).replace(/\p{Surrogate}.*/su, ''),
    encode(text) {
      const bytes = Buffer.from(text.toString(), 'utf16le');
      return name === 'UTF-16BE' ? bytes.swap16() : bytes;
    },
  };
}

/** An encoding that iconv-lite knows. Each input gets its own, since it learns that input's spellings. */
class LegacyCharset implements Charset {
  readonly universal = false;
  /** Some code pages have two codes for a character. These are the ones that the input used and iconv would not. */
  private readonly habits = new Map<string, Buffer>();

  constructor(readonly name: string) {}

  decode(bytes: Buffer): Buffer | undefined {
    const text = this.read(bytes);
    if (!text.isWellFormed()) return undefined;
    const exact = this.write(text).equals(bytes);
    // iconv turns invalid bytes into U+FFFD, and in most code pages it turns that back into one of them.
    if (text.includes('\uFFFD') && !(exact && /^(utf|gb18030)/i.test(this.name))) return undefined;
    if (!exact) this.learnHabits(bytes, text);
    return Buffer.from(text);
  }

  validStart(bytes: Buffer): string {
    return this.read(bytes).replace(/[\uFFFD\p{Surrogate}].*/su, '');
  }

  encode(text: Buffer): Buffer {
    if (this.habits.size === 0) return this.write(text.toString());
    const points = [...this.habits.keys()].map((character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
    const pieces = text.toString().split(new RegExp(`([${points.join('')}])`, 'u'));
    return Buffer.concat(pieces.map((piece) => this.habits.get(piece) ?? this.write(piece)));
  }

  canEncode(text: string): boolean {
    return ASCII.canEncode(text) || (this.read(this.write(text)) === text && !text.includes('\uFFFD'));
  }

  private learnHabits(bytes: Buffer, text: string): void {
    const usual = new Map<string, Buffer>();
    let at = 0;
    for (const character of text) {
      const code = usual.get(character) ?? this.write(character);
      usual.set(character, code);
      const candidates = [code.length, 1, 2, 3, 4].map((length) => bytes.subarray(at, at + length));
      const used = candidates.find((candidate) => candidate.equals(code) || this.read(candidate) === character);
      if (!used) return;
      if (!used.equals(code)) this.habits.set(character, used);
      at += used.length;
    }
  }

  private read(bytes: Buffer): string {
    return iconv().decode(bytes, this.name, { stripBOM: false });
  }

  private write(text: string): Buffer {
    return iconv().encode(text, this.name, { addBOM: false });
  }
}

/** Whether the label names an encoding in which `<` takes several bytes. Those are told by the bytes alone. */
export function isWide(label: string): boolean {
  return /^(utf-?(16|32)|(iso-10646-)?ucs-?[24]|unicode$)/i.test(label);
}

/** The encoding with this label, if it is one in which XML can be read. */
export function charsetFor(label: string): Charset | undefined {
  const name = label.toUpperCase();
  if (name === 'UTF-8' || name === 'UTF8') return UTF8;
  if (name === 'UTF-16LE' || name === 'UTF-16BE') return utf16(name);
  if (name === 'UTF-32LE' || name === 'UTF-32BE') return new LegacyCharset(name);
  if (name === 'US-ASCII' || name === 'ASCII') return ASCII;
  if (name === 'ISO-8859-1' || name === 'LATIN1') return LATIN1;
  // iconv also knows codecs such as base64 and UTF-7, which do not keep markup as it is.
  const markup = '<?xml a="&+"?>';
  const usable = !/proto|constructor/i.test(label) && iconv().encodingExists(label);
  return usable && iconv().encode(markup, label).toString('latin1') === markup ? new LegacyCharset(name) : undefined;
}
