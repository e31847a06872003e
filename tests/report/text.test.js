import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertXmlEqual, diff, render } from '../../dist/index.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { items, refuses } from '../support/scripts.js';

const view = (oldXml, newXml, options) => render(diff(oldXml, newXml), 'text', options).split('\n').slice(2, -1);
const dependency = (name, version) =>
  `\n<dependency><groupId>${name}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;
const LONG = 'The quick brown fox jumps over the lazy dog, and then it runs far away into the dark and quiet woods.';

for (const [what, oldXml, newXml, expected] of [
  [
    'a readable path and lines',
    `<p>${dependency('a', 1)}${dependency('junit', 4)}</p>`,
    `<p>${dependency('a', 1)}${dependency('junit', 5)}</p>`,
    ["update /p/dependency[groupId='junit'][artifactId='junit']/version @@ -3 +3", '- 4', '+ 5'],
  ],
  [
    'prefixes as in the file',
    '<x:r xmlns:x="u" x:k="1"/>',
    '<x:r xmlns:x="u" x:k=" "/>',
    ['update /x:r/@x:k @@ -1 +1', '- "1"', '+ " "'],
  ],
  [
    'words in long text',
    `<r>${LONG}</r>`,
    `<r>${LONG.replace('runs', 'walks')}</r>`,
    [
      'update /r @@ -1 +1',
      '~ The quick brown fox jumps over the lazy dog, and then it [-runs-]{+walks+} far away into the dark and quiet woods.',
    ],
  ],
  [
    'a move once',
    `<r>${items(1, 2)}</r>`,
    `<r>${items(1)}<w>${items(2)}</w></r>`,
    ['insert /r/w @@ +1', '+ <w>…</w>', "move /r/item[@sku='s2'] -> /r/w/item @@ -1 +1"],
  ],
  [
    'indentation in one line',
    '<r>\n <a/>\n <b/>\n</r>',
    '<r>\n\t<a/>\n\t<b/>\n</r>',
    ['indentation changed in 2 places @@ +1 +2'],
  ],
  [
    'new markup in prose as its source',
    `<r>${LONG}</r>`,
    `<r>${LONG.replace('lazy', '<b>lazy</b>')}</r>`,
    [
      'update /r @@ -1 +1',
      '~ <r>The quick brown fox jumps over the {+<b>+}lazy{+</b>+} dog, and then it runs far away into the dark and quiet woods.</r>',
    ],
  ],
  [
    'a change in prose once, though it is inside an element that moves',
    '<p>See <a><b id="1"><br/></b></a> and more of it here.</p>',
    '<p>Read <a/> and more of it <b id="1"/> now.</p>',
    [
      'update /p @@ -1 +1',
      '- <p>See <a><b id="1"><br/></b></a> and more of it here.</p>',
      '+ <p>Read <a/> and more of it <b id="1"/> now.</p>',
    ],
  ],
  [
    "an element's changes under one heading",
    '<r><a k="1" m="1"><b/></a></r>',
    '<r><a k="2" n="3"><b/></a></r>',
    ['update /r/a @@ -1 +1', '- @k: 1', '+ @k: 2', '- @m: 1', '+ @n: 3'],
  ],
  [
    'a run of siblings under one heading',
    '<r>\n<a/>\n</r>',
    '<r>\n<a/>\n<b/>\n<c/>\n</r>',
    ['insert /r/b and 1 more @@ +3', '+ <b/>', '+ <c/>'],
  ],
  [
    'the telling end of a long path',
    ...[1, 2].map(
      (value) =>
        `<configuration><environments><environment><dependencies>${dependency('a', 1)}${dependency('b', value)}</dependencies></environment></environments></configuration>`,
    ),
    ["update //dependency[groupId='b'][artifactId='b']/version @@ -3 +3", '- 1', '+ 2'],
  ],
  [
    'the lines of a text',
    '<r>a = 1\nb = 2\nc = 3\nd = 4</r>',
    '<r>a = 1\nb = 5\nc = 6\nd = 4</r>',
    ['update /r @@ -2 +2', '~ b = [-2-]{+5+}', '~ c = [-3-]{+6+}'],
  ],
  ['a no-break space', '<r>x y</r>', '<r>x\u00a0y</r>', ['update /r @@ -1 +1', '- x y', '+ x\\u00a0y']],
  ['two spellings of an accent', '<r>\u00e9</r>', '<r>e\u0301</r>', ['update /r @@ -1 +1', '- \\u00e9', '+ e\\u0301']],
  [
    'control characters as escapes',
    '<r>a</r>',
    '<r>\u009b2J&#13;\u202e</r>',
    ['update /r @@ -1 +1', '- a', '+ \\u009b2J\\u000d\\u202e'],
  ],
]) {
  test(`the text view shows ${what}`, () => assert.equal(view(oldXml, newXml), expected));
}

test('the text view is coloured on request', () => {
  assert.equal(view('<r>1</r>', '<r>2</r>', { color: true }).slice(1), ['\x1b[31m- 1\x1b[0m', '\x1b[32m+ 2\x1b[0m']);
});

test('the merged view can mark words', () => {
  const merged = render(diff('<r>one two</r>', '<r>one three</r>'), 'merged', { words: true });
  assert.match(merged, '>one <md:t-deleted>two</md:t-deleted><md:t-inserted>three</md:t-inserted></r>');
});

test('the JSON view has a version, each change with both ends, and the stats', () => {
  assert.equal(JSON.parse(render(diff('<r k="1"><a/></r>', '<r\nk="2"><a/><b>x</b></r>'), 'json')), {
    version: 1,
    equal: false,
    changes: [
      {
        kind: 'update',
        node: 'attribute',
        old: { path: '/r[1]/@k', address: '/r/@k', line: 1, value: '1' },
        new: { path: '/r[1]/@k', address: '/r/@k', line: 2, value: '2' },
        indentation: false,
        record: null,
      },
      {
        kind: 'insert',
        node: 'element',
        old: null,
        new: { path: '/r[1]/b[1]', address: '/r/b', line: 2, value: '<b>x</b>' },
        indentation: false,
        record: null,
      },
    ],
    stats: {
      inserted: 1,
      deleted: 0,
      updated: 1,
      renamed: 0,
      moved: 0,
      indentation: 0,
      relations: 2,
      retained: 1,
      states: 0,
      optimal: false,
    },
  });
});

test('every view has something to show exactly when the documents differ', () => {
  holds(pair, ([oldXml, newXml]) => {
    const result = diff(oldXml, newXml);
    const html = render(result, 'html');
    assert.is(result.changes.length === 0, result.equal);
    assert.is(render(result, 'text') === '', result.equal);
    assert.is(render(result, 'stat') === 'no changes\n', result.equal);
    assert.is(
      html.includes('row change'),
      result.changes.some(({ indentation }) => !indentation),
    );
    for (const tag of ['del', 'ins', 'span']) assert.is(html.split(`<${tag}`).length, html.split(`</${tag}>`).length);
  });
});

test('render refuses what it cannot do', () => {
  refuses(() => render(diff('<r/>', '<r/>'), 'yaml'), 'BAD_OPTION', /yaml/);
  refuses(() => render({ equal: true }, 'text'), 'BAD_OPTION');
});

const viewOf = (oldXml, newXml, format = 'text') => render(diff(oldXml, newXml), format);

test('a changed word in a short value is marked', () =>
  assert.match(viewOf('<r a="Open the door"/>', '<r a="Open the gate"/>'), '~ Open the [-door-]{+gate+}'));

test('a shortened path keeps the nearest ancestor with a key', () => {
  const lane = (side, more) => `<lane id="lane_on_the_${side}"><flow><steps><a/>${more}</steps></flow></lane>`;
  const xml = (more) =>
    `<definitions><collaboration><process>${lane('left', '')}${lane('right', more)}</process></collaboration></definitions>`;
  assert.match(viewOf(xml(''), xml('<start/>')), "insert //lane[@id='lane_on_the_right']/flow/steps/start @@");
});

test('an element that changes only its long id is one update', () => {
  const xml = (id) =>
    `<io><port id="in"><x><m k="a" v="white"/><l/></x></port><port id="${id}"><x><m k="a" v="orange"/></x></port></io>`;
  assert.is(viewOf(xml('sid-ADF95ACC-DEA6-4F6F'), xml('In_2_orders'), 'stat'), '1 updated\n');
});

test('the indentation of an inserted element is not counted, and other indentation gets advice', () => {
  assert.is(viewOf('<r>\n <a/>\n</r>', '<r>\n <a/>\n <b/>\n</r>', 'stat'), '1 inserted\n');
  assert.is(viewOf('<r><a/></r>', '<r>\n <a/>\n</r>', 'stat'), '2 changes of indentation\n');
  assert.throws(() => assertXmlEqual('<r><a/></r>', '<r>\n <a/>\n</r>'), /only in indentation.*`ignoreWhitespace`/);
});

test('a heading has the key of a deleted record, and of an only child', () => {
  const form = (spacing, more) =>
    `<ui name="main"><property name="spacing"><number>${spacing}</number></property><i id="a"/>${more}</ui>`;
  assert.equal(viewOf(form(0, '<i id="b"/>'), form(2, ''), 'text').match(/^\w+ \S+/gm), [
    "update /ui/property[@name='spacing']/number",
    "delete /ui/i[@id='b']",
  ]);
});

test('the HTML view folds the unchanged lines of a long text', () => {
  const xml = (last) => `<r>${'line\n'.repeat(30)}${last}</r>`;
  assert.match(
    viewOf(xml('old'), xml('new'), 'html'),
    /new 4"><summary>23 more lines<\/summary>(<u><\/u>line\n){23}<\/details>(line\n){3}<ins>new/,
  );
});

test('a change in a very long line is marked in whole characters', () => {
  const xml = (middle) => `<r>${'word '.repeat(30_000)}${middle}${' more'.repeat(30_000)}</r>`;
  // In UTF-16, the first shares its first half with U+1F600, and the second its second half.
  for (const other of ['\u{1F601}', '\u{1FA00}'])
    assert.match(view(xml('\u{1F600}'), xml(other))[1], ` word [-\u{1F600}-]{+${other}+} more `);
});

test('a value with a line break or a tab is no part of an address', () => {
  for (const space of ['&#10;', '&#9;']) {
    const xml = (value) => `<r><a k="x${space}y">${value}</a><a k="z">1</a></r>`;
    assert.equal(
      diff(xml(1), xml(2)).changes.map((change) => change.old.address),
      ['/r/a[1]/text()'],
    );
  }
});

test('the heading of a changed text gives the line of the first difference in each file', () => {
  const lines = view('<r>\n<p>one\ntwo\nthree</p></r>', '<r>\n<a-new-first-element/>\n\n<p>one\ntwo\n3</p></r>');
  assert.is(
    lines.find((line) => line.startsWith('update')),
    'update /r/p @@ -4 +6',
  );
});

test('in code, a change of indentation is shown, with its line', () => {
  const code = (first, last) => `<r><![CDATA[x=${first}\nif a:\n  b()\n${last}c()\n]]></r>`;
  assert.equal(view(code(1, '  '), code(1, '')), ['update /r @@ -4 +4', '-   c()', '+ c()']);
  assert.equal(view(code(1, '  '), code(2, '')).slice(1), ['- x=1', '+ x=2', '-   c()', '+ c()']);
  const pre = (space) => `<pre xml:space="preserve"><b/>\n${space}<b/></pre>`;
  assert.is(diff(pre(' '), pre('   ')).stats.updated, 1);
});

test('an entity reference and the text that spells it are told apart', () => {
  const versions = ['&amp;e;', '&e;'].map((text) => `<!DOCTYPE r SYSTEM "r.dtd"><r>${text}</r>`);
  assert.equal(view(...versions).slice(1), ['- &amp;e;', '+ &e;']);
});

test('an entity in the context is shown as it is written', () => {
  const version = (word) => `<!DOCTYPE d SYSTEM "d.dtd"><d><p>10&nbsp;km</p><p>${word}</p></d>`;
  assert.match(view(version('one'), version('two'), { context: 1 }).join('\n'), '10&nbsp;km');
});

test.run();
