import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, query } from '../../../dist/index.js';
import { refuses, script } from '../../support/scripts.js';

const declared = (name) => (name ? `<?xml version="1.0" encoding="${name}"?>\n` : '');

for (const [what, label, encoding, bom, word, options] of [
  ['UTF-8 with a mark', '', 'utf8', true, 'größe😀'],
  ['UTF-16LE with a mark', 'UTF-16', 'utf16le', true, 'größe😀'],
  ['UTF-16BE with a mark', 'UTF-16', 'utf16be', true, 'größe😀'],
  ['UTF-16LE without a mark', '', 'utf16le', false, 'größe😀'],
  ['UTF-16BE without a mark', 'UTF-16', 'utf16be', false, 'größe😀'],
  ['UTF-32', 'UTF-32', 'utf32le', true, 'größe😀'],
  ['UTF-16 that says UTF-8', 'utf-8', 'utf16le', true, 'größe'],
  ['UTF-8 that says UTF-16', 'utf-16', 'utf8', false, 'größe'],
  ['Latin-1', 'ISO-8859-1', 'latin1', false, 'größe'],
  ['windows-1251', 'windows-1251', 'win1251', false, 'размер'],
  ['Shift_JIS', 'Shift_JIS', 'shiftjis', false, '表示'],
  ['an undeclared code page, given the option', '', 'win1252', false, 'größe€', { encoding: 'windows-1252' }],
  ['a misdeclared code page, given the option', 'UTF-8', 'win1252', false, 'größe€', { encoding: 'cp1252' }],
]) {
  test(`a document and a patch in ${what} are read, and the document stays so`, () => {
    const saved = (xml) =>
      iconv.encode(`${declared(label)}${xml}\n`.replaceAll('\n', '\r\n'), encoding, { addBOM: bom });
    assert.equal(query(saved(`<r>${word}</r>`), 'string(/r)', options), [word]);
    const patch = script(`<xu:append select="/r"><a>${word}\n</a></xu:append>`);
    for (const given of [patch, saved(patch)]) {
      assert.ok(saved(`<r>${word}<a>${word}\n</a></r>`).equals(applyPatch(saved(`<r>${word}</r>`), given, options)));
    }
  });
}

test('a string is read as it is, whatever it declares', () => {
  for (const name of ['utf-16', 'ISO-8859-1'])
    assert.equal(query(`\uFEFF${declared(name)}<r>€</r>`, 'string(/r)'), ['€']);
});

test('the encoding option does not garble the one input that is UTF-8', () => {
  assert.ok(diff(Buffer.from('<r>é</r>', 'latin1'), Buffer.from('<r>é</r>'), { encoding: 'latin1' }).equal);
});

const latin1 = (text) => Buffer.from(text, 'latin1');

for (const [what, data, code, pattern] of [
  ['an undeclared code page', latin1('<r>\ncaf\xe9</r>'), 'ENCODING', /^old:2:4: .*UTF-8.*`encoding`/],
  ['a byte that the code page lacks', latin1(`${declared('windows-1252')}<r>\x81</r>`), 'ENCODING', /^old:2:4: /],
  ['a broken double-byte character', latin1(`${declared('Shift_JIS')}<r>\x82</r>`), 'ENCODING', /SHIFT_JIS/],
  ['a high byte in ASCII', latin1(`${declared('US-ASCII')}<r>\xe9</r>`), 'ENCODING', /US-ASCII/],
  ['half a surrogate pair in UTF-16', Buffer.from('\uFEFF<r>\uD800</r>', 'utf16le'), 'ENCODING', /damaged/],
  ['half a surrogate pair in a string', '<r>\uD800</r>', 'ENCODING', /^old:1:4: /],
  ['an unknown encoding', latin1(`${declared('base64')}<r/>`), 'ENCODING', /not supported/],
  ['nothing', Buffer.alloc(0), 'NOT_XML', /empty/],
  ['JSON', '{"a": 1}', 'NOT_XML', /JSON/],
  ['HTML', '<!DOCTYPE html>\n<html><br></html>', 'NOT_XML', /HTML/],
  ['a zip archive', latin1('PK\x03\x04\x14'), 'NOT_XML', /zip/],
  ['gzip data', gzipSync('<r/>'), 'NOT_XML', /gzip/],
  [
    'conflict markers',
    '<r>\n<<<<<<< ours\n<a/>\n=======\n>>>>>>> theirs\n</r>',
    'NOT_XML',
    /^old:2:1: .*conflict markers/,
  ],
  ['longer conflict markers', '<r>\n<<<<<<<<< a\n=========\n>>>>>>>>> b\n</r>', 'NOT_XML', /conflict markers/],
  ["a file's name", 'data/old.xml', 'NOT_XML', /file's name/],
  ['a number', 5, 'NOT_XML', /expected a string/],
]) {
  test(`${what} is refused by name`, () => refuses(() => diff(data, '<r/>'), code, pattern));
}

test('a character that the encoding lacks becomes a reference, or an error where XML allows none', () => {
  const xml = latin1(`${declared('ISO-8859-1')}<r><a><![CDATA[x]]></a></r>`);
  const body = '<xu:update select="//a">€😀</xu:update><xu:append select="/r"><b k="€"><![CDATA[é€]]></b></xu:append>';
  assert.match(
    applyPatch(xml, script(body)).toString('latin1'),
    '<r><a>&#8364;&#128512;</a><b k="&#8364;">é&#8364;</b></r>',
  );
  for (const content of ['<!--€-->', '<?p €?>', '<名/>']) {
    refuses(
      () => applyPatch(xml, script(`<xu:append select="/r">${content}</xu:append>`)),
      'ENCODING',
      /ISO-8859-1.*UTF-8/,
    );
  }
});

test("a code page's second code for a character survives an edit elsewhere", () => {
  const file = (value) => latin1(`${declared('Shift_JIS')}<r><a>\x87\x90 or \x81\xe0</a><b>${value}</b></r>`);
  assert.ok(file(2).equals(applyPatch(file(1), createPatch(file(1), file(2)))));
});

test.run();
