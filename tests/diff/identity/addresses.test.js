import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../../dist/index.js';

const changesOf = (old, fresh, options) =>
  diff(`<r>${old}</r>`, `<r>${fresh}</r>`, options)
    .changes.filter(({ indentation }) => !indentation)
    .map((change) => `${change.kind} ${(change.old ?? change.new).address.slice(3)}`);
const rows = (text) => text.replace(/[^|]+\|?/g, (row) => `\n<tr>${row.replace(/([^ |]+)[ |]?/g, '<td>$1</td>')}</tr>`);

for (const [sentence, old, fresh, wanted, options] of [
  [
    'the only element of its name is edited, whatever changes',
    '<i a="jam" b="3"/>',
    '<i a="rye" b="5"/>',
    ['update i/@a', 'update i/@b'],
  ],
  [
    'a record that is called by a number is edited when that number changes',
    '<i a="egg" b="17"/><i a="egg" b="2"/>',
    '<i a="egg" b="3"/><i a="egg" b="2"/>',
    ["update i[@b='17']/@b"],
  ],
  [
    'a number that one record keeps does not follow it into a new element',
    '<i n="1" a="rye" b="T-914"/>',
    '<w><i n="1" a="fig" b="W-811"/></w>',
    ['delete i', 'insert w'],
  ],
  [
    'a number that does not rise is not what a record is called by',
    '<i n="1" a="fig" b="K-320"/>',
    '<i n="8" a="fig" b="W-947"/><i n="3" a="fig" b="K-320"/>',
    ["insert i[@b='W-947']", 'update i/@n'],
  ],
  [
    'a cell is edited in its place, although its row was equal to the next',
    rows('yes no|yes no|no no|no no'),
    rows('yes yes|yes no|no no|no no'),
    ['update tr[1]/td[2]/text()'],
  ],
  [
    'a row of a table that gains a column is called by its first cell',
    rows('K-919 oil|W-725 nut'),
    rows('K-919 oil no|W-725 nut no'),
    ["insert tr[td[1]='K-919']/td[3]", "insert tr[td[1]='W-725']/td[3]"],
  ],
  [
    'a key that is too long to read gives way to a position',
    `<i id="${'a'.repeat(200)}"><v/></i><i id="b"/>`,
    `<i id="${'a'.repeat(200)}"><v z="1"/></i><i id="b"/>`,
    ['insert i[1]/v/@z'],
  ],
  [
    'a comment is counted among comments, and has no key',
    '<!--one--><a/><!--two-->',
    '<!--one--><a/><!--ten-->',
    ['update comment()[2]'],
  ],
  [
    'a column is inserted, although a row has little else to be known by',
    rows('K-919 no 3|W-725 yes 240'),
    rows('K-919 x no 3|W-725 y yes 240'),
    ["insert tr[td[1]='K-919']/td[2]", "insert tr[td[1]='W-725']/td[2]"],
  ],
  [
    'a cell that only repeats the number of its row is no evidence',
    '<row r="1"><c r="A1">oil</c></row><row r="2"><c r="A2">jam</c></row><row r="3"><c r="A3">fig</c></row>',
    '<row r="1"><c r="A1">jam</c></row><row r="2"><c r="A2">fig</c></row>',
    [
      "delete row[@r='1']",
      "update row[@r='2']/@r",
      "update row[@r='2']/c/@r",
      "update row[@r='3']/@r",
      "update row[@r='3']/c/@r",
    ],
  ],
  [
    'a declared key of several values is not written as one',
    '<i a="x" b="1" v="1"/><i a="y" b="1"/>',
    '<i a="x" b="1" v="2"/><i a="y" b="1"/>',
    ["update i[@a='x'][@b='1']/@v"],
    { keys: { i: '@a | @b' } },
  ],
  [
    'records without their declared key are paired by their other fields',
    '<i id="a" v="1"/><i id="b" k="2"/>',
    '<i id="c" v="7"/><i id="b" k="2"/>',
    ["delete i[@id='a']", "insert i[@id='c']"],
    { keys: { i: '@k' } },
  ],
])
  test(sentence, () => assert.equal(changesOf(old, fresh, options), wanted));

const DEEP = 'a-rather-long-name-for-an-element';

/** The heading for a change in a record that lies deep in the document. Another list may have the same keys. */
function headingIn(list, other, options) {
  const doc = (value) =>
    `<r><${DEEP}><${DEEP}>${list.replace('#', value)}</${DEEP}></${DEEP}><other>${other}</other></r>`;
  return /^update (.*) @@/m.exec(render(diff(doc(1), doc(2), options), 'text'))[1].replaceAll(DEEP, 'd');
}

test('a long heading starts at the last step that no other element has', () => {
  const list = '<i id="a" v="#"/><i id="b"/>';
  assert.equal([headingIn(list, ''), headingIn(list, '<i id="a"/>')], ["//i[@id='a']/@v", "/r/d/d/i[@id='a']/@v"]);
});

test('it does not start at a position, a leader or a declared key', () => {
  const headings = [
    headingIn('<g><p>Same words here.</p><p><b v="#"/></p><p>Same words here.</p></g>', '<g><b/></g>'),
    headingIn('<dict><key>a</key><s v="#"/><key>b</key><s/></dict>', '<dict/>'),
    headingIn('<i k="a" v="#"/><i k="b"/>', '', { keys: { i: '@k' } }),
  ];
  for (const heading of headings) assert.match(heading, /^(\/r|\/)\/d\//, heading);
});

test('the heading of a move has both parents, although a shorter path would find the record', () => {
  const doc = (dev, prod) =>
    `<r><${DEEP}><${DEEP}><p id="dev">${dev}</p><p id="prod">${prod}</p></${DEEP}></${DEEP}></r>`;
  const moved = '<i id="web">the server</i><i id="jobs">the queue</i>';
  const view = render(
    diff(doc(moved, '<i id="a"/>'), doc('<i id="jobs">the queue</i>', '<i id="a"/><i id="web">the server</i>')),
    'text',
  );
  assert.match(view, /^move .*'dev'.*'web'.* -> .*'prod'.*'web'/m);
});

test('a declared key that is empty everywhere gets a warning', () => {
  const reasons = [];
  diff('<r><i k=""/></r>', '<r><i k=""/><j/></r>', {
    keys: { i: '@k' },
    onWarning: ({ reason }) => reasons.push(reason),
  });
  assert.is(reasons.length, 1);
});

test.run();
