import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as later from '../../dist/async.js';
import { applyPatch, edit, query } from '../../dist/index.js';
import { scriptOfEdits } from '../../dist/modules/api/edit.js';
import { holds } from '../support/property.js';
import { refuses, script } from '../support/scripts.js';

const HOSTILE = `'"]]></xu:update><&{$x}\r`;

test('each change does what its flag does, in turn, also in a worker', async () => {
  const edits = [
    { select: '//a', nth: 2, set: 5 },
    { select: '//a[.=5]', rename: 'b' },
    { select: '//b', insertBefore: '<c/>' },
    { select: '//b', insertAfter: '<d/>' },
    { select: '//c', replace: '<e/>' },
    { select: '/r', prepend: '<f/>' },
    { select: '//a', remove: true },
    { select: '//d', setAttribute: { on: true, n: 1 } },
  ];
  const [xml, wanted] = ['<r><a/><a/></r>', '<r><f/><e/><b>5</b><d on="true" n="1"/></r>'];
  assert.equal([edit(xml, edits), await later.edit(xml, edits)], [wanted, wanted]);
});

test('values stay text', () => {
  const edits = [
    { select: '/r/i[@k=$key]/v', create: true, set: HOSTILE },
    { select: '/r', setAttribute: { a: HOSTILE } },
    { select: '/r/w', setFrom: '$key' },
  ];
  const xml = edit('<r><w/></r>', edits, { variables: { key: HOSTILE } });
  assert.equal(
    query(xml, '//@* | //text()').map(({ value }) => value),
    Array(4).fill(HOSTILE),
  );
});

for (const [what, given, message] of [
  ['two changes', { select: '/r', set: '', remove: true }, /exactly one/],
  ['no change', { select: '/r' }, /exactly one/],
  ['a misspelt field', { select: '/r', nht: 1, set: '' }, /did you mean `nth`/],
  ['a position that is an XPath', { select: '/r', nth: '1 or 1', set: '' }, /whole number/],
  ['XML that is not balanced', { select: '/r', append: '</a><a>' }, /well-formed/],
  [
    'XML that holds an instruction',
    { select: '/r', append: '<x:value-of xmlns:x="http://www.xmldb.org/xupdate" select="/"/>' },
    /XUpdate/,
  ],
]) {
  test(`an edit with ${what} is refused`, () => refuses(() => edit('<r/>', given), 'BAD_OPTION', message));
}

test('create makes the missing steps, with the fields of their predicates, in the namespace around them', () => {
  const creating = (xml, select, more, options) => edit(xml, { select, create: true, ...more }, options);
  assert.is(creating('<r><a/></r>', "/r/a/b[@k='1'][n='x']/c"), '<r><a><b k="1"><n>x</n><c/></b></a></r>');
  assert.is(creating('<r/>', '/r/a/@k', { set: 1 }), '<r><a k="1"/></r>');
  assert.is(creating('<r xmlns="u"/>', "/_:r/_:a[_:n='x']"), '<r xmlns="u"><a><n>x</n></a></r>');
  assert.is(creating('<r xmlns="u"/>', '/r/a', {}, { anyNamespace: true }), '<r xmlns="u"><a/></r>');
  refuses(() => creating('<r/>', '/other/a'), 'NO_MATCH', /never makes one/);
  refuses(() => creating('<r><a/><a/></r>', '/r/a/b'), 'NO_MATCH', /matches 2/);
  refuses(() => creating('<r xmlns="u"/>', '/_:r/a'), 'NO_MATCH', /does not match that path/);
  for (const path of ['//a', '/r/a[1]', '/r/*', 'r/a', '/r/a[@n>5]'])
    refuses(() => creating('<r/>', path), 'BAD_XPATH', /takes a path of child steps/);
});

test('an edit with create, made a second time, changes nothing', () => {
  const step = fc
    .tuple(fc.constantFrom('a', 'b'), fc.subarray(["[@k='1']", '[@j="&<"]', "[n='x']"]))
    .map(([name, fields]) => `/${name}${fields.join('')}`);
  const edits = fc.tuple(
    fc.array(step, { minLength: 1, maxLength: 3 }),
    fc.constantFrom({}, { setAttribute: { v: '1' } }),
  );
  holds(
    fc.tuple(edits, fc.constantFrom('<r/>', '<r>\n  <a k="1"/>\n</r>', '<r><b><n>x</n></b></r>'), fc.boolean()),
    ([[steps, change], xml, indent]) => {
      const given = { select: `/r${steps.join('')}`, create: true, ...change };
      const once = edit(xml, given, { indent });
      assert.is(query(once, given.select).length, 1);
      assert.is(edit(once, given, { indent }), once);
    },
  );
});

