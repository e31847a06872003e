import { readFileSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, workspace } from '../support/cli.js';
import { env, forked, repository } from '../support/git.js';

test('git diff shows the text view for changed, added, deleted and ill-formed files', () => {
  const { git, commit } = repository({ '-a b.xml': '<r><v>1</v></r>', 'bad.xml': '<r/>', 'gone.xml': '<gone/>' });
  git('rm gone.xml');
  commit({ '-a b.xml': '<r><v>2</v></r>', 'bad.xml': '<r>', 'new.xml': '<new>\n</new>' });
  const { status, stdout } = git('diff HEAD~');
  assert.is(status, 0);
  assert.match(stdout, '--- a/-a b.xml\n+++ b/-a b.xml\nupdate /r/v @@ -1 +1\n- 1\n+ 2\n');
  assert.match(
    stdout,
    /\+\+\+ b\/bad.xml\ncompared by lines, because b\/bad.xml:1:4: .*\n@@ -1,1 \+1,1 @@\n-<r\/>\n.*\n\+<r>\n/,
  );
  assert.match(stdout, '--- a/gone.xml\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-<gone/>\n');
  assert.match(stdout, '--- /dev/null\n+++ b/new.xml\n@@ -0,0 +1,2 @@\n+<new>\n+</new>\n');
});

test('git diff shows what review does', () => {
  const { git, commit, run } = repository({
    'a.xml': '<r>1</r>',
    'bad.xml': '<r/>',
    'crlf.xml': '<r>\n</r>',
    'old.xml': '<old/>',
  });
  git('mv old.xml moved.xml');
  commit({ 'a.xml': '<r>2</r>', 'bad.xml': '<r>', 'crlf.xml': '<r>\r\n</r>', 'new.xml': '<new/>' });
  const { stdout } = git('diff HEAD~');
  assert.match(stdout, 'CRLF');
  assert.is(stdout, run('review --lenient HEAD~').stdout);
});

test("git diff shows an added file's DOCTYPE, a link's target, and whether a file is copied or renamed", () => {
  const { git, commit, path } = repository({ 'a.xml': '<a/>\n', 'b.xml': '<b/>\n' });
  symlinkSync('a.xml', path('link.xml'));
  git('mv b.xml moved.xml');
  commit({ 'copy.xml': '<a/>\n', 'new.xml': '<!DOCTYPE r [<!ENTITY e "v">]><r>&e;</r>' });
  const { stdout } = git('diff -C --find-copies-harder HEAD~');
  assert.match(stdout, 'copy.xml: copied from a.xml\n');
  assert.match(stdout, 'moved.xml: renamed from b.xml\n');
  assert.match(stdout, '+<!DOCTYPE r [<!ENTITY e "v">]><r>&e;</r>\n');
  assert.match(stdout, '+++ b/link.xml\n@@ -0,0 +1,1 @@\n+a.xml\n');
});

test("git diff follows git's colour settings, and shows no control of the file's own", () => {
  const { git, write } = repository({ 'a.xml': '<r>1</r>', 'bad.xml': '<r/>' });
  write('a.xml', '<r>2</r>');
  write('bad.xml', '\x1b[2J\n');
  assert.not.match(git('diff').stdout, '\x1b');
  assert.match(git('-c color.ui=always diff').stdout, '\x1b[32m+ 2');
  assert.not.match(git('-c color.ui=always -c color.diff=false diff').stdout, '\x1b');
  assert.match(git('-c color.diff=always -c color.diff.new=blue diff').stdout, '\x1b[34m+\\u001b[2J');
});

const OLD_DRIVER = { driver: 'merge %O %A %B -o %A' };

const BASE = '<r a="1" b="1"/>\n';

test('git merges with the driver what it cannot merge alone', () => {
  const versions = [BASE, '<r a="2" b="1"/>\n', '<r a="1" b="2"/>\n'];
  assert.is(forked(...versions, { plain: true }).merge().status, 1);
  for (const [options, name] of [
    [{}, 'a.xml: '],
    [OLD_DRIVER, ''],
  ]) {
    assert.equal(forked(...versions, options).merge(), {
      status: 0,
      stderr: `xupdiff: ${name}merged as trees, where lines would conflict; have a look at the result\n`,
      text: '<r a="2" b="2"/>\n',
    });
  }
});

