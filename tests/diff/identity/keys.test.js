import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, render } from '../../../dist/index.js';
import { refuses } from '../../support/scripts.js';

// An address names a record by its key, so it shows which key was chosen. The `#` marks the place of a change.

const versionsOf = (content) =>
  ['', ` z="${'z'.repeat(200)}"`].map((attribute) => `<r>${content.replace(/(?<!&)#/, attribute)}</r>`);
const addressIn = (content, options) => diff(...versionsOf(content), options).changes[0].new.address.slice(3, -3);
const list = (count, record) => Array.from({ length: count }, (_, at) => record(at, at === 1 ? '#' : '')).join('');
const NAMES = 'tea jam egg ham oil rye fig nut cod pea yam gin ale bun dip'.split(' ');
const dep = (group, name, version, mark = '') => `<d${mark}><g>${group}</g><a>${name}</a><v>${version}</v></d>`;
const plist = (name) => `<key>a</key><s/><key>${name}</key><s#/>`;
const DECLARED = { keys: { i: '@k' } };

for (const [sentence, content, address, options] of [
  [
    'a dotted name and the name after it are the key together',
    dep('o.x', 'pot', 1) + dep('o.y', 'jar', 2, '#'),
    "d[g='o.y'][a='jar']",
  ],
  ['of two words and nothing else, the first is the key', '<u a="Open" b="Auf"/><u a="Shut" b="Zu"#/>', "u[@a='Shut']"],
  [
    'a group that some records repeat is a part of the key',
    dep('o.x', 'pot', 1) + dep('o.x', 'jar', 1, '#') + dep('o.y', 'cup', 1),
    "d[g='o.x'][a='jar']",
  ],
  [
    'a group that most records repeat is not',
    ['pot', 'jar', 'cup', 'mug'].map((name, at) => dep('o.x', name, 1, at === 1 ? '#' : '')).join(''),
    "d[a='jar']",
  ],
  [
    'in a long list, a name that never repeats is no group',
    list(12, (at, mark) => dep(`o.${NAMES[at]}`, NAMES[at], 1, mark)),
    "d[g='o.jam']",
  ],
  [
    'names are taken until they tell the records apart',
    dep('x', 'pot', 1) + dep('x', 'jar', 1, '#') + dep('y', 'jar', 1),
    "d[g='x'][a='jar']",
  ],
  ['a name beats a number before it', '<i v="9" f="tea"/><i v="4" f="jam"#/>', "i[@f='jam']"],
  [
    'in a long list, two leading fields that are unique together beat a title',
    list(12, (at, mark) => `<p on="${NAMES[at % 3]}" at="${at % 4}"${mark}><t>the ${NAMES[at]}</t></p>`),
    "p[@on='jam'][@at='1']",
  ],
  ['a flag is no key', '<i on="yes" v="9"/><i on="no" v="4"#/>', "i[@v='4']"],
  ['a code beats a phrase before it', '<i t="hot tea" f="T-9"/><i t="red jam" f="J-4"#/>', "i[@f='J-4']"],
  ['a code beats a title', '<i name="Hot tea" sku="T-9"/><i name="Red jam" sku="J-4"#/>', "i[@sku='J-4']"],
  ['a code beats a word before it', '<i of="tea" sku="T-9"/><i of="jam" sku="J-4"#/>', "i[@sku='J-4']"],
  ['a first word beats a name after it', '<i of="tea" n="1" at="a.b"/><i of="jam" n="1" at="c.d"#/>', "i[@of='jam']"],
  ['a name of one word beats a code', '<i sha="a9" name="tea"/><i sha="b4" name="jam"#/>', "i[@name='jam']"],
  [
    'a long number of a fixed length is a code',
    '<i t="hot tea" n="90417"/><i t="red jam" n="20113"#/>',
    "i[@n='20113']",
  ],
  [
    'a serial number is a code',
    list(4, (at, mark) => `<i t="the ${NAMES[at]}" n="${at * at + 3}"${mark}/>`),
    "i[@n='4']",
  ],
  [
    'a phrase beats a position',
    list(4, (at, mark) => `<i n="${at + 1}" t="the ${NAMES[at]}"${mark}/>`),
    "i[@t='the jam']",
  ],
  [
    'two numbers that rise by chance are no serial number',
    '<i t="hot tea" n="3"/><i t="red jam" n="7"#/>',
    "i[@t='red jam']",
  ],
  [
    'a row of a dump is called by its id column',
    list(3, (at, mark) => `<row${mark}><f name="city">${NAMES[at]}</f><f name="id">${9 - at}</f></row>`),
    "row[f[@name='id']='8']",
  ],
  [
    'a row of a table is called by a cell',
    list(3, (at, mark) => `<tr${mark}><td>1</td><td>K-${9 - at}</td></tr>`),
    "tr[td[2]='K-8']",
  ],
  [
    'a key may lie some levels down',
    list(2, (at, mark) => `<i${mark}><h><c>1</c><m>K-${9 - at}</m></h><z/></i>`),
    "i[h/m='K-8']",
  ],
  [
    'two numbers are a key if nothing else is',
    '<c x="1" y="1"/><c x="1" y="2"#/><c x="2" y="2"/>',
    "c[@x='1'][@y='2']",
  ],
  ['an id beats the key of the list', '<i f="tea"/><i f="jam" id="j"#/>', "i[@id='j']"],
  ['the key of the list beats a name that few records have', '<i f="tea"/><i f="jam" name="j"#/>', "i[@f='jam']"],
  ['a very long id is no key', `<i f="tea"/><i f="jam" id="${'j'.repeat(200)}"#/>`, "i[@f='jam']"],
  [
    'a key that one record of a long list repeats is still the key',
    list(8, (at, mark) => `<i v="${9 - at}" f="${NAMES[at % 7]}"${mark}/>`),
    "i[@f='jam']",
  ],
  [
    'a record that only wraps one element is known by that',
    '<i><w name="tea"/></i><i#><w name="jam"/></i>',
    "i[w/@name='jam']",
  ],
  ['markup in a text is no key', '<p>Press <b>Save</b><u/></p><p k="1"#>Press <b>Open</b><u/></p>', "p[@k='1']"],
  [
    'markup with a customary name is a key',
    list(15, (at, mark) => `<p k="${at % 2 ? at : 0}"${mark}>Press <name>${NAMES[at]}</name></p>`),
    "p[name='jam']",
  ],
  ['indentation is no text', '<i v="9">\n<f>tea</f>\n<u/></i><i v="4"#>\n<f>jam</f>\n<u/></i>', "i[f='jam']"],
  [
    'a list far down the document counts as a list',
    `${list(40, () => '<g><i v="1" f="tea"/></g>')}<g><i v="9" f="tea"/><i v="4" f="jam"#/></g>`,
    "g[41]/i[@f='jam']",
  ],
  [
    'one name under two parents has two keys',
    '<a><i v="1" f="x"/><i v="1" f="y"/></a><b><i f="1" g="x"/><i f="2" v="1" g="y"#/></b>',
    "b/i[@f='2']",
  ],
  ['a value is named by the key before it', plist('b'), "s[preceding-sibling::*[1]='b']"],
  ['a key of a property list that is too long is not quoted', plist('b'.repeat(99)), 's[2]'],
  ['children that do not all take turns have no leaders', `${plist('b')}<key>c</key>`, 's[2]'],
  ['a declared key is quoted', '<i id="a" k="x"/><i id="b" k="y"#/>', "i[@k='y']", DECLARED],
  ['a record without the declared key has its own', '<i id="a" k="x"/><i id="b"#/>', "i[@id='b']", DECLARED],
  ['a declared key with a line break is not quoted', '<i k="x"/><i k="a&#10;b"#/>', 'i[2]', DECLARED],
  [
    'a declared key of two nodes is written as two fields',
    '<i a="1" b="1"/><i a="1" b="2"#/>',
    "i[@a='1'][@b='2']",
    { keys: { i: '@a|@b' } },
  ],
  ['an empty value is not quoted', '<i id="a"/><i id=""#/>', 'i[2]'],
  ['a long value is not quoted', `<i id="a"/><i id="${'b'.repeat(99)}"#/>`, 'i[2]'],
]) {
  test(sentence, () => assert.is(addressIn(content, options), address));
}

