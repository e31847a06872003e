import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { conflict, mergeTests } from '../support/merges.js';

const holding = (value) => `<r><v>${value}</v></r>`;

test('a merge of JSON by lines yields no doubled member and no broken JSON', () => {
  const json = (first, last) => `{\n${first}"a": 1,\n"b": 2,\n"c": 3,\n${last}"d": 4\n}`;
  for (const shape of [
    holding,
    (text) => `<r><![CDATA[${text}]]></r>`,
    (text) => `<r j='${text.replaceAll('\n', '&#10;')}'/>`,
  ]) {
    const merged = (name) =>
      merge(shape(json('', '')), shape(json('"max": 1,\n', '')), shape(json('', `"${name}": 2,\n`)));
    assert.is(merged('max').conflicts.length, 1);
    assert.equal(merged('min'), { document: shape(json('"max": 1,\n', '"min": 2,\n')), conflicts: [] });
  }
});

test('a merge of JSON by lines never puts a change into another member', () => {
  const json = (first, second, ages) =>
    holding(`{\n"${first}": {\n"x": 0,\n"age": ${ages}\n},\n"${second}": {\n"x": 0,\n"age": 1\n}\n}`);
  const { conflicts } = merge(json('ann', 'bob', 1), json('bob', 'ann', 1), json('ann', 'bob', 2));
  assert.is(conflicts.length, 1);
});

/** JSON with a line for each part, and unchanged lines between the first part and the last. */
const lines = ([open, close], first, last) =>
  `<v>${[open, ...first, '"p",', '"q",', '"r",', ...last, '"z"', close].join('\n')}</v>`;
const array = (first, last) => lines('[]', first, last);
const object = (first, last) =>
  array(first, last)
    .replace('[', '{')
    .replace(']', '}')
    .replace(/^("\w")(,?)$/gm, '$1: 0$2');

mergeTests(test, [
  [
    'items that each side adds to an array are merged',
    array([], []),
    array(['1,'], []),
    array([], ['2,']),
    array(['1,'], ['2,']),
  ],
  [
    'an item that both add at two places is not doubled',
    array([], []),
    array(['1,'], []),
    array([], ['1,']),
    conflict('value'),
  ],
  [
    'an item is not put together from the lines of both sides',
    ...[
      [1, 1],
      [2, 1],
      [1, 2],
    ].map(([a, b]) => `<v>[${object([`"a": ${a},`], [`"b": ${b},`]).slice(3, -4)}]</v>`),
    conflict('value'),
  ],
  [
    'a member that both sides change alike is merged with their other changes',
    object(['"a": 1,'], ['"b": 1,']),
    object(['"a": 2,'], ['"b": 1,']),
    object(['"a": 2,'], ['"b": 2,']),
    object(['"a": 2,'], ['"b": 2,']),
  ],
  [
    'a string is not put together from the words of both sides',
    ...[
      ['a', 'f'],
      ['A', 'f'],
      ['a', 'F'],
    ].map(([first, last]) => `<v>{"s": "x ${first} b c d e ${last} y"}</v>`),
    conflict('value'),
  ],
  [
    'if a side is no longer JSON, the value is merged as text',
    array([], []),
    array(['oops'], []),
    array([], ['2,']),
    array(['oops'], ['2,']),
  ],
]);

test.run();
