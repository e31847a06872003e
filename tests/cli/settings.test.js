import Zip from 'adm-zip';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { workspace } from '../support/cli.js';

const settings = (options, files = ['*.xml']) => JSON.stringify({ rules: [{ files, ...options }] }, null, 1);
const NOTE = 'xupdiff.json hides some changes';
const IGNORING = {
  'xupdiff.json': settings({ ignore: ['//@t'] }),
  'a.xml': '<r t="1" n="1"/>',
  'b.xml': '<r t="2" n="1"/>',
};

test('the nearest settings above the new document apply, unless flags choose', () => {
  const { run } = workspace({
    ...IGNORING,
    'deep/er/b.xml': IGNORING['b.xml'],
    'own/b.xml': IGNORING['b.xml'],
    'own/xupdiff.json': settings({}),
  });
  for (const [line, status] of [
    ['a.xml deep/er/b.xml', 0],
    ['a.xml own/b.xml', 1],
    ['own/b.xml a.xml', 0],
    ['--no-config a.xml b.xml', 1],
    ['--config own/xupdiff.json a.xml b.xml', 1],
    ['--config xupdiff.json a.xml own/b.xml', 0],
    ['--bytes a.xml b.xml', 1],
    ['b.xml -', 0],
  ])
    assert.is(run(`-q ${line}`, { input: IGNORING['a.xml'] }).status, status, line);
});

test('each view names the settings if they hide a change, and for a patch standard error does', () => {
  const { run, write } = workspace({ ...IGNORING, 'c.xml': '<r t="2" n="2"/>', 'd.xml': '<r t="1" n="2"/>' });
  for (const format of ['text', 'stat', 'json', 'markdown', 'html', 'redline', 'xupdate', 'merged']) {
    const stream = /xupdate|merged/.test(format) ? 'stderr' : 'stdout';
    const tells = (fresh) => run(`--format ${format} a.xml ${fresh}`)[stream].includes(NOTE);
    assert.equal(['b.xml', 'c.xml', 'd.xml'].map(tells), [true, true, false], format);
  }
  write('p.xu', run('a.xml c.xml').stdout);
  const { status, stderr } = run('verify a.xml p.xu c.xml');
  assert.equal([status, stderr.includes('xupdiff.json hides')], [0, true]);
});

test('in folders and archives each file has its own rules, and a hidden change is named but does not count', () => {
  const zipOf = (stamp) => {
    const zip = new Zip();
    zip.addFile('part.xml', Buffer.from(`<r t="${stamp}"/>`));
    return zip.toBuffer();
  };
  const { run } = workspace({
    'xupdiff.json': settings({ ignore: ['//@t'] }, ['*.docx']),
    'a/w.docx': zipOf(1),
    'b/w.docx': zipOf(2),
  });
  for (const line of ['a b', 'a/w.docx b/w.docx']) {
    const { status, stdout } = run(line);
    assert.equal([status, stdout.includes(`part.xml: no changes that count; ${NOTE}`)], [0, true], line);
  }
});

test('a rule that does not fit a file is no mistake, but a bad XPath is, with its line', () => {
  const { run, write } = workspace({
    ...IGNORING,
    'xupdiff.json': settings({ ignore: ['//@w:k', '//z'], only: ['//z'] }),
  });
  const { status, stderr } = run('--stat a.xml b.xml');
  assert.equal([status, stderr], [1, '']);
  write('xupdiff.json', settings({ ignore: ['//a['] }));
  assert.match(run('a.xml b.xml').stderr, /^xupdiff: xupdiff.json:8: in the XPath/);
});

test('merge and tidy take the options that are theirs', () => {
  const { run, read } = workspace({
    'xupdiff.json': settings({ ignore: ['//@t'], theirsAt: ['//@t'], unordered: true, indent: '\t' }),
    ...Object.fromEntries([...'bot'].map((name) => [`${name}.xml`, `<r t="${name}"><b/><a/></r>`])),
  });
  assert.is(run('merge b.xml o.xml t.xml').stdout, read('t.xml'));
  assert.is(run('tidy --check b.xml o.xml').status, 1);
  assert.is(run('tidy -i b.xml o.xml').status, 0);
  assert.is(read('o.xml'), '<r t="o">\n\t<a/>\n\t<b/>\n</r>\n');
  assert.is(run('tidy --indent 1 o.xml').stdout, '<r t="o">\n <a/>\n <b/>\n</r>\n');
});

test("an expectation's own settings count, and it is shown as text", () => {
  const { run } = workspace({
    'xupdiff.json': settings({ placeholders: true }, ['expected/**']),
    'expected/a.xml': '<r t="{{number}}" n="1"/>',
    'actual/a.xml': '<r t="7" n="1"/>',
    'b.xml': '<r t="7" n="2"/>',
  });
  for (const line of ['expected/a.xml actual/a.xml', 'expected actual']) assert.is(run(line).status, 0, line);
  const { status, stdout } = run('expected/a.xml b.xml');
  assert.equal([status, stdout.includes('update /r/@n')], [1, true]);
});

test('the settings are named if they hide a change inside a value that has another', () => {
  const doc = (stamp, value) => `<r>&lt;q t="${stamp}" n="${value}"/></r>`;
  const { run } = workspace({
    'xupdiff.json': settings({ embedded: ['/r'], ignore: ['//@t'] }),
    'a.xml': doc(1, 1),
    'b.xml': doc(2, 2),
    'c.xml': doc(1, 2),
  });
  assert.equal(
    ['b.xml', 'c.xml'].map((fresh) => run(`--format text a.xml ${fresh}`).stdout.includes(NOTE)),
    [true, false],
  );
});

test.run();
