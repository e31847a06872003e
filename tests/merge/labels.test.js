import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { workspace } from '../support/cli.js';

const boxes = (item, at) =>
  `<r>${['a', 'b', 'c'].map((id) => `<box id="${id}">\n<lid/>\n${id === at ? item : ''}</box>`).join('')}</r>`;
const inBox = (id, source = '') => `in /r/box[@id='${id}'], after lid${source}`;
const list = (item) => (names) => `<r>${Array.from(names, item).join('')}</r>`;
const byId = list((name) => `<i id="${name}"/>`);
const order = (names) => `in the order ${Array.from(names, (name) => `i[@id='${name}']`).join(', ')}`;
const CAT = '<cat id="x">Tom</cat>';
const GAP = '<gap name="g" size="20"/>';

for (const [sentence, versions, labels] of [
  ['two moves', [...'abc'].map((at) => boxes(CAT, at)), [...'abc'].map((at) => inBox(at))],
  [
    'a move and a removal',
    [...'ab-'].map((at) => boxes(CAT, at)),
    [inBox('a', `: ${CAT}`), inBox('b', `: ${CAT}`), null],
  ],
  [
    'two moves that are not sure',
    [
      `<r><box id="a"><lid/>${GAP}</box><box id="b"><lid/></box></r>`,
      `<r><box id="a"><lid/></box><box id="b"><lid/></box><box id="c"><lid/>${GAP}</box></r>`,
      `<r><box id="a"><lid/></box><box id="b"><lid/>${GAP}</box></r>`,
    ].map((xml) => xml.replaceAll('<lid/>', '<lid>on</lid>')),
    [...'acb'].map((at) => inBox(at, `: ${GAP}`)),
  ],
  ['two orders', ['abcd', 'bacd', 'acbd'].map(byId), ['abc', 'bac', 'acb'].map(order)],
  [
    'two places in a long list',
    ['abcdefghijklmn', 'abhcdefgijklmn', 'abcdefgijklhmn'].map(byId),
    [...'gbl'].map((previous) => `i[@id='h'] after i[@id='${previous}']`),
  ],
  [
    'paragraphs that start alike',
    ['abcd', 'bacd', 'acbd'].map(list((name) => `<p>The supplier shall at all times and at its own cost ${name}</p>`)),
    ['123', '213', '132'].map(
      (each) => `in the order ${Array.from(each, (at) => `p[${at}] "…own cost ${'-abc'[at]}"`).join(', ')}`,
    ),
  ],
  [
    'two orders of records without keys, by their words',
    ['abcd', 'bacd', 'acbd'].map(list((name) => `<p>Press ${name} now</p>`)),
    ['123', '213', '132'].map(
      (each) => `in the order ${Array.from(each, (at) => `p[${at}] "Press ${'-abc'[at]} now"`).join(', ')}`,
    ),
  ],
])
  test(`a conflict has labels for ${sentence}`, () =>
    assert.equal(Object.values(merge(...versions).conflicts[0].labels), labels));

test('the command names an only child by its key, and a paragraph by its first words', () => {
  const doc = (value) =>
    `<r><g name="spacing"><n v="${value}"/></g><p>One of two.\n</p><p>The other one.\nSo ${value}.</p></r>`;
  const { stderr } = workspace({ b: doc(1), o: doc(2), t: doc(3) }).run('merge b o t');
  assert.equal(stderr.match(/(?<= at ).*/g), ["/r/g[@name='spacing']/n/@v", '/r/p[2] "The other one. So 2."']);
});

test.run();
