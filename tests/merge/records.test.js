import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, merge, render } from '../../dist/index.js';
import { refuses } from '../support/scripts.js';

const list = (...lines) => `<r>\n${lines.map((line) => `  ${line}\n`).join('')}</r>\n`;
const lib = (name, version = 1) => `<lib ref="${name}" version="${version}"/>`;
const [A, B, C, D] = ['a', 'b', 'c', 'd'].map((name, at) => lib(name, at % 2));
const entry = (key, value) => `<key>${key}</key><string>${value}</string>`;
const boxed = (...lines) => list('<box>', ...lines, '</box>');
const LONG = 'the quick brown fox jumps over the lazy dog';

for (const [what, base, ours, theirs, expected] of [
  [
    'one named record that both add at different points, once',
    ...[
      [A, B, C],
      [D, A, B, C],
      [A, B, C, D],
      [D, A, B, C],
    ].map((libs) => list(...libs).replaceAll('ref=', 'name=')),
  ],
  [
    'an insertion into the wrapper around its neighbours',
    list(A, B, C),
    boxed(A, B, C),
    list(A, D, B, C),
    boxed(A, D, B, C),
  ],
  [
    'an insertion into the wrapper, though the record before it is gone',
    list(A, B, C),
    boxed(A, C),
    list(A, B, D, C),
    boxed(A, D, C),
  ],
  [
    'an edit to its record, though its values are swapped',
    list(A, B, C),
    list(lib('a', 1), lib('b', 0), C),
    list(A.replace('/>', ' x=""/>'), B, C),
    list(lib('a', 1).replace('/>', ' x=""/>'), lib('b', 0), C),
  ],
  [
    'two entries of a property list with one value',
    list(entry('a', 1), entry('b', 2)),
    list(entry('a', 1), entry('b', 2), entry('c', 3)),
    list(entry('a', 1), entry('b', 2), entry('d', 3)),
    list(entry('a', 1), entry('b', 2), entry('c', 3), entry('d', 3)),
  ],
  [
    'an insertion with the indentation of its new place',
    list(A, B),
    list(A, B).replaceAll('\n  ', '\n\t'),
    list(A, C, B),
    list(A, C, B).replaceAll('\n  ', '\n\t'),
  ],
  [
    'a new attribute where it was put',
    '<r a="1" c="1"/>',
    '<r a="2" c="1"/>',
    '<r a="1" b="1" c="1"/>',
    '<r a="2" b="1" c="1"/>',
  ],
  [
    'a list with an unresolved entity as a list',
    ...[[A], [A, B], [A, C], [A, B, C]].map((lines) => `<!DOCTYPE r SYSTEM "r.dtd">${list('&legal;', ...lines)}`),
  ],
  [
    'what both put in the place of a record once, and the rest too',
    list('<author>x</author>', A),
    list('<owner/>', B, A),
    list('<owner/>', C, A),
    list('<owner/>', B, C, A),
  ],
  [
    'the removal of a record whose text the other side only wraps anew',
    list(A, `<note>${LONG}</note>`),
    list(A),
    list(A, `<note>\n${LONG.replace(' jumps', '\n jumps')}\n</note>`),
    list(A),
  ],
  [
    'the edit of an attribute that the other side only wraps anew',
    '<r test="a or b or c"/>',
    '<r test="a or\n   b or c"/>',
    '<r test="a or d"/>',
    '<r test="a or d"/>',
  ],
  [
    "the value of an attribute that has the other side's change too",
    `<r a="${LONG}"/>`,
    `<r a="${LONG.replace('quick', 'slow')}"/>`,
    `<r a="${LONG.replace('quick', 'slow').replace('dog', 'cat')}"/>`,
    `<r a="${LONG.replace('quick', 'slow').replace('dog', 'cat')}"/>`,
  ],
  [
    'the same markup around two different words',
    ...[
      ['null', 'null'],
      ['<c>null</c>', 'null'],
      ['null', '<c>null</c>'],
      ['<c>null</c>', '<c>null</c>'],
    ].map(([one, other]) => `<p>Set it to ${one} first, and then much later check for ${other} again.</p>`),
  ],
  [
    'the external entities that each side declares and uses',
    ...[['a'], ['a', 'o'], ['a', 't'], ['a', 'o', 't']].map(
      (names) =>
        `<!DOCTYPE r [\n${names.map((name) => `<!ENTITY ${name} SYSTEM "${name}.xml">\n`).join('')}]>${list(...names.map((name) => `&${name};`))}`,
    ),
  ],
  [
    'an edit into the wrapper that the other side puts around an edited element',
    `<r><a t="x">${LONG}</a></r>`,
    `<r><w><a t="y">${LONG} too</a></w></r>`,
    `<r><a t="x" u="z">${LONG}</a></r>`,
    `<r><w><a t="y" u="z">${LONG} too</a></w></r>`,
  ],
]) {
  test(`a merge takes ${what}`, () => assert.equal(merge(base, ours, theirs), { document: expected, conflicts: [] }));
}

