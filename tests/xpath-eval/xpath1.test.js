import { createRequire } from 'node:module';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, query } from '../../dist/index.js';
import { refuses, script } from '../support/scripts.js';

const XML = `<r xmlns:p="urn:p" xml:lang="en">
<a id="1" class="all items">x😀y</a><p:a p:k="v">2</p:a><!--c--><a id="3"><b/></a><?go now?></r>`;
const shown = (xpath, options) => query(XML, xpath, options).map((item) => item.path ?? item);

for (const [xpath, expected] of [
  ['/r/a[2]/b', ['/r[1]/a[2]/b[1]']],
  ["/r/a[@id='3']|/r/p:a/@p:k|/r/a[1]", ['/r[1]/a[1]', '/r[1]/p:a[1]/@p:k', '/r[1]/a[2]']],
  ['/r/node()[position()>=4 and position()<=5]', ['/r[1]/comment()[1]', '/r[1]/a[2]']],
  ['/r/*[last()]', ['/r[1]/a[2]']],
  ['//b/ancestor::*[1]/preceding-sibling::*[1]', ['/r[1]/p:a[1]']],
  ['//@*/..', ['/r[1]', '/r[1]/a[1]', '/r[1]/p:a[1]', '/r[1]/a[2]']],
  ["//processing-instruction('go')", ['/r[1]/processing-instruction()[1]']],
  ["id('3 1')", ['/r[1]/a[1]', '/r[1]/a[2]']],
  ["count (child :: r[not (@a) and (contains (., ' (') or 4 div (2))])", [1]],
  ['count(/r/namespace::node()) + count(//@id/self::*)', [2]],
  ['/r/*[following-sibling::*[2]] | /r/a[2]/preceding-sibling::*[2]/@id', ['/r[1]/a[1]', '/r[1]/a[1]/@id']],
  ['count(/r/@*)', [1]],
  ['/r/namespace::p', ['urn:p']],
  ['count(/r/namespace::* | /r/namespace::p)', [2]],
  ["boolean(//b[lang('EN')])", [true]],
  ['concat(string-length(//a), substring(//a, 2, 1), translate(//a, "😀x", "z"))', ['3😀zy']],
  ["concat(substring('12345', 1.5, 2.6), substring('12345', 0, 3), substring('12345', 0 div 0, 3))", ['23412']],
  ['string(-1 div 10000000)', ['-0.0000001']],
  ['sum(//@id) + //p:a', [6]],
]) {
  test(`${xpath} gives ${expected}`, () => assert.equal(shown(xpath), expected));
}

test('a node comes with its kind, name, value, line and XML', () => {
  const xml = '<p:a xmlns:p="urn:p" p:k="v">2</p:a>';
  assert.equal(query(XML, '//p:a'), [{ kind: 'element', path: '/r[1]/p:a[1]', name: 'p:a', value: '2', xml, line: 2 }]);
});

for (const xpath of ['1.0', '3.1']) {
  test(`in XPath ${xpath}, a caller's function serves that call only`, () => {
    const functions = { word: (text, word) => text.split(' ').includes(word) };
    assert.equal(shown("//*[word(@class, 'items')]", { xpath, functions }), ['/r[1]/a[1]']);
    assert.match(
      applyPatch(XML, script(`<xu:remove select="//*[word(@class, 'items')]"/>`), { xpath, functions }),
      '\n<p:a',
    );
    refuses(() => shown("//*[word(@class, 'items')]", { xpath }), 'BAD_XPATH', /word/);
  });

  test(`in XPath ${xpath}, what a function throws is the cause of the error`, () => {
    const cause = new Error('no');
    const fail = () => {
      throw cause;
    };
    assert.is(
      refuses(() => shown('fail()', { xpath, functions: { fail } }), 'BAD_XPATH', /fail\(\) threw: no/).cause,
      cause,
    );
  });

  test(`in XPath ${xpath}, the names of JavaScript are not functions, variables or prefixes`, () => {
    for (const each of ['constructor()', 'string($constructor)', '//constructor:a', '$__proto__'])
      refuses(() => shown(each, { xpath }), 'BAD_XPATH');
  });
}

test('options that make no sense are refused', () => {
  refuses(() => shown('/', { xpath: '2.0' }), 'BAD_OPTION');
  refuses(() => shown('/', { defaultNamespace: 'u' }), 'BAD_OPTION', /xpath: '3.1'/);
  refuses(() => shown('/', { variables: { v: '\0' } }), 'BAD_OPTION', /U\+0000/);
  refuses(() => shown("upper-case('a')"), 'BAD_XPATH', /xpath: '3.1'/);
});

test('others who use the xpath package do not get our changes to it', () => {
  shown('//a');
  const set = new (createRequire(import.meta.url)('xpath').XNodeSet)();
  set.add({});
  assert.is(set.members, undefined);
});

test.run();