test('setFrom works each value out from its own match, and refuses one that is no number', () => {
  assert.is(
    edit('<r><p n="2">50</p><p n="3">80</p></r>', { select: '//p', setFrom: '. * @n' }),
    '<r><p n="2">100</p><p n="3">240</p></r>',
  );
  refuses(() => edit('<r>\n<p>x</p></r>', { select: '//p', setFrom: '. - 1' }), 'BAD_RESULT', /document:2.*NaN/);
  refuses(() => edit('<r/>', { select: '//p', setFrom: '1' }), 'NO_MATCH');
});

test('a script that takes the dot in value-of for each match gets a warning', () => {
  const warningsFor = (xpath) => {
    const warnings = [];
    applyPatch('<r>5</r>', script(`<xu:update select="/r"><xu:value-of select="${xpath}"/></xu:update>`), {
      onWarning: (each) => warnings.push(each),
    });
    return warnings.length;
  };
  assert.equal(
    ['. - 30', "concat(., 'x')", '/r[. = 5] * 1.5', "'a . b'", 'string(./r)'].map(warningsFor),
    [1, 1, 0, 0, 0],
  );
});

test('set keeps a CDATA section, even an empty one', () => {
  const xml = (value) => `<r><s><![CDATA[${value}]]></s><t><![CDATA[${value && 'x'}]]></t></r>`;
  assert.is(
    edit(xml(''), [
      { select: '//s', set: 'a&b' },
      { select: '//t', set: 'x' },
    ]),
    xml('a&b'),
  );
  assert.is(edit(xml('1'), { select: '//s/text()', set: '<' }), xml('<'));
  assert.equal(query(edit(xml('1'), { select: '//s', set: ']]>' }), 'string(//s)'), [']]>']);
});

test('each edit sees the nodes, prefixes and default namespaces that the earlier ones brought', () => {
  const edits = [
    { select: '/r', append: '<p:a xmlns:p="urn:p" xmlns="urn:d" n="1"/>' },
    { select: '/r/p:a/@n', setFrom: '. + 1' },
    { select: "/r/p:a[@n='2']", append: '<b/>' },
    { select: "/r/c[@id='x']", create: true },
    { select: "/r/c[@id='x']/@n", create: true, set: 3 },
  ];
  assert.is(edit('<r/>', edits), '<r><p:a xmlns:p="urn:p" xmlns="urn:d" n="2"><b/></p:a><c id="x" n="3"/></r>');
});

test('a stale script lists every select that matches nothing', () => {
  const removals = ['//gone', '//a', '//lost'].map((select) => `\n<xu:remove select="${select}"/>`).join('');
  refuses(
    () => applyPatch('<r><a/></r>', script(removals)),
    'NO_MATCH',
    /^patch:2:.*gone.*\n {2}also line 4: .*lost[^\n]*$/,
  );
});

test('with indent, a removal takes its own line, and leaves the empty line above it', () =>
  assert.is(
    edit('<r>\n  <a/>\n\n  <b/>\n</r>', { select: '//b', remove: true }, { indent: true }),
    '<r>\n  <a/>\n\n</r>',
  ));

test('a select must give nodes that can take the change', () => {
  refuses(() => edit('<r/>', { select: '1 + 1', setFrom: '1' }), 'BAD_XPATH', /gives a value/);
  refuses(() => edit('<r a="1"/>', { select: '//@a', insertAfter: '<b/>' }), 'BAD_RESULT', /beside an attribute/);
});

test('create writes the value of a child in a predicate as text', () =>
  assert.is(edit('<r/>', { select: "/r/a[n='<b/>&']", create: true }), '<r><a><n>&lt;b/&gt;&amp;</n></a></r>'));

test('of several items, setFrom takes the first in XPath 1.0, and all with spaces between them in 3.1', () => {
  const xml = (value) => `<r><a>1</a><a>2</a><s>${value}</s></r>`;
  const editedIn = (xpath) => edit(xml('old'), { select: '//s', setFrom: '../a' }, { xpath });
  assert.equal([editedIn('1.0'), editedIn('3.1')], [xml('1'), xml('1 2')]);
});

test('setFrom counts the matches with position() and last(), outside predicates', () => {
  const setFrom = "concat(position(), '/', last (), ' last() ', ../a[last()], ../a[position() = 1])";
  const xml = '<r><a>x</a><a>y</a></r>';
  for (const xpath of ['1.0', '3.1'])
    assert.is(edit(xml, { select: '//a', setFrom }, { xpath }), '<r><a>1/2 last() yx</a><a>2/2 last() yx</a></r>');
  assert.is(edit(xml, { select: '//a', setFrom: 'last()-position()' }), '<r><a>1</a><a>0</a></r>');
  const nested = { select: '//a', setFrom: '(../a ! position(), 10 * position())' };
  assert.is(edit(xml, nested, { xpath: '3.1' }), '<r><a>1 2 10</a><a>1 2 20</a></r>');
});

