import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';

const inRoot = (content) => (content === null || /^<(r[ >/]|[?!][xD])/.test(content) ? content : `<r>${content}</r>`);

/** What a row of `mergeTests` expects if the merge must stop: the kinds of its conflicts, in order. */
export const conflict = (...kinds) => ({ kinds });

/** The same, with the document that settling every conflict for each side gives. */
export const choice = (kind, ours, theirs) => ({ kinds: [kind], sides: { ours, theirs } });

/**
 * A test for each row: a sentence, the base, ours, theirs, what is expected, and any options. Content that is not a
 * whole document is put into `<r>`. The sides are also tried the other way round, where only the order may differ.
 */
export function mergeTests(test, rows) {
  for (const [sentence, base, ours, theirs, expected, options] of rows) {
    test(sentence, () => {
      const versions = [base, ours, theirs].map(inRoot);
      const { document, conflicts } = merge(...versions, options);
      const kinds = conflicts.map(({ kind }) => kind);
      assert.equal(kinds, expected.kinds ?? [], document);
      if (!expected.kinds) assert.is(document, inRoot(expected));
      for (const [prefer, wanted] of Object.entries(expected.sides ?? {}))
        assert.is(merge(...versions, { ...options, prefer }).document, inRoot(wanted));
      const swapped = merge(versions[0], versions[2], versions[1], options);
      assert.is(swapped.conflicts.length > 0, conflicts.length > 0, swapped.document);
    });
  }
}
