import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch } from '../../../dist/index.js';
import { script } from '../../support/scripts.js';

const LIST = '<r>\n\t<a/>\n\n\t<b/>\n</r>';

for (const [xml, instruction, expected] of [
  [
    LIST,
    '<xu:append select="/r"><c><d>x</d></c></xu:append>',
    '<r>\n\t<a/>\n\n\t<b/>\n\t<c>\n\t\t<d>x</d>\n\t</c>\n</r>',
  ],
  [LIST, '<xu:append select="/r" child="1"><c/></xu:append>', '<r>\n\t<c/>\n\t<a/>\n\n\t<b/>\n</r>'],
  [
    LIST,
    '<xu:insert-after select="//a"><c/><!--d--></xu:insert-after>',
    '<r>\n\t<a/>\n\t<c/>\n\t<!--d-->\n\n\t<b/>\n</r>',
  ],
  [LIST, '<xu:insert-before select="//b"><c/></xu:insert-before>', '<r>\n\t<a/>\n\n\t<c/>\n\t<b/>\n</r>'],
  [LIST, '<xu:replace select="//a"><c/></xu:replace>', '<r>\n\t<c/>\n\n\t<b/>\n</r>'],
  [LIST, '<xu:append select="//a"><c/></xu:append>', '<r>\n\t<a>\n\t\t<c/>\n\t</a>\n\n\t<b/>\n</r>'],
  [LIST, '<xu:remove select="//a"/>', '<r>\n\n\t<b/>\n</r>'],
  ['<r>\n <a/>\n <b/>\n <c/>\n</r>', '<xu:remove select="//a|//b"/>', '<r>\n <c/>\n</r>'],
  ['<r>\r\n <a/>\r\n</r>', '<xu:append select="/r"><c/></xu:append>', '<r>\r\n <a/>\r\n <c/>\r\n</r>'],
  ['<r><a/></r>', '<xu:append select="/r"><c><d/></c></xu:append>', '<r><a/><c><d/></c></r>'],
  ['<p>one\n <b/>\n</p>', '<xu:insert-before select="//b"><c/></xu:insert-before>', '<p>one\n <c/><b/>\n</p>'],
  ['<r xml:space="preserve">\n <a/>\n</r>', '<xu:remove select="//a"/>', '<r xml:space="preserve">\n \n</r>'],
]) {
  test(`with indent, ${instruction} on ${JSON.stringify(xml)}`, () =>
    assert.is(applyPatch(xml, script(instruction), { indent: true }), expected));
}

test('a positional patch keeps its own whitespace', () => {
  const wanted = '<r><c/>\n\t<b/>\n</r>';
  assert.is(applyPatch(LIST, createPatch(LIST, wanted), { indent: true }), wanted);
});

test.run();