for (const [what, base, ours, theirs, places = 1] of [
  ['one record without a stated key at two points', list(A, B, C), list(D, A, B, C), list(A, B, C, D), 2],
  ['one record in two versions', list(A, B, C), list(lib('d', 1), A, B, C), list(A, B, C, lib('d', 2)), 2],
  [
    'two values for a new field',
    list('<a>1</a>', '<b/>'),
    list('<c>1</c>', '<a>1</a>', '<b/>'),
    list('<a>1</a>', '<b/>', '<c>2</c>'),
    2,
  ],
  ['an edit of a record that is replaced', list(A, B, C), list(A, lib('e', 1), C), list(A, lib('b', 5), C)],
  [
    'two values for a new entry of a property list',
    list(entry('a', 1), entry('b', 2)),
    list(entry('c', 3), entry('a', 1), entry('b', 2)),
    list(entry('a', 1), entry('b', 2), entry('c', 4)),
    2,
  ],
  ['wider spaces in an attribute against an edit', '<r a="X y z"/>', '<r a="X  y z"/>', '<r a="X y w"/>'],
  ['edits of two words in an attribute', ...[LONG, `a ${LONG}`, `${LONG} too`].map((value) => `<r a="${value}"/>`)],
  [
    'new line breaks under xml:space against a removal',
    list(A, '<pre xml:space="preserve">a b</pre>'),
    list(A),
    list(A, '<pre xml:space="preserve">a\nb</pre>'),
  ],
  ['filling an only element against its removal', list(A, '<g/>'), list(A, `<g>${B}</g>`), list(A)],
  [
    'filling an empty group against its removal',
    list(`<g>${A}</g>`, '<g/>'),
    list(`<g>${A}</g>`, `<g>${B}</g>`),
    list(`<g>${A}</g>`),
  ],
  [
    'a new key against an edit, where nothing else shows a rename',
    list('<url name="a">x</url>', '<url name="gift">give</url>'),
    list('<url name="a">x</url>', '<url name="gift">give/later</url>'),
    list('<url name="a">x</url>', '<url name="fund">pay</url>'),
  ],
  [
    'a value that no other record has, given to two',
    ...[[], [['e', 9]], [['f', 9]]].map((added) =>
      list(...[['a', 1], ['b', 2], ['c', 4], ['d', 7], ...added].map((each) => lib(...each))),
    ),
  ],
  [
    'one id under two parents',
    ...[
      ['', ''],
      ['<t id="9"/>', ''],
      ['', '<t id="9"/>'],
    ].map(([first, second]) =>
      list(`<todo><t id="1"/><t id="5"/>${first}</todo>`, `<done><t id="2"/><t id="7"/>${second}</done>`),
    ),
    2,
  ],
  ['an insertion at the end of a list that is wrapped', list(A, B, C), boxed(A, B, C), list(A, B, C, D)],
  ['a new child beside the end of a new guard', list(A, B), list(A, '<?if x?>', B, '<?endif?>'), list(A, B, C)],
  [
    'two changes of one line of code',
    ...['a = b + c + d + e + f', 'A = b + c + d + e + f', 'a = b + c + d + e + F'].map(
      (line) => `<r><![CDATA[${line}]]></r>`,
    ),
  ],
  [
    'an edit of a paragraph that shares only a few words with what took its place',
    ...[
      '<p>Check the oil before each long trip</p>',
      '<p>Check the tyres and lights every month</p>',
      '<p done="yes">Check the oil before each long trip</p>',
    ].map((p) => list(p, '<p>Wash up</p>')),
  ],
  ['a new list in two places', list(A, B), list(A, '<ul><li>a</li></ul>', B), list(A, B, '<ul><li>b</li></ul>'), 2],
  [
    'two new records with one child of each name',
    list(A),
    list(A, '<f><a n="1"/><b/></f>'),
    list(A, '<f><a n="2"/><c/></f>'),
  ],
  [
    'an edit of the only record of a list, which is replaced',
    ...['<g>junit</g><a>junit</a>', '<g>google</g><a>guava</a>', '<g>junit</g><a>junit</a><scope>test</scope>'].map(
      (fields) => list(`<dep>${fields}</dep>`),
    ),
  ],
  [
    'a new type against a new value',
    ...['<string></string>', '<true/>', '<string>abc</string>'].map((value) =>
      list(entry('a', 1), `<key>b</key>${value}`),
    ),
  ],
  [
    'inline markup that both put first',
    ...['', '<u>Oh</u> ', '<i>Well</i> '].map((start) => `<p>${start}<b>Hello</b> world</p>`),
  ],
  ['a new order in prose against its removal', list(A, '<p>see <b>x</b></p>'), list(A, '<p><b>x</b> see</p>'), list(A)],
  [
    'an edit of a link that the other side puts on other words',
    ...[
      ['<a to="1">intro</a>', 'guide'],
      ['intro', '<a to="1">guide</a>'],
      ['<a to="2">intro</a>', 'guide'],
    ].map(([one, other]) => `<p>See ${one} for one two three four and the ${other} too.</p>`),
  ],
  [
    'a removal that would leave a new wrapper empty',
    '<r><e id="k0"/><e id="k1"/></r>',
    '<r><g id="k2"><e id="k0"/></g><e id="k1"/><e id="k3"/></r>',
    '<r><e id="k1"/></r>',
  ],
  ['two edits of a short value', '<r>Save all files</r>', '<r>Close all files</r>', '<r>Save all tabs</r>'],
  ['changes of words that touch', `<r>${LONG}</r>`, `<r>${LONG.replace(' lazy dog', '')}</r>`, `<r>${LONG} too</r>`],
]) {
  test(`${what} is a conflict with markers`, () => {
    const { document, conflicts } = merge(base, ours, theirs);
    assert.is(conflicts.length, places, document);
    assert.match(document, /^<{7} ours$/m);
  });
}

