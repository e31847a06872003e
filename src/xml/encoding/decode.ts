import { excerpt, XupdiffError } from '../../base/error.js';
import { Bytes, isAscii, isUtf8 } from '../../platform/index.js';
import { type Charset, charsetFor, isWide, UTF8 } from './charset.js';
import { Lines } from './lines.js';
import { refuseBinary } from './sniff.js';

/** How a file is saved. */
export interface Form {
  readonly charset: Charset;
  readonly bom: boolean;
}

export interface Decoded {
  /** Valid UTF-8, without a byte-order mark. */
  readonly text: Bytes;
  readonly form: Form;
  /** The file's own bytes, where they are known. */
  readonly bytes?: Bytes;
}

const BOM = Bytes.from('\uFEFF');

/** The first bytes of a file in hex, the encoding that they show, and the length of the byte-order mark. */
const SIGNATURES: readonly (readonly [RegExp, string, number])[] = [
  [/^efbbbf/, 'UTF-8', 3],
  [/^fffe0000/, 'UTF-32LE', 4],
  [/^0000feff/, 'UTF-32BE', 4],
  [/^fffe/, 'UTF-16LE', 2],
  [/^feff/, 'UTF-16BE', 2],
  [/^(3c|20|0[9ad])000000/, 'UTF-32LE', 0],
  [/^000000(3c|20|0[9ad])/, 'UTF-32BE', 0],
  [/^(3c|20|0[9ad])00/, 'UTF-16LE', 0],
  [/^00(3c|20|0[9ad])/, 'UTF-16BE', 0],
];

/**
 * Reads a string or a file's bytes. `override` is the `encoding` option, for a file whose first bytes do not show its
 * encoding.
 */
export function decode(data: string | Uint8Array, input: string, override?: string): Decoded {
  if (typeof data === 'string') return decodeString(data, input);
  const bytes = Bytes.from(data.buffer, data.byteOffset, data.byteLength);
  const { form, bomLength, isShown } = sniffed(bytes, input, override);
  return { text: decodedAs(form.charset, bytes.subarray(bomLength), input, isShown), form, bytes };
}

/** How a file is saved, by its first bytes. `isShown` if those bytes alone show the encoding. */
export function sniffed(
  bytes: Bytes,
  input: string,
  override?: string,
): { form: Form; bomLength: number; isShown: boolean } {
  refuseBinary(bytes, input);
  const head = bytes.toString('hex', 0, 4);
  const [, shown, bomLength = 0] = SIGNATURES.find(([pattern]) => pattern.test(head)) ?? [];
  const body = bytes.subarray(bomLength);
  const label = shown ?? chooseLabel(body, override);
  const charset = charsetFor(label, input);
  if (!charset) {
    const reason = `the encoding "${excerpt(label)}" is not supported; if that is not the file's, name it with \`encoding\``;
    throw new XupdiffError('ENCODING', reason, { input });
  }
  return { form: { charset, bom: bomLength > 0 }, bomLength, isShown: shown !== undefined };
}

export function decodedAs(charset: Charset, body: Bytes, input: string, isShown: boolean): Bytes {
  const text = charset.decode(body);
  if (text) return text;
  const wayOut = isShown ? 'the file is damaged' : 'name the real encoding with `encoding`, such as windows-1252';
  throw errorAfter(charset.validStart(body), `invalid bytes for ${charset.name}; ${wayOut}`, input);
}

export function encode(text: Bytes, form: Form): Bytes {
  return form.charset.encode(form.bom ? Bytes.concat([BOM, text]) : text);
}

export function bytesOf({ text, form, bytes }: Decoded): Bytes {
  return bytes ?? encode(text, form);
}

export function stringOf({ text, form }: Decoded): string {
  return (form.bom ? '\uFEFF' : '') + text.toString();
}

/** A string is decoded already, so its declared encoding is ignored. */
function decodeString(text: string, input: string): Decoded {
  if (!text.isWellFormed()) {
    throw errorAfter(text.replace(/\p{Surrogate}.*/su, ''), 'the string holds half of a surrogate pair', input);
  }
  const bom = text.startsWith('\uFEFF');
  return { text: Bytes.from(bom ? text.slice(1) : text), form: { charset: UTF8, bom } };
}

function chooseLabel(bytes: Bytes, override: string | undefined): string {
  const declaration = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']/;
  const declared = declaration.exec(bytes.toString('latin1', 0, 1024))?.[1];
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  const own = declared === undefined || isWide(declared) ? 'UTF-8' : declared;
  if (override === undefined || isWide(override)) return own;
  // The option `encoding` applies to all inputs of a call, so it must not garble an input that really is UTF-8.
  return /^utf-?8$/i.test(own) && !isAscii(bytes) && isUtf8(bytes) ? own : override;
}

function errorAfter(validText: string, reason: string, input: string): XupdiffError {
  const valid = Bytes.from(validText);
  return new XupdiffError('ENCODING', reason, { input, ...new Lines(valid).locate(valid.length) });
}
