import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, render, verifyPatch } from '../../../dist/index.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';
import { refuses } from '../../support/scripts.js';

const SPACE = { ignoreWhitespace: true };
const COMMENTS = { ignoreComments: true };
const PREFIXES = { ignorePrefixes: true };
const zoo = (declaration, type, more = '') =>
  `<z:zoo xmlns:z="urn:z" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" ${declaration}><z:pet i:type="${type}"/>${more}</z:zoo>`;

for (const [what, oldXml, newXml, options, equal] of [
  ['indentation', '<r><a>1</a><b/></r>', '<r>\n  <a>1</a>\n  <b/>\n</r>', SPACE, true],
  ['spaces around empty elements', '<r><a/><b/></r>', '<r> <a/> <b/> </r>', SPACE, true],
  ['an empty element on two lines', '<r><a/></r>', '<r><a>\n</a></r>', SPACE, true],
  ['a space as a value', '<r><a/></r>', '<r><a> </a></r>', SPACE, false],
  ['a space between marked-up words', '<p><b>a</b> <i>b</i></p>', '<p><b>a</b><i>b</i></p>', SPACE, false],
  ['a line break in mixed content', '<p>x <b>a</b>\n<i>b</i></p>', '<p>x <b>a</b><i>b</i></p>', SPACE, false],
  ['indentation in mixed content', '<p>x <b>a</b>\n<i>b</i></p>', '<p>x <b>a</b>\n  <i>b</i></p>', SPACE, true],
  [
    'preserved space',
    '<r xml:space="preserve"><a>\n<b/></a></r>',
    '<r xml:space="preserve"><a><b/></a></r>',
    SPACE,
    false,
  ],
  [
    'space under a reset',
    '<r xml:space="preserve"><a xml:space="default">\n<b/></a></r>',
    '<r xml:space="preserve"><a xml:space="default"><b/></a></r>',
    SPACE,
    true,
  ],
  ['a comment in a word', '<r>a<!--c-->b</r>', '<!--top--><r>ab</r>', COMMENTS, true],
  ['a comment on its own line', '<r>\n\n  <!--c-->\n  <a/> <!--d-->\n</r>', '<r>\n\n  <a/>\n</r>', COMMENTS, true],
  ['text beside a comment', '<r>a<!--c-->b</r>', '<r>a<!--c-->c</r>', COMMENTS, false],
  ['prefixes', '<a:r xmlns:a="u" a:k="1"/>', '<r xmlns="u" xmlns:b="u" b:k="1"/>', { ignorePrefixes: true }, true],
  ['a namespace behind a prefix', '<a:r xmlns:a="u"/>', '<a:r xmlns:a="v"/>', { ignorePrefixes: true }, false],
  ['the prefix of a type', zoo('xmlns:a="u"', 'a:Cat'), zoo('xmlns:b="u"', 'b:Cat'), PREFIXES, true],
  ['a type in the default namespace', zoo('xmlns:a="u"', 'a:Cat'), zoo('xmlns="u"', 'Cat'), PREFIXES, true],
  ['the namespace of a type', zoo('xmlns:a="u"', 'a:Cat'), zoo('xmlns:a="v"', 'a:Cat'), PREFIXES, false],
  ['the default namespace of a type', zoo('xmlns="u"', 'Cat'), zoo('xmlns="v"', 'Cat'), PREFIXES, false],
  ['the prefix of a name as text', '<r xmlns:a="u">a:Fault</r>', '<r xmlns:b="u">b:Fault</r>', PREFIXES, true],
  ['the namespace in an XPath', '<r xmlns:a="u" s="a:x/a:y"/>', '<r xmlns:a="v" s="a:x/a:y"/>', PREFIXES, false],
  [
    'an ignored name with and without a prefix',
    '<n:r xmlns:n="u"><n:t>1</n:t></n:r>',
    '<r xmlns="u"><t>2</t></r>',
    { ...PREFIXES, ignore: ['//t'] },
    true,
  ],
  [
    'order, with a position ignored',
    '<r><a/><b/></r>',
    '<r><b/><a/></r>',
    { unordered: true, ignore: ['/r/*[1]'] },
    true,
  ],
  ['ignored attributes and elements', '<r t="1"><s>1</s></r>', '<r t="2"/>', { ignore: ['//@t', '//s'] }, true],
  [
    'an ignored name in a default namespace',
    '<r xmlns="u"><s>1</s></r>',
    '<r xmlns="u"><s>2</s></r>',
    { ignore: ['/r/s'] },
    true,
  ],
  [
    'an ignored name with a prefix of one document',
    '<r/>',
    '<r xmlns:p="u" p:t="1"/>',
    { ignore: ['//@p:t'], ignorePrefixes: true },
    true,
  ],
  ['order everywhere', '<r><a><x/><y/></a><b/></r>', '<r><b/><a><y/><x/></a></r>', { unordered: true }, true],
  [
    'order in a named container',
    '<r><a><x/><y/></a><b/></r>',
    '<r><a><y/><x/></a><b/></r>',
    { unordered: ['//a'] },
    true,
  ],
  ['order outside a named container', '<r><a/><b/></r>', '<r><b/><a/></r>', { unordered: ['//a'] }, false],
  ['the number of twins in any order', '<r><a/><a/><b/></r>', '<r><a/><b/><b/></r>', { unordered: true }, false],
]) {
  test(`with ${Object.keys(options)}, a difference in ${what} ${equal ? 'does not count' : 'counts'}`, () => {
    assert.is(diff(oldXml, newXml).equal, false);
    const result = diff(oldXml, newXml, options);
    assert.is(result.equal, equal);
    assert.is(result.changes.length === 0, equal);
    if (equal) assert.is(applyPatch(oldXml, render(result, 'xupdate')), oldXml);
  });
}

