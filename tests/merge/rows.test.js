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

test('a short value is not taken from the new sibling that it follows', () => {
  const args = (line) => `<exec>${line.replace(/(\S+) ?/g, '<arg value="$1"/>')}</exec>`;
  for (const [ours, theirs] of [
    ['--port 80 --cache true', '--port 80 --debug true'],
    ['--retries 5 --port 80', '--port 80 --timeout 5'],
  ]) {
    const { document, conflicts } = merge(args('--port 80'), args(ours), args(theirs), { prefer: 'theirs' });
    assert.equal([document, conflicts.length], [args(theirs), 1]);
  }
});

test.run();