const TWO_MEANINGS = '<r xmlns:p="u:1"><p:a/><p:a xmlns:q="u:1" xmlns="u:d"><b xmlns:p="u:2" p:k="0"/></p:a></r>';

test('a prefix and the default namespace mean what they do at each match', () => {
  const namesAfter = (change, xpath) =>
    query(edit(TWO_MEANINGS, { select: '//*[not(*)]', ...change }), `${xpath} ! namespace-uri()`, { xpath: '3.1' });
  assert.equal(namesAfter({ setAttribute: { 'p:k': 1 } }, '//@*'), ['u:1', 'u:2']);
  assert.equal(namesAfter({ append: '<p:x/><x/>' }, '//*:x'), ['u:1', '', 'u:2', 'u:d']);
  assert.equal(namesAfter({ insertAfter: '<p:x/>' }, '//*:x'), ['u:1', 'u:1']);
  assert.equal(namesAfter({ rename: 'p:x' }, '//*:x'), ['u:1', 'u:2']);
});

test('the printed script makes the same edits', () => {
  const edits = [
    { select: '//*[not(*)]', setAttribute: { 'p:k': HOSTILE } },
    { select: '/r/p:a/*', append: '<p:x/> <x/>' },
    { select: '/r/p:a[1]', setFrom: '$v' },
    { select: '/r/p:a[.=$v]', rename: 'p:c' },
    { select: '/r/xu:n/@k', create: true, set: false },
  ];
  const options = { variables: { v: HOSTILE }, namespaces: { xu: 'u:3' } };
  assert.is(applyPatch(TWO_MEANINGS, scriptOfEdits(TWO_MEANINGS, edits, options)), edit(TWO_MEANINGS, edits, options));
});

test('every value is taken as it is, and one that XML cannot hold is refused', () => {
  assert.is(edit('<r>true</r>', { select: '/r', set: false }), '<r>false</r>');
  for (const v of [1e-7, 1e21, Number.POSITIVE_INFINITY])
    assert.is(edit('<r/>', { select: '/r[$v > 0]', set: 0 }, { variables: { v } }), '<r>0</r>');
  for (const change of [{ set: 'a\uFFFElt\uFFFF' }, { setAttribute: { a: '\uFFFE' } }, { set: '\0' }])
    refuses(() => edit('<r/>', { select: '/r', ...change }), 'BAD_OPTION', /not allowed in XML/);
});

test('create puts a new element into the namespace of a prefixed parent', () =>
  assert.is(
    edit('<p:r xmlns:p="u"><p:a/></p:r>', { select: "/r/a/b[c='1']", create: true }, { anyNamespace: true }),
    '<p:r xmlns:p="u"><p:a><p:b><p:c>1</p:c></p:b></p:a></p:r>',
  ));

test('create adds an entry of a list once, after its namesakes', () => {
  const ensure = (xml) => edit(xml, { select: "/p/module[.='b']", create: true }, { indent: true });
  const wanted = '<p>\n  <module>a</module>\n  <module>b</module>\n  <build/>\n</p>';
  assert.equal([ensure('<p>\n  <module>a</module>\n  <build/>\n</p>'), ensure(wanted)], [wanted, wanted]);
  for (const comment of [' <!-- core -->', '<!-- core -->'])
    assert.is(
      ensure(`<p>\n  <module>a</module>${comment}\n  <build/>\n</p>`),
      wanted.replace('a</module>', `$&${comment}`),
    );
  assert.is(ensure(wanted.replace('<module>b</module>', '<!--x-->')), wanted.replace('<build', '<!--x-->\n  $&'));
});

test('setFrom refuses a value with an entity that only an external DTD knows', () => {
  const xml = '<!DOCTYPE r SYSTEM "r.dtd"><r>x&nbsp;y</r>';
  refuses(() => edit(xml, { select: '/r', setFrom: 'substring(., 1, 4)' }), 'BAD_RESULT', /entity/);
});

test('a text that is set to its own value keeps its spelling', () => {
  const xml = '<r><a>caf&#233; > tea</a></r>';
  for (const select of ['//a', '//a/text()']) assert.is(edit(xml, { select, set: 'café > tea' }), xml);
});

test('create uses a child that a predicate has made, and refuses a change that undoes its path', () => {
  assert.is(edit('<r/>', { select: "/r/b[k='1']/k/@z", create: true, set: 'x' }), '<r><b><k z="x">1</k></b></r>');
  refuses(() => edit('<r/>', { select: "/r/a[k='1']", create: true, set: 'x' }), 'BAD_OPTION', /every run/);
  assert.is(edit('<r><a/></r>', { select: '/r/a', create: true, remove: true }), '<r></r>');
});

test.run();
