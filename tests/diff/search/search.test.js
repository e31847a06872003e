import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../../dist/index.js';
import { bestMatching } from '../../../dist/modules/diff/sequence/best-matching.js';
import { contentOf } from '../../support/canonical.js';
import { holds } from '../../support/property.js';
import { refuses } from '../../support/scripts.js';
import { editedPair, mostRetained, randomBelow, randomTree, xmlOf } from '../../support/trees.js';

const PAIRS = Number(process.env.RUNS ?? 40);
const children = (node) => node.children;
const family = (node) => [...node.children, ...node.children.flatMap(children)];

/** The child relations that the `marked` view shows to be retained. */
function retainedIn(marked) {
  const edges = (node) =>
    node.children.flatMap((child) => [`${node.attributes['di:n']} ${child.attributes['di:n']}`, ...edges(child)]);
  const [olds, news] = marked.split(/(?=<\?xml )/).map((xml) => edges(contentOf(xml)[0]));
  return olds.filter((edge) => !edge.includes('undefined') && news.includes(edge)).length;
}

test('the exact search retains as many child relations as brute force, on trees of nine elements', () => {
  for (let seed = 1; seed <= PAIRS; seed++) {
    const below = randomBelow(seed);
    const [before, after] = [randomTree(9, below), randomTree(9, below)];
    const result = diff(xmlOf(before), xmlOf(after), { exact: true, relation: './node()' });
    const most = mostRetained(before, after, children);
    assert.equal(
      [result.stats.retained, retainedIn(render(result, 'marked')), result.stats.optimal],
      [most, most, true],
    );
  }
});

test('the exact search equals brute force under the default relation, which equals its XPath', () => {
  for (let seed = 1; seed <= PAIRS; seed++) {
    const below = randomBelow(seed + 1000);
    const [before, after] = [randomTree(8, below), randomTree(8, below)];
    for (const relation of [undefined, './node() | ./*/node() | ./@*']) {
      assert.is(
        diff(xmlOf(before), xmlOf(after), { exact: true, relation }).stats.retained,
        mostRetained(before, after, family),
      );
    }
  }
});

test('the default match gives up the best partner of one node where that serves two better', () => {
  // Greedily, the first old <a> takes the first new one, for three children, and the second gets none.
  const oldXml = '<r><a><b/><c/><d/><e/><f/></a><a><b/><c/><d/><g/></a></r>';
  const newXml = '<r><a><b/><c/><d/><h/></a><a><e/><f/><i/></a></r>';
  const { stats } = diff(oldXml, newXml, { relation: './node()' });
  assert.is(stats.retained, 2 + 3 + 2);
  assert.ok(stats.states > 0);
});

test('the search decides between repeated subtrees on the default path', () => {
  const [oldXml, newXml] = ['<r><a><b/><b/><c/></a><a><d/><d/><c/></a></r>', '<r><a><d/><d/></a><a><b/><b/></a></r>'];
  const steps = [];
  const { stats } = diff(oldXml, newXml, { trace: (step) => steps.push(step) });
  assert.equal([stats.moved, stats.deleted, stats.inserted], [1, 2, 0]);
  assert.match(steps.join('\n'), /state depth=\d+ cost=\d+ \/r\[1\]\/a\[1\] -> \/r\[1\]\/a\[2\]/);
});

for (const withText of [false, true]) {
  // By default the words have a say too, which costs a little structure. A relation leaves structure alone to decide.
  for (const [share, options] of [
    [0.95, {}],
    [0.97, { relation: 'node() | */node() | @*' }],
  ]) {
    test(`the match retains ${share} of the optimal relations on edited trees ${withText ? 'with' : 'without'} text`, () => {
      const retained = (seed, exact) => diff(...editedPair(seed, withText), { ...options, exact }).stats.retained;
      const totals = [false, true].map((exact) =>
        Array.from({ length: 200 }, (_, seed) => retained(seed, exact)).reduce((a, b) => a + b),
      );
      assert.ok(totals[0] >= share * totals[1] && totals[0] <= totals[1], totals.join(' of '));
    });
  }
}

test('the exact search stops at its limit of states', () => {
  const below = randomBelow(5);
  const [oldXml, newXml] = [xmlOf(randomTree(40, below)), xmlOf(randomTree(40, below))];
  refuses(() => diff(oldXml, newXml, { exact: true, maxStates: 500 }), 'LIMIT', /500 states.*`maxStates`/);
});

test('where structure leaves a tie, the partner with more words in common wins', () => {
  const oldXml = '<r><p>Buy some milk today</p><p>Call the garage today</p></r>';
  const newXml = '<r><p>Call the garage tomorrow</p><p>Buy some bread today</p></r>';
  for (const exact of [false, true]) {
    const updates = diff(oldXml, newXml, { exact }).changes.filter(({ kind }) => kind === 'update');
    assert.equal(
      updates.map((change) => `${change.old.value[0]}${change.new.value[0]}`),
      ['CC', 'BB'],
    );
  }
});

test('the best matching has the greatest total of all', () => {
  const offer = fc.record({ column: fc.nat(4), gain: fc.integer({ min: 1, max: 9 }) });
  const best = ([row, ...rest], taken) =>
    row
      ? Math.max(
          best(rest, taken),
          ...row
            .filter(({ column }) => !taken.includes(column))
            .map(({ column, gain }) => gain + best(rest, [...taken, column])),
        )
      : 0;
  holds(fc.array(fc.uniqueArray(offer, { selector: ({ column }) => column }), { maxLength: 6 }), (offers) => {
    const columns = [...bestMatching(offers, 5, () => {})];
    const taken = columns.filter((column) => column >= 0);
    assert.is(new Set(taken).size, taken.length);
    const total = columns.reduce(
      (sum, taken, row) => sum + (offers[row].find(({ column }) => column === taken)?.gain ?? 0),
      0,
    );
    assert.is(total, best(offers, []));
  });
});

test.run();
