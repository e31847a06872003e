import { symlinkSync, writeFileSync } from 'node:fs';
import { crc32, gzipSync } from 'node:zlib';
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
    /&#60;new&#62;\.xml<\/a> <small>added.*<h2>sub\/<\/h2>.*<a href="#(file\d)">one\.xml.*id="\1".{0,200}sub\/one\.xml/s,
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

test('zip names count alike with backslashes, with ./, in the Unicode field, and with a folder listed twice', () => {
  const renamed = (zip, from, to) => Buffer.from(zip.toString('latin1').replaceAll(from, to), 'latin1');
  const inField = (crcOf) => {
    const zip = new Zip();
    const field = Buffer.concat([Buffer.from([0x75, 0x70, 13, 0, 1, 0, 0, 0, 0]), Buffer.from('d/é.xml')]);
    field.writeUInt32LE(crc32(crcOf), 5);
    zip.addFile('d/_.xml', Buffer.from('<a/>')).extra = field;
    return zip.toBuffer();
  };
  const { run } = workspace({
    'plain.zip': zipOf({ 'd/é.xml': '<a/>' }),
    'backslash.zip': renamed(zipOf({ 'd_é.xml': '<a/>' }), 'd_', 'd\\'),
    'dot.zip': renamed(zipOf({ 'x_d/é.xml': '<a/>' }), 'x_d', './d'),
    'twice.zip': renamed(zipOf({ 'dir1/': '', 'dir2/': '', 'd/é.xml': '<a/>' }), 'dir2', 'dir1'),
    'field.zip': inField('d/_.xml'),
    'stale.zip': inField('other'),
  });
  for (const name of ['backslash', 'dot', 'twice', 'field']) assert.is(run(`plain.zip ${name}.zip`).status, 0, name);
  assert.is(run('--stat plain.zip stale.zip').stdout, 'd/_.xml: added\nd/é.xml: deleted\n');
});

test('a bad XPath is reported for identical folders too', () => {
  const { run } = workspace({ 'a/f.xml': '<r/>', 'b/f.xml': '<r/>' });
  for (const flag of ['--ignore=//a[', '--key=item=@@']) assert.match(run(`${flag} a b`).stderr, 'BAD_XPATH');
  assert.is(run('--ignore //w:a a b').status, 0);
});

test('zip names that are not UTF-8 are in code page 437', () => {
  const named = (byte) =>
    Buffer.from(zipOf({ 'M_ller.xml': '<r/>' }).toString('latin1').replaceAll('M_ller', `M${byte}ller`), 'latin1');
  assert.is(
    workspace({ a: named('\x81'), b: named('\x94') }).run('a b').stdout,
    'Möller.xml: added\nMüller.xml: deleted\n',
  );
});

test('a damaged or encrypted archive is an error that names the cause', () => {
  const [good, shorter, locked] = [1, 2, 3].map(() => zipOf({ 'p.xml': `<r>${'x'.repeat(99)}</r>` }));
  const entry = good.indexOf('PK\x01\x02');
  shorter.writeUInt32LE(0, entry + 24);
  locked[entry + 8] |= 1;
  const { run } = workspace({ good, shorter, locked });
  assert.equal([run('good shorter').status, run('good locked').status], [2, 2]);
  assert.match(run('good shorter').stderr, 'shorter/p.xml: ');
  assert.match(run('good locked').stderr, 'locked: the archive is encrypted');
});

test('folders may hold odd names, large files and project files that are no XML', () => {
  const film = (end) => 'frame '.repeat(400_000) + end;
  const { run, write, path } = workspace({
    'a/film': film(1),
    'b/film': film(1),
    'a/x.pbxproj': '// 1',
    'b/x.pbxproj': '// 1',
  });
  if (process.platform === 'linux')
    for (const folder of ['a', 'b'])
      writeFileSync(Buffer.concat([Buffer.from(path(folder)), Buffer.from('/caf\xe9.xml', 'latin1')]), '<r/>');
  assert.is(run('a b --max-size 1K').status, 0);
  write('b/film', film(2));
  write('b/x.pbxproj', '// 2');
  assert.is(run('a b --max-size 1K').stdout, 'film: bytes differ\nx.pbxproj: bytes differ\n');
});

test('a folder that cannot be listed is an error, and what the other side has there is not deleted', () => {
  const { run, path } = workspace({ 'a/sub/one.xml': '<r/>', 'b/other.xml': '<r/>' });
  symlinkSync('.', path('b/sub'));
  const { status, stdout, stderr } = run('a b');
  assert.equal([status, stdout], [2, 'other.xml: added\n']);
  assert.match(stderr, 'b/sub: ');
});

