import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch } from '../../../dist/index.js';
import { script } from '../../support/scripts.js';

const update = (select, value) => `<xu:update select="${select}">${value}</xu:update>`;
const move = (from, to) =>
  `<xu:variable name="m" select="${from}"/><xu:remove select="$m"/><xu:append select="${to}"><xu:value-of select="$m"/></xu:append>`;
const doctype = (text) => `<xd:doctype xmlns:xd="urn:xupdiff:1"><![CDATA[${text}]]></xd:doctype>`;
const SIGNED = '<!DOCTYPE r [<!ENTITY s "x<b/>y">]>';

for (const [what, xml, body, expected] of [
  [
    'the layout of a tag',
    "<r  a = '1'\n   b='&#65;'\n></r >",
    update('/r/@a', "'"),
    "<r  a = '&apos;'\n   b='&#65;'\n></r >",
  ],
  [
    'the layout of attributes, for a new one',
    "<r\n  a='1' />",
    '<xu:append select="/r"><xu:attribute name="b">2</xu:attribute></xu:append>',
    "<r\n  a='1'\n  b='2' />",
  ],
  [
    'the spelling of siblings',
    '<r><a></a>&#65;<![CDATA[<]]><?p  d?><b>1</b></r>',
    update('/r/b', 2),
    '<r><a></a>&#65;<![CDATA[<]]><?p  d?><b>2</b></r>',
  ],
  [
    'the spelling of text that is joined',
    '<r>&#65;<a/><![CDATA[<]]></r>',
    '<xu:remove select="//a"/>',
    '<r>&#65;<![CDATA[<]]></r>',
  ],
  ['text that would end a section once joined', '<r>]]<a/>></r>', '<xu:remove select="//a"/>', '<r>]]&gt;</r>'],
  ['two line ends that would become one', '<r>\r<a/>\n</r>', '<xu:remove select="//a"/>', '<r>\n\n</r>'],
  [
    'CDATA, for a computed value',
    '<r><![CDATA[a<b]]></r>',
    update('/r', `<xu:value-of select="concat(/r, '&amp;')"/>`),
    '<r><![CDATA[a<b&]]></r>',
  ],
  [
    'references, for a computed value',
    '<r>a&#160;&quot;></r>',
    update('/r', '<xu:value-of select="concat(/r, /r)"/>'),
    '<r>a&#160;&quot;>a&#160;&quot;></r>',
  ],
  [
    'source that gives no node',
    '<!DOCTYPE r [<!ENTITY t "">]><r>&t;<a/><![CDATA[]]></r>',
    '<xu:append select="/r" child="2"><b/></xu:append><xu:remove select="//b"/>',
    '<!DOCTYPE r [<!ENTITY t "">]><r>&t;<a/><![CDATA[]]></r>',
  ],
  [
    'the meaning of an empty entity that is redefined',
    '<!DOCTYPE r [<!ENTITY t "">]><r><b>&t;</b></r>',
    doctype('<!DOCTYPE r [<!ENTITY t "x">]>'),
    '<!DOCTYPE r [<!ENTITY t "x">]><r><b></b></r>',
  ],
  [
    'an entity in a declaration',
    '<!DOCTYPE r [<!ENTITY n "u">]><r xmlns:x="&n;" a="1"/>',
    update('/r/@a', 2),
    '<!DOCTYPE r [<!ENTITY n "u">]><r xmlns:x="&n;" a="2"/>',
  ],
  [
    'CRLF, for new content',
    '<r>\r\n</r>\r\n',
    '<xu:append select="/r"><a\n/><!--\n--></xu:append>',
    '<r>\r\n<a\r\n/><!--\r\n--></r>\r\n',
  ],
  [
    'the prolog',
    '<?xml version="1.0"?>\n\n<!--a-->\n<!DOCTYPE r>\n\n<r/>\n\n',
    '<xu:remove select="/comment()"/>',
    '<?xml version="1.0"?>\n\n<!DOCTYPE r>\n\n<r/>\n\n',
  ],
  [
    'a reference with markup beside an edit',
    `${SIGNED}<r>w&s;z<a>1</a></r>`,
    update('/r/a', 2),
    `${SIGNED}<r>w&s;z<a>2</a></r>`,
  ],
  [
    'the rest of an entity that is edited',
    `${SIGNED}<r><p>&s;</p>&s;</r>`,
    update('/r/b', 2),
    `${SIGNED}<r><p>&s;</p>x<b>2</b>y</r>`,
  ],
  [
    'the meaning of a redefined entity',
    '<!DOCTYPE r [<!ENTITY a "1"><!ENTITY b "2">]><r k="&a;"><p>&a;</p><p>&b;</p></r>',
    doctype('<!DOCTYPE r [<!ENTITY a "9"><!ENTITY b "2">]>'),
    '<!DOCTYPE r [<!ENTITY a "9"><!ENTITY b "2">]><r k="1"><p>1</p><p>&b;</p></r>',
  ],
  ['the meaning of an entity whose DOCTYPE goes', `${SIGNED}<r>&s;</r>`, doctype(''), '<r>x<b/>y</r>'],
  [
    'the namespaces of a moved element',
    '<r><a xmlns:p="1"><p:m p:k="v"/></a><b xmlns:p="2" xmlns="3"/></r>',
    move('/r/a/*', '/r/*[2]'),
    '<r><a xmlns:p="1"></a><b xmlns:p="2" xmlns="3"><p:m xmlns:p="1" p:k="v"/></b></r>',
  ],
  [
    'the meaning of a repeated declaration that moves',
    '<r><a xmlns:p="1"><m><n xmlns:p="1"/></m></a><b/></r>',
    move('//m', '//b'),
    '<r><a xmlns:p="1"></a><b><m><n/></m></b></r>',
  ],
]) {
  test(`an edit keeps ${what}`, () => assert.is(applyPatch(xml, script(body)), expected));
}

test("a generated patch keeps the old file's spelling outside its edits", () => {
  const old = "<r>\r\n\t<a  k='1'>&#65;</a>\r\n\t<b>1</b>\r\n</r>";
  assert.is(applyPatch(old, createPatch(old, '<r>\n\t<a k="1">A</a>\n\t<b>2</b>\n</r>')), old.replace('>1<', '>2<'));
});

test('a generated patch keeps a reference with markup beside its edit', () => {
  const xml = (value) => `${SIGNED}<r><a>${value}</a>&s;<a>${value}${value}</a></r>`;
  assert.is(applyPatch(xml(1), createPatch(xml(1), xml(2))), xml(2));
});

test.run();
