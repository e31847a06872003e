import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertXmlEqual, createPatch, diff, render, verifyPatch } from '../../dist/index.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses } from '../support/scripts.js';

const [FILLED, EXTRA] = [{ placeholders: true }, { allowExtra: true }];
const meets = (expected, actual, options) => diff(expected, actual, options).equal;
const viewOf = (expected, actual, options) =>
  render(diff(expected, actual, options), 'text')
    .split('\n')
    .slice(2, -1);
const isAdded = (line) => line.startsWith('+');

for (const [placeholder, good, bad] of [
  ['{{number}}', ['7', '-7.5', '1e3', '.5'], ['', '7 kg', '0x10', 'NaN', '{{number}}']],
  [
    '{{date}}',
    [
      '2028-02-29',
      '2030-01-02T09:05:00,5Z',
      '2030-01-02+01:00',
      '20300102T0905',
      '2026-W53-5',
      '2028-366',
      '-0044-03-15',
      '12030-01-02T24:00:00',
    ],
    ['2030-02-29', '2030-13-01', '1.2.2030', '2027-W53-1', '2030-366', '2030-0102', '2030-01-02T24:01'],
  ],
  ['{{uuid}}', ['0B5E7C1A-93d2-4f6e-8a41-5c2d9e7f3b10'], ['0b5e7c1a93d24f6e8a415c2d9e7f3b10']],
  ['{{/a|b{2}/}}', ['a', 'bb'], ['ab', 'xa', 'a&#10;']],
  ['{{/a*/i}}', ['', 'aA'], ['b']],
  ['{{any}}', ['', 'a b'], []],
]) {
  test(`${placeholder} is matched against the whole value`, () => {
    for (const shape of [(value) => `<r>${value}</r>`, (value) => `<r k="${value}"/>`]) {
      for (const value of [...good, ...bad]) {
        const result = diff(shape(placeholder), shape(value), FILLED);
        assert.equal([result.equal, result.changes.length === 0], [good.includes(value), good.includes(value)], value);
      }
    }
  });
}

test('{{any}} as content takes children, but an attribute must be there', () => {
  assert.ok(meets('<r>\n{{any}}\n</r>', '<r>a<b/><!--c--></r>', FILLED));
  assert.not(meets('<r k="{{any}}"/>', '<r/>', FILLED));
});

test('without the option a placeholder is text, and with it an unknown one is an error', () => {
  assert.not(meets('<r>{{any}}</r>', '<r>1</r>'));
  refuses(() => meets('<r>{{numbr}}</r>', '<r/>', FILLED), 'BAD_OPTION', /{{uuid}}.*did you mean {{number}}/);
  refuses(() => meets('<r>{{/a)|(b/}}</r>', '<r/>', FILLED), 'BAD_OPTION', /regular expression/);
});

test('extras bring their indentation and their declarations, but text and comments are no extras', () => {
  assert.ok(meets('<r>\n <a/>\n</r>', '<r xmlns:p="u" p:k="1">\n <p:x/>\n <a><y/></a>\n <z/>\n</r>', EXTRA));
  for (const actual of ['<r>text</r>', '<r><!--c--></r>']) assert.not(meets('<r/>', actual, EXTRA));
});

test('a failure shows the nearest miss, and none of the extras', () => {
  const row = (name, city, more = '') => `<p><n>${name}</n>${more}<c>${city}</c></p>`;
  const actual = `<l v="2">${row('Al', 'Rome')}${row('Bo', 'York', '<age>7</age>')}${row('Cy', 'Oslo')}</l>`;
  for (const unordered of [false, true])
    assert.equal(viewOf(`<l>${row('Bo', 'Leeds')}</l>`, actual, { ...EXTRA, unordered }).slice(1), [
      '- Leeds',
      '+ York',
    ]);
});

test('the nearest miss of a record is the one with its key, so `only` finds its wrong value', () => {
  const rules = { ...EXTRA, keys: { i: '@sku' }, only: ['//@q'] };
  assert.throws(() =>
    assertXmlEqual('<l><i sku="jam" q="2"/><i sku="tea" q="3"/></l>', '<l><i sku="tea" q="2"/></l>', rules),
  );
  const view = viewOf('<l><i sku="tea" q="2"/></l>', '<l><i sku="jam" q="2"/></l>', { ...rules, only: [] });
  assert.is(view[1], '- <i sku="tea" q="2"/>');
  const [tea, jam] = ['<i id="tea" a="1" b="1"/>', '<i id="jam" a="1" b="1"/>'];
  assert.equal(viewOf(`<l>${tea}</l>`, `<l>${jam}${tea.replaceAll('1', '2')}</l>`, EXTRA).filter(isAdded), [
    '+ @a: 2',
    '+ @b: 2',
  ]);
});

