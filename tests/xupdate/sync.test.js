import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, verifyPatch } from '../../dist/index.js';
import { CASES } from '../support/cases.js';
import { ROOT, sample } from '../support/cli.js';
import { instructionsOf, refuses } from '../support/scripts.js';

const [OLD, NEW] = [sample('old.xml'), sample('new.xml')];
const baseOf = (xml) => /:base="([^"]*)"/.exec(createPatch(xml, xml))[1];
const utf16 = (xml) => Buffer.from(`\uFEFF${xml.replace('UTF-8', 'UTF-16')}`, 'utf16le');

test('the fingerprint is SHA-256 over the documented form', () => {
  const long = 'é'.repeat(70_000);
  const xml = `<!DOCTYPE r SYSTEM "r.dtd"><?p d?><r z="&lt;" xmlns:q="u" q:a='1'>t&e;<![CDATA[<]]><q:e xmlns:q="u">${long}</q:e><!--c--></r>`;
  const form = `\x08r\0\0"r.dtd"\0\x07p\0d\x01r\x03q\0u\x04q:a\x001\x04z\0<\x05t\uFFFEe\uFFFF<\x01q:e\x05${long}\x02\x06c\x02`;
  assert.is(baseOf(xml), `c1:${createHash('sha256').update(form).digest('base64url')}`);
});

test('a patch fits its base however that is spelled', () => {
  for (const copy of [
    OLD.replaceAll('\n', '\r\n'),
    utf16(OLD),
    OLD.replaceAll('"', "'").replace('6.90', '<![CDATA[6]]>&#46;90'),
  ]) {
    assert.ok(verifyPatch(copy, createPatch(OLD, NEW), NEW).equal);
  }
});

test('a patch refuses another document, and knows its own result', () => {
  const patch = createPatch(OLD, NEW);
  const other = OLD.replace('34.50', '35.50');
  refuses(() => applyPatch(other, patch), 'WRONG_BASE', /with `force` they can change the wrong nodes/);
  refuses(() => applyPatch(NEW, patch), 'ALREADY_APPLIED');
  refuses(() => applyPatch(OLD, patch.replace('c1:', 'c9:')), 'BAD_SCRIPT', /does not know/);
  assert.is(applyPatch(other, patch, { force: true }), NEW.replace('34.50', '35.50'));
  assert.is(applyPatch(other, createPatch(OLD, NEW, { fingerprint: false })), NEW.replace('34.50', '35.50'));
});

test('ordinary edits leave no remainder of spelling', () => {
  assert.is(createPatch(OLD, NEW, { bytes: true }), createPatch(OLD, NEW));
});

for (const [what, after, most] of [
  ['all line ends', Buffer.from(OLD.replaceAll('\n', '\r\n')), 50],
  ['the encoding', utf16(OLD), 130],
  ['one pair of quotes', Buffer.from(OLD.replace('"Lights"', "'Lights'")), 100],
]) {
  test(`a change of ${what} costs a few bytes`, () => {
    const patch = createPatch(Buffer.from(OLD), after, { bytes: true });
    assert.equal(instructionsOf(patch), ['bytes']);
    assert.ok(patch.split('\n')[1].length <= most, patch);
    assert.ok(after.equals(applyPatch(Buffer.from(OLD), patch)));
  });
}

test('a remainder cannot be damaged unnoticed, nor change content', () => {
  const patch = createPatch('<r a="1">2</r>', "<r a='1'>2</r>", { bytes: true });
  const damaged = patch.replace("'1'", "'9'");
  const forged = damaged.replace(
    /gives="[^"]*/,
    `gives="${createHash('sha256').update("<r a='9'>2</r>").digest('base64url').slice(0, 12)}`,
  );
  refuses(() => applyPatch('<r a="1">2</r>', damaged), 'BAD_SCRIPT', /damaged/);
  refuses(() => applyPatch('<r a="1">2</r>', forged), 'BAD_SCRIPT', /changes content/);
  refuses(() => applyPatch('<r a="1">2</r>', patch.replace('["', '[{"')), 'BAD_SCRIPT', /malformed/);
});

test('a document takes the new encoding if the old one cannot hold it', () => {
  const before = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><r>é</r>', 'latin1');
  const after = Buffer.from('<r>é<!-- € --></r>');
  assert.ok(after.equals(applyPatch(before, createPatch(before, after))));
});

test('it then declares that encoding, also when the new document is a string or parts are ignored', () => {
  const declared = (name, content) => `<?xml version="1.0" encoding="${name}"?><r>é${content}</r>`;
  const before = Buffer.from(declared('ISO-8859-1', ''), 'latin1');
  for (const options of [{}, { ignoreWhitespace: true }]) {
    const patch = createPatch(before, declared('ISO-8859-1', '<!--€-->'), options);
    assert.is(applyPatch(before, patch).toString(), declared('UTF-8', '<!--€-->'));
  }
});

test('for exact bytes, a string that declares the encoding of the old file is taken to be in it', () => {
  const declared = (content) => `<?xml version="1.0" encoding="ISO-8859-1"?><r>é${content}</r>`;
  const before = Buffer.from(declared(''), 'latin1');
  const patch = createPatch(before, declared('è'), { bytes: true });
  assert.is(applyPatch(before, patch).toString('latin1'), declared('è'));
  assert.ok(verifyPatch(before, patch, declared('è'), { bytes: true }).equal);
  refuses(() => createPatch(before, declared('€'), { bytes: true }), 'ENCODING');
});

// These patches were written by a release. They are never written again: every later release must apply them.
const stored = join(ROOT, 'tests/fixtures/patches');
for (const version of readdirSync(stored)) {
  test(`the stored patches of format ${version} still apply`, () => {
    const files = readdirSync(join(stored, version));
    assert.ok(files.length > 0);
    for (const file of files) {
      const { before, after } = CASES.find(({ name }) => name === file.split('.')[0]);
      const verdict = verifyPatch(before, readFileSync(join(stored, version, file)), after, {
        bytes: file.endsWith('.xu'),
      });
      assert.equal(verdict, { equal: true }, file);
    }
  });
}

test.run();
