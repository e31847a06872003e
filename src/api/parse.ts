import { Bytes } from '../platform/index.js';
import type { ParsedDocument, ReadOptions, XmlInput } from '../types/options.js';
import { read } from '../xml/parse/read.js';
import { holdTree, withOptions } from './boundary.js';

/** Parses a document once, for many calls. The result never changes, whatever becomes of the input. */
export function parse(xml: XmlInput, options: ReadOptions = {}): ParsedDocument {
  const own = ArrayBuffer.isView(xml) ? Bytes.from(new Uint8Array(xml.buffer, xml.byteOffset, xml.byteLength)) : xml;
  return withOptions(options, (options) => holdTree(read(own, 'document', options)));
}
