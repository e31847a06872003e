import * as assert from 'uvu/assert';
import { XupdiffError } from '../../dist/index.js';

export function script(body, attributes = '') {
  return `<xu:modifications version="1.0" xmlns:xu="http://www.xmldb.org/xupdate" ${attributes}>${body}</xu:modifications>`;
}

/** The local names of a generated script's instructions. */
export function instructionsOf(patch) {
  return Array.from(patch.matchAll(/^<x[ud]\d*:(?!modifications)([\w-]+)/gm), ([, name]) => name);
}

/** Asserts that a call throws an XupdiffError with this code and a message that matches, and returns it. */
export function refuses(call, code, pattern = /./) {
  try {
    call();
  } catch (error) {
    assert.instance(error, XupdiffError, error.stack);
    assert.is(error.code, code, error.message);
    assert.match(error.message, pattern);
    return error;
  }
  return assert.unreachable(`expected ${code}`);
}

/** A record that is worth moving rather than writing again. */
export function item(n, price = n) {
  const note = `Kept in aisle ${n}, shelf ${n * 7}; ask at counter ${n * 13} for any larger amount of part${n}.`;
  return `<item sku="s${n}"><title>Part${n} of the spring range</title><price>${price}</price><note>${note}</note></item>`;
}

export const items = (...numbers) => numbers.map((n) => item(n)).join('');
