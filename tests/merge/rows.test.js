import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { holds } from '../support/property.js';

// Lists of bare values, in which a position means more than a value does.

const CELLS = [
  (value) => (value ? `<td>${value}</td>` : '<td/>'),
  (value) => `<td class="n">${value}</td>`,
  (value) => (value ? `<entry><p>${value}</p></entry>` : '<entry/>'),
  (value) => `<c v="${value}"/>`,
];
const VALUES = [
  ['yes', 'no'],
  ['', 'x'],
  ['', '1', '2', '3'],
];
const table = (cell, values) => `<t>\n<tr>\n${values.map((value) => `${cell(value)}\n`).join('')}</tr>\n</t>\n`;

test('edits of different cells of a row never lose a cell or shift one', () => {
  const choices = fc.array(fc.noBias(fc.nat(1e6)), { minLength: 7, maxLength: 7 });
  const places = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 2, maxLength: 2 });
  holds(fc.tuple(fc.constantFrom(...CELLS), fc.constantFrom(...VALUES), choices, places), ([cell, all, picks, at]) => {
    const [first, second, ...base] = picks.map((pick) => all[pick % all.length]);
    const versions = [base, base.with(at[0], first), base.with(at[1], second)].map((each) => table(cell, each));
    const { document, conflicts } = merge(...versions, { prefer: 'ours' });
    const wanted = conflicts.length > 0 ? versions[1] : table(cell, base.with(at[0], first).with(at[1], second));
    assert.is(document, wanted, versions.join('').replaceAll('\n', ''));
  });
});

const row = (values) => table(CELLS[0], values.split(' '));

test('equal values in two cells are two changes', () => {
  assert.equal(merge(row('no no yes'), row('yes no yes'), row('no yes yes')), {
    document: row('yes yes yes'),
    conflicts: [],
  });
});

test('a replaced cell stays in place when the other side exchanges the cells around it', () => {
  assert.is(merge(row('1 8 5 6'), row('6 8 5 1'), row('1 7 5 6')).document, row('6 7 5 1'));
});

test('a short value that two different runs have is not taken from either', () => {
  const args = (line) => `<exec>${line.replace(/(\S+) ?/g, '<arg value="$1"/>')}</exec>`;
  for (const [ours, theirs] of [
    ['--port 80 --cache true', '--port 80 --debug true'],
    ['--port 80 -I b', '--port 80 -I c'],
    ['--retries 5 --port 80', '--port 80 --timeout 5'],
  ]) {
    const { document, conflicts } = merge(args('--port 80'), args(ours), args(theirs), { prefer: 'theirs' });
    assert.equal([document, conflicts.length], [args(theirs), 1]);
  }
});

const grid = (text, cell = CELLS[0]) =>
  `<t>${text.replace(/([^|]+)\|?/g, (_, cells) => `<tr>${cells.split(' ').map(cell).join('')}</tr>`)}</t>`;

for (const [what, ...versions] of [
  ['a removed column and an edit among equal cells', 'N A B|Ann no no', 'N B|Ann no', 'N A B|Ann yes no'],
  ['a new column and an edit among equal cells', 'N B|Bob 19', 'N A B|Bob 19 19', 'N B|Bob 17'],
  ['a new column and the same value in an old one', 'N B|Cy 17|Di 1', 'N A B|Cy 29 17|Di 2 1', 'N B|Cy 29|Di 1'],
  ['a replaced column and an edit among equal cells', 'N A B|Ann 3 4', 'N B C|Ann 4 4', 'N A B|Ann 3 6'],
  ['two removed columns', 'N A B|Ann no no', 'N B|Ann no', 'N A|Ann no'],
  ['two new columns', 'N A|Ann 3', 'N A Tea|Ann 3 yes', 'N A Jam|Ann 3 yes'],
  ['a new column and a cell that gets the value of another', 'N A B|Ann 3 0', 'N A X B|Ann 3 5 0', 'N A B|Ann 0 1'],
  ['a new column and a new row', 'N A|Ann 3', 'N A B|Ann 3 4', 'N A|Ann 3|Bob 5'],
  ['exchanged columns and an edit in one', 'N A B|Ann 7 17', 'N B A|Ann 17 7', 'N A B|Ann 27 17'],
]) {
  test(`${what} conflict`, () => assert.ok(merge(...versions.map((each) => grid(each))).conflicts.length > 0));
}

test('a new column and an edit of the last cell merge in their order', () => {
  const tables = ['N F|Ann egg|Bob pea', 'N F P|Ann egg cat|Bob pea dog', 'N F|Ann ham|Bob pea'];
  const { document } = merge(...tables.map((each) => grid(each, CELLS[2])));
  assert.is(document, grid('N F P|Ann ham cat|Bob pea dog', CELLS[2]));
});

