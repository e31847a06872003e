import type { Document } from '@xmldom/xmldom';
import { charsetFor, isWide } from './charset.js';
import { decode } from './decode.js';
import { fromDom, isDomDocument } from './dom.js';
import { XupdiffError } from './error.js';
import { type Limits, limitError, limitOf } from './limits.js';
import { type ParseOptions, parse } from './parse.js';
import { explainRefusal } from './sniff.js';
import type { Tree } from './tree.js';

/** A document: its text, a file's bytes, or a DOM from `@xmldom/xmldom`. */
export type Xml = string | Uint8Array | Document;

export interface ReadOptions extends Limits {
  /**
   * The encoding of bytes that declare none or a wrong one, such as `windows-1252`. A byte-order mark and text that
   * is plainly UTF-8 or UTF-16 go before it.
   */
  readonly encoding?: string;
}

/** Reads one input of a call. `input` is its name in errors, and `model` another version of it. */
export function read(xml: Xml, input: string, options: ReadOptions & ParseOptions = {}, model?: Tree): Tree {
  const data = isDomDocument(xml) ? fromDom(xml, input) : xml;
  if (typeof data !== 'string' && !ArrayBuffer.isView(data)) {
    throw new XupdiffError('NOT_XML', 'expected a string, a Uint8Array or a DOM Document', { input });
  }
  const most = limitOf(options, 'maxSize');
  if (data.length > most) throw limitError('maxSize', `the input is larger than ${most} bytes`, { input });
  const { encoding } = options;
  if (encoding !== undefined && !isWide(encoding) && !charsetFor(String(encoding))) {
    throw new XupdiffError('BAD_OPTION', `the encoding "${encoding}" is not supported`);
  }
  const decoded = decode(data, input, encoding);
  try {
    return parse(decoded, input, options, model);
  } catch (error) {
    throw error instanceof XupdiffError && error.code === 'ILL_FORMED' ? explainRefusal(decoded.text, error) : error;
  }
}
