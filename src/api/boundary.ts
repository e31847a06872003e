import { XupdiffError } from '../base/error.js';
import { exported } from '../platform/index.js';
import type { DomDocument, XmlInput } from '../types/options.js';
import type { SameKind } from '../types/results.js';
import { toDom } from '../xml/dom.js';
import { bytesOf, type Decoded } from '../xml/encoding/decode.js';
import type { Tree } from '../xml/tree/tree.js';

/** A result in the kind of the input, sharing no memory with it. */
export function inKindOf<Input extends XmlInput>(input: Input, result: Decoded, tree: () => Tree): SameKind<Input> {
  if (typeof input === 'string') return ((result.form.bom ? '\uFEFF' : '') + result.text.toString()) as SameKind<Input>;
  return (
    ArrayBuffer.isView(input) ? exported(bytesOf(result)) : toDom(tree(), input as DomDocument)
  ) as SameKind<Input>;
}

/** With limits raised far enough, the engine's own come first. Those too are errors of ours. */
export function guarded<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const tooLong = error instanceof Error && 'code' in error && error.code === 'ERR_STRING_TOO_LONG';
    const exhausted = error instanceof RangeError && /call stack|length|allocation|size exceeded/i.test(error.message);
    // Firefox has a class of its own for these.
    const internal = error instanceof Error && error.name === 'InternalError';
    if (!tooLong && !exhausted && !internal) throw error;
    throw new XupdiffError(
      'LIMIT',
      `the input is too deep or too large for the JavaScript engine (${error.message})`,
      {},
      { cause: error },
    );
  }
}
