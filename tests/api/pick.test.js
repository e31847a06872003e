import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as later from '../../dist/async.js';
import { applyPatch, assertXmlEqual, createPatch, diff, pick, query, render, verifyPatch } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses } from '../support/scripts.js';

const numbers = fc.noBias(fc.nat(2 ** 30));
const user = (id, role = 'view') => `  <u id="${id}"><role>${role}</role></u>\n`;
const users = (...all) => `<r>\n${all.join('')}</r>`;
const applied = (old, result) => applyPatch(old, render(result, 'xupdate'));
const taking = (old, fresh, wanted, options) => applied(old, pick(diff(old, fresh, options), wanted));
const ofKind =
  (wanted) =>
  ({ kind, indentation }) =>
    kind === wanted && !indentation;

/** The document with the changes that the bits of a number choose; undefined if they need another. */
function withSome(old, result, bits) {
  const taken = result.changes.filter((_, at) => (bits >> (at % 30)) & 1);
  try {
    return { taken, xml: applied(old, pick(result, taken)) };
  } catch (error) {
    assert.match(error.message, /^the .* needs the .*, which is not picked$/s, error.stack);
    return undefined;
  }
}

test('all changes give the new document, none the old, and any others a document or the error', () =>
  holds(
    fc.tuple(pair, numbers, fc.constantFrom({}, { ignoreWhitespace: true }, { ignoreComments: true })),
    ([[old, fresh], bits, options]) => {
      const result = diff(old, fresh, options);
      assert.ok(diff(applied(old, pick(result, result.changes)), fresh, options).equal);
      assert.is(applied(old, pick(result, [])), old);
      const some = withSome(old, result, bits);
      assert.ok(!some || contentOf(some.xml));
    },
  ));

const flatten = (node) => [node, ...node.children.flatMap(flatten)];
const xmlOf = ({ id, value, children }, indent = '') =>
  `${indent}<n id="${id}" v="${value}">\n${children.map((child) => xmlOf(child, `${indent} `)).join('')}${indent}</n>\n`;
const steps = (...kinds) =>
  fc.array(fc.tuple(fc.constantFrom(...kinds), numbers, numbers), { minLength: 3, maxLength: 8 });

function played(start, all, tag) {
  const root = structuredClone(start);
  const nodeAt = (index) => flatten(root)[index % flatten(root).length];
  for (const [turn, [kind, at, to]] of all.entries()) {
    const taken = kind === 'remove' || kind === 'move' ? nodeAt(at).children.splice(to % 2, 1) : [];
    if (kind === 'add') nodeAt(at).children.splice(to % 3, 0, { id: `${tag}${turn}`, value: 0, children: [] });
    if (kind === 'move') nodeAt(to).children.splice(at % 3, 0, ...taken);
    if (kind === 'set') nodeAt(at).value = turn + 1;
  }
  return root;
}

/** By id, each element's parent and value. */
function factsOf(xml) {
  const facts = ({ attributes: { id, v }, children }, parent) => [
    [id, { parent, v }],
    ...children.filter((child) => child.attributes).flatMap((child) => facts(child, id)),
  ];
  return Object.fromEntries(facts(contentOf(xml)[0], 'top'));
}

