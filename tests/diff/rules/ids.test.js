import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, assertXmlEqual, createPatch, diff, pick, render, verifyPatch } from '../../../dist/index.js';
import { graphs, scene, shuffled, xmlOfGraph } from '../../support/linked.js';
import { holds } from '../../support/property.js';

const IDS = { ids: ['//@id'] };
const NUMBERS = { ids: ['//@id'], refs: ['//@uses'] };
const statOf = (old, fresh, options = IDS) => render(diff(old, fresh, options), 'stat').trim();

test('renaming ids at random never makes a difference, even among shuffled twins', () => {
  holds(fc.tuple(graphs, fc.nat(), fc.boolean()), ([graph, seed, unordered]) => {
    const names = shuffled([...graph.keys()], seed);
    const fresh = xmlOfGraph(graph, (at) => `n${names[at]}`, unordered ? seed + 1 : undefined);
    assertXmlEqual(fresh, xmlOfGraph(graph), { ...IDS, unordered });
  });
});

test('redirecting one reference always makes a difference, and the patch redirects it', () => {
  holds(fc.tuple(graphs, fc.nat(), fc.nat(), fc.nat()), ([graph, seed, from, by]) => {
    const linked = graph.filter(({ to }) => to.length > 0);
    if (linked.length === 0) return;
    const record = linked[from % linked.length];
    const to = record.to.with(0, (record.to[0] + 1 + (by % (graph.length - 1))) % graph.length);
    const changed = graph.with(graph.indexOf(record), { ...record, to });
    const names = shuffled([...graph.keys()], seed);
    const [old, fresh] = [xmlOfGraph(graph), xmlOfGraph(changed, (at) => `n${names[at]}`)];
    assert.is(statOf(old, fresh), '1 updated');
    assert.is(applyPatch(old, createPatch(old, fresh, IDS)), xmlOfGraph(changed));
  });
});

test('with ids that stay, the option never finds more changes than there are without it', () => {
  const countOf = (old, fresh, options) => diff(old, fresh, options).changes.length;
  holds(
    fc.tuple(graphs, fc.nat(), fc.array(fc.nat(3), { minLength: 12 }), fc.boolean()),
    ([graph, seed, values, moves]) => {
      const edited = graph.map((record, at) => (at % 3 === 0 ? { ...record, value: values[at] } : record));
      const [old, fresh] = [xmlOfGraph(graph), xmlOfGraph(edited, undefined, moves ? seed : undefined)];
      assert.ok(countOf(old, fresh, IDS) <= countOf(old, fresh), `${old}\n${fresh}`);
    },
  );
});

test('two equal flows that swap places have moved', () => {
  const starts = '<start id="s0"><out>f0</out></start><start id="s1"><out>f1</out></start><end id="e"/>';
  const [first, second] = ['<flow id="f0" from="s0" to="e"/>', '<flow id="f1" from="s1" to="e"/>'];
  assert.is(statOf(`<p>${starts}${first}${second}</p>`, `<p>${starts}${second}${first}</p>`), '1 moved');
});

test('a patch between any two linked documents verifies', () => {
  holds(fc.tuple(graphs, graphs, fc.boolean()), ([one, other, unordered]) => {
    const [old, fresh, options] = [xmlOfGraph(one), xmlOfGraph(other), { ...IDS, unordered }];
    assert.equal(verifyPatch(old, createPatch(old, fresh, options), fresh, options), { equal: true });
  });
});

test('a reference is a whole value, an item of a list, or a name after #', () => {
  const using = (name) =>
    `<r><a id="${name}"/><b to="${name}" all="x, ${name}" fill="url(#${name})">${name}</b><s>#${name}:hover {}</s></r>`;
  assert.is(statOf(using('one'), using('two')), 'no changes');
});

test('a word of prose, a number, and what `refs` does not select are no references', () => {
  const doc = (name, rest) => `<r><a id="${name}"/>${rest}</r>`;
  assert.is(statOf(doc('one', '<p>only one</p>'), doc('two', '<p>only one</p>')), 'no changes');
  assert.is(statOf(doc('m', '<p d="m 0 0 h 4"/>'), doc('n', '<p d="m 0 0 h 4"/>')), 'no changes');
  assert.is(statOf(doc(1, '<b width="1"/>'), doc(2, '<b width="2"/>')), '1 updated');
  assert.is(statOf(doc('a', '<b uses="a" k="a"/>'), doc('b', '<b uses="b" k="b"/>'), NUMBERS), '1 updated');
});

test('an id can be the text of an element', () => {
  const doc = (a, b) => `<r><u><id>${a}</id><n>Ann</n></u><u><id>${b}</id><n>Bo</n></u><boss>${b}</boss></r>`;
  assert.is(statOf(doc(1, 2), doc(2, 1), { ids: ['//id'], refs: ['//boss'] }), 'no changes');
});

