import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { query, XupdiffError } from '../../../dist/index.js';

/** Nodes come as their XML, maps and arrays as their value. */
export function evaluate(expression, xml = '<r/>', options = {}) {
  return query(xml, expression, { xpath: '3.1', ...options }).map((item) =>
    typeof item === 'object' ? (item.xml ?? item.value) : item,
  );
}

/** A row is an expression and then its items, or a pattern for its error. */
export function cases(title, rows, xml, options) {
  const test = suite(title);
  for (const [expression, ...expected] of rows) {
    const run = () => evaluate(expression, xml, options);
    const [pattern] = expected;
    if (pattern instanceof RegExp) {
      test(`${expression} fails with ${pattern.source}`, () => {
        assert.throws(run, (error) => {
          assert.instance(error, XupdiffError, error.message);
          const reason = error.reason.replace(/^in the XPath "[\s\S]*?": /, '');
          assert.match(reason, pattern, reason);
          assert.not.match(reason, '\n');
          return error.code === 'BAD_XPATH';
        });
      });
    } else test(`${expression} gives ${JSON.stringify(expected)}`, () => assert.equal(run(), expected));
  }
  test.run();
}