test('one rare value in common says more than several common ones', () => {
  const row = (name, rest) => `<p><n>${name}</n><a>${rest}</a><b>${rest}</b></p>`;
  const actual = ['Al', 'Al', 'Al', 'Al', 'Al'].map((name) => row(name, 'x')).join('') + row('Bo', 'y');
  assert.equal(viewOf(`<l>${row('Bo', 'x')}</l>`, `<l>${actual}</l>`, EXTRA).filter(isAdded), ['+ y', '+ y']);
});

test('what came instead of a missing element is shown, and is no extra', () => {
  assert.match(viewOf('<b><Result>1</Result></b>', '<b><Fault>down</Fault></b>', EXTRA).join(), 'Fault');
  assert.match(viewOf('<b><x/><id xmlns="u"/></b>', '<b><x/><id xmlns="v"/><z/></b>', EXTRA).join(), '{v}id');
});

test('in prose, an element with words is no extra', () =>
  assert.not(meets('<p>approved</p>', '<p><b>Not </b>approved</p>', { ...EXTRA, textOnly: ['//p'] })));

test('placeholders, a tolerance and any order are judged together', () => {
  const options = { ...FILLED, ...EXTRA, tolerance: 0.5, unordered: true };
  assert.ok(meets('<l><v>{{number}}</v><v>1</v></l>', '<l><v>1.2</v><v>x</v><v>9</v></l>', options));
  assert.not(meets('<l><v>{{number}}</v><v>1</v></l>', '<l><v>1.2</v><v>x</v></l>', options));
});

test('no patch is made or verified under an expectation, and no view of one whole document', () => {
  for (const format of ['redline', 'merged', 'marked'])
    refuses(() => render(diff('<r/>', '<r k="1"/>', EXTRA), format), 'BAD_OPTION', /holds just one/);
  refuses(() => createPatch('<r/>', '<r/>', EXTRA), 'BAD_OPTION', /`allowExtra`.*a patch leads to just one/);
  refuses(() => verifyPatch('<r/>', createPatch('<r/>', '<r/>'), '<r/>', FILLED), 'BAD_OPTION');
});

const treeOf = (values, depth, most) =>
  fc.record({
    name: fc.constantFrom('a', 'a', 'a', 'b'),
    attributes: fc.dictionary(fc.constantFrom('k', 'm'), fc.constantFrom(...values), { maxKeys: 2 }),
    children: depth === 0 ? fc.constant([]) : fc.array(treeOf(values, depth - 1, most), { maxLength: most }),
  });
const xmlOf = ({ name, attributes, children }) =>
  `<${name}${Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${value}"`)
    .join('')}>${children.map(xmlOf).join('')}</${name}>`;

/** Tries every way to give each expected child an actual one. */
function bruteForce(want, got, options) {
  const fitsValue = (value, actual) =>
    actual !== undefined && (value === '{{any}}' || (value === '{{number}}' ? /\d/.test(actual) : value === actual));
  const assigns = ([first, ...rest], free) =>
    first === undefined ||
    free.some(
      (child, at) =>
        bruteForce(first, child, options) &&
        assigns(rest, options.unordered ? free.toSpliced(at, 1) : free.slice(at + 1)),
    );
  const sizeOf = ({ attributes, children }) => [Object.keys(attributes).length, children.length].join();
  return (
    want.name === got.name &&
    (options.allowExtra || sizeOf(want) === sizeOf(got)) &&
    Object.entries(want.attributes).every(([key, value]) => fitsValue(value, got.attributes[key])) &&
    assigns(want.children, got.children)
  );
}

/** An expectation that is near a tree: parts left out, values made vague or wrong, and children in reverse. */
function loosened({ name, attributes, children }, dice, drops) {
  const vague = (value) => ['{{any}}', '{{any}}', '{{number}}', '1', value, value, value, value][dice.next().value % 8];
  const keeps = () => !drops || dice.next().value % 3 > 0;
  const kept = children.filter(keeps).map((child) => loosened(child, dice, drops));
  return {
    name,
    attributes: Object.fromEntries(
      Object.entries(attributes)
        .filter(keeps)
        .map(([key, value]) => [key, vague(value)]),
    ),
    children: dice.next().value % 3 === 0 ? kept.toReversed() : kept,
  };
}

test('the verdict is that of trying every pairing, and there are changes exactly if it is no', () => {
  const verdicts = [0, 0];
  const switches = fc.record({ allowExtra: fc.boolean(), unordered: fc.boolean() });
  holds(
    fc.tuple(treeOf(['1', '2', 'x'], 2, 4), fc.infiniteStream(fc.noBias(fc.nat(23))), switches),
    ([got, dice, options]) => {
      const want = loosened(got, dice, options.allowExtra);
      const result = diff(xmlOf(want), xmlOf(got), { ...options, ...FILLED });
      assert.is(result.equal, bruteForce(want, got, options), `${xmlOf(want)}\n${xmlOf(got)}`);
      assert.is(result.changes.length === 0, result.equal);
      verdicts[Number(result.equal)]++;
    },
    1000,
  );
  assert.ok(Math.min(...verdicts) > 200, String(verdicts));
});

test('for any two documents, what is equal meets the expectation, and a failure has something to show', () => {
  const rules = fc.record(
    Object.fromEntries(
      ['allowExtra', 'unordered', 'ignoreWhitespace', 'ignoreComments'].map((name) => [name, fc.boolean()]),
    ),
  );
  holds(fc.tuple(pair, rules), ([[old, fresh], options]) => {
    const result = diff(old, fresh, { ...options, ...FILLED });
    const { equal } = diff(old, fresh, { ...options, allowExtra: false });
    assert.ok(options.allowExtra ? result.equal || !equal : result.equal === equal);
    assert.is(result.changes.length === 0, result.equal);
    for (const format of ['text', 'html']) render(result, format);
  });
});

for (const [option, expected, actual] of [
  ['ignoreWhitespace', '<r><a/></r>', '<r>\n<a/>\n</r>'],
  ['ignoreComments', '<r/>', '<r><!--c--></r>'],
  ['ignoreDoctype', '<r/>', '<!DOCTYPE r><r/>'],
  ['ignorePrefixes', '<a:r xmlns:a="u"/>', '<r xmlns="u"/>'],
  ['ignoreNamespaces', '<r/>', '<r xmlns="u"/>'],
  ['normalizeSpace', '<r>a b</r>', '<r> a  b</r>'],
  ['tolerance: 0', '<r>1.5</r>', '<r>1.50</r>'],
  ['ignoreCase', '<r>a</r>', '<r>A</r>'],
  ['unordered', '<r><a/><b/></r>', '<r><b/><a/></r>'],
  ['placeholders', '<r>{{any}}</r>', '<r>1</r>'],
  ['embedded', '<r>{"a":1}</r>', '<r>{"a": 1}</r>'],
  ['allowExtra', '<r/>', '<r k="1"/>'],
]) {
  test(`a failure names ${option} if that alone would help`, () =>
    refuses(() => assertXmlEqual(actual, expected), 'NOT_EQUAL', new RegExp(`^[^\\n]*\`${option}\``)));
}

