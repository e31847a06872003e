import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, tidy } from '../../dist/index.js';
import { pair } from '../support/documents.js';
import { shuffled } from '../support/linked.js';
import { holds } from '../support/property.js';
import { refuses } from '../support/scripts.js';

const ANY_ORDER = { unordered: true };
const lines = (text) => `${text.replaceAll('|', '\n')}\n`;

for (const [what, given, wanted, options] of [
  [
    'indents, and spells tags in one way',
    `<r  z='"' b='1' id="a" xmlns="u"><a></a>||<b/></r>`,
    `<r xmlns="u" id="a" b="1" z='"'>|  <a/>|  <b/>|</r>`,
  ],
  [
    'puts each part of the prolog on a line',
    '<?xml version="1.0"?><!--c--><!DOCTYPE r><r/>',
    '<?xml version="1.0"?>|<!--c-->|<!DOCTYPE r>|<r/>',
  ],
  [
    'sorts by key in natural order',
    '<r><i v="1" name="B10"/><i v="2" name="b9"/><i><id>a</id></i></r>',
    '<r>|<i>|<id>a</id>|</i>|<i name="b9" v="2"/>|<i name="B10" v="1"/>|</r>',
    { ...ANY_ORDER, indent: 0 },
  ],
  [
    'sorts by a declared key',
    '<r><i id="1" n="b"/><i id="2" n="a"/></r>',
    '<r>|<i id="2" n="a"/>|<i id="1" n="b"/>|</r>',
    { ...ANY_ORDER, keys: { i: '@n' }, indent: 0 },
  ],
  [
    'takes comments along',
    '<r><c/> <!--on c-->|<!--on b--><b/><a/>|<!--end--></r>',
    '<r>|<a/>|<!--on b-->|<b/>|<c/> <!--on c-->|<!--end-->|</r>',
    { ...ANY_ORDER, indent: 0 },
  ],
  [
    'keeps a value with its key',
    '<d><key>b</key><true/><key>a</key><array/></d>',
    '<d>|<key>a</key>|<array/>|<key>b</key>|<true/>|</d>',
    { ...ANY_ORDER, indent: 0 },
  ],
  [
    'knows Android strings by their root',
    '<resources><string><b>Tea</b><i>pot</i></string></resources>',
    '<resources>|  <string><b>Tea</b><i>pot</i></string>|</resources>',
  ],
  [
    'knows a fragment of DocBook by its DOCTYPE',
    '<!DOCTYPE tip PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "x"><tip><screen><prompt>$</prompt><b>ls</b></screen></tip>',
    '<!DOCTYPE tip PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "x">|<tip>|  <screen><prompt>$</prompt><b>ls</b></screen>|</tip>',
  ],
  [
    'leaves the data in a stylesheet',
    '<transform xmlns="http://www.w3.org/1999/XSL/Transform"><t xmlns="u"><a>1</a></t></transform>',
    '<transform xmlns="http://www.w3.org/1999/XSL/Transform">|  <t xmlns="u"><a>1</a></t>|</transform>',
  ],
  [
    'lays out the blocks of a page',
    '<html><body><p>a</p><hr/></body></html>',
    '<html>|<body>|<p>a</p>|<hr/>|</body>|</html>',
    { indent: 0 },
  ],
  ['reads a name with a character that looks like a space', '<r a\u1680b="1"/>', '<r a\u1680b="1"/>'],
  [
    'can sort, and leave every other byte',
    "<r>|\t<s z='1' name='b'><y/><x></x></s> <!--on b-->|\t<s name='a'   y='2'/>|||\t<!--end--></r>|",
    "<r>|\t<s name='a'   y='2'/>|\t<s z='1' name='b'><x></x><y/></s> <!--on b-->|||\t<!--end--></r>",
    { ...ANY_ORDER, sortOnly: true },
  ],
  [
    'sorts by what comes late in long records',
    `<r>${[10, 9].map((number) => `<i>${'<a/>'.repeat(99)}<b>${number}</b></i>`).join('')}</r>|`,
    `<r>${[9, 10].map((number) => `<i>${'<a/>'.repeat(99)}<b>${number}</b></i>`).join('')}</r>`,
    { unordered: ['/r'], sortOnly: true },
  ],
  ['wraps a wide tag', `<r a="${'x'.repeat(120)}" b="1"/>`, `<r|    a="${'x'.repeat(120)}"|    b="1"/>`],
]) {
  test(`tidy ${what}`, () => assert.is(tidy(given.replaceAll('|', '\n'), options), lines(wanted)));
}

