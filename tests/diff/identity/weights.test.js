import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../../dist/index.js';
import { choice, conflict, mergeTests } from '../../support/merges.js';

const NAMES = 'tea jam egg ham oil rye fig nut cod pea yam gin ale bun dip'.split(' ');
const list = (count, record) => Array.from({ length: count }, (_, at) => record(at)).join('');
const item = (sku, name, price) => `<i sku="${sku}"><name>${name}</name><price>${price}</price></i>`;
const [RIM, TUBE] = [item('W-210', 'Touring rim', '34.50'), item('W-355', 'Inner tube', '6.90')];
const url = (page) => `<url><loc>https://example.org/${page}</loc><rank>0.5</rank></url>`;
const line = (sku, count) => `<l><sku>${sku}</sku><n>${count}</n></l>`;
const row = (...cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
const stamped = (day) => (at) => `<i c="K${(at * 7) % 40}x"${list(8, (field) => ` f${field}="${day}${at}"`)}/>`;
const numbered = (...texts) => texts.map((text, at) => `<s id="${at + 1}">${text}</s>`).join('');

const TESTS = 60;
const testcase = (step, run) => (at) => {
  const index = (at * step) % TESTS;
  return `<t class="Suite${NAMES[index % 10]}" name="${NAMES[Math.floor(index / 10)]}" time="0.${(index * run) % 89}${run}"/>`;
};
const field = (name, value) => `<field name="${name}">${value}</field>`;
const order = (number, total) => `<row>${field('no', number)}${field('total', total)}</row>`;
const sheet = (towels, kettles) =>
  [
    ['A109', 'Towel', towels],
    ['A112', 'Kettle', kettles],
    ['A115', 'Lamp', 5],
  ]
    .map((cells) => `<Row>${cells.map((cell) => `<Cell><Data>${cell}</Data></Cell>`).join('')}</Row>`)
    .join('');

for (const [sentence, old, fresh, stat] of [
  [
    'two fields that are unique together find a record in a shuffled list',
    list(TESTS, testcase(1, 3)),
    list(TESTS, testcase(59, 7)),
    '60 updated, 58 moved',
  ],
  [
    'a record that keeps much content under a new id is edited, although its sibling holds the same',
    ...['old-7F3A', 'orders'].map((id) =>
      list(
        2,
        (at) =>
          `<p id="${at ? id : 'in'}"><e><m key="colour" v="white"/><m key="kind" v="plain and simple, as in any other record"/></e></p>`,
      ),
    ),
    '1 updated',
  ],
  ['a value that turns up in another row has not moved', sheet(17, 7), sheet(4, 17), '2 updated'],
  [
    'the first of some named fields may be a serial number',
    order(1, '109.95') + order(2, '27.99') + order(3, '151.95'),
    order(1, '109.95') + order(2, '27.99') + order(4, '180.99'),
    '1 inserted, 1 deleted',
  ],
  ['a record that keeps its code is edited', RIM + TUBE, RIM + item('W-355', 'Valve cap', '0.40'), '2 updated'],
  [
    'an unrelated record in its place is another',
    RIM + TUBE,
    RIM + item('L-044', 'Front lamp', '27.00'),
    '1 inserted, 1 deleted',
  ],
  ['a record that keeps all but its code is edited', RIM + TUBE, RIM + TUBE.replace('W-355', 'L-1'), '1 updated'],
  [
    'what all records share is no evidence',
    url('about') + url('jobs') + url('shop'),
    url('about') + url('help') + url('shop'),
    '1 inserted, 1 deleted',
  ],
  [
    'quantities that rotate leave the codes alone',
    line('K1', 2) + line('L2', 4) + line('M3', 6),
    line('K1', 4) + line('L2', 6) + line('M3', 2),
    '3 updated',
  ],
  [
    'quantities that rotate do not renumber a list',
    list(3, (at) => `<l id="${at + 1}" n="${2 * at + 2}"/>`),
    list(3, (at) => `<l id="${at + 1}" n="${((2 * at + 2) % 6) + 2}"/>`),
    '3 updated',
  ],
  [
    'fields that change in all records cost nothing',
    list(40, stamped(1)),
    list(39, (at) => stamped(2)(at + 1)),
    '1 deleted, 312 updated',
  ],
  [
    'an id that only gives the position is no field',
    numbered('tea', 'jam', 'egg'),
    numbered('jam', 'egg'),
    '1 deleted, 2 updated',
  ],
  [
    'one record with a new id does not renumber the others',
    list(15, (at) => `<s id="${2 * at + (at % 2)}" v="1" t="${at === 7 ? 'Quite a long text here' : ''}"/>`),
    list(14, (at) => `<s id="${2 * at + (at % 2)}" v="2" t="${at === 8 ? 'Quite a long text here' : ''}"/>`),
    '1 deleted, 16 updated',
  ],
  [
    'a flag does not move from row to row',
    row('A-1', 'tea', 'no') + row('B-7', 'jam', 'yes'),
    row('C-4', 'egg', 'yes') + row('B-7', 'jam', 'no'),
    '1 inserted, 1 deleted, 1 updated',
  ],
  [
    'a field does not move from a removed record to an added one',
    list(
      3,
      (at) => `<d><h><client>100</client><group>spare parts</group><no>9041${at}7</no></h><t>${NAMES[at]}</t></d>`,
    ),
    list(
      3,
      (at) =>
        `<d><h><client>100</client><group>spare parts</group><no>9041${at + 1}7</no></h><t>${NAMES[at + 1]}</t></d>`,
    ),
    '1 inserted, 1 deleted',
  ],
  [
    'an element with one similar value is edited',
    '<ref name="data.word"/><ref name="x"/>',
    '<ref name="data.text"/><ref name="x"/>',
    '1 updated',
  ],
  [
    'numbers without a key are edited in place',
    '<p x="1.5" y="2.5"/><p x="3.5" y="4.5"/>',
    '<p x="1.5" y="2.5"/><p x="3.1" y="4.2"/>',
    '2 updated',
  ],
  [
    'a checksum that changes is no key',
    list(6, (at) => `<f sum="a${at}x9" path="src/${NAMES[at]}.c"/>`),
    list(6, (at) => `<f sum="${at < 3 ? 'b' : 'a'}${at}x9" path="src/${NAMES[at]}.c"/>`),
    '3 updated',
  ],
]) {
  test(sentence, () => assert.is(render(diff(`<r>${old}</r>`, `<r>${fresh}</r>`), 'stat'), `${stat}\n`));
}

test('a record is not called by a field that changes more than another', () => {
  const files = (sum) =>
    `<r>${list(6, (at) => `<f sum="${at < 3 ? sum : 'a'}${at}x9" path="src/${NAMES[at]}.c"/>`)}</r>`;
  assert.is(diff(files('a'), files('b')).changes[0].new.address, "/r/f[@path='src/tea.c']/@sum");
});

const dep = (group, name, version) => `<d><g>${group}</g><a>${name}</a><v>${version}</v></d>`;
const JAM = dep('org.jam', 'spoon', '2.0');
const card = (name, phone, town) => `<c name2="${name}" phone="${phone}" town="${town}"/>`;
const ANN = card('Ann Archer', '5550101', 'Oslo');
const sms = (to, at, body) => `<m to="${to}" at="${at}" body="${body}"/>`;
const unit = (id, state, text) => `<u id="${id}"><t state="${state}">${text}</t></u>`;
const UNITS = unit('a', 'new', 'One') + unit('b', 'new', 'Two') + unit('c', 'new', 'Six');
const member = (name) => `<m>shop__Order_Settings__c.${name}__c</m>`;

mergeTests(test, [
  [
    'a new name and a new price merge',
    RIM + TUBE,
    RIM + TUBE.replace('Inner tube', 'Valve cap'),
    RIM + TUBE.replace('6.90', '8.00'),
    RIM + item('W-355', 'Valve cap', '8.00'),
  ],
  [
    'two new members of one group are two records',
    JAM,
    JAM + dep('org.tea', 'kettle-api', '1.2'),
    JAM + dep('org.tea', 'kettle-core', '1.2'),
    JAM + dep('org.tea', 'kettle-api', '1.2') + dep('org.tea', 'kettle-core', '1.2'),
  ],
  [
    'a new group for the same name is an edit',
    JAM + dep('org.tea', 'kettle', '1.2'),
    JAM + dep('net.pot', 'kettle', '1.2'),
    JAM + dep('org.tea', 'kettle', '1.3'),
    JAM + dep('net.pot', 'kettle', '1.3'),
  ],
  [
    'a long number is a value if a name before it stays',
    ANN + card('Bo Bergman Lee', '5550199', 'Bern'),
    ANN + card('Bo Bergman Lee', '5557342', 'Rome'),
    ANN + card('Bo Bergman Lee', '5550199', 'Bern').replace('/>', ' x="1"/>'),
    ANN + card('Bo Bergman Lee', '5557342', 'Rome').replace('/>', ' x="1"/>'),
  ],
  [
    'a field that every record has once is the same field, whatever changes in it',
    UNITS + unit('d', 'new', 'Ten'),
    UNITS + unit('d', 'done', 'Zehn'),
    UNITS + unit('d', 'new', 'Ten').replace('<t ', '<t x="1" '),
    UNITS + unit('d', 'done', 'Zehn').replace('<t ', '<t x="1" '),
  ],
  [
    'a cell of a row with a key is known by its column',
    row('A-1', 'tea', 3) + row('B-7', 'jam', 4),
    row('A-1', 'tea', 3) + row('B-7', 'fig', 4),
    row('A-1', 'tea', 3) + row('B-7', 'egg', 9),
    choice('value', row('A-1', 'tea', 3) + row('B-7', 'fig', 9), row('A-1', 'tea', 3) + row('B-7', 'egg', 9)),
  ],
  [
    'two new names that share most words are two',
    '<m>a.b</m><m>c.d</m>',
    `<m>a.b</m><m>c.d</m>${member('Auto')}`,
    `<m>a.b</m><m>c.d</m>${member('Stage')}`,
    `<m>a.b</m><m>c.d</m>${member('Auto')}${member('Stage')}`,
  ],
  [
    'one record that is added with two values conflicts, wherever it stands',
    '<u a="Yes" b="Ja"/><u a="No" b="Nein"/>',
    '<u a="Print" b="Drucken"/><u a="Yes" b="Ja"/><u a="No" b="Nein"/>',
    '<u a="Yes" b="Ja"/><u a="No" b="Nein"/><u a="Print" b="Ausdrucken"/>',
    conflict('key', 'key'),
  ],
  [
    'without a base, messages that share all but their time are two',
    null,
    sms(1, 101, 'late') + sms(2, 202, 'ok'),
    sms(2, 303, 'soon') + sms(3, 404, 'soon') + sms(2, 505, 'ok'),
    sms(1, 101, 'late') + sms(2, 202, 'ok') + sms(2, 303, 'soon') + sms(3, 404, 'soon') + sms(2, 505, 'ok'),
  ],
  [
    'without a base, a record that keeps its code under another name is one',
    null,
    RIM + TUBE,
    RIM + TUBE.replace('Inner tube', 'Valve cap'),
    conflict('value'),
  ],
  [
    'without a base, codes that rise in equal steps are no positions',
    null,
    item('P-1000', 'Kettle', '42.50') + item('P-1007', 'Lamp', '17.50') + item('P-1014', 'Shelf', '9.99'),
    item('P-1000', 'Kettle', '42.50') + item('P-1007', 'Desk light', '19.00') + item('P-1014', 'Shelf', '9.99'),
    conflict('value', 'value'),
  ],
  [
    'without a base, short lists with the same keys hold the same records',
    null,
    '<t name="add" class="Cart" time="0.72"/><t name="add" class="User" time="0.41"/><t name="cut" class="Cart" time="0.68"/>',
    '<t name="add" class="Cart" time="0.92"/><t name="add" class="User" time="0.15"/><t name="cut" class="Cart" time="0.20"/>',
    conflict('value', 'value', 'value'),
  ],
  [
    'without a base, two names with one text are two records',
    null,
    '<s name="a">Save all open files</s><s name="b">Quit</s>',
    '<s name="c">Save all open files</s>',
    '<s name="a">Save all open files</s><s name="b">Quit</s><s name="c">Save all open files</s>',
  ],
]);

test.run();