test('a failure names no option if none would help', () =>
  refuses(() => assertXmlEqual('<r>1</r>', '<r>{{name}}</r>'), 'NOT_EQUAL', /^the documents differ\n/));

test('without the option, a failure does not run a regular expression in the expectation', () =>
  refuses(() => assertXmlEqual(`<r>${'a'.repeat(80)}</r>`, '<r>{{/(a+)+b/}}</r>'), 'NOT_EQUAL', /`placeholders`/));

test('an extra element cannot add words to a text', () => {
  for (const options of [EXTRA, { ...EXTRA, unordered: true }]) {
    for (const [expected, actual] of [
      ['OK', '<b>NOT </b>OK'],
      ['OK', 'OK<b>?</b>'],
      ['<b/>OK', '<b><i>NOT</i></b>OK'],
      ['<b/>OK', '<b/>OK<i>?</i>'],
    ]) {
      assert.not(meets(`<s>${expected}</s>`, `<s>${actual}</s>`, options), actual);
      assert.ok(viewOf(`<s>${expected}</s>`, `<s>${actual}</s>`, options).length > 0, actual);
    }
    assert.ok(meets('<s>OK</s>', '<s>OK<img/></s>', options));
  }
});

test('an extra cannot stand between a key and its value', () => {
  const [expected, actual] = ['<key>A</key><true/>', '<key>A</key><false/><key>B</key><true/>'].map(
    (xml) => `<dict>${xml}</dict>`,
  );
  for (const options of [EXTRA, { ...EXTRA, unordered: true }]) {
    assert.not(meets(expected, actual, options));
    assert.ok(viewOf(expected, actual, options).length > 0);
    assert.ok(meets(expected.replace('A', 'B'), actual, options));
  }
});

test('extras can be allowed in one place', () => {
  const [expected, options] = ['<r><head><a/></head><status/></r>', { allowExtra: ['//head'] }];
  assert.ok(meets(expected, '<r><head v="1"><a><b/></a><trace/></head><status/></r>', options));
  assert.equal(viewOf(expected, '<r><head><a/><trace/></head><status v="1"/><fault/></r>', options).filter(isAdded), [
    '+ 1',
    '+ <fault/>',
  ]);
});

test('a string in embedded JSON can be a placeholder', () => {
  const [expected, options] = ['<p>{"id": "{{number}}", "all": ["{{any}}", 1]}</p>', { ...FILLED, embedded: ['//p'] }];
  assert.ok(meets(expected, '<p>{"all": [{"a": 1}, 1.0], "id": 7}</p>', options));
  assert.equal(viewOf(expected, '<p>{"id": 7, "all": [1, 1], "more": 2}</p>', options).slice(1), ['+ $.more: 2']);
  assert.not(meets(expected, '<p>{"id": "x", "all": [1, 1]}</p>', options));
});

test.run();
