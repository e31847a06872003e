import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, merge } from '../../dist/index.js';
import { after, Clash, gardener } from '../support/plants.js';
import { holds } from '../support/property.js';

function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** What making both edits gives, in each order in which they do not clash. */
function truthsOf(document, edits) {
  return [edits, edits.toReversed()].flatMap((order) => {
    try {
      return after(document, ...order);
    } catch (error) {
      if (error instanceof Clash) return [];
      throw error;
    }
  });
}

test('two edits of one record, or of neighbours, are both made or else conflict', () => {
  const counts = { possible: 0, clean: 0 };
  const check = (seed) => {
    const { document, names, edits } = gardener(seeded(seed));
    const [base, ours, theirs] = [[], [edits[0]], [edits[1]]].map((own) => after(document, ...own));
    if (new Set([base, ours, theirs]).size < 3) return;
    const truths = truthsOf(document, edits);
    const result = merge(base, ours, theirs);
    counts.possible += Number(truths.length > 0);
    if (result.conflicts.length > 0) return;
    counts.clean++;
    const isRight = (truth) => diff(truth, result.document, { unordered: true, ignoreWhitespace: true }).equal;
    assert.ok(truths.some(isRight), [names, base, ours, theirs, result.document].join('\n\n'));
  };
  holds(fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2147483646 }))), check, 600);
  assert.ok(counts.clean > 0.7 * counts.possible, `only ${counts.clean} of ${counts.possible} are clean`);
});

test.run();