test('a value with an unknown entity is not quoted', () => {
  const [old, fresh] = versionsOf('<i id="a"/><i id="&b;"#/>').map((each) => `<!DOCTYPE r SYSTEM "r.dtd">${each}`);
  assert.is(diff(old, fresh).changes[0].new.address, '/r/i[2]/@z');
});

test('texts and the document have addresses too', () => {
  const { changes } = diff('<!DOCTYPE r><r>a<b/>c<d>e</d></r>', '<r>a<b/>C<d>E</d></r>');
  assert.equal(
    changes.map(({ old }) => old.address),
    ['/', '/r/text()[2]', '/r/d/text()'],
  );
});

test('a declared key that is empty everywhere gets a warning', () => {
  const reasons = [];
  diff(...versionsOf('<i#/>'), { keys: { i: 'string(@k)' }, onWarning: ({ reason }) => reasons.push(reason) });
  assert.match(reasons.join(), 'matches nothing');
});

test('a long heading starts at an element that is the only one of its kind', () => {
  const deep = (id, inner) =>
    `<lane id="${id}"><${'w'.repeat(70)}><part name="same">${inner}</part></${'w'.repeat(70)}></lane>`;
  const headingFor = (inner) =>
    /^insert (\S+)/m.exec(
      render(
        diff(...versionsOf(deep('a', '<step id="s"/><step id="x"/>') + deep('b', `${inner}<step id="y"/>`))),
        'text',
      ),
    )[1];
  assert.is(headingFor('<step id="t"#/>'), "//step[@id='t']/@z");
  assert.match(headingFor('<step id="s"#/>'), "lane[@id='b']");
  assert.match(headingFor('<step#/>'), "lane[@id='b']");
});