test("git stops at a conflict, with the file's name in the message and markers in git's size and style", () => {
  const { merge, write } = forked(BASE, '<r a="2" b="1"/>\n', '<r a="3" b="2"/>\n');
  write('.git/info/attributes', '*.xml conflict-marker-size=9\n');
  const { status, stderr, text } = merge('-c merge.conflictStyle=zdiff3 ');
  assert.is(status, 1);
  assert.match(stderr, 'a.xml:1: conflict (value) at /r/@a');
  assert.is(
    text,
    `<<<<<<<<< ours\n<r a="2" b="2"/>\n||||||||| base\n<r a="1" b="2"/>\n=========\n<r a="3" b="2"/>\n>>>>>>>>> theirs\n`,
  );
});

const lines = (first, last, middle = '<b/>') => `<r>\n<a>${first}</a>\n${middle}\n<c/>\n<e>${last}</e>\n</r>\n`;

for (const [what, middle, driver, cause] of [
  ['an ill-formed file', '&', undefined, /a\.xml: merged by lines, because base:3:1: a bare "&"/],
  ['an ill-formed file, under the older driver line', '&', OLD_DRIVER.driver, /merged by lines/],
  ['a file over a limit', '<b/>', 'git-merge %O %A %B %L %P --max-size 9', /--max-size/],
  ['any file, if a flag is misspelt', '<b/>', 'git-merge --kye a=b %O %A %B %L %P', /kye/],
  ['a base with markers in a comment', '<!--\n<<<<<<< a\n=======\n>>>>>>> b\n-->', undefined, /conflict markers/],
]) {
  test(`the driver merges by lines ${what}`, () => {
    const { status, stderr, text } = forked(lines(1, 1, middle), lines(2, 1, middle), lines(1, 2, middle), {
      driver,
    }).merge();
    assert.equal([status, text], [0, lines(2, 2, middle)]);
    assert.match(stderr, cause);
  });
}

test('it merges ill-formed UTF-16 by lines, in UTF-16', () => {
  const wide = (first, last) => Buffer.from(`\uFEFF${lines(first, last, '&')}`, 'utf16le');
  const { merge, path } = forked(wide(1, 1), wide(2, 1), wide(1, 2));
  assert.is(merge().status, 0);
  assert.ok(wide(2, 2).equals(readFileSync(path('a.xml'))));
});

test('a crash of the driver leaves the merge by lines', () => {
  const crasher = "require('buffer').isUtf8 = () => process.kill(process.pid, 'SIGKILL');";
  const space = workspace({ 'crash.cjs': crasher, b: lines(1, 1), '-o': '', o: lines(2, 1), t: lines(1, 2) });
  const { signal } = space.spawn(process.execPath, ['-r', './crash.cjs', BIN, 'git-merge', 'b', 'o', 't', '7', '-o']);
  assert.equal([signal, space.read('o')], ['SIGKILL', lines(2, 2)]);
});

test('a file that both sides add conflicts, unless it is the same document', () => {
  const { status, text } = forked(undefined, '<r>left</r>\n', '<r>right</r>\n').merge();
  assert.equal([status, text], [1, '<<<<<<< ours\n<r>left</r>\n=======\n<r>right</r>\n>>>>>>> theirs\n']);
  assert.is(forked(undefined, '<r></r>\n', '<r/>\n').merge().status, 0);
});

for (const [what, base, ours, theirs] of [
  ['a file that both add', undefined, '<r>M</r>\n', '<r>T</r>\n'],
  ['a value', '<r>B</r>\n', '<r>M</r>\n', '<r>T</r>\n'],
  ['binary data', '\x01\0B', '\x01\0M', '\x01\0T'],
]) {
  test(`a criss-cross merge still conflicts over ${what}`, () => {
    for (const options of [{}, OLD_DRIVER]) {
      const { git, merge } = forked(base, ours, theirs, options);
      const steps = [
        'tag m main',
        'merge -s ours other -m m',
        'checkout other',
        'merge -s ours m -m t',
        'checkout main',
      ];
      for (const step of steps) assert.is(git(step).status, 0);
      assert.is(merge().status, 1);
    }
  });
}

test("the markers have the branches' names where git passes them", () => {
  for (const [names, labels] of [
    ['1234567 HEAD topic', ['HEAD', 'topic']],
    ['%S %X %Y', ['ours', 'theirs']],
  ]) {
    for (const ending of ['</r>', '']) {
      const { run, read } = workspace({ b: `<r>1${ending}\n`, o: `<r>2${ending}\n`, t: `<r>3${ending}\n` });
      assert.is(run(`git-merge b o t 7 f.xml ${names}`).status, 1);
      assert.is(read('o'), `<<<<<<< ${labels[0]}\n<r>2${ending}\n=======\n<r>3${ending}\n>>>>>>> ${labels[1]}\n`);
    }
  }
});

