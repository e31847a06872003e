import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge, tidy } from '../../dist/index.js';
import { mergeTests } from '../support/merges.js';
import { holds } from '../support/property.js';

const listOf = (write) => (names) => names.split(' ').map(write).join('');
const named = listOf((name) => `<s name="${name}"/>`);
const members = listOf((name) => `<m>${name}</m>`);
const pairs = listOf((name) => `<key>${name}</key><true/>`);
const paragraphs = listOf((word) => `<p>${word} is the first word here.</p>`);

const described = listOf((name) => `<!-- about ${name} --><s name="${name}"/>`);

mergeTests(test, [
  [
    'the comment on a replaced record is replaced with it',
    described('hazel iris'),
    described('date iris'),
    described('date fig hazel iris'),
    described('date fig iris'),
  ],
  ['additions to a sorted list are sorted in', named('a'), named('a b z'), named('a m'), named('a b m z')],
  [
    'an addition that replaces a record is sorted in too',
    named('a b z'),
    named('a x z'),
    named('a b c z'),
    named('a c x z'),
  ],
  [
    'a list that is not sorted keeps each run together',
    named('q a'),
    named('q a b z'),
    named('q a m'),
    named('q a b z m'),
  ],
  ['the order may be that of the codes', named('B a'), named('B a z'), named('B a m'), named('B a m z')],
  [
    'a heading does not hide the order',
    `<z/>${named('a')}`,
    `<z/>${named('a z')}`,
    `<z/>${named('a m')}`,
    `<z/>${named('a m z')}`,
  ],
  [
    'a long list of words is sorted by them',
    members('a b c d'),
    members('a b c d e z'),
    members('a b c d m'),
    members('a b c d e m z'),
  ],
  ['a short one may be in order by chance', members('a'), members('a e z'), members('a m'), members('a e z m')],
  [
    'paragraphs are never sorted',
    paragraphs('a b c d'),
    paragraphs('a b c d e z'),
    paragraphs('a b c d m'),
    paragraphs('a b c d e z m'),
  ],
  ['a value goes with its key', pairs('a b'), pairs('a b c z'), pairs('a b m'), pairs('a b c m z')],
  [
    'a comment goes with its record',
    named('a'),
    `${named('a')}<!--on z-->${named('z')}`,
    `${named('a')}<!--on m-->${named('m')}`,
    `${named('a')}<!--on m-->${named('m')}<!--on z-->${named('z')}`,
  ],
]);

test('tidy lists merge into a tidy one', () => {
  const options = { unordered: true };
  const records = fc.uniqueArray(fc.tuple(fc.nat(40), fc.constantFrom('base', 'ours', 'theirs', 'gone')), {
    selector: ([id]) => id,
  });
  holds(records, (all) => {
    const version = (...owners) => {
      const own = all.filter(([, owner]) => owners.includes(owner));
      return tidy(`<r><a/>${own.map(([id]) => `<${'bc'[id % 2]} name="Road${id}"/>`).join('')}</r>`, options);
    };
    const { document } = merge(
      version('base', 'gone'),
      version('base', 'ours'),
      version('base', 'gone', 'theirs'),
      options,
    );
    assert.is(document, version('base', 'ours', 'theirs'));
  });
});

test.run();
