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

test('a short record without a key that one side edits and moves to another list conflicts with its removal', () => {
  const words = fc.constantFrom('ash', 'birch', 'cedar', 'elm', 'fir', 'hazel', 'larch', 'maple');
  const tasks = fc.array(fc.record({ who: words, what: words, hours: fc.nat(2) }), { minLength: 2, maxLength: 5 });
  const task = ({ who, what, hours }) => `<t who="${who}" hours="${hours}" what="${what}"/>`;
  const board = (open, done) => `<r><open>${open.map(task).join('')}</open><done>${done.map(task).join('')}</done></r>`;
  holds(fc.tuple(tasks, tasks), ([open, done]) => {
    const [old, edited] = [1, 7].map((hours) => ({ who: 'oak', what: 'yew', hours }));
    const { conflicts } = merge(board([old, ...open], done), board(open, [...done, edited]), board(open, done));
    assert.equal(conflicts[0]?.kind, 'removal');
  });
});

test('a similar record with another id is not taken for one that both sides remove', () => {
  const task = (id) => `<t id="${id}" who="oak" what="yew"/>`;
  const board = (open, done) => `<r><open>${open}${task('b')}</open><done>${task('c')}${done}</done></r>`;
  assert.is(merge(board(task('a'), ''), board('', task('d')), board('', '')).document, board('', task('d')));
});

/** A version from rows such as `name/size/note`, with commas between. */
function version(style, rows, wrapped = false) {
  const records = rows.split(',').map((row) => row.split('/'));
  return xmlOf({ records: records.map(([name, size, note]) => ({ name, size, note })), wrapped }, style);
}

test('a record that one side moves and edits conflicts with its replacement, though the lines would merge', () => {
  const others = 'xash/1/ash ash,xbirch/1/ash ash,xcedar/1/ash ash';
  const { conflicts } = merge(
    version('children', `${others},xelm/4/pine oak`),
    version('children', `ocedar/1/ash ash,${others},xelm/4/rowan yew`, true),
    version('children', `${others},tash/4/rowan yew`),
  );
  assert.ok(conflicts.some(({ kind }) => kind === 'removal'));
});

test('a field does not pass for the key because its doubled value outlasts one of the two records', () => {
  const [first, one, other] = ['a/1/ash ash,b/4/birch ash', 'c/2/maple oak', 'e/4/maple oak'];
  const rest = 'f/2/cedar ash,g/5/elm ash,h/3/fir ash,i/1/hazel ash';
  const { conflicts } = merge(
    version('attributes', `${first},${one},d/4/oak yew,${other},${rest}`),
    version('attributes', `${other},${first},d/4/oak yew,${rest}`),
    version('attributes', `${first},${one},d/4/oak yew,${rest}`),
  );
  assert.equal(
    conflicts.map(({ kind }) => kind),
    ['removal'],
  );
});

test("a removed record does not come back because the other side gave it a neighbour's value", () => {
  const [middle, last] = ['c/4/birch ash,d/2/cedar ash,e/1/ash ash,f/5/elm ash', 'h/3/fir ash'];
  const { conflicts } = merge(
    version('attributes', `a/1/ash ash,b/1/maple elm,${middle},g/5/larch elm,${last}`),
    version('attributes', `a/1/maple elm,o/2/walnut ash,${middle},g/5/larch elm,${last}`),
    version('attributes', `t/2/birch maple,b/1/maple elm,${middle},u/3/larch elm,${last}`),
  );
  assert.ok(conflicts.length > 0);
});

test('one doubled value in a long list does not cost the other records their key', () => {
  const rows = Array.from({ length: 30 }, (_, at) => [`k${(Math.min(at, 28) * 7) % 31}`, at % 2]);
  const list = (...more) =>
    `<r>${[...rows, ...more].map(([sku, size]) => `<part sku="${sku}" size="${size}"/>`).join('')}</r>`;
  assert.is(merge(list(), list(['tea', 1]), list(['jam', 1])).document, list(['tea', 1], ['jam', 1]));
  const [ours, theirs] = [5, 6].map((size) => list().replace('"k7" size="1"', `"k7" size="${size}"`));
  assert.is(merge(list(), ours, theirs).conflicts[0].address, "/r/part[@sku='k7']/@size");
  assert.is(merge(list(), list(['tea', 1]), list(['tea', 0])).conflicts[0]?.kind, 'key');
});

test.run();
