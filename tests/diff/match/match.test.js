import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff } from '../../../dist/index.js';
import { heaviestIncreasing } from '../../../dist/modules/diff/sequence/align.js';
import { hunksOf } from '../../../dist/modules/diff/sequence/hunks.js';
import { holds } from '../../support/property.js';
import { item, items } from '../../support/scripts.js';

const story = (oldXml, newXml) =>
  diff(oldXml, newXml).changes.map(
    (change) => `${change.kind} ${(change.old ?? change.new).path.replaceAll('[1]', '')}`,
  );
const rows = (...values) => `<r>${values.map((value) => `<row><c>${value}</c></row>`).join('')}</r>`;
const zeros = (count) => new Array(count).fill(0);

for (const [what, oldXml, newXml, expected] of [
  ['one value', `<r>${items(1, 2)}</r>`, `<r>${item(1)}${item(2, 9)}</r>`, ['update /r/item[2]/price/text()']],
  ['the first to last', `<r>${items(1, 2, 3)}</r>`, `<r>${items(2, 3, 1)}</r>`, ['move /r/item']],
  [
    'a small one past a large one',
    `<r>${items(1)}<a/><b/></r>`,
    `<r><a/><b/>${items(1)}</r>`,
    ['move /r/a', 'move /r/b'],
  ],
  [
    'a move with an edit',
    `<r><p>${items(1, 2)}</p><q/></r>`,
    `<r><p>${items(2)}</p><q>${item(1, 9)}</q></r>`,
    ['move /r/p/item', 'update /r/p/item/price/text()'],
  ],
  [
    'a small keyed record that outlives its parent',
    '<r><n id="a"><n id="b">1</n></n></r>',
    '<r><n id="c"/><n id="b">1<z/></n></r>',
    ['delete /r/n', 'insert /r/n', 'move /r/n/n', 'insert /r/n[2]/z'],
  ],
  ['a new wrapper', `<r>${items(1)}</r>`, `<r><w>${items(1)}</w></r>`, ['insert /r/w', 'move /r/item']],
  ['a renamed container', `<r><p>${items(1, 2)}</p></r>`, `<r><q>${items(1, 2)}</q></r>`, ['rename /r/p']],
  [
    'swapped values',
    '<r><a>1</a><b>2</b></r>',
    '<r><a>2</a><b>1</b></r>',
    ['update /r/a/text()', 'update /r/b/text()'],
  ],
  [
    'keyed records that swap values',
    '<r><i id="a">1</i><i id="b">2</i></r>',
    '<r><i id="a">2</i><i id="b">1</i></r>',
    ['update /r/i/text()', 'update /r/i[2]/text()'],
  ],
  [
    'one record in place of another',
    '<r><i id="a"><v>1</v><u/></i><z/></r>',
    '<r><i id="b"><v>2</v><u/></i><z/></r>',
    ['delete /r/i', 'insert /r/i'],
  ],
  [
    'a paragraph before an edited one',
    '<r><p>one two three four five</p></r>',
    '<r><p>six seven eight nine</p><p>one two 3 four five</p></r>',
    ['insert /r/p', 'update /r/p/text()'],
  ],
  [
    'edits among a few twins',
    rows(0, 0, 0, 0, 0),
    rows(0, 1, 0, 2, 0),
    ['update /r/row[2]/c/text()', 'update /r/row[4]/c/text()'],
  ],
  [
    'edits among many twins',
    rows(...zeros(300)),
    rows(0, 1, ...zeros(296), 1, 0),
    ['update /r/row[2]/c/text()', 'update /r/row[299]/c/text()'],
  ],
  ['a declaration and a DOCTYPE', '<r/>', '<!DOCTYPE r><r xmlns:p="u"/>', ['insert /', 'insert /r/namespace::p']],
]) {
  test(`the match tells ${what} as ${expected.join(', ')}`, () => assert.equal(story(oldXml, newXml), expected));
}

test('the increasing subsequence is the heaviest of all', () => {
  const list = fc.uniqueArray(fc.tuple(fc.nat(30), fc.integer({ min: 1, max: 9 })), {
    maxLength: 9,
    selector: ([value]) => value,
  });
  holds(list, (entries) => {
    const weigh = (chosen) =>
      chosen.every(([value], at) => at === 0 || value > chosen[at - 1][0])
        ? chosen.reduce((sum, [, weight]) => sum + weight, 0)
        : -1;
    const subsets = Array.from({ length: 2 ** entries.length }, (_, mask) =>
      entries.filter((_, at) => mask & (1 << at)),
    );
    const chosen = heaviestIncreasing(
      entries.map(([value]) => value),
      (at) => entries[at][1],
    );
    assert.is(weigh(entries.filter((_, at) => chosen[at])), Math.max(...subsets.map(weigh)));
  });
});

test('long lists with many edits still give small hunks', () => {
  const olds = Array.from({ length: 5000 }, (_, at) => `line ${at}`);
  const hunks = hunksOf(
    olds,
    olds.map((line, at) => (at % 5 === 2 ? 'changed' : line)),
  );
  assert.equal(
    hunks.map(({ oldStart, oldEnd, newStart }) => [oldStart % 5, oldEnd - newStart]),
    new Array(1000).fill([2, 1]),
  );
});

test('a long run of children that have all changed is paired in turn, past one of another name', () => {
  const cells = (word) => Array.from({ length: 60 }, (_, at) => `<c>${word}${at}</c>`).join('');
  const updates = Array.from({ length: 60 }, (_, at) => `update /r/c${at === 0 ? '' : `[${at + 1}]`}/text()`);
  assert.equal(story(`<r>${cells('a')}</r>`, `<r><h/>${cells('b')}</r>`), ['insert /r/h', ...updates]);
});

test('in a long list of repeats, one child that goes to the other end is one move', () => {
  const repeats = '<a/><b/><b/>'.repeat(40);
  const middle = `${repeats}<c/>${repeats}`;
  const [first, last] = [`<r><c/>${middle}</r>`, `<r>${middle}<c/></r>`];
  assert.equal([story(first, last), story(last, first)], [['move /r/c'], ['move /r/c[2]']]);
});

test.run();
