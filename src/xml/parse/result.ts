import { XupdiffError } from '../../base/error.js';
import type { ReadOptions } from '../../types/options.js';
import type { Decoded } from '../encoding/decode.js';
import type { Tree } from '../tree/tree.js';
import { parse } from './parse.js';

/** Parses a result before it is returned, as a final check that it is well-formed and within the limits. */
export function parseResult(result: Decoded, limits: ReadOptions, model?: Tree): Tree {
  try {
    return parse(result, 'result', limits, model);
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    const code = error.code === 'LIMIT' ? 'LIMIT' : 'BAD_RESULT';
    const line = error.line === undefined ? '' : `, at line ${error.line}`;
    throw new XupdiffError(code, `in the result${line}: ${error.reason}`);
  }
}