test('a file that git recodes for the working tree is merged as the UTF-8 that git keeps', () => {
  const declared = (content) =>
    Buffer.from(`<?xml version="1.0" encoding="Shift_JIS"?><r n="\x82\xa0" ${content}/>\n`, 'latin1');
  const { git, commit, path } = repository({ 'd/.gitattributes': '*.xml working-tree-encoding=SHIFT-JIS\n' });
  commit({ 'd/f.xml': declared('a="1" b="1"') });
  git('checkout -b topic');
  commit({ 'd/f.xml': declared('a="1" b="\x82\xa2"') });
  git('checkout main');
  commit({ 'd/f.xml': declared('a="2" b="1"') });
  assert.is(git('merge topic').status, 0);
  assert.equal(readFileSync(path('d/f.xml')), declared('a="2" b="\x82\xa2"'));
});

test('git diff of two files is no rename', () => {
  const { git } = repository({ 'a.xml': '<a>1</a>', 'b.xml': '<a>2</a>' });
  assert.match(git('diff --no-index a.xml b.xml').stdout, '+++ b/b.xml\nupdate /a');
});

test('in a criss-cross merge, a preferred side does not settle the merge of the ancestors', () => {
  for (const driver of ['git-merge --prefer ours %O %A %B %L %P', 'merge --prefer ours %O %A %B -o %A']) {
    for (const [from, into] of [
      ['other', 'main'],
      ['main', 'other'],
    ]) {
      const { git, read } = forked('<r>0</r>\n', '<r>main</r>\n', '<r>other</r>\n', { driver });
      for (const line of ['tag m', 'merge -s ours other', 'checkout other', 'merge -s ours m', `checkout ${into}`])
        git(line);
      if (git(`merge ${from}`).status === 0) assert.is(read('a.xml'), `<r>${into}</r>\n`);
      else assert.match(read('a.xml'), '<<<<<<<');
    }
  }
});

test('a preferred side settles a binary file', () => {
  const { git, read } = forked('\0\0\x01a', '\0\0\x01b', '\0\0\x01c', {
    driver: 'git-merge --prefer theirs %O %A %B %L %P',
  });
  assert.is(git('merge other').status, 0);
  assert.is(read('a.xml'), '\0\0\x01c');
});

test('a driver that runs out of memory merges by lines, and its status stays below 128', () => {
  const version = (first, last) => `<r>\n<a>${first}</a>\n${'<i><j/></i>\n'.repeat(150_000)}<z>${last}</z>\n</r>\n`;
  const { run, read } = workspace({
    b: version(0, 0),
    o: version(1, 0),
    t: version(0, 1),
    'crash.cjs': 'if (process.env.XUPDIFF_PARENT) process.abort();',
  });
  const { status, stderr } = run('git-merge b o t 7 f.xml', { env: { ...env, NODE_OPTIONS: '-r ./crash.cjs' } });
  assert.is(status, 0);
  assert.match(stderr, 'f.xml: merged by lines, because the run was ended by SIGABRT');
  assert.ok(read('o') === version(1, 1));
});

test('both drivers read the settings', () => {
  const { git, write, merge } = forked('<r t="0" x="0" y="0"/>', '<r t="0" x="1" y="0"/>', '<r t="0" x="0" y="2"/>');
  merge();
  write('xupdiff.json', '{"rules": [{"files": ["/a.xml"], "ignore": ["//@t"]}]}');
  write('a.xml', '<r t="9" x="1" y="2"/>');
  assert.match(git('diff').stdout, 'a.xml: no changes that count; xupdiff.json hides');
  const stamps = forked('<r t="0"/>', '<r t="1"/>', '<r t="2"/>');
  stamps.write('xupdiff.json', '{"rules": [{"files": ["*.xml"], "theirsAt": ["//@t"]}]}');
  const { status, stderr, text } = stamps.merge();
  assert.equal([status, text], [0, '<r t="2"/>']);
  assert.match(stderr, 'xupdiff.json has rules that settle');
});

test('a preferred side takes no whole lines of an XML file that the driver has to merge by lines', () => {
  const space = forked('<r a="1" b="1"/>\n', '<r a="2" b="1"/>\n', '<r a="1" b="2"/>\n', {
    driver: 'git-merge --prefer ours %O %A %B %L %P',
  });
  space.write('xupdiff.json', '{');
  const { status, text } = space.merge();
  assert.equal([status, text.includes('b="2"')], [1, true]);
});

test.run();