test('a rule with a prefix passes over the files that lack it', () => {
  const word = (revision) => `<w:d xmlns:w="u:w" w:rev="${revision}"/>`;
  const { run } = workspace({ 'a/d.xml': word(1), 'b/d.xml': word(2), 'a/c.xml': '<c/>', 'b/c.xml': '<c></c>' });
  assert.equal([run('--ignore //@w:rev a b').status, run('--ignore //@w:rev a b').stderr], [0, '']);
  assert.match(run('--ignore //@x:rev a b').stderr, 'matches nothing');
});

test('the time limit covers an input that never comes', () => {
  const { run, spawn } = workspace({ 'a.xml': '<r/>' });
  spawn('mkfifo', ['slow']);
  assert.match(run('--timeout 0.5 a.xml slow').stderr, /^xupdiff: slow: .*\[TIMEOUT\]/);
  assert.is(run('--timeout 60 a.xml -', { input: '<r></r>' }).status, 0);
});

test('--exclude leaves out files and folders by their names, also in archives', () => {
  const { run } = workspace(FILES);
  const listed = (flags) =>
    run(`a b --stat ${flags}`)
      .stdout.match(/^[^:]+/gm)
      .map((name) => name.trim());
  assert.equal(listed('--exclude sub --exclude *.[hgt]* --exclude media --exclude ?new?.xml'), [
    'letter.docx/word/document.xml',
    'wide.config',
  ]);
  assert.not(listed('--exclude word/*.xml').includes('letter.docx/word/document.xml'));
});

test('the HTML view shows the content of a file that is added, as text', () => {
  const { stdout } = workspace({ 'a/same': '', 'b/same': '', 'b/n.xml': '<n>&lt;<script/></n>' }).run(
    'a b --format html',
  );
  assert.match(stdout, '<ins class="block">&#60;<b>n</b>&#62;&#38;lt;&#60;<b>script</b>/&#62;');
});

test('a few flags show the changed wording of two Word files, and nothing else', () => {
  const recipe = '--text-only //w:p --ignore //@* --exclude docProps --exclude settings.xml old.docx new.docx';
  const word = (revision, ...paragraphs) => {
    const runs = (texts) => texts.map((text) => `<w:r><w:rPr><w:b/></w:rPr><w:t>${text}</w:t></w:r>`).join('');
    const body = paragraphs.map((texts) => `<w:p w:rsidR="${revision}">${runs(texts)}</w:p>`).join('');
    return zipOf({
      'word/document.xml': `<w:document xmlns:w="u:w"><w:body>${body}<w:sectPr w:rsidR="${revision}"/></w:body></w:document>`,
      'word/settings.xml': `<w:settings xmlns:w="u:w">${'<w:rsid/>'.repeat(revision)}</w:settings>`,
      'docProps/core.xml': `<core>${revision}</core>`,
    });
  };
  const { run } = workspace({
    'old.docx': word(1, ['Both sides agree.'], ['The fee is due every year.']),
    'new.docx': word(2, ['Both ', 'sides', ' agree.'], ['The fee is due ', 'every month.']),
  });
  const lines = run(recipe).stdout.split('\n').slice(2);
  assert.equal(lines, ['update /w:document/w:body/w:p[2] @@ -1 +1', '~ The fee is due every [-year-]{+month+}.', '']);
});

test('--only must select something in one file, which may be an unchanged one', () => {
  const space = workspace({
    'a/same.xml': '<w:r xmlns:w="u"><w:p/></w:r>',
    'b/same.xml': '<w:r xmlns:w="u"><w:p/></w:r>',
    'a/broken.xml': '<r>',
    'b/broken.xml': '<r>',
    'a/styles.xml': '<r><s>1</s></r>',
    'b/styles.xml': '<r><s>2</s></r>',
  });
  assert.equal(outcome(space.run('--stat --only //w:p a b')), [0, 'no changes\n', '']);
  assert.equal(outcome(space.run('--stat --only //w:p --only //s a b')), [1, 'styles.xml: 1 updated\n', '']);
  const { status, stdout, stderr } = space.run('--stat --only //w:p --only //typo a b');
  assert.equal([status, stdout, /typo matches nothing/.test(stderr)], [2, '', true]);
});

test('--exclude refuses a named class of characters, which it would not honour', () => {
  assert.is(workspace(FILES).run('--exclude [[:alpha:]].xml a b').status, 2);
});

test.run();
