import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { choice, conflict, mergeTests } from '../support/merges.js';

// Cases that a single condition of the merge decides.

const rows = (text) => text.replace(/[^|]+\|?/g, (row) => `<tr>${row.replace(/([^ |]+)[ |]?/g, '<td>$1</td>')}</tr>`);
const terms = (text) => text.replace(/(\w+):([^,]*),?/g, '<dt>$1</dt><dd>$2</dd>');
const parts = (...codes) =>
  codes.map((code) => `<i><a>W-${code}</a><b>${'egg jam oil rye fig'.split(' ')[code % 5]}</b></i>`).join('');

mergeTests(test, [
  [
    'a row that both sides add alike has its cells once, although one side wrote it over another',
    ...['yes no', 'yes no|no no', 'no no', 'no no'].map(rows),
  ],
  [
    'a row with equal cells is edited beside a new element, since no column has shifted',
    rows('yes no|yes yes'),
    `${rows('yes no|yes yes')}<w><w/></w>`,
    rows('yes no|yes yes').replace('<tr>', '<tr z="3">'),
    `${rows('yes no|yes yes').replace('<tr>', '<tr z="3">')}<w><w/></w>`,
  ],
  [
    'the cells of a removed row have no conflicts of their own',
    rows('yes yes'),
    '',
    rows('yes yes|yes no').replace('<tr>', '<tr z="5">'),
    conflict('removal'),
  ],
  [
    'a replacement has lost its place if the other side swaps the old record with the one before it',
    parts(870, 516, 402, 948),
    parts(870, 402, 516),
    parts(870, 516, 119, 948),
    choice('removal', parts(870, 402, 516), parts(870, 516, 119)),
  ],
  [
    'of two equal terms, one whose text is edited is not surely the same',
    ...['nut:oil and rye,nut:rye and ham', 'nut:oil and rye,nut:ham and ham', 'nut:oil and rye,oil:rye and ham'].map(
      terms,
    ),
    conflict('removal'),
  ],
  [
    'two new names for a key conflict, although their values are alike',
    '<key>oil</key><true/>',
    '<key>nut</key><true/>',
    '<key>tea</key><true/><key>tea</key><s>egg</s>',
    conflict('value'),
  ],
  [
    'words move with the elements that one side swaps',
    'nut <b id="k0"/> ham <a id="k1"/> jam <a id="k2"/> ',
    'oil <b id="k0"/> ham <a id="k1"/> jam <a id="k2"/> ',
    'nut <b id="k0"/> jam <a id="k2"/> ham <a id="k1"/> ',
    'oil <b id="k0"/> jam <a id="k2"/> ham <a id="k1"/> ',
  ],
  [
    'a new element in the text that loses a conflict goes with that text',
    'tea <a id="k0"/> ',
    'nut <a id="k0"/> ',
    'fig <a id="k3" z="17"/> ',
    choice('value', 'nut <a id="k0"/> ', 'fig <a id="k3" z="17"/> '),
  ],
  [
    'two new comments at one point are both kept',
    '<!--tea--><i name="tea"/><!--oil--><i name="oil"/>',
    '<!--ham--><i name="ham"/><!--tea--><i name="tea"/><!--oil--><i name="oil"/>',
    '<!--jam--><i name="jam"/><!--tea--><i name="tea"/><!--oil--><i name="oil"/>',
    '<!--ham--><i name="ham"/><!--jam--><i name="jam"/><!--tea--><i name="tea"/><!--oil--><i name="oil"/>',
  ],
  [
    'edits of lines of a comment that are far apart are merged',
    ...[
      ['a', 'e'],
      ['A', 'e'],
      ['a', 'E'],
    ]
      .map(([first, last]) => `<!--${first}\nb\nc\nd\n${last}-->`)
      .concat('<!--A\nb\nc\nd\nE-->'),
  ],
  [
    'an attribute that both sides add is no new name for one that both remove',
    '<i src="a.png"/>',
    '<i icon="a.png"/>',
    '<i icon="b.png"/>',
    choice('value', '<i icon="a.png"/>', '<i icon="b.png"/>'),
  ],
  [
    'an old attribute that takes the value of a removed one is no new name for it',
    '<i src="a.png" alt="x"/>',
    '<i alt="a.png"/>',
    '<i/>',
    choice('removal', '<i alt="a.png"/>', '<i/>'),
  ],
  [
    'two new attributes with other values are no new names for one that both remove',
    '<i src="a.png"/>',
    '<i w="1"/>',
    '<i h="2"/>',
    '<i w="1" h="2"/>',
  ],
  [
    'an edit of a node follows it into an element that the other side adds',
    '<i id="a" n="1">one</i><i id="b"/>',
    '<i id="b"/><g><i id="a" n="1">one</i></g>',
    '<i id="a" n="2">one</i><i id="b"/>',
    '<i id="b"/><g><i id="a" n="2">one</i></g>',
  ],
  [
    'an edit follows a node into an old element that its side has not touched',
    '<a><i id="x" n="1">one</i></a><b><j/></b>',
    '<a/><b><j/><i id="x" n="1">one</i></b>',
    '<a><i id="x" n="2">one</i></a><b><j/></b>',
    '<a/><b><j/><i id="x" n="2">one</i></b>',
  ],
  [
    'a field with an id that goes to another record takes the edit along',
    '<g n="a"><v id="x1" at="1"/></g><g n="b"/><g n="c"/>',
    '<g n="a"/><g n="b"><v id="x1" at="1"/></g><g n="c"/>',
    '<g n="a"><v id="x1" at="2"/></g><g n="b"/><g n="c"/>',
    '<g n="a"/><g n="b"><v id="x1" at="2"/></g><g n="c"/>',
  ],
  [
    'two new records with different declared keys may not share an id',
    '<i k="a" id="1"/>',
    '<i k="a" id="1"/><i k="b" id="2"/>',
    '<i k="a" id="1"/><i k="c" id="2"/>',
    conflict('key'),
    { keys: { i: '@k' } },
  ],
  [
    'two new records may not share a text that is unique in a long list',
    ...['', '<m id="e">five</m>', '<m id="f">five</m>'].map(
      (more) => `<m id="a">one</m><m id="b">two</m><m id="c">three</m><m id="d">four</m>${more}`,
    ),
    conflict('key'),
  ],
  [
    'a new child stays outside a wrapper that holds text',
    '<a id="1"/><a id="2"/>',
    '<g>See <a id="1"/> and <a id="2"/></g>',
    '<a id="1"/><n/><a id="2"/>',
    conflict('removal'),
  ],
  [
    'a new child in running text does not go along into a wrapper',
    'See <a id="1"/><a id="2"/>',
    'See <g><a id="1"/><a id="2"/></g>',
    'See <a id="1"/><n/><a id="2"/>',
    conflict('value'),
  ],
  [
    'a child that both sides put into one text, at two places, is not doubled',
    '<p>one two three four five six seven</p>',
    '<p>one <b id="x"/> two three four five six seven</p>',
    '<p>one two three four five six <b id="x"/> seven</p>',
    conflict('value'),
  ],
  [
    'children of different names are no rows, so a new one needs no cell for a new column',
    '<a><c>1</c><c>1</c></a><b><c>1</c><c>1</c></b>',
    '<a><c>1</c><c>1</c><c>2</c></a><b><c>1</c><c>1</c><c>2</c></b>',
    '<a><c>1</c><c>1</c></a><b><c>1</c><c>1</c></b><d/>',
    '<a><c>1</c><c>1</c><c>2</c></a><b><c>1</c><c>1</c><c>2</c></b><d/>',
  ],
  [
    'a value does not follow its key into a wrapper under another name',
    '<key>a</key><s>the first value</s><key>b</key><s>the second value</s>',
    '<key>b</key><s>the second value</s><r><key>z</key><s>the first value</s></r>',
    '<key>a</key><s>another value</s><key>b</key><s>the second value</s>',
    conflict('removal'),
  ],
  [
    'an edit in an element keeps the prefix that only its DOCTYPE declares',
    ...[
      [1, 1],
      [2, 1],
      [1, 2],
      [2, 2],
    ].map(([a, b]) => `<!DOCTYPE r [<!ATTLIST g xmlns:p CDATA "urn:p">]><r><g><p:i n="${a}"/></g><j n="${b}"/></r>`),
  ],
]);

test('a third value is refused for a conflict over an element, and for a part of a text', () => {
  const choose = () => ({ value: 'x' });
  for (const versions of [
    ['<r><i id="a" n="1"/></r>', '<r/>', '<r><i id="a" n="2"/></r>'],
    ['one', 'two', 'six'].map((word) => `<r>\n${word}\nand the\nlast line\nstay the same\n</r>`),
  ])
    assert.throws(() => merge(...versions, { choose }), /no conflict between two values/);
});

test('the merged items of a value may not hold its quote', () => {
  assert.is(merge('<i s="a:1;b:1"/>', '<i s="a:2;b:1"/>', `<i s='a:1;b:"x"'/>`).conflicts.length, 1);
});

test('in a fragment, a top-level record is weighed like any other', () => {
  const lenient = (...versions) => merge(...versions, { lenient: true });
  const [tea, jam, end] = ['<i sku="T-100" n="1"/>', '<i sku="J-200" n="7"/>', '<i sku="E-300" n="3"/>'];
  assert.equal(
    lenient(tea + end, jam + end, tea.replace('/>', ' z="1"/>') + end).conflicts.map(({ kind }) => kind),
    ['removal'],
  );
});

test.run();