test('the side that wins some words keeps the elements among them', () => {
  const [base, removed, edited] = ['c <b>x</b> d ', '', 'c <b>x</b> D '].map((part) => `<p>a b ${part}e f g h</p>`);
  assert.is(merge(base, removed, edited, { prefer: 'theirs' }).document, edited);
  assert.is(merge(base, edited, removed, { prefer: 'ours' }).document, edited);
  assert.is(merge(base, removed, edited, { prefer: 'ours' }).document, removed);
});

test('a child that is moved into a text in conflict is there whoever wins', () => {
  const image = '<img id="pic" src="a.png"/>';
  const versions = [`<b>old</b> text ${image}`, `<b>new</b> text ${image}`, `<b>${image}old</b> text`];
  for (const prefer of ['ours', 'theirs'])
    assert.match(merge(...versions.map((each) => `<p>${each}</p>`), { prefer }).document, image);
});

const project = (version, library) => list(`<version>${version}</version>`, `<lib n="${library}"/>`);
const PROJECTS = [project(1, 1), project(2, 2), project(3, 3)];

test('conflicts are settled at or below a place, and the rest are left', () => {
  const { document, conflicts } = merge(...PROJECTS, { theirsAt: ['/r/version'] });
  assert.is(
    document,
    '<r>\n  <version>3</version>\n<<<<<<< ours\n  <lib n="2"/>\n=======\n  <lib n="3"/>\n>>>>>>> theirs\n</r>\n',
  );
  assert.equal(
    conflicts.map(({ settled }) => settled),
    ['theirs', undefined],
  );
});

test('the nearest place decides, and a preference takes the rest', () => {
  assert.is(merge(...PROJECTS, { oursAt: ['/r'], theirsAt: ['//@n'] }).document, project(2, 3));
  assert.is(merge(...PROJECTS, { oursAt: ['//@n'], prefer: 'theirs' }).document, project(3, 2));
});

test('a place that selects nothing gets a warning', () => {
  const reasons = [];
  merge(...PROJECTS, { oursAt: ['//lib'], theirsAt: ['//verison'], onWarning: ({ reason }) => reasons.push(reason) });
  assert.is(reasons.length, 1);
  assert.match(reasons[0], '//verison');
});

test('one place cannot go to both sides', () =>
  refuses(() => merge(...PROJECTS, { oursAt: ['//lib'], theirsAt: ['/r/lib'] }), 'BAD_OPTION'));

test('a renumbered list with a new first item is one insertion and new numbers', () => {
  const steps = (texts) => list(...texts.map((text, at) => `<step id="${at + 1}">${text}</step>`));
  const texts = ['Open the lid', 'Pour in water', 'Wait a minute', 'Serve hot'];
  const { changes } = diff(steps(texts), steps(['Wash your hands', ...texts]), { ignoreWhitespace: true });
  assert.equal(
    changes.map((change) => `${change.kind} ${change.new.path.split('/').at(-1)}`),
    ['insert step[1]', 'update @id', 'update @id', 'update @id', 'update @id'],
  );
});