for (const [what, element, options] of [
  ['prose', "<p>Keep  <b k='1'>this</b>\n as it is</p>"],
  ['a space between two words', '<p><b>a</b> <i>b</i></p>'],
  ['preserved space', '<a xml:space="preserve"><c/><b/></a>'],
  ['CDATA', '<a><![CDATA[ ]]>\n<b/></a>'],
  ['references', '<a k="&#9;&amp;">&markup;&#10;<b/></a>'],
  ['markup that is inline elsewhere', '<p>x <b>y</b></p>\n  <q><b>bold</b><b>ly</b></q>'],
  ['the text of a drawing', '<text xmlns="http://www.w3.org/2000/svg"><tspan>b</tspan><tspan>a</tspan></text>'],
  ['inline XHTML', '<td xmlns="http://www.w3.org/1999/xhtml"><b>b</b><a>a</a></td>'],
  ['the whitespace in an element without children', '<a>\n</a>'],
  ["a browser's unknown element", '<p xmlns="http://www.w3.org/1999/xhtml"><b>10</b><time>:30</time></p>'],
  [
    'pictures in a line',
    '<div xmlns="http://www.w3.org/1999/xhtml"><img/><svg xmlns="http://www.w3.org/2000/svg"/></div>',
  ],
  ['a paragraph of ODF', '<p xmlns="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><span>a</span><date>b</date></p>'],
  ['a translation', '<source xmlns="urn:oasis:names:tc:xliff:document:1.2">\n<g>b</g>\n</source>'],
  ['a paragraph of DocBook', '<para xmlns="http://docbook.org/ns/docbook"><code>a</code><shortcut>b</shortcut></para>'],
  ['a verse of TEI', '<l xmlns="http://www.tei-c.org/ns/1.0"><c>a</c><c>b</c></l>'],
  ['the end tag of a script', '<script xmlns="http://www.w3.org/1999/xhtml"></script>'],
  ['what the DOCTYPE preserves', '<verse><l>b</l>\n\n<l>a</l></verse>'],
  ['what is selected as prose', '<p><i>b</i><b>a</b></p>', { prose: ['//p'] }],
  ['what is called prose', '<p><i>b</i><b>a</b></p>', { textOnly: ['//p'] }],
]) {
  test(`tidy leaves ${what} alone`, () => {
    const doctype = '<!DOCTYPE r [<!ENTITY markup "<e/>"><!ATTLIST verse xml:space (preserve) #FIXED "preserve">]>\n';
    assert.is(tidy(`${doctype}<r>${element}</r>`, { ...ANY_ORDER, ...options }), `${doctype}<r>\n  ${element}\n</r>\n`);
  });
}

test('tidy keeps the encoding and the line ends', () => {
  const wide = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  assert.ok(tidy(wide('<r>\r\n<é/></r>')).equals(wide('<r>\r\n  <é/>\r\n</r>\r\n')));
});

test('tidy refuses to write what a comparison does not confirm', () =>
  refuses(() => tidy('<r><z><b/><a/></z><y><d/><c/></y></r>', { unordered: ['/r', '/r/*[1]'] }), 'VERIFY_FAILED'));

test('tidy changes no content, and nothing the second time', () => {
  holds(fc.tuple(pair, fc.boolean()), ([[, xml], unordered]) => {
    const once = tidy(xml, { unordered });
    assert.ok(diff(xml, once, { unordered, ignoreWhitespace: true }).equal);
    assert.is(tidy(once, { unordered }), once);
  });
});

const recordOf = (depth) =>
  fc.record({
    name: fc.constantFrom('a', 'b'),
    attributes: fc.dictionary(fc.constantFrom('id', 'k', 'v'), fc.constantFrom('1', '01', '10', 'x', 'X')),
    comment: fc.constantFrom('', '', '<!--1-->', '<!--2-->'),
    content:
      depth === 0
        ? fc.constantFrom('', 'text')
        : fc.oneof(fc.constant('word'), fc.array(recordOf(depth - 1), { maxLength: 5 })),
  });

function written({ name, attributes, comment, content }, seed) {
  const [space, quote] = [['', '\n', '\n\t\t', '\n\n '][seed % 4], seed % 2 ? '"' : "'"];
  const tag = shuffled(Object.entries(attributes), seed).map(([key, value]) => ` ${key}=${quote}${value}${quote}`);
  const inner =
    typeof content === 'string'
      ? content
      : shuffled(content, seed)
          .map((child) => space + written(child, seed + 1))
          .join('');
  return `${comment}<${name}${tag.join('')}${inner === '' && seed % 3 ? '/>' : `>${inner}</${name}>`}`;
}

test('any reshuffled copy gives the same bytes', () =>
  holds(fc.tuple(recordOf(2), fc.nat(99), fc.nat(99)), ([record, ...seeds]) =>
    assert.is(...seeds.map((seed) => tidy(written(record, seed), ANY_ORDER))),
  ));

test('sorting alone keeps every byte, and gives the order of tidying', () =>
  holds(fc.tuple(recordOf(2), fc.nat(99)), ([record, seed]) => {
    const xml = written(record, seed);
    const sorted = tidy(xml, { ...ANY_ORDER, sortOnly: true });
    assert.equal([...sorted].sort(), [...xml].sort());
    assert.is(tidy(sorted), tidy(xml, ANY_ORDER));
  }));

test.run();
