import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, query } from '../../../dist/index.js';
import { refuses } from '../../support/scripts.js';

const dtd = (subset, body) => `<!DOCTYPE r [${subset}]>${body}`;

for (const [what, xml, xpath, expected] of [
  ['text and CDATA as one node', '<r>a<![CDATA[<&]]>b&#x1F600;&amp;</r>', 'string(/r/text()[1])', 'a<&b😀&'],
  ['an empty CDATA section as no node', '<r><![CDATA[]]></r>', 'count(/r/node())', 0],
  ['every line end as LF', '<r>a\r\nb\rc&#13;\u2028</r>', 'string(/r)', 'a\nb\nc\r\u2028'],
  ['whitespace in an attribute as spaces', '<r a="x\r\n\ty&#10;"/>', 'string(/r/@a)', 'x  y\n'],
  ['a prefix that is declared after its use', '<r p:a="1" xmlns:p="u"/>', 'namespace-uri(/r/@*)', 'u'],
  ['names beyond ASCII', '<é·x 名="1"/>', 'concat(name(/*), /*/@名)', 'é·x1'],
  [
    'the names of JavaScript as ordinary names',
    '<__proto__ constructor="1" xmlns:toString="u"><toString:a/></__proto__>',
    'concat(/__proto__/@constructor, count(//toString:a))',
    '11',
  ],
  ['nested entities', dtd('<!ENTITY a "x&b;"><!ENTITY b "&#121;">', '<r k="&a;">&a;</r>'), 'concat(/r/@k, /r)', 'xyxy'],
  ['the first declaration of an entity', dtd('<!ENTITY a "1"><!ENTITY a "2">', '<r>&a;</r>'), 'string(/r)', '1'],
  [
    'an entity with markup',
    dtd('<!ENTITY a "x<b>&c;</b>"><!ENTITY c "<i/>y">', '<r>w&a;z</r>'),
    'concat(/r/text(), count(/r/b/i), /r/b)',
    'wx1y',
  ],
  [
    'an ampersand in CDATA in an entity',
    dtd('<!ENTITY a "<![CDATA[a&#38;>&#13;]]>">', '<r>&a;</r>'),
    'string(/r)',
    'a&>\r',
  ],
  [
    'the ends of an entity apart from its neighbours',
    dtd('<!ENTITY a "&#10;<b/>]]">', '<r>\r&a;></r>'),
    'string(/r)',
    '\n\n]]>',
  ],
  ['a very long comment in the DOCTYPE', dtd(`<!--${'é'.repeat(9_000_000)}-->`, '<r>x</r>'), 'string(/r)', 'x'],
  ['an entity that escapes twice', dtd('<!ENTITY a "&#38;#60;">', '<r>&a;</r>'), 'string(/r)', '<'],
  ['an entity from a parameter entity', dtd(`<!ENTITY % p "<!ENTITY a 'x'>">%p;`, '<r>&a;</r>'), 'string(/r)', 'x'],
  [
    'a reference in a comment or CDATA as text',
    dtd('<!ENTITY a "<b/>">', '<r><![CDATA[&a;]]><!--&a;--></r>'),
    'concat(/r, //comment())',
    '&a;&a;',
  ],
  [
    'a reference to an absent DTD as opaque',
    '<!DOCTYPE r SYSTEM "absent.dtd"><r k="&e;">&e;</r>',
    'concat(/r/@k, /r)',
    '&e;&e;',
  ],
  [
    'an external entity without loading it',
    dtd('<!ENTITY e SYSTEM "package.json">', '<r>&e;</r>'),
    'string(/r)',
    '&e;',
  ],
  [
    'XInclude as an ordinary element',
    '<include xmlns="http://www.w3.org/2001/XInclude" href="package.json" parse="text"/>',
    'string(/)',
    '',
  ],
  ['no attribute defaults', dtd('<!ATTLIST r a CDATA "]>">', '<r/>'), 'count(//@*)', 0],
  ['blank lines before the declaration', '\n\n<?xml version="1.0"?><r>x</r>', 'string(/r)', 'x'],
]) {
  test(`the parser reads ${what}`, () => {
    assert.equal(query(xml, xpath), [expected]);
    assert.is(applyPatch(xml, createPatch(xml, xml)), xml);
  });
}

