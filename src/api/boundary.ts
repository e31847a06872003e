import { XupdiffError } from '../base/error.js';
import { checked } from '../options/check.js';
import { limitsOf } from '../options/table.js';
import { exported } from '../platform/index.js';
import type { AllOptions, ParsedDocument, ReadOptions, XmlInput } from '../types/options.js';
import type { SameKind } from '../types/results.js';
import { isDom, toDom } from '../xml/dom.js';
import { bytesOf, type Decoded, stringOf } from '../xml/encoding/decode.js';
import { hold } from '../xml/held.js';
import { parseInput } from '../xml/parse/read.js';
import type { Tree } from '../xml/tree/tree.js';

/**
 * A result of the same type as the input, sharing no memory with it. If `result` has conflict markers, `tree` is the
 * settled merge.
 */
export function inKindOf<Input extends XmlInput>(
  input: Input,
  result: Decoded,
  tree: () => Tree,
  options: ReadOptions,
): SameKind<Input> {
  let kind: XmlInput;
  if (typeof input === 'string') kind = stringOf(result);
  else if (ArrayBuffer.isView(input)) kind = exported(bytesOf(result));
  else if (isDom(input)) kind = toDom(tree(), input);
  else {
    const parsed = tree();
    kind = parsed.source.decoded === result && !parsed.hasSpareNames ? holdTree(parsed) : holdText(result, options);
  }
  return kind as SameKind<Input>;
}

// These two are separate functions so that the document's closure keeps nothing else alive.

export function holdTree(tree: Tree): ParsedDocument {
  return hold(tree.source.decoded, () => tree);
}

export function holdText(decoded: Decoded, options: ReadOptions, fingerprint?: string): ParsedDocument {
  const limits = limitsOf(options);
  return hold(decoded, () => parseInput(decoded, 'document', limits), fingerprint);
}

/**
 * Turns the JavaScript engine's own limits, such as a stack overflow, into `LIMIT` errors. They can be reached if the
 * caller raises ours.
 */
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

/** Every public function runs through this: `call` gets a checked copy of the caller's options, and is `guarded`. */
export function withOptions<Options extends AllOptions, Result>(
  given: Options,
  call: (options: Options) => Result,
): Result {
  const options = checked(given);
  return guarded(() => call(options));
}
