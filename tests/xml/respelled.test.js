import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff } from '../../dist/index.js';
import { isRespelled } from '../../dist/modules/xml/respelled.js';
import { holds } from '../support/property.js';

const passes = (wellFormed, text) => isRespelled(Buffer.from(wellFormed), Buffer.from(text));

for (const [what, wellFormed, text] of [
  ['spaces in tags', '<r><a x="1"/></r>', '<r\n><a   x="1" /></r >'],
  ['the order of attributes', `<r x="1" y='>' z="/"/>`, `<r z="/" x="1" y='>'/>`],
  ['an end tag for an empty element', '<r><a/><b></b></r>', '<r><a></a><b/></r>'],
  ['references and line ends in text', '<r><!--c-->a &gt; "b"\n</r>', '<r><!--c-->a > &quot;b"\r\n</r>'],
]) {
  test(`a text is known again despite ${what}`, () => assert.ok(passes(wellFormed, text)));
}

for (const [what, wellFormed, text] of [
  ['a tag in a comment', '<r><!--<a x="1"/>--></r>', '<r><!--<a  x="1"/>--></r>'],
  ['a tag in CDATA', '<r><![CDATA[<a/>]]></r>', '<r><![CDATA[<a />]]></r>'],
  ['a tag in an entity', '<!DOCTYPE r [<!ENTITY e "<a/>">]><r/>', '<!DOCTYPE r [<!ENTITY e "<a />">]><r/>'],
  ['swapped values', '<r x = "1" y = "2"/>', '<r x = "2" y = "1"/>'],
  ['a doubled attribute', '<r x="1" y="2"/>', '<r x="1" x="1"/>'],
  ['a missing space', '<r x="1" y="2"/>', '<r x="1"y="2"/>'],
  ['another end tag', '<r><a/></r>', '<r><a></b></r>'],
  ['the end of CDATA in text', '<r>]]&gt;</r>', '<r>]]></r>'],
  ['more at the end', '<r/>', '<r /><r/>'],
]) {
  test(`a text is not taken for respelled with ${what}`, () => assert.not(passes(wellFormed, text)));
}

test('whatever passes for respelled is well-formed and has the same content', () => {
  const source = `<r a="1" b='>'><e/><e></e>x &gt;]] y\n<!-- <e/> --><e c="/" d="2">z</e><![CDATA[<e>]]><?p <e/>?></r>`;
  const pieces = ['', ' ', '\r', '/', '>', '<', '"', "'", '&gt;', '</e>', '></e', ' a="1"', ' d="2"', 'e', ']', '='];
  const edit = fc.tuple(fc.noBias(fc.nat(source.length)), fc.nat(6), fc.constantFrom(...pieces));
  let passed = 0;
  const check = (edits) => {
    const text = edits.reduce((all, [at, cut, piece]) => all.slice(0, at) + piece + all.slice(at + cut), source);
    if (text === source || !passes(source, text)) return;
    passed++;
    assert.ok(diff(source, text).equal, text);
  };
  holds(fc.array(edit, { minLength: 1, maxLength: 2 }), check, 20_000);
  assert.ok(passed > 20, `only ${passed} passed`);
});

test.run();
