import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { holds } from '../support/property.js';
import { histories, recordsIn, STYLES, xmlOf } from '../support/records.js';

/** By hidden identity, the fields that a clean merge must give. Undefined where only a conflict is right. */
function expected(base, ours, theirs) {
  const [olds, mine, other] = [base, ours, theirs].map(
    ({ records }) => new Map(records.map((each) => [each.name, each])),
  );
  const merged = [];
  for (const name of new Set([...mine.keys(), ...other.keys()])) {
    const [old, a, b] = [olds, mine, other].map((version) => version.get(name));
    if (!old) merged.push(a ?? b);
    else if (!a || !b) {
      if (JSON.stringify(a ?? b) !== JSON.stringify(old)) return undefined;
    } else {
      const fields = Object.keys(old);
      if (fields.some((field) => new Set([old[field], a[field], b[field]]).size === 3)) return undefined;
      merged.push(Object.fromEntries(fields.map((field) => [field, a[field] === old[field] ? b[field] : a[field]])));
    }
  }
  return merged;
}

const sorted = (records) => records.map((each) => JSON.stringify(each)).sort();

test('a clean merge of records never puts an edit on another, loses one, or doubles a record', () => {
  let [clean, possible] = [0, 0];
  holds(fc.tuple(fc.constantFrom(...Object.keys(STYLES)), histories), ([style, versions]) => {
    const texts = versions.map((version) => xmlOf(version, style));
    const { document, conflicts } = merge(...texts);
    const wanted = expected(...versions);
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

test.run();
