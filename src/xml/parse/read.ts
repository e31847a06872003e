import { XupdiffError } from '../../base/error.js';
import { limitError, limitOf } from '../../base/limits.js';
import { Bytes } from '../../platform/index.js';
import type { ReadOptions, XmlInput } from '../../types/options.js';
import { fromDom, isDom } from '../dom.js';
import { charsetFor, isWide } from '../encoding/charset.js';
import { type Decoded, decode, stringOf } from '../encoding/decode.js';
import { explainRefusal } from '../encoding/sniff.js';
import { type Holding, holdingOf } from '../held.js';
import type { Tree } from '../tree/tree.js';
import type { Model } from './model.js';
import { type ParseOptions, parse } from './parse.js';

/** Reads one input of a call. `input` is its name in errors. */
export function read(xml: XmlInput, input: string, options: ReadOptions & ParseOptions = {}): Tree {
  const holding = holdingOf(xml);
  if (holding && !options.keepRepeats) return readHeld(holding, input, options);
  const data = holding ? stringOf(holding.decoded) : isDom(xml) ? fromDom(xml, input) : xml;
  if (typeof data !== 'string' && !ArrayBuffer.isView(data)) {
    throw new XupdiffError(
      'NOT_XML',
      'expected a string, a Uint8Array, a DOM Document or Element, or the result of parse()',
      {
        input,
      },
    );
  }
  const most = limitOf(options, 'maxSize');
  const size = typeof data === 'string' ? Bytes.byteLength(data) : data.byteLength;
  if (size > most) throw limitError('maxSize', `the input is larger than ${most} bytes`, { input });
  const { encoding } = options;
  if (encoding !== undefined && !isWide(encoding) && !charsetFor(encoding)) {
    throw new XupdiffError('BAD_OPTION', `the encoding "${encoding}" is not supported`);
  }
  return parseInput(decode(data, input, encoding), input, options);
}

/**
 * The tree of a `ParsedDocument`. `maxDepth` and `maxExpansion` were checked when it was parsed, and are not checked
 * again.
 */
function readHeld({ decoded, tree: treeOf }: Holding, input: string, options: ReadOptions): Tree {
  const [size, nodes] = [limitOf(options, 'maxSize'), limitOf(options, 'maxNodes')];
  if (decoded.text.length > size) throw limitError('maxSize', `the input is larger than ${size} bytes`, { input });
  const tree = treeOf();
  if (tree.count > nodes + 1) throw limitError('maxNodes', `the input has more than ${nodes} nodes`, { input });
  if (tree.isLenient !== (options.lenient ?? false)) return parseInput(decoded, input, options);
  tree.source.input = input;
  return tree;
}

export function parseInput(decoded: Decoded, input: string, options: ParseOptions): Tree {
  try {
    return parse(decoded, input, options);
  } catch (error) {
    if (!(error instanceof XupdiffError) || error.code !== 'ILL_FORMED') throw error;
    const explained = explainRefusal(decoded.text, error);
    if (options.lenient || !parsesLeniently(decoded, options)) throw explained;
    throw new XupdiffError(explained.code, `${explained.reason}; \`lenient\` accepts this`, explained);
  }
}

function parsesLeniently(decoded: Decoded, options: ParseOptions): boolean {
  try {
    return Boolean(parse(decoded, '', { ...options, lenient: true }));
  } catch (error) {
    if (error instanceof XupdiffError) return false;
    throw error;
  }
}

/** The same document with a reference such as `&legal;` left unexpanded, even if its entity holds markup. */
export function withReferences(tree: Tree, options: ReadOptions): Tree {
  const { decoded, input, expansions } = tree.source;
  return expansions.length === 0 ? tree : parse(decoded, input, { ...options, keepReferences: true });
}

/** Parses a result before it is returned, as a final check that it is well-formed and within the limits. */
export function parseResult(result: Decoded, limits: ReadOptions, model?: Model): Tree {
  try {
    return parse(result, 'result', { ...limits, model });
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    const code = error.code === 'LIMIT' ? 'LIMIT' : 'BAD_RESULT';
    const line = error.line === undefined ? '' : `, at line ${error.line}`;
    throw new XupdiffError(code, `in the result${line}: ${error.reason}`);
  }
}
