import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import Zip from 'adm-zip';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { workspace } from '../support/cli.js';

function zipOf(parts) {
  const zip = new Zip();
  for (const [name, content] of Object.entries(parts)) zip.addFile(name, Buffer.from(content));
  return zip.toBuffer();
}

const wide = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const office = (word) => zipOf({ 'word/document.xml': `<w>${word}</w>`, 'media/a.png': word, same: 'x' });
const FILES = {
  'a/sub/one.xml': '<r>1</r>',
  'b/sub/one.xml': '<r>2</r>',
  'a/same.xml': '<r>\r\n</r>',
  'b/same.xml': wide('<r>\n</r>'),
  'a/wide.config': wide('<r>é</r>'),
  'b/wide.config': wide('<r>è</r>'),
  'a/page.html': '<p>one<br>',
  'b/page.html': '<p>two<br>',
  'a/gone.txt': '',
  'b/<new>.xml': '<r/>',
  'a/log.xml.gz': gzipSync('<r>1</r>'),
  'b/log.xml.gz': gzipSync('<r>1<a/></r>'),
  'a/letter.docx': office('draft'),
  'b/letter.docx': office('final'),
};
const STAT = `<new>.xml: added
gone.txt: deleted
letter.docx/media/a.png: bytes differ
letter.docx/word/document.xml: 1 updated
log.xml.gz: 1 inserted
page.html: bytes differ
sub/one.xml: 1 updated
wide.config: 1 updated
`;
const outcome = ({ status, stdout, stderr }) => [status, stdout, stderr];

test('two folders are compared file by file, and archives part by part', () => {
  const space = workspace(FILES);
  assert.equal(outcome(space.run('--stat a b')), [1, STAT, '']);
  assert.equal(outcome(space.run('--stat a a/')), [0, 'no changes\n', '']);
  assert.equal(outcome(space.run('-q a b')), [1, '', '']);
  assert.match(
    space.run('a/letter.docx b').stdout,
    '+++ b/letter.docx/word/document.xml\nupdate /w @@ -1 +1\n- draft\n+ final\n',
  );
  assert.equal(outcome(space.run('--stat a b/log.xml.gz')), [1, '1 inserted\n', '']);
  assert.is(JSON.parse(space.run('--format json a b').stdout).files.at(-1).changes[0].new.value, 'è');
  assert.match(
    space.run('--format html a b').stdout,
    /<li>&#60;new&#62;\.xml: added.*<a href="#file6">sub\/one\.xml.*<h2 id="file6">/s,
  );
  assert.match(space.run('-u a b').stderr, 'is for two documents');
});

test('a bad file is reported, and the rest go on', () => {
  const damaged = Buffer.from(office('draft'));
  damaged[damaged.indexOf('word/document.xml') + 20] ^= 0xff;
  const space = workspace({
    ...FILES,
    'a/bad.xml': '<r>',
    'b/bad.xml': '<r/>',
    'a/x.odt': damaged,
    'b/x.odt': office('draft'),
  });
  if (process.platform !== 'win32') symlinkSync('..', space.path('a/sub/loop'));
  const { status, stdout, stderr } = space.run('--stat a b');
  assert.equal([status, stdout.replace(/.*loop.*\n/, '')], [2, STAT]);
  assert.match(stderr, /a\/bad\.xml:1:.*\n.*x\.odt\/word\/document\.xml: it cannot be unpacked/s);
});

test('the unpacked size counts against the limit', () => {
  const large = (digit) => `<r>${digit.repeat(100_000)}</r>`;
  const space = workspace({
    'a.gz': gzipSync(large('1')),
    'a.zip': zipOf({ 'p.xml': large('1') }),
    'b.zip': zipOf({ 'p.xml': large('2') }),
  });
  for (const files of ['a.gz a.gz', 'a.zip b.zip'])
    assert.match(space.run(`--max-size 50K ${files}`).stderr, /unpacked.*--max-size/);
});

test('a rule gets a warning only if it matches in no file', () => {
  const { stderr } = workspace(FILES).run('-q --ignore //a --ignore //z a b');
  assert.is(stderr, 'xupdiff: warning: --ignore //z matches nothing\n');
});

test("git's diff driver shows the parts of an archive, and reads a fragment", () => {
  const space = workspace({ ...FILES, 1: '<u:a/><b>1</b>', 2: '<u:a/><b>2</b>' });
  const shown = (old, fresh) => space.run(`git-diff --ignore //z -- f ${old} 0 100644 ${fresh} 0 100644`);
  assert.match(shown('a/letter.docx', 'b/letter.docx').stdout, '+++ b/f/word/document.xml\nupdate /w');
  assert.equal(outcome(shown(1, 2)), [0, '--- a/f\n+++ b/f\nupdate /b @@ -1 +1\n- 1\n+ 2\n', '']);
});

test.run();
