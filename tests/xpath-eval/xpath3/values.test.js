import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { query } from '../../../dist/index.js';
import { refuses } from '../../support/scripts.js';

const XML = `<!DOCTYPE r [<!ATTLIST b k ID #IMPLIED kind (x|ID) "x" to IDREFS #IMPLIED>]>
<r a="1" xmlns:q="urn:q" day="2023-02-30"><b k="one" kind="x"/><b to="two one"/></r>`;
const ask = (expression) => query(XML, expression, { xpath: '3.1' });

for (const [expression, ...expected] of [
  ["('2023-02-30', '1900-02-29', '2000-02-29', '2023-04-31') ! (. castable as xs:date)", false, false, true, false],
  ["('--02-29', '--02-30') ! (. castable as xs:gMonthDay)", true, false],
  ["xs:date('0001-01-01') lt xs:date('1900-01-01'), xs:date('0099-12-31') - xs:date('0100-01-01')", true, '-P1D'],
  ["xs:dateTime('2004-12-31T24:00:00Z'), xs:time('24:00:00') eq xs:time('00:00:00')", '2005-01-01T00:00:00Z', true],
  ["xs:dateTime('2020-01-02T01:00:01.1Z') - xs:dateTime('2020-01-01T00:00:00.000001Z')", 'P1DT1H1.099999S'],
  ["xs:duration('-P1DT1H1M1.123S'), xs:time('10:00:01.118')", '-P1DT1H1M1.123S', '10:00:01.118'],
  ["xs:hexBinary('FF') eq xs:hexBinary('ff'), xs:hexBinary(xs:base64Binary('AQID'))", true, '010203'],
  ["xs:base64Binary('/w==') lt xs:base64Binary('qg=='), collation-key('a') instance of xs:base64Binary", false, true],
  [
    '(1e6, 999999e0, 1.5e-7, 0.0000001, -12345678e0) ! string()',
    '1.0E6',
    '999999',
    '1.5E-7',
    '0.0000001',
    '-1.2345678E7',
  ],
  ['(6 + xs:float(2)) instance of xs:float, 1 div 0e0', true, Number.POSITIVE_INFINITY],
  ["'12.5.7' castable as xs:numeric", false],
  ["map { xs:duration('P1Y'): 1 }(xs:yearMonthDuration('P12M')), map { xs:QName('xs:a'): 2 }(xs:QName('xs:a'))", 1, 2],
  ["let $m := map { xs:date('2020-01-01'): 1 } return ($m(xs:date('2020-01-01')), $m(xs:date('2020-01-01Z')))", 1],
  ["format-time(xs:time('09:15:06.456'), '[f,1-*]'), format-date(xs:date('2003-12-10'), '[FNn,3-4]')", '456', 'Wed'],
  ["('2006-01-01', '2006-01-02', '2006-01-31') ! format-date(xs:date(.), '[w]')", '5', '1', '1'],
  ['count(/r/@a/self::*), count(/r/@a/ancestor-or-self::*), count(/r/self::r[@a])', 0, 1, 1],
  ["id('one x')/string(@k), idref('one')/name()", 'one', 'to'],
]) {
  test(expression, () => assert.equal(ask(expression), expected));
}

test('what cannot be right is an error', () => {
  refuses(() => ask("/r/@day = xs:date('2023-03-02')"), 'BAD_XPATH', /FORG0001/);
  for (const expression of ['1 div 0', '3.0 mod 0']) refuses(() => ask(expression), 'BAD_XPATH', /FOAR0001/);
  for (const expression of ['9007199254740993', '4294967296 * 4294967296', 'string(999999999999999999.0)'])
    refuses(() => ask(expression), 'BAD_XPATH', /2\^53/);
});

test('in XPath 1.0, a namespace node is its own self', () =>
  assert.equal(query(XML, "count(/*/namespace::*[. = 'urn:q'])"), [1]));

test('in XPath 1.0, every name that XML allows can be selected', () => {
  for (const name of ['සිංහල', 'ሀ·a-1._', '𐀀𐀁'])
    assert.equal(query(`<r><${name}/></r>`, `count(//${name}/ancestor::r)+1`), [2]);
});

test.run();
