import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { workspace } from '../support/cli.js';
import { triple } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses } from '../support/scripts.js';

const doc = (a, b, c) => `<r><a>${a}</a><b>${b}</b><c>${c}</c></r>`;
const VERSIONS = [doc(1, 1, 1), doc(5, 2, 2), doc(3, 4, 3)];

test('choose is asked once for each conflict that no place settles, and may leave one open', () => {
  const asked = [];
  const choose = ({ address }) => asked.push(address) && (address === '/r/b' ? 'theirs' : undefined);
  const { conflicts } = merge(...VERSIONS, { choose, oursAt: ['//a'] });
  assert.equal(
    [asked, conflicts.map(({ settled }) => settled)],
    [
      ['/r/b', '/r/c'],
      ['ours', 'theirs', undefined],
    ],
  );
  assert.is(merge(...VERSIONS, { choose, prefer: 'ours' }).document, doc(5, 4, 2));
});

test('any other answer is refused', () => {
  for (const choose of [() => 'mine', async () => 'ours']) refuses(() => merge(...VERSIONS, { choose }), 'BAD_OPTION');
});

test('choosing one side always is preferring it', () =>
  holds(fc.tuple(triple, fc.constantFrom('ours', 'theirs')), ([versions, side]) =>
    assert.is(merge(...versions, { choose: () => side }).document, merge(...versions, { prefer: side }).document),
  ));

test('two long values are shown by their start, and by the place where they differ', () => {
  const long = (word) => `<r k="${'word '.repeat(99)}${word}${' more'.repeat(99)}"/>`;
  const { stderr } = workspace({ b: long('red'), o: long('green'), t: long('blue') }).run('merge b o t');
  assert.match(stderr, /base: +word .*….* red .*…\n +ours: .*….* green .*…\n +theirs: .*….* blue .*…\n/);
});

test('a conflict names what else each answer would remove', () => {
  const [base, ours] = [
    '<r><g id="1"><i id="x"/></g><g id="2"><h id="3"/></g></r>',
    '<r><g id="1"/><g id="2"><h id="3"><i id="x"/></h></g></r>',
  ];
  const { conflicts } = merge(base, ours, '<r><g id="1"/><g id="2"/><i id="x"/></r>');
  assert.equal(
    conflicts.map(({ kind, alsoRemoves }) => [kind, alsoRemoves]),
    [['move', { ours: [], theirs: ["/r/g[@id='2']/h"] }]],
  );
});

test.run();
