import { XupdiffError } from '../../base/error.js';
import { limitError, limitOf } from '../../base/limits.js';
import { Bytes } from '../../platform/index.js';
import type { ReadOptions, XmlInput } from '../../types/options.js';
import { fromDom, isDomDocument } from '../dom.js';
import { charsetFor, isWide } from '../encoding/charset.js';
import { decode } from '../encoding/decode.js';
import { explainRefusal } from '../encoding/sniff.js';
import type { Tree } from '../tree/tree.js';
import { type ParseOptions, parse } from './parse.js';

/** Reads one input of a call. `input` is its name in errors, and `model` another version of it. */
export function read(xml: XmlInput, input: string, options: ReadOptions & ParseOptions = {}, model?: Tree): Tree {
  const data = isDomDocument(xml) ? fromDom(xml, input) : xml;
  if (typeof data !== 'string' && !ArrayBuffer.isView(data)) {
    throw new XupdiffError('NOT_XML', 'expected a string, a Uint8Array or a DOM Document', { input });
  }
  const most = limitOf(options, 'maxSize');
  const size = typeof data === 'string' ? Bytes.byteLength(data) : data.byteLength;
  if (size > most) throw limitError('maxSize', `the input is larger than ${most} bytes`, { input });
  const { encoding } = options;
  if (encoding !== undefined && !isWide(encoding) && !charsetFor(encoding)) {
    throw new XupdiffError('BAD_OPTION', `the encoding "${encoding}" is not supported`);
  }
  const decoded = decode(data, input, encoding);
  try {
    return parse(decoded, input, options, model);
  } catch (error) {
    throw error instanceof XupdiffError && error.code === 'ILL_FORMED' ? explainRefusal(decoded.text, error) : error;
  }
}
