import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { holds } from '../support/property.js';
import { histories, merged, recordsIn, STYLES, sorted, xmlOf } from '../support/records.js';

test('a clean merge of records never puts an edit on another, loses one, or doubles a record', () => {
  let [clean, possible] = [0, 0];
  holds(fc.tuple(fc.constantFrom(...Object.keys(STYLES)), histories), ([style, versions]) => {
    const texts = versions.map((version) => xmlOf(version, style));
    const { document, conflicts } = merge(...texts);
    const wanted = merged(...versions);
    if (wanted) possible++;
    if (conflicts.length > 0) return assert.match(document, '<<<<<<<');
    clean++;
    assert.equal(
      sorted(recordsIn(document, style)),
      wanted && sorted(wanted),
      [...texts, document].map((xml) => xml.replace(/\s+/g, ' ')).join('\n'),
    );
  });
  assert.ok(clean > 0.7 * possible, `only ${clean} of ${possible} were clean`);
});

test('a record that one side moves and edits conflicts with its replacement, though the lines would merge', () => {
  const version = (wrapped, ...rows) => {
    const records = rows.map((row) => row.split('/')).map(([name, size, note]) => ({ name, size, note }));
    return xmlOf({ records, wrapped }, 'children');
  };
  const others = ['xash/1/ash ash', 'xbirch/1/ash ash', 'xcedar/1/ash ash'];
  const { conflicts } = merge(
    version(false, ...others, 'xelm/4/pine oak'),
    version(true, 'ocedar/1/ash ash', ...others, 'xelm/4/rowan yew'),
    version(false, ...others, 'tash/4/rowan yew'),
  );
  assert.ok(conflicts.some(({ kind }) => kind === 'removal'));
});

test.run();