test("views name an element by its key or the user's, and never by what is ignored or very long", () => {
  const row = (at, size, stamp) =>
    `<row stamp="${stamp}${at}" text="${LONG.repeat(2)}${at}"><no>n${at}</no><kind>k${at}</kind><size>${size}</size></row>`;
  const [oldXml, newXml] = [list(row(1, 1, 's'), row(2, 1, 's')), list(row(1, 1, 's'), row(2, 2, 's'))];
  const heading = (options) => /^update (\S+)/m.exec(render(diff(oldXml, newXml, options), 'text'))[1];
  assert.is(heading({}), "/r/row[@stamp='s2']/size");
  assert.is(heading({ ignore: ['//@stamp'] }), "/r/row[no='n2']/size");
  assert.is(heading({ keys: { row: 'kind' } }), "/r/row[kind='k2']/size");
});

test('a record added at the end of a wrapper that the other side has dissolved follows its neighbours', () => {
  const [two, third] = ['<a id="1">x</a><a id="2">y</a>', '<a id="3">z</a>'];
  assert.equal(merge(`<r><w>${two}</w></r>`, `<r>${two}</r>`, `<r><w>${two}${third}</w></r>`), {
    document: `<r>${two}${third}</r>`,
    conflicts: [],
  });
});

test('a declared key keeps apart records that share another field', () => {
  const dep = (group, name) => `<dep><group>${group}</group><artifact>${name}</artifact></dep>`;
  const [old, web, jdbc] = [dep('google', 'guava'), dep('spring', 'web'), dep('spring', 'jdbc')];
  for (const base of [list(old), null]) {
    const result = merge(base, list(old, web), list(old, jdbc), { keys: { dep: 'artifact' } });
    assert.equal(result, { document: list(old, jdbc, web), conflicts: [] });
  }
});

test('without a base, settings with equal values are still different settings', () => {
  const add = (key, value) => `<add key="${key}" value="${value}"/>`;
  const [own, more] = [[add('Port', 30), add('Cache', true), add('Host', 'db'), add('User', 'jo')], add('Debug', true)];
  assert.equal(merge(null, list(...own), list(more)), { document: list(...own, more), conflicts: [] });
});

test('an id that is unique among all elements stays so', () => {
  const views = ['a', 'b', 'c'].map((id) => `<text id="${id}"/>`);
  const { conflicts } = merge(list(...views), list('<button id="n"/>', ...views), list(...views, '<text id="n"/>'));
  assert.equal(conflicts[0]?.kind, 'key');
});

test('an edit does not follow a value to another key of a property list', () => {
  const fallbacks = '<key>Fallbacks</key><array><string>en</string></array>';
  const versions = [entry('Region', 'en'), entry('Region', 'fr'), fallbacks].map((each) =>
    list(each, entry('Name', 1)),
  );
  assert.ok(merge(...versions).conflicts.length > 0);
});

test('a record with another id in another place is no renamed record', () => {
  const unit = (id, target) =>
    `<unit id="${id}"><source>Open ${id}</source><target state="new">${target}</target></unit>`;
  const other = '<unit id="user"><source>Save</source><target/></unit>';
  const versions = [
    list(other, unit('order', 'Oeffnen')),
    list(unit('query', 'Oeffnen'), other),
    list(other, unit('order', 'Start')),
  ];
  assert.equal(merge(...versions).conflicts[0]?.kind, 'removal');
});

test('keys and values of a property list stay in pairs', () => {
  const [name, old, net] = [entry('Name', 'App'), entry('Old', 'y'), '<key>Net</key><false/>'];
  const [search, query] = ['<key>Search</key><true/>', '<key>Query</key><false/>'];
  const { document } = merge(list(name, old, net), list(name, old, search, net), list(name, entry('Net', 'y'), query));
  assert.is(document, list(name, search, entry('Net', 'y'), query));
});

test('an edit follows its key in a property list that the other side reorders', () => {
  const [a, b, c, d] = [entry('a', 'yes'), entry('b', 'no'), entry('c', 'yes'), entry('d', 'no')];
  const result = merge(list(a, b, c, d), list(d, a, b, c), list(a, entry('b', 'yes'), c, d));
  assert.equal(result, { document: list(d, a, entry('b', 'yes'), c), conflicts: [] });
});

test.run();