const kindsOf = (old, fresh) =>
  diff(`<r>${old}</r>`, `<r>${fresh}</r>`)
    .changes.map(({ kind }) => kind)
    .join(' ');
const steps = (...texts) => texts.map((text, at) => `<s n="${5 * at + 10}">\n<t>${text}</t>\n</s>`).join('');

for (const [sentence, old, fresh, kinds] of [
  [
    'a number that counts in any steps is no key',
    steps('a b', 'c d'),
    steps('e f', 'a b', 'c d'),
    'insert update update',
  ],
  [
    'a last record that moves down by one is renumbered',
    steps('a b', 'c d'),
    steps('a b', 'e f', 'c d'),
    'insert update',
  ],
  [
    'a window of values that slides is a removal and an insertion',
    '<v>60</v><v>61</v><v>64</v>',
    '<v>61</v><v>64</v><v>69</v>',
    'delete insert',
  ],
  [
    'the last part of a key finds a record whose group has changed',
    dep('o.x', 'pot', 1) + dep('o.y', 'jar', 2),
    dep('o.y', 'jar', 2) + dep('o.z', 'pot', 3),
    'move update update',
  ],
]) {
  test(sentence, () => assert.is(kindsOf(old, fresh), kinds));
}

test('an anchored patch does not edit another record that shares a part of the key', () => {
  const [old, fresh, other] = [
    ['pot', 1],
    ['pot', 2],
    ['cup', 1],
  ].map((own) => `<r>${dep('o.x', ...own)}${dep('o.y', 'jar', 4)}</r>`);
  refuses(() => applyPatch(other, createPatch(old, fresh, { anchored: true })), 'CONFLICT');
});

test('an anchored patch does not edit the record that now has a number', () => {
  const numbered = (...all) =>
    `<r>${all.map((each, at) => `<s n="${at + 1}" a="${each[0]}" q="${each[1]}"/>`).join('')}</r>`;
  const patch = createPatch(numbered('a1', 'b1'), numbered('a1', 'b7'), { anchored: true });
  refuses(() => applyPatch(numbered('z1', 'a1', 'b1'), patch), 'CONFLICT');
});

test('an anchored removal of a record without an anchor is not done while the record is elsewhere', () => {
  const [head, todo, fixme] = ['<i n="h"/>', '<i n="p"><s v="TODO"/></i>', '<i n="p"><s v="FIXME"/></i>'];
  const patch = createPatch(`<r>${head + todo + fixme}</r>`, `<r>${head + todo}</r>`, { anchored: true });
  refuses(() => applyPatch(`<r>${fixme + head + todo}</r>`, patch), 'CONFLICT');
});

test('an ignored part is not handed to a record that only resembles its own', () => {
  const unit = (id, text, target = '') =>
    `<u id="${id}" type="html"><s>${text} cart</s>${target}<at>app/cart.html</at></u>`;
  const old = `<r>${unit('hi', 'Hello', '<t>Hallo</t>')}${unit('add', 'Add to', '<t>Korb</t>')}</r>`;
  const fresh = `<r>${unit('hi', 'Hello')}${unit('remove', 'Remove from')}</r>`;
  const result = applyPatch(old, createPatch(old, fresh, { ignore: ['//t'] }));
  assert.is(result, `<r>${unit('hi', 'Hello', '<t>Hallo</t>')}${unit('remove', 'Remove from')}</r>`);
});

test.run();