test('a new column goes between two cells that are edited', () => {
  const tables = ['N A B|Ann 3 4', 'N A X B|Ann 3 5 4', 'N A B|Ann 6 7'];
  assert.is(merge(...tables.map((each) => grid(each))).document, grid('N A X B|Ann 6 5 7'));
});

test('a row with equal cells gets a new column if the other side leaves that row alone', () => {
  const tables = ['N A|Ann 3|Bob 1', 'N A B|Ann 3 3|Bob 1 2', 'N A|Ann 3|Bob 7'];
  assert.is(merge(...tables.map((each) => grid(each))).document, grid('N A B|Ann 3 3|Bob 7 2'));
});

const withSections = (cells) =>
  grid(cells).replace(/<t>(.*?<\/tr>)(.*)<\/t>/s, '<t><col/><thead>$1</thead><tbody>$2</tbody></t>');

for (const [what, ...versions] of [
  ['exchanged columns and an edit among equal cells', 'N A B|Ann no no', 'N B A|Ann no no', 'N A B|Ann yes no'],
  ['a new column and a new row', 'N A|Ann 3', 'N A B|Ann 3 4', 'N A|Ann 3|Bob 5'],
]) {
  test(`${what} conflict across sections`, () => assert.ok(merge(...versions.map(withSections)).conflicts.length > 0));
}

test('an edit does not follow the number of a row whose word has gone to another', () => {
  const tables = [
    '1 Wash no no no|2 Dry no no no',
    '1 Dry no no no|2 Wash no no no',
    '1 Wash yes no no|2 Dry no no no',
  ];
  assert.ok(merge(...tables.map((each) => grid(`N T A B C|${each}`))).conflicts.length > 0);
});

test('wrapped cells are known by their position too', () => {
  const tables = ['N A B|x 1 2', 'N A B|x 2 5', 'N A B|x 1 7'];
  assert.ok(merge(...tables.map((each) => grid(each, CELLS[2]))).conflicts.length > 0);
});

test('a new cell with an address conflicts if the columns have shifted', () => {
  const sheet = (...rows) =>
    `<t>${rows.map((row) => `<row>${row.replace(/ ?(\w+)=(\w+)/g, '<c r="$1"><v>$2</v></c>')}</row>`).join('')}</t>`;
  const base = sheet('A1=Name B1=Tea C1=Jam', 'A2=Ann B2=1');
  const [ours, theirs] = [sheet('A1=Name B1=Jam', 'A2=Ann'), sheet('A1=Name B1=Tea C1=Jam', 'A2=Ann B2=1 C2=7')];
  assert.ok(merge(base, ours, theirs).conflicts.length > 0);
});

for (const [what, row] of [
  [
    'have different lengths',
    (cells, at) => `<g>${cells.map((each) => `<m>${each}</m>`).join('')}${at === 1 ? '<m>z</m>' : ''}</g>`,
  ],
  ['have different names', (cells, at) => `<g${at}>${cells.map((each) => `<m>${each}</m>`).join('')}</g${at}>`],
  ['have text', (cells) => `<g>see ${cells.map((each) => `<m>${each}</m>`).join('')}</g>`],
  ['hold named records', (cells) => `<g>${cells.map((each) => `<m name="${each}"/>`).join('')}</g>`],
  ['hold fields', (cells) => `<g>${cells.map((each) => `<${each}/>`).join('')}</g>`],
]) {
  test(`lists that ${what} are no table, so a new one needs no new column`, () => {
    const lists = (...all) => `<t>${all.map((cells, at) => row([...cells], at)).join('')}</t>`;
    const { document } = merge(lists('ab', 'cd'), lists('abx', 'cdy'), lists('ab', 'cd', 'ef'));
    assert.is(document, lists('abx', 'cdy', 'ef'));
  });
}

test('the first separator that each side adds, in different places, is not taken for the same one', () => {
  const page = (first, second) => `<div><p>One</p>${first}<p>Two</p>${second}<p>Three</p></div>`;
  assert.ok(merge(page('', ''), page('<hr/>', ''), page('', '<hr/>')).conflicts.length > 0);
  assert.is(merge(page('', ''), page('<hr/>', ''), page('<hr/>', '')).document, page('<hr/>', ''));
});

test('a removed pair stays removed, though its term repeats', () => {
  const terms = (text) => `<dl>${text.replace(/(\w+)=(\w+) ?/g, '<dt>$1</dt><dd>$2</dd>')}</dl>`;
  const middle = 'kiwi=3 fir=2 fir=1';
  const { document } = merge(terms(`fir=1 ${middle} elm=3`), terms(`${middle} elm=3`), terms(`fir=1 ${middle}`));
  assert.is(document, terms(middle));
});

test('without a base, a setting that both files have does not tie the ones before it', () => {
  const { document } = merge(null, '<db><host>a</host><port>5</port></db>', '<db><user>b</user><port>5</port></db>');
  assert.is(document, '<db><host>a</host><user>b</user><port>5</port></db>');
});

test.run();
