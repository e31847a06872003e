import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, assertXmlEqual, createPatch, diff, render, verifyPatch } from '../../../dist/index.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';
import { refuses } from '../../support/scripts.js';

const v = (...values) => `<r>${values.map((value) => `<v>${value}</v>`).join('')}</r>`;
const isPlaceholder = (old) => old === '{any}';

for (const [options, base, same, other] of [
  [
    { normalizeSpace: true },
    '<r a="x y"><p>a b</p><q/></r>',
    '<r a=" x  y">\n<p> a\n b </p>\n<q> </q></r>',
    '<r a="x y"><p>ab</p><q/></r>',
  ],
  [
    { normalizeSpace: true },
    '<r xml:space="preserve">a</r>',
    "<r xml:space='preserve'>a</r>",
    '<r xml:space="preserve">a </r>',
  ],
  [{ tolerance: 0 }, v('4.50', '1.2e3', '-0'), v('+4.5', '1200', '.0'), v('4.50', '1.2e3', '0.001')],
  [{ tolerance: 0 }, v('9007199254740993'), v('9007199254740993.0'), v('9007199254740992')],
  [{ tolerance: 0.1 }, v(1, '90071992547409930'), v(1.1, '90071992547409930.1'), v(1, '90071992547409931')],
  [{ tolerance: 0.01, unordered: true }, v(1, 2, 3), v(3.001, 0.999, 2.01), v(3, 1, 2.02)],
  [{ tolerance: 0.1, unordered: true }, v('1.0', '2.0'), v('2.01', '1.01'), v('2.01', '1.2')],
  [{ ignoreCase: true }, '<r a="Straße">É</r>', '<r a="STRASSE">é</r>', '<R a="Straße">É</R>'],
  [{ ignoreCase: true, unordered: true, keys: { v: '.' } }, v('a', 'b'), v('B', 'A'), v('B', 'C')],
  [
    { ignoreNamespaces: true },
    '<r xmlns="urn:1" k="1"/>',
    '<p:r xmlns:p="urn:2" p:k="1"/>',
    '<s xmlns="urn:1" k="1"/>',
  ],
  [
    { ignoreNamespaces: true },
    '<r xmlns:p="urn:1" k="1" p:k="2"/>',
    '<r xmlns:q="urn:1" q:k="2" k="1"/>',
    '<r xmlns:p="urn:1" k="2" p:k="1"/>',
  ],
  [
    { ignoreDoctype: true },
    '<!DOCTYPE r [<!ENTITY e "1">]><r>&e;</r>',
    '<r>1</r>',
    '<!DOCTYPE r SYSTEM "x"><r>&x;</r>',
  ],
  [{ sameValue: isPlaceholder }, v('{any}', 1), v('x', 1), v('x', 2)],
  [
    { xpath: '3.1', ignore: ["//v[matches(., '^t')]"] },
    '<r xmlns="u"><v>t1</v></r>',
    '<r xmlns="u"><v>t2</v></r>',
    '<r xmlns="u"><v>2</v></r>',
  ],
  [{ functions: { odd: (n) => n % 2 === 1 }, ignore: ['//v[odd(number(.))]'] }, v(1, 2), v(3, 2), v(1, 4)],
]) {
  test(`${JSON.stringify(options)} takes ${same} for ${base}, and not ${other}`, () => {
    assert.ok(diff(base, same, options).equal);
    assert.is(applyPatch(base, createPatch(base, same, options)), base);
    assert.not.ok(diff(base, other, options).equal);
    assert.not.ok(verifyPatch(base, createPatch(base, base), other, options).equal);
    assert.ok(verifyPatch(base, createPatch(base, other, options), other, options).equal);
  });
}

test('a patch leaves the values that count as the same, also beside an insertion', () => {
  const [oldXml, newXml] = [v('1.000', '2.000', '3.000'), v('7', '1.001', '2.5', '3.001')];
  assert.is(applyPatch(oldXml, createPatch(oldXml, newXml, { tolerance: 0.01 })), v('7', '1.000', '2.5', '3.000'));
});

test('sameValue is told where the values stand', () => {
  const asked = [];
  diff('<r k="1"><p>2</p></r>', '<r k="3"><p>4</p></r>', { sameValue: (...args) => asked.push(args) });
  assert.equal(asked, [
    ['1', '3', { path: '/r[1]/@k', name: 'k', kind: 'attribute' }],
    ['2', '4', { path: '/r[1]/p[1]/text()[1]', name: 'p', kind: 'text' }],
  ]);
});

test('under any mix of the options, a patch verifies and every view agrees with the verdict', () => {
  const switches = [
    'normalizeSpace',
    'ignoreCase',
    'ignoreNamespaces',
    'ignoreDoctype',
    'ignoreComments',
    'unordered',
    'anchored',
  ];
  const rules = fc.record({
    ...Object.fromEntries(switches.map((name) => [name, fc.boolean()])),
    tolerance: fc.constantFrom(undefined, 0, 1),
  });
  holds(fc.tuple(pair, rules), ([[oldXml, newXml], options]) => {
    const result = diff(oldXml, newXml, options);
    assert.ok(verifyPatch(oldXml, createPatch(oldXml, newXml, options), newXml, options).equal);
    assert.is(render(result, 'text') === '', result.equal);
    const merged = render(result, 'merged', { words: true });
    assert.ok(diff(merged, merged).equal);
  });
});

test('a rule that matches nothing in either document gets a warning', () => {
  const reasons = [];
  const rules = { ignore: ['//x', '//@k'], unordered: ['//y', '/r'], keys: { v: '@no', r: '@k' } };
  diff(v(1), '<r k="1"/>', { ...rules, onWarning: ({ reason }) => reasons.push(reason) });
  assert.equal(reasons, [
    '`ignore` //x matches nothing',
    '`unordered` //y matches nothing',
    '`keys` v=@no matches nothing',
  ]);
});

test('assertXmlEqual fails with the text view, from what was expected to what is there', () => {
  assertXmlEqual(v('x'), v('{any}'), { sameValue: isPlaceholder });
  refuses(
    () => assertXmlEqual(v(41), v(42)),
    'NOT_EQUAL',
    /--- expected\n\+\+\+ actual\nupdate \/r\/v .*\n- 42\n\+ 41/,
  );
  refuses(() => assertXmlEqual('<r>', v(42)), 'ILL_FORMED', /^actual:/);
});

test('in any order, values are equal if some pairing puts each within the tolerance', () => {
  const list = (...rows) => `<r>${rows.map((row) => `<v ${row}/>`).join('')}</r>`;
  const isEqual = (olds, news) => diff(list(...olds), list(...news), { unordered: true, tolerance: 0.1 }).equal;
  assert.ok(isEqual(['x="1.0"', 'x="1.2"'], ['x="1.29"', 'x="1.09"']));
  assert.ok(isEqual(['x="1.0" y="5"', 'x="1.05" y="7"'], ['x="1.0" y="7.05"', 'x="1.05" y="5.05"']));
  assert.not(isEqual(['x="1.0"', 'x="1.2"'], ['x="1.29"', 'x="1.15"']));
});

test('ignoring comments does not make documents differ that are equal in any order', () =>
  assert.ok(diff('<r><a/>1<!--d-->2</r>', '<r>1<a/><!--d-->2</r>', { unordered: true, ignoreComments: true }).equal));

test.run();
