import { XupdiffError } from '../../base/error.js';
import type { Bytes } from '../../platform/index.js';
import { Lines } from './lines.js';

/** The first bytes of a file in hex, and what they say that it is. */
const BINARY: readonly (readonly [string, string])[] = [
  ['504b0304', 'a zip archive (as .docx, .xlsx and .jar files are), not XML; extract the file that you mean'],
  ['504b0506', 'an empty zip archive, not XML'],
  ['1f8b', 'gzip data, not XML; unpack it first'],
  ['fd377a58', 'xz data, not XML; unpack it first'],
  ['425a683', 'bzip2 data, not XML; unpack it first'],
  ['28b52ffd', 'zstd data, not XML; unpack it first'],
  ['04224d18', 'lz4 data, not XML; unpack it first'],
  ['4c5a4950', 'lzip data, not XML; unpack it first'],
  ['1f9d', 'data packed by compress, not XML; unpack it first'],
  ['377abcaf', 'a 7-Zip archive, not XML; extract the file that you mean'],
  ['52617221', 'a RAR archive, not XML; extract the file that you mean'],
  ['25504446', 'a PDF file, not XML'],
  ['89504e47', 'a PNG image, not XML'],
  ['4c6fa794', 'EBCDIC text, which is not supported; convert it to UTF-8 first'],
];

export function refuseBinary(bytes: Bytes, input: string): void {
  const head = bytes.toString('hex', 0, 4);
  const found = BINARY.find(([signature]) => head.startsWith(signature));
  if (found) throw new XupdiffError('NOT_XML', `this is ${found[1]}`, { input });
}

/** A better explanation than the parser's for text that it refused, where the text is plainly something else. */
export function explainRefusal(text: Bytes, error: XupdiffError): XupdiffError {
  const { input } = error;
  const head = text.toString('utf8', 0, 4096).trimStart();
  const marker = head.startsWith('<<<<<<<') ? 0 : text.indexOf('\n<<<<<<<') + 1 || -1;
  if (marker >= 0 && text.includes('\n>>>>>>>', marker)) {
    const place = { input, ...new Lines(text).locate(marker) };
    return new XupdiffError('NOT_XML', 'the file holds git conflict markers; resolve the conflict first', place);
  }
  if (head === '' && text.length <= 4096) return new XupdiffError('NOT_XML', 'the input is empty', { input });
  if (/^[^<\n]{1,255}\.\w{2,8}$/.test(head))
    return new XupdiffError('NOT_XML', "this looks like a file's name, where its content is needed", { input });
  if (/^[{[]/.test(head)) return new XupdiffError('NOT_XML', 'this looks like JSON, not XML', { input });
  if (/^(diff |--- |\*\*\* )/.test(head)) return new XupdiffError('NOT_XML', 'this is a line diff, not XML', { input });
  if (/^(<!doctype\s+html|<html[\s>])/i.test(head)) {
    return new XupdiffError('NOT_XML', `this looks like HTML, which is not well-formed XML: ${error.reason}`, error);
  }
  return error;
}
