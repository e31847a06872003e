import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge, query } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { holds } from '../support/property.js';

// The laws that docs/internals/algorithm.md promises, on lists of groups of records: with keys and without, in both layouts.

const WORDS = 'ash birch cedar elm fir hazel larch maple oak pine rowan spruce teak walnut willow yew'.split(' ');
const HUNK = /^<{7} ours\n(.*?)^={7}\n(.*?)^>{7} theirs\n/gms;

/** `name` is in the text of each record, so that a test can find it. */
const record = (name, size) => ({ name, size, marks: '' });

const SHAPES = {
  keyed: ({ name, size, marks }) => [
    `<part id="${name}" size="${size}"${marks}>`,
    `<note>from ${name}</note>`,
    '</part>',
  ],
  unkeyed: ({ name, size, marks }) => [
    `<row${marks}>`,
    `<c>${name} ${name}s ${name}wood</c>`,
    `<c>${size}</c>`,
    '</row>',
  ],
};

function xmlOf(groups, { shape, isFlat }) {
  const tagsOf = ({ name, records, isWrapped }) => {
    const tagsIn = (each) => (each.records ? tagsOf(each) : SHAPES[shape](each));
    const inner = records.flatMap(tagsIn);
    return [`<group name="${name}">`, ...(isWrapped ? ['<box>', ...inner, '</box>'] : inner), '</group>'];
  };
  return `${['<list>', ...groups.flatMap(tagsOf), '</list>'].join(isFlat ? '' : '\n')}\n`;
}

const flattened = (xml) => xml.replace(/>\n+</g, '><').trim();
const namesIn = (xml) => Array.from(xml.matchAll(/(?:from |<c>)([a-z]\w+)/g), ([, name]) => name);

const numbers = fc.noBias(fc.nat(1e6));
const styles = fc.record({ shape: fc.constantFrom(...Object.keys(SHAPES)), isFlat: fc.boolean() });
const bases = fc.array(numbers, { minLength: 12, maxLength: 16 }).map((sizes) => {
  const records = sizes.map((size, at) => record(WORDS[at], size % 4));
  return [records.slice(0, 7), records.slice(7)].map((each, at) => ({ name: `g${at}`, records: each }));
});

const EDITS = {
  add: ({ records }, at, number) => records.splice(at, 0, record(`new${number % 3}`, number % 2)),
  remove: ({ records }, at) => records.splice(at, 1),
  resize: ({ records }, at, number) => Object.assign(records[at], { size: number % 4 }),
  mark: ({ records }, at, number) => Object.assign(records[at], { marks: ` m="${number % 2}"` }),
  reorder: ({ records }, at, number) => records.splice(number % records.length, 0, ...records.splice(at, 1)),
  move: ({ records }, at, number, other) => other.records.splice(number % 4, 0, ...records.splice(at, 1)),
  /** A new group, with a new record and an old one. */
  adopt: ({ records }, at, number, other) => {
    const own = [record(`own${number}`, 1), ...records.splice(at, 1)];
    other.records.splice(number % 4, 0, { name: `tab${number}`, records: own });
  },
  wrap: (group) => Object.assign(group, { isWrapped: true }),
};
const histories = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), numbers, numbers), {
  minLength: 1,
  maxLength: 3,
});

function edited(base, steps) {
  const groups = structuredClone(base);
  for (const [kind, place, number] of steps) {
    const [group, other] = place % 2 ? groups : groups.toReversed();
    EDITS[kind](group, (place >> 1) % group.records.length, number, other);
  }
  return groups;
}

const merges = fc
  .tuple(bases, histories, histories, styles)
  .map(([base, ours, theirs, style]) => [[base, edited(base, ours), edited(base, theirs)], style]);
const mergeOf = (versions, style, options) => merge(...versions.map((each) => xmlOf(each, style)), options);

test('the layout changes neither the verdict nor the content', () => {
  holds(merges, ([versions, style]) => {
    const [lined, flat] = [false, true].map((isFlat) => mergeOf(versions, { ...style, isFlat }, { prefer: 'ours' }));
    assert.is(lined.conflicts.length > 0, flat.conflicts.length > 0);
    assert.is(flattened(lined.document), flattened(flat.document));
  });
});

test('exchanging the sides changes neither the verdict nor, but for order, the content', () => {
  holds(merges, ([[base, ours, theirs], style]) => {
    const [one, other] = [mergeOf([base, ours, theirs], style), mergeOf([base, theirs, ours], style)];
    assert.is(one.conflicts.length > 0, other.conflicts.length > 0);
    const tagsIn = ({ document }) => flattened(document).split('><').sort();
    if (one.conflicts.length === 0) assert.equal(tagsIn(one), tagsIn(other));
  });
});

test('a conflict has one hunk or two, at its line, and any choice of sides is well-formed', () => {
  holds(fc.tuple(merges, numbers), ([[versions, style], picks]) => {
    const { document, conflicts } = mergeOf(versions, style);
    const allowed = conflicts.reduce((sum, { kind }) => sum + (kind === 'value' || kind === 'key' ? 1 : 2), 0);
    assert.ok([...document.matchAll(HUNK)].length <= allowed, document);
    for (const { line } of conflicts) assert.is(document.split('\n')[line - 1], '<<<<<<< ours');
    let at = 0;
    assert.ok(contentOf(document.replace(HUNK, (_, ours, theirs) => ((picks >> at++) & 1 ? ours : theirs))));
  });
});