test('a pick has just the changes that are picked', () =>
  holds(fc.tuple(steps('add'), steps('add', 'remove', 'move', 'set'), numbers), ([growth, history, bits]) => {
    const start = played({ id: 'r', value: 0, children: [] }, growth, 'b');
    const [old, fresh] = [start, played(start, history, 'c')].map((root) => xmlOf(root));
    const result = diff(old, fresh, { keys: { n: '@id' } });
    const some = withSome(old, result, bits);
    if (!some) return;
    const [before, after, wanted] = [old, fresh, old].map(factsOf);
    const idsAt = (xml, path) => query(xml, `${path}/descendant-or-self::n/@id`).map(({ value }) => value);
    const moved = result.changes.flatMap((change) =>
      change.kind === 'move' && change.node === 'element' ? idsAt(old, change.old.path) : [],
    );
    for (const change of some.taken.filter(({ node }) => node !== 'text')) {
      const [id] = change.kind === 'insert' ? [] : idsAt(old, change.old.path.replace('/@v', ''));
      const within = (xml, { path }, other) =>
        idsAt(xml, path).filter((each) => !(each in other && moved.includes(each)));
      if (change.kind === 'update') wanted[id].v = after[id].v;
      if (change.kind === 'move') wanted[id].parent = after[id].parent;
      if (change.kind === 'delete') for (const each of within(old, change.old, after)) delete wanted[each];
      if (change.kind === 'insert') for (const each of within(fresh, change.new, before)) wanted[each] = after[each];
    }
    // Where the match gives up a move, one id stands for two elements, and the facts cannot say what is right.
    const isPlain = result.changes.every(
      ({ kind, node, old: from }) =>
        kind !== 'delete' ||
        node === 'text' ||
        idsAt(old, from.path).every((id) => !(id in after) || moved.includes(id)),
    );
    const isNested = result.changes.some(
      ({ kind, node, old: from }) => kind === 'move' && node === 'element' && idsAt(old, from.path).length > 1,
    );
    if (isPlain && !isNested) assert.equal(factsOf(some.xml), wanted, `${old}${fresh}${some.xml}`);
  }));

test('indentation goes with the element that comes, goes or moves, whether or not it is picked', () => {
  const [old, fresh] = [users(user(1), user(2), user(3)), users(user(1), user('x', 'new'), user(3))];
  const options = { keys: { u: '@id' } };
  assert.is(taking(old, fresh, ofKind('insert'), options), users(user(1), user(2), user('x', 'new'), user(3)));
  assert.is(taking(old, fresh, ofKind('delete'), options), users(user(1), user(3)));
  assert.is(taking(old, users(user(2), user(3), user(1, 'admin')), ofKind('move')), users(user(2), user(3), user(1)));
  assert.is(
    taking(old, users(user(1, 'admin'), user(2)), ({ indentation }) => indentation),
    old,
  );
  assert.is(
    taking('<r/>', users(user(1), user(2)), (change) => change.new.address.includes("'2'")),
    users(user(2)),
  );
});

