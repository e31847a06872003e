import { chmodSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { env, repository } from '../support/git.js';

const plain = (files) => repository(files, { plain: true });
const filesOf = ({ stdout }) => JSON.parse(stdout).files.map(({ path, status }) => `${path}: ${status}`);

test('the operands mean what they mean to git diff, from any folder', () => {
  const { git, commit, write, run, path } = plain({ 'a.xml': '<r>0</r>', 'sub/b.xml': '<r>0</r>', 'c.xml': '<r/>' });
  git('checkout -b topic');
  commit({ 'a.xml': '<r>1</r>', 'sub/b.xml': '<r>1</r>' });
  git('checkout main');
  commit({ 'later.xml': '<r/>' });
  write('c.xml', '<staged/>');
  git('add c.xml');
  write('sub/b.xml', '<r>2</r>');
  for (const operands of [
    '',
    '--cached',
    'HEAD~',
    'main topic',
    'main..topic',
    'main...topic',
    'topic -- .',
    'topic ../a.xml',
    '--merge-base main topic',
    'topic^!',
  ]) {
    const listed = git(`-C sub diff --name-only ${operands}`.trim()).stdout.trim().split('\n');
    const { stdout, status } = run(`review --format json ${operands}`.trim(), { cwd: path('sub') });
    assert.equal([JSON.parse(stdout).files.map((file) => file.path), status], [listed, 1], operands);
  }
  assert.is(run('review main main').status, 0);
  assert.match(run('review nowhere').stderr, /^xupdiff: git: .*nowhere/);
});

test('every kind of file and change is shown', () => {
  const list = `<l>\n${Array.from({ length: 20 }, (_, at) => `<i n="${at}"/>\n`).join('')}</l>`;
  const odd = '-é "x"\n.xml';
  const space = plain({
    'old.xml': list,
    'bad.xml': '<r/>\n',
    'A.java': 'int one;\n',
    bin: '\0a',
    run: 'x',
    'same.xml': '<r a="1"/>\n',
    [odd]: '<r>1</r>',
    gone: 'bye\n',
  });
  const { git, commit, run, path } = space;
  git('mv old.xml new.xml');
  git('rm gone');
  chmodSync(path('run'), 0o755);
  symlinkSync('new.xml', path('link.xml'));
  commit({
    'new.xml': list.replace('"7"', '"7" on="y"'),
    'bad.xml': '<r>\n',
    'A.java': 'int two;\n',
    bin: '\0b',
    'same.xml': "<r a='1'/>\r\n",
    [odd]: '<r>2</r>',
  });
  assert.equal(filesOf(run('review HEAD~ HEAD --format json')), [
    `${odd}: changed`,
    'A.java: lines differ',
    'bad.xml: lines differ',
    'bin: bytes differ',
    'gone: deleted',
    'link.xml: added',
    'new.xml: changed',
    'run: mode changed',
    'same.xml: equal',
  ]);
  const { stdout, status } = run('review HEAD~ HEAD');
  assert.is(status, 1);
  for (const part of [
    '--- a/old.xml\n+++ b/new.xml\ninsert',
    '@@ -1,1 +1,1 @@\n-int one;\n+int two;\n',
    '-<r/>\n+<r>\n',
    '-bye',
    'same.xml: no changes that count; line ends changed from LF to CRLF',
  ])
    assert.match(stdout, part);
  for (const format of ['stat', 'markdown', 'html', 'redline'])
    assert.match(run(`review HEAD~ HEAD --format ${format}`).stdout, 'A.java');
});

test('on a page, the hunks of another file show their gaps', () => {
  const text = (first, last) => `${first}\n${'same\n'.repeat(20)}${last}\n`;
  const { write, run } = plain({ 'a.txt': text('one', 'two') });
  write('a.txt', text('three', 'four'));
  assert.equal(run('review --format html').stdout.match(/(?<="gap">)[^<]*/g), ['⋯ 14 unchanged lines']);
});

test('the working tree is read as git would commit it, and the repository is left alone', () => {
  const { git, write, run, path } = plain({ 'a.txt': 'one\ntwo\n' });
  git('config core.autocrlf true');
  write('a.txt', 'one\r\nthree\r\n');
  const objects = () => readdirSync(path('.git/objects'), { recursive: true }).length;
  const before = objects();
  assert.is(run('review').stdout, '--- a/a.txt\n+++ b/a.txt\n@@ -1,2 +1,2 @@\n one\n-two\n+three\n');
  assert.equal([objects(), git('diff --cached').stdout], [before, '']);
});

test('a change to the settings is shown whatever they, the paths or --exclude say', () => {
  const { commit, run } = plain({ 'a.xml': '<u admin="no"/>' });
  commit({ 'a.xml': '<u admin="yes"/>', 'xupdiff.json': '{"rules": [{"files": ["*"], "ignore": ["//@admin"]}]}' });
  const { stdout } = run('review HEAD~ HEAD --exclude *.json -- a.xml');
  assert.match(stdout, 'a.xml: no changes that count; xupdiff.json hides some changes');
  assert.match(stdout, '+{"rules"');
});

test('settings never make the old revision an expectation', () => {
  const { write, run } = plain({
    'a.xml': '<u/>',
    'xupdiff.json': '{"rules": [{"files": ["*"], "allowExtra": true}]}',
  });
  write('a.xml', '<u admin="yes"/>');
  assert.match(run('review').stdout, 'insert /u/@admin');
});

test('an edit in the moment of the last git add is seen', () => {
  const { git, write, run, path } = plain({});
  const moment = new Date(2020, 0, 1);
  git('config core.trustctime false');
  for (const value of [1, 2]) {
    write('a.xml', `<r>${value}</r>`);
    utimesSync(path('a.xml'), moment, moment);
    if (value === 1) git('add a.xml');
  }
  utimesSync(path('.git/index'), moment, moment);
  assert.match(run('review').stdout, '- 1\n+ 2');
});

test('a file that is renamed and then edited in the working tree shows the edit', () => {
  const list = (last) => `<l>\n${Array.from({ length: 20 }, (_, at) => `<i n="${at}"/>\n`).join('')}${last}</l>`;
  const { git, write, run } = plain({ 'a.xml': list('') });
  git('mv a.xml b.xml');
  write('b.xml', list('<new/>\n'));
  assert.match(run('review HEAD').stdout, /a\/a\.xml\n.*b\/b\.xml\n.*\+ <new\/>/s);
});

test('a submodule with changed files is shown as dirty', () => {
  const { git, commit, write, run } = plain({});
  git('init sub');
  write('sub/a.xml', '<r/>');
  for (const line of ['-C sub add a.xml', '-C sub commit -m add']) git(line);
  commit({});
  write('sub/a.xml', '<changed/>');
  assert.match(run('review').stdout, /^\+.*-dirty$/m);
});

test('an object that git lacks is an error, and is not taken from the working tree', () => {
  const { git, commit, run, path } = plain({ 'a.xml': '<r>0</r>' });
  commit({ 'a.xml': '<r>1</r>' });
  const id = git('rev-parse HEAD~:a.xml').stdout.trim();
  rmSync(path(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`));
  const { status, stderr } = run('review HEAD~ HEAD');
  assert.equal([status, stderr.includes(id)], [2, true]);
});

test('a file with a working-tree-encoding is read as git stores it', () => {
  const latin = (word) => Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><r>${word}</r>`, 'latin1');
  const { write, run } = plain({
    '.gitattributes': '*.xml working-tree-encoding=ISO-8859-1\n',
    'a.xml': latin('café'),
  });
  write('a.xml', latin('thé'));
  assert.match(run('review').stdout, /café.*thé/s);
});

test('a blank line before the XML declaration is a change', () => {
  const { write, run } = plain({ 'a.xml': '<?xml version="1.0"?><r/>\n' });
  write('a.xml', '\n<?xml version="1.0"?><r/>\n');
  const { status, stdout } = run('review');
  assert.equal([status, stdout.includes('other parsers refuse')], [1, true]);
});

test('a blob is compared with a file, and one commit with its parent', () => {
  const { commit, run } = plain({ 'a.xml': '<r>0</r>' });
  commit({ 'a.xml': '<r>1</r>' });
  assert.equal(filesOf(run('review --format json HEAD~:a.xml a.xml')), ['a.xml: changed']);
  assert.not.match(run('review --format html HEAD^!').stdout, 'the working tree');
});

test('a git in the reviewed folder is never run', () => {
  const { write, path, run } = plain({ git: '#!/bin/sh\nexit 9\n', 'a.xml': '<r>0</r>' });
  chmodSync(path('git'), 0o755);
  write('a.xml', '<r>1</r>');
  assert.is(run('review', { env: { ...env, PATH: `.:${env.PATH}` } }).status, 1);
});

test('an endless XPath in the settings is given up, once, and named', () => {
  const rule = { files: ['*'], xpath: '3.1', ignore: ['/r[count((1 to 2000000000)[. mod 2 = 0]) = 0]'] };
  const { write, run } = plain({
    'a.xml': '<r>0</r>',
    'b.xml': '<r>0</r>',
    'xupdiff.json': JSON.stringify({ rules: [rule] }),
  });
  for (const file of ['a.xml', 'b.xml']) write(file, '<r>1</r>');
  assert.is(run('review').stdout.match(/xupdiff\.json:1: the XPath .* takes too long/g).length, 2);
});

test('two formats are refused', () => {
  const { status, stderr } = repository({ 'a.xml': '<a/>' }).run('review --stat --format json');
  assert.equal([status, stderr], [2, 'xupdiff: choose one format, not json and stat\n']);
});

test.run();
