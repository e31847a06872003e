import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, query, render } from '../../../dist/index.js';
import { holds } from '../../support/property.js';
import { refuses, script } from '../../support/scripts.js';

const LENIENT = { lenient: true };
const PIECES = [
  '<a/>',
  '<a>1</a>',
  '<u:b u:k="&c;">x&nbsp;</u:b>',
  '<c xmlns:u="urn:u"><u:b/></c>',
  '\n',
  ' ',
  'one two',
  '&copy;',
  '<!--c-->',
  '<?p?>',
  '&#32;',
  '<![CDATA[ ]]>',
];
const pieces = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 });
const fragment = fc
  .tuple(fc.constantFrom('', '<?xml version="1.0"?>\n'), pieces, fc.constantFrom(...PIECES.slice(0, 4)), pieces)
  .map((parts) => parts.flat().join(''));

test('what only lenient reading accepts is refused with that advice', () => {
  for (const xml of ['<a/><b/>', 'text<a/>', '<a/>text', '<u:a/>', '<a>&nbsp;</a>']) {
    refuses(() => query(xml, '/'), 'ILL_FORMED', /`lenient`/);
    assert.is(query(xml, '/', LENIENT).length, 1);
  }
  for (const xml of ['<a>', '<a/></b>', '<a>1 & 2</a>', 'only text']) {
    refuses(() => query(xml, '/'), 'ILL_FORMED', /^(?!.*lenient)/);
    refuses(() => query(xml, '/', LENIENT), 'ILL_FORMED');
  }
});

test('any two fragments have a patch of each kind, and well-formed views', () =>
  holds(fc.tuple(fragment, fragment, fc.boolean()), ([oldXml, newXml, anchored]) => {
    const options = { ...LENIENT, anchored };
    assert.ok(diff(applyPatch(oldXml, createPatch(oldXml, newXml, options), LENIENT), newXml, LENIENT).equal);
    assert.is(applyPatch(oldXml, createPatch(oldXml, newXml, { ...options, bytes: true }), LENIENT), newXml);
    const result = diff(oldXml, newXml, LENIENT);
    assert.is(render(result, 'text') === '', result.equal);
    assert.match(render(result, 'html'), '</html>');
    assert.is(query(render(result, 'merged'), '/').length, 1);
  }));

test('an edit leaves the other bytes of a fragment, in any encoding and line end', () => {
  for (const encoding of ['utf8', 'utf16le']) {
    const file = (word) =>
      Buffer.from(`\uFEFF<!--c-->\r\n\r\né <u:p>&nbsp;</u:p>\r\n<u:p>${word}</u:p> end\r\n`, encoding);
    assert.equal(
      applyPatch(file('a'), script('<xu:update select="/u:p[2]">&copy;</xu:update>'), LENIENT),
      file('&copy;'),
    );
    assert.equal(applyPatch(file('a'), createPatch(file('a'), file('<u:q/>'), LENIENT), LENIENT), file('<u:q/>'));
  }
});

test('fragments merge', () => {
  const xml = (a, b, more = '') => `<u:a>${a}&nbsp;</u:a>\n<u:b k="${b}"/>${more}\n`;
  assert.equal(merge(xml(1, 1), xml(2, 1), xml(1, 2, '\n<c/>'), LENIENT), {
    document: xml(2, 2, '\n<c/>'),
    conflicts: [],
  });
  holds(fc.tuple(fragment, fragment, fragment), (versions) => {
    const { document } = merge(...versions, { ...LENIENT, prefer: 'ours' });
    assert.is(query(document, '/', LENIENT).length, 1);
  });
});

test('an entity with markup is expanded between the roots of a fragment too', () => {
  assert.equal(query('<!DOCTYPE a [<!ENTITY e "<b>x</b>">]><a/>&e;<a/>', 'count(/b)', LENIENT), [1]);
});

test('a relation covers every root of a fragment', () => {
  const xml = '<a><b/></a><c><d/><e/></c>';
  assert.is(diff(xml, xml, { ...LENIENT, relation: '*' }).stats.relations, 3);
});

test.run();