for (const [what, oldXml, newXml, options, expected] of [
  ['indentation', '<r>\n\t<a>1</a>\n\t<b/>\n</r>', '<r><a>2</a></r>', SPACE, '<r>\n\t<a>2</a>\n</r>'],
  [
    'comments',
    '<r>\n <!--a-->\n <a>1</a>\n <!--b-->\n <b/>\n</r>',
    '<r>\n <a>2</a>\n <!--c-->\n <b/>\n</r>',
    COMMENTS,
    '<r>\n <!--a-->\n <a>2</a>\n <!--b-->\n <b/>\n</r>',
  ],
  ['comment in text that all changes', '<r>a<!--c-->b</r>', '<r>z</r>', COMMENTS, '<r><!--c-->z</r>'],
  ['comments around a change', '<r>a<!--c-->b<!--d-->e</r>', '<r>aze</r>', COMMENTS, '<r>a<!--c-->z<!--d-->e</r>'],
  [
    'comment at the end of a line',
    '<r>\n<a/> <!--c-->\n</r>',
    '<r>\n<a/>\n<n/>\n</r>',
    { ...COMMENTS, ...SPACE },
    '<r>\n<a/> <!--c-->\n<n/>\n</r>',
  ],
  [
    'parts in a new wrapper',
    '<r><a t="1"><b/></a></r>',
    '<r><w><a t="2"><b/></a></w></r>',
    { ignore: ['//@t'] },
    '<r><w><a t="1"><b/></a></w></r>',
  ],
  [
    'comments where an XPath stops matching',
    '<r><!--old--><a s="x" t="1"/></r>',
    '<r><!--new--><a s="y"/></r>',
    { ...COMMENTS, ignore: ['//a[@s="x"]/@t'] },
    '<r><!--old--><a s="y"/></r>',
  ],
  [
    'prefixes',
    '<a:r xmlns:a="u"><a:v>1</a:v></a:r>',
    '<r xmlns="u"><v>2</v></r>',
    { ignorePrefixes: true },
    '<a:r xmlns:a="u"><a:v>2</a:v></a:r>',
  ],
  [
    'prefixes, where a new value needs its own',
    zoo('xmlns:a="u"', 'a:Cat'),
    zoo('xmlns:b="u"', 'b:Dog', '<z:pet i:type="b:Fox"/>'),
    PREFIXES,
    zoo('xmlns:a="u"', 'b:Dog', '<z:pet xmlns:b="u" i:type="b:Fox"/>').replace(
      '<z:pet i:type="b:Dog"',
      '<z:pet xmlns:b="u" i:type="b:Dog"',
    ),
  ],
  [
    'ignored nodes',
    '<r t="1"><s>1</s><v>1</v></r>',
    '<r t="2"><v>2</v><s>2</s></r>',
    { ignore: ['//@t|//s'] },
    '<r t="1"><s>1</s><v>2</v></r>',
  ],
  ['order', '<r><a>1</a><b/><c/></r>', '<r><c/><b/><a>2</a></r>', { unordered: true }, '<r><a>2</a><b/><c/></r>'],
]) {
  test(`a patch leaves the old document's ${what} alone`, () => {
    assert.is(applyPatch(oldXml, createPatch(oldXml, newXml, options)), expected);
  });
}

test('under any options, a patch gives a document that equals the new one under those', () => {
  const options = fc.record({
    ignoreWhitespace: fc.boolean(),
    ignoreComments: fc.boolean(),
    ignorePrefixes: fc.boolean(),
    ignore: fc.subarray(['//@v', '/*//c']),
    unordered: fc.constantFrom(false, true, ['//a']),
    keys: fc.constantFrom({}, { b: '@k' }),
  });
  holds(fc.tuple(pair, options), ([[oldXml, newXml], chosen]) => {
    assert.equal(verifyPatch(oldXml, createPatch(oldXml, newXml, chosen), newXml, chosen), { equal: true });
  });
});

const dependency = (name, version) =>
  `<dependency><groupId>g</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;
const pom = (...dependencies) => `<project xmlns="urn:pom">${dependencies.join('')}</project>`;
const keys = { dependency: "concat(groupId,':',artifactId)" };

test('elements with different keys never pair up', () => {
  const kinds = (options) =>
    diff(pom(dependency('a', 1)), pom(dependency('b', 1)), options).changes.map(({ kind }) => kind);
  assert.equal(kinds({}), ['update']);
  assert.equal(kinds({ keys }), ['delete', 'insert']);
  assert.equal(kinds({ keys, exact: true }).slice(0, 2), ['delete', 'insert']);
});

test('a key pairs elements that have little else in common', () => {
  const { changes } = diff(pom(dependency('a', 1), dependency('b', 2)), pom(dependency('b', 1), dependency('a', 2)), {
    keys,
    unordered: true,
  });
  assert.equal(
    changes.map((change) => `${change.old.value}>${change.new.value}`),
    ['2>1', '1>2'],
  );
});

test('options that make no sense are refused', () => {
  refuses(() => diff('<r/>', '<r/>', { ignore: ['/r'] }), 'BAD_OPTION', /root/);
  for (const options of [
    null,
    { ignore: '//a' },
    { ignore: [5] },
    { relation: 5 },
    { keys: ['a=.'] },
    { keys: { '//a': '.' } },
  ]) {
    refuses(() => diff('<r/>', '<r/>', options), 'BAD_OPTION');
  }
  refuses(() => diff('<r/>', '<r/>', { ignore: ['count(//a)'] }), 'BAD_XPATH', /nodes are needed/);
  refuses(() => createPatch('<r/>', '<r/>', { ...SPACE, bytes: true }), 'BAD_OPTION', /exact bytes/);
});

test.run();