test('a change that needs another names both', () => {
  const old = users(user(1), user(2));
  const result = diff(old, users('<box>', user(1), user(2), '</box>'));
  refuses(() => pick(result, ofKind('move')), 'BAD_OPTION', /move of \/r\/u\[@id='1'\] needs the insert of \/r\/box/);
  refuses(() => pick(diff('<r xmlns="a"/>', '<r xmlns="b"/>'), ofKind('rename')), 'BAD_OPTION', /needs the update of/);
  refuses(() => pick(result, diff('<a/>', '<b/>').changes), 'BAD_OPTION', /not one of this diff's/);
});

test('changes can be picked from JSON, picked again, and picked in a worker', async () => {
  const [old, fresh] = ['<r a="1" b="1" c="1"/>', '<r a="2" b="2" c="2"/>'];
  for (const library of [{ diff, pick, render }, later]) {
    const result = await library.diff(old, fresh);
    const two = await library.pick(result, JSON.parse(await library.render(result, 'json')).changes.slice(1));
    const one = await library.pick(two, (change) => change.old.address === '/r/@c');
    assert.is(applyPatch(old, await library.render(one, 'rfc5261')), '<r a="1" b="1" c="2"/>');
  }
});

test('only counts the changes at or below what it selects, on the right records', () => {
  const row = (id, price, note) => `  <i id="${id}"><price>${price}</price><note>${note}</note></i>\n`;
  const [old, fresh] = [users(row('a', 1, 'x'), row('b', 2, 'x')), users(row('b', 1, 'y'), row('a', 2, 'y'))];
  const options = { only: ['//price'] };
  const patch = createPatch(old, fresh, options);
  assert.is(applyPatch(old, patch), users(row('a', 2, 'x'), row('b', 1, 'x')));
  assert.equal(
    diff(old, fresh, options).changes.map((change) => change.old.address),
    ["/r/i[@id='b']/price/text()", "/r/i[@id='a']/price/text()"],
  );
  assert.equal(
    [verifyPatch(old, patch, fresh, options).equal, verifyPatch(old, createPatch(old, old), fresh, options).equal],
    [true, false],
  );
  assert.not.throws(() => assertXmlEqual(applyPatch(old, patch), fresh, options));
  assert.not.match(render(diff(old, fresh, options), 'marked'), '>y<');
  refuses(() => diff(old, old, { only: ['//price', '//prize'] }), 'NO_MATCH', /prize/);
});

test('under only, any two documents give a patch, which changes nothing if they are equal there', () =>
  holds(fc.tuple(pair, fc.constantFrom('/*/*[1]', '//@*', '//text()')), ([[old, fresh], xpath]) => {
    if ([old, fresh].every((xml) => query(xml, xpath).length === 0)) return;
    const result = diff(old, fresh, { only: [xpath] });
    assert.is(diff(old, applied(old, result)).equal || !result.equal, true);
  }));

test('an option that is nearly one of ours gets a warning', () => {
  const reasons = [];
  diff('<r/>', '<r/>', {
    ignoreWhiteSpace: true,
    maxsize: 1,
    requestId: 7,
    onWarning: ({ reason }) => reasons.push(reason),
  });
  assert.equal(
    reasons.map((reason) => /`(\w+)`/.exec(reason)[1]),
    ['ignoreWhitespace', 'maxSize'],
  );
});

test('a reference to an entity needs the DOCTYPE that comes with it', () => {
  const [old, fresh] = ['<r>a</r>', '<!DOCTYPE r SYSTEM "r.dtd">\n<r>&e;</r>'];
  refuses(
    () => pick(diff(old, fresh), ({ node }) => node !== 'doctype'),
    'BAD_OPTION',
    /update of \/r\/text\(\) needs the insert of the DOCTYPE/,
  );
  assert.is(applyPatch(old, createPatch(old, fresh, { only: ['/r'] })), fresh);
});

test('under only, a deleted element counts if something selected goes with it, and not if that moves out', () => {
  const record = '<i id="1"><price>5</price><note>a long note about this record</note></i>';
  const kindsFor = (fresh) =>
    diff(`<r><box>${record}</box></r>`, fresh, { only: ['//price'] }).changes.map(({ kind }) => kind);
  assert.equal([kindsFor('<r/>'), kindsFor(`<r>${record}</r>`)], [['delete'], []]);
});

test('a node that only selects in one version counts in both', () => {
  const [old, fresh] = ['<r><i id="1" s="draft"><a/></i><z/></r>', '<r><i id="1" s="live"><b>new</b></i></r>'];
  for (const state of ['draft', 'live']) {
    const options = { only: [`//i[@s='${state}']`] };
    const patch = createPatch(old, fresh, options);
    assert.is(applyPatch(old, patch), fresh.replace('</r>', '<z/></r>'));
    assert.ok(verifyPatch(old, patch, fresh, options).equal);
    assert.not(verifyPatch(old, createPatch(old, old.replace('draft', 'live')), fresh, options).equal);
  }
});

test('only finds a change in a text that other options have joined', () => {
  const [old, fresh] = [12, 99].map((fee) => `<r><p>Fee<!--c--> <b>${fee}</b></p><q>a<!--c-->${fee}</q><s>a</s></r>`);
  const count = (xpath) => diff(old, fresh, { only: [xpath], textOnly: ['//p'], ignoreComments: true }).changes.length;
  assert.equal(['//b', '//p/text()', '//q/text()[2]', '//s/text()'].map(count), [1, 1, 1, 0]);
});

test('a patch under only verifies though it removes all that is selected, or declares a prefix further down', () => {
  const options = { only: ['//a'] };
  for (const [old, fresh] of [
    ['<r><a/><b/></r>', '<r><b/></r>'],
    ['<r><a>1</a></r>', '<r xmlns:p="u"><a p:x="1">1</a></r>'],
  ])
    assert.ok(verifyPatch(old, createPatch(old, fresh, options), fresh, options).equal);
});

test.run();