test('a clean merge has each record once, unless a side removed it', () => {
  holds(merges, ([versions, style]) => {
    const { document, conflicts } = mergeOf(versions, style);
    const [base, ours, theirs] = versions.map((each) => namesIn(xmlOf(each, style)));
    const isOld = (name) => base.includes(name);
    if (conflicts.length > 0) return;
    assert.equal(
      namesIn(document).filter(isOld).sort(),
      ours.filter((name) => isOld(name) && theirs.includes(name)).sort(),
    );
    for (const name of [...ours, ...theirs]) assert.ok(isOld(name) || namesIn(document).includes(name), name);
  });
});

test('settling a conflict removes no new work that the conflict does not name', () => {
  holds(
    merges,
    ([versions, style]) => {
      const texts = versions.map((each) => xmlOf(each, style));
      const newsIn = (xml) => (xml.match(/\b(new|own|tab)\d+\b/g) ?? []).filter((name) => !texts[0].includes(name));
      for (const [prefer, loser, lost] of [
        ['ours', 'theirs', texts[2]],
        ['theirs', 'ours', texts[1]],
      ]) {
        const { document, conflicts } = merge(...texts, { prefer });
        const named = conflicts.flatMap((conflict) => [
          conflict[loser] ?? '',
          ...(conflict.alsoRemoves?.[prefer] ?? []).flatMap((address) => query(lost, address).map(({ xml }) => xml)),
        ]);
        for (const name of newsIn(lost))
          assert.ok(newsIn(document + named.join()).includes(name), `${name} in ${document}`);
      }
    },
    300,
  );
});

test('a new element stands, whoever wins a cycle that it is in', () => {
  const [x, y] = [(inner) => `<a id="x">${inner}</a>`, (inner) => `<a id="y">${inner}</a>`];
  const versions = [x('') + y(''), x(`<new><note/>${y('')}</new>`), y(x(''))].map((each) => `<r>${each}</r>`);
  assert.is(merge(...versions, { prefer: 'theirs' }).document, `<r>${y(x('<new><note/></new>'))}</r>`);
});

test('a new element stands, whoever wins the record that was moved into it', () =>
  planted(({ records, at, withRecords, put, merged }) => {
    const tab = { name: 'tab', records: [record('fresh', 1), records[at]] };
    const { document, conflicts } = merged(withRecords([tab, ...records.toSpliced(at, 1)]), put(6), {
      prefer: 'theirs',
    });
    assert.ok(conflicts.length > 0);
    assert.equal(
      namesIn(document).filter((name) => ['fresh', records[at].name].includes(name)),
      ['fresh', records[at].name],
    );
  }));

/** Edits that are planted around one inner record of the first group. `put` gives the document with it at an index. */
function planted(check) {
  holds(
    fc.tuple(bases, fc.integer({ min: 2, max: 4 }), styles),
    ([[group, other], at, style]) => {
      const { records } = group;
      const withRecords = (list) => xmlOf([{ ...group, records: list }, other], style);
      const put = (place, marks = '', list = records) =>
        withRecords(list.toSpliced(at, 1).toSpliced(place, 0, { ...records[at], marks }));
      const merged = (ours, theirs, options) => merge(withRecords(records), ours, theirs, options);
      check({ records, at, withRecords, put, merged });
    },
    60,
  );
}

test('a record that one side moves and the other removes is a conflict', () =>
  planted(({ records, at, withRecords, put, merged }) => {
    const { conflicts } = merged(put(0), withRecords(records.toSpliced(at, 1)));
    assert.equal(
      conflicts.map(({ kind }) => kind),
      ['removal'],
    );
  }));

test('a record that the sides move to two places is a conflict, or is there once', () =>
  planted(({ records, at, put, merged }) => {
    for (const prefer of ['ours', 'theirs'])
      assert.is(
        namesIn(merged(put(0), put(6), { prefer }).document).filter((name) => name === records[at].name).length,
        1,
      );
  }));

test('an edit goes along with a record that the other side moves', () =>
  planted(({ at, put, merged }) =>
    assert.equal(merged(put(0), put(at, ' z="1"')), { document: put(0, ' z="1"'), conflicts: [] }),
  ));

test("preferring a side keeps the other side's edits that are not in conflict", () =>
  planted(({ records, at, put, merged }) => {
    const also = records.with(0, { ...records[0], marks: ' x="1"' });
    const { document } = merged(put(at, ' z="1"'), put(at, ' z="2" y="1"', also), { prefer: 'ours' });
    deepStrictEqual(contentOf(document), contentOf(put(at, ' z="1" y="1"', also)));
  }));

test('a new record stays between its neighbours when the list is reversed', () =>
  planted(({ records, at, withRecords, merged }) => {
    const longer = records.toSpliced(at, 0, record('fresh', 1));
    const document = withRecords(longer.toReversed());
    assert.equal(merged(withRecords(records.toReversed()), withRecords(longer)), { document, conflicts: [] });
  }));

test.run();
