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
  ['the leading names are the key together', dep('x', 'pot', 1) + dep('y', 'jar', 2, '#'), "d[g='y'][a='jar']"],
  [
    'names are taken until they tell the records apart',
    dep('x', 'pot', 1) + dep('x', 'jar', 1, '#') + dep('y', 'jar', 1),
    "d[g='x'][a='jar']",
  ],
  ['a name beats a number before it', '<i v="9" f="tea"/><i v="4" f="jam"#/>', "i[@f='jam']"],
  ['a flag is no key', '<i on="yes" v="9"/><i on="no" v="4"#/>', "i[@v='4']"],
  ['a name beats a phrase before it', '<i t="hot tea" f="tea"/><i t="red jam" f="jam"#/>', "i[@f='jam']"],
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
  ['children that share a name are no fields', '<i><t>tea</t><t>a</t></i><i#><t>jam</t><t>b</t></i>', 'i[2]'],
  [
    'markup in a short list of texts is no key',
    '<p>Press <b>Save</b><u/></p><p k="1"#>Press <b>Open</b><u/></p>',
    "p[@k='1']",
  ],
  [
    'markup that each text of a long list has is a key',
    list(15, (at, mark) => `<p k="${at % 2 ? at : 0}"${mark}>Press <b>${NAMES[at]}</b></p>`),
    "p[b='jam']",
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
    dep('x', 'pot', 1) + dep('y', 'jar', 2),
    dep('y', 'jar', 2) + dep('z', 'pot', 3),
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
  ].map((own) => `<r>${dep('x', ...own)}${dep('y', 'jar', 4)}</r>`);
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