for (const [xml, place, pattern] of [
  ['<r>\n  <a>\n</r>', '3:1', /end of <a> from line 2/],
  ['<r>é & b</r>', '1:6', /bare "&"/],
  ['<r>\r\n\r\n&nbsp;</r>', '3:1', /&nbsp; is not declared/],
  ['<r>a < b</r>', '1:7', /write &lt;/],
  ['<r>]]></r>', '1:4', /"\]\]>"/],
  ['<r>\x01</r>', '1:4', /U\+0001/],
  ['<r a="\uFFFF"/>', '1:7', /U\+FFFF/],
  ['<r>&#0;</r>', '1:4', /U\+0000/],
  ['<r>&#xD800;</r>', '1:4', /U\+D800/],
  ['<r a="1" a="2"/>', '1:10', /given twice/],
  ['<r xmlns:p="u" xmlns:q="u" p:a="1" q:a="2"/>', '1:36', /given twice/],
  ['<r a="1"b="2"/>', '1:9', /expected a space/],
  ['<r a=1/>', '1:6', /in quotes/],
  ['<r a="<"/>', '1:7', /"<" is not allowed/],
  ['<p:r/>', '1:1', /prefix "p" is not declared/],
  ['<r xmlns:p=""/>', '1:4', /empty namespace/],
  ['<r xmlns:xml="u"/>', '1:4', /prefix "xml"/],
  ['<r><!-- a -- b --></r>', '1:11', /"--"/],
  ['<r><![CDATA[x</r>', '1:4', /never closed/],
  ['<r/><r/>', '1:5', /after the root/],
  ['<r>', '1:4', /not closed/],
  ['<!--c--><?xml version="1.0"?><r/>', '1:9', /very start/],
  ['<?xml encoding="UTF-8"?><r/>', '1:1', /malformed XML declaration/],
  [dtd('<!ENTITY a "&a;">', '<r>&a;</r>'), '1:36', /refers to itself/],
  [dtd('<!ENTITY a "<b>">', '<r>&a;</b></r>'), '1:36', /not balanced/],
  [dtd('<!ENTITY a "<b/>">', '<r k="&a;"/>'), '1:40', /"<" is not allowed/],
  [dtd('<!ENTITY a "<b/>\n\n">', '<r>&a;<</r>'), '3:12', /element name/],
  [dtd('<!ENTITY a>', '<r/>'), '1:14', /malformed declaration/],
  ['<?xml version="1.0" standalone="yes"?><!DOCTYPE r SYSTEM "d"><r>&e;</r>', '1:65', /not declared/],
]) {
  test(`the parser refuses ${JSON.stringify(xml)} at ${place}`, () => {
    const { input, line, column } = refuses(() => diff('<r/>', xml), 'ILL_FORMED', pattern);
    assert.is(`${input}:${line}:${column}`, `new:${place}`);
  });
}

for (const [what, a, b, equal] of [
  ['a repeated declaration', '<r xmlns:p="u"><a/></r>', '<r xmlns:p="u"><a xmlns:p="u" xmlns=""/></r>', true],
  [
    'a reference and its expansion',
    dtd('<!ENTITY a "<b/>">', '<r>&a;</r>'),
    dtd('<!ENTITY a "<b/>">', '<r><b></b></r>'),
    true,
  ],
  ['an unused declaration', '<r/>', '<r xmlns:p="u"/>', false],
  ['a DOCTYPE', '<r/>', '<!DOCTYPE r><r/>', false],
  [
    'a reference and text that looks like it',
    '<!DOCTYPE r SYSTEM "d"><r>&e;</r>',
    '<!DOCTYPE r SYSTEM "d"><r>&amp;e;</r>',
    false,
  ],
  [
    'the same source under another namespace',
    '<r xmlns="u"><a>long enough</a></r>',
    '<r xmlns="v"><a>long enough</a></r>',
    false,
  ],
  ['two texts with one hash', '<r>costarring</r>', '<r>liquid</r>', false],
]) {
  test(`${what} ${equal ? 'is spelling' : 'is content'}`, () => {
    assert.is(diff(a, b).equal, equal);
    assert.ok(diff(applyPatch(a, createPatch(a, b)), b).equal);
  });
}

test('a long ATTLIST with a mistake at its end is refused without a search through every reading', () => {
  refuses(
    () => query(dtd(`<!ATTLIST r${' attribute CDATA #IMPLIED'.repeat(50)} last CDATA>`, '<r/>'), '/'),
    'ILL_FORMED',
  );
});

test('an external entity in an attribute value is ill-formed', () =>
  refuses(
    () => query('<!DOCTYPE r [<!ENTITY e SYSTEM "e.txt">]><r a="&e;"/>', '/'),
    'ILL_FORMED',
    /external entity &e;/,
  ));

test('an unknown encoding in the options is refused', () =>
  refuses(() => query(Buffer.from('<r/>'), '/', { encoding: 'nope' }), 'BAD_OPTION', /"nope" is not supported/));

test.run();