test('a reference with the same text that leads elsewhere is an update, and the view says why', () => {
  const old = scene('1=cloud 2=tree 3=rock oak:2');
  const viewOf = (fresh) => render(diff(old, scene(fresh), { ...NUMBERS, ignoreWhitespace: true }), 'text');
  assert.match(viewOf('1=tree 2=rock oak:2'), '- 2\n+ 2 (2 now names the record that was 3)');
  assert.match(viewOf('1=cloud 5=tree 3=rock oak:2'), '+ 2 (2 no longer names anything)');
});

test('twins are told apart by what refers to them', () => {
  const [old, fresh] = [scene('1=x 2=x 3=x a:1 b:2 c:3'), scene('1=x 2=x b:1 c:2')];
  assert.is(statOf(old, fresh, NUMBERS), '2 deleted');
  assert.is(applyPatch(old, createPatch(old, fresh, NUMBERS)), scene('2=x 3=x b:2 c:3'));
});

test('a patch keeps the old names, and gives a new record a free one', () => {
  const [old, fresh] = [scene('1=cloud 2=tree oak:2'), scene('1=water 2=cloud 3=tree oak:3 pond:1')];
  assert.is(applyPatch(old, createPatch(old, fresh, NUMBERS)), scene('4=water 1=cloud 2=tree oak:2 pond:4'));
});

test('a picked change is put into the old names too', () => {
  const [old, fresh] = [scene('1=cloud 2=tree sky:1'), scene('1=tree elm:1')];
  const picked = pick(diff(old, fresh, { ...NUMBERS, keys: { node: '@name' } }), ({ kind }) => kind === 'insert');
  assert.match(applyPatch(old, render(picked, 'xupdate')), '<node name="elm" uses="2"/>');
});

test('an id that is there twice is compared as it is written, with a warning', () => {
  const reasons = [];
  const options = { ...IDS, onWarning: ({ reason }) => reasons.push(reason) };
  const doc = (name) => `<r><a id="${name}"/><b id="${name}"/></r>`;
  createPatch(doc('x'), doc('y'), options);
  assert.equal(reasons, ['some values of `ids` are not unique, and are compared as they are written: x, y']);
  assert.not(diff(doc('x'), doc('y'), IDS).equal);
});

test('a name in another document is no reference', () => {
  const doc = (name) => `<r><a id="${name}"/><b href="icons.svg#logo" to="http://example.org/a#logo"/></r>`;
  assert.is(statOf(doc('logo'), doc('mark')), 'no changes');
});

test('a value that `refs` selects may have a prefix before the name, or a property after it', () => {
  const doc = (name) => `<r><a id="${name}"/><b uses="tns:${name}"/><c uses="${name}.end+2s"/></r>`;
  assert.is(statOf(doc('m1'), doc('m2'), NUMBERS), 'no changes');
});

test('a field that looks like a reference and is not followed gets a warning, once an id in it is renamed', () => {
  const reasonsFor = (fresh, options) => {
    const reasons = [];
    diff(scene('1=a 2=b x:1'), scene(fresh), { ...options, onWarning: ({ reason }) => reasons.push(reason) }).equal;
    return reasons.join();
  };
  assert.match(reasonsFor('2=a 1=b x:1', IDS), /^node\/@uses does not follow .* `refs`$/);
  assert.equal([reasonsFor('2=a 1=b x:1', NUMBERS), reasonsFor('1=a 2=b x:2', IDS)], ['', '']);
});

test('`only` brings the record that a new reference needs, and removes the references to a deleted one', () => {
  const patched = (old, fresh, only) =>
    applyPatch(scene(old), createPatch(scene(old), scene(fresh), { ...NUMBERS, keys: { image: '@path' }, only }));
  assert.is(patched('1=a x:1', '1=b 2=a x:2 y:1', ['//node']), scene('3=b 1=a x:1 y:3'));
  assert.is(patched('1=a 2=b x:1 y:2', '1=b y:1', ['//image']), scene('2=b y:2'));
});

test('a new record that resembles a removed one is no renaming, if that takes more changes', () => {
  const user = (id, name, role, city) =>
    `<user id="${id}"><n>${name}</n><role>${role}</role><city>${city}</city></user>`;
  const rest = user(2, 'Jon Rossi', 'user', 'Turin') + user(3, 'Eva Novak', 'admin', 'Graz');
  const versions = [user(1, 'Ben Olsen', 'user', 'Leeds') + rest, rest + user(4, 'Ben Olsen', 'admin', 'Berlin')];
  const { changes } = diff(...versions.map((each) => `<r>${each}</r>`), { ids: ['//@id'] });
  assert.equal(changes.map(({ kind }) => kind).sort(), ['delete', 'insert']);
});

test.run();
