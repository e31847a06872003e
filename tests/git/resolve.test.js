import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN } from '../support/cli.js';
import { env, forked, repository } from '../support/git.js';

const doc = (a, b, x, y, more = '') => `<r>\n<a>${a}</a>\n<b k="${b}">\n</b>\n<c x="${x}" y="${y}"/>\n${more}</r>\n`;
const VERSIONS = [doc(0, 0, 0, 0), doc(1, 1, 1, 0), doc(2, 2, 0, 2)];

function stopped(options = { plain: true }, versions = VERSIONS, settings = '') {
  const space = forked(...versions, options);
  assert.is(space.merge(settings).status, 1);
  return space;
}

for (const [how, options, settings] of [
  ['without the driver', { plain: true }],
  ['in the style zdiff3', { plain: true }, '-c merge.conflictStyle=zdiff3 '],
  ['with the driver', {}],
]) {
  test(`a merge is finished in steps ${how}, keeps what is typed between them, and is not staged`, () => {
    const { run, read, write, git } = stopped(options, VERSIONS, settings);
    const listing = run('resolve');
    assert.equal([listing.status, listing.stderr.match(/conflict \(/g).length], [1, 2]);
    assert.is(run('resolve a.xml --theirs-at /r/a').status, 1);
    write('a.xml', read('a.xml').replace('</r>', '<typed/>\n</r>'));
    for (const _ of [1, 2]) {
      const { status, stderr } = run('resolve --prefer ours');
      assert.equal([status, read('a.xml')], [0, doc(2, 1, 1, 2, '<typed/>\n')]);
      assert.match(stderr, 'git add a.xml, and git merge --continue');
    }
    assert.is(git('status --short').stdout, 'UU a.xml\n');
  });
}

test("if git's hunks give no document, the index serves, with what was typed outside the hunks", () => {
  const lines = (text) => `${text.replaceAll(' ', '\n')}\n`;
  const versions = [
    '<r> <a\tid="k">0</a> <b/> <c/> <d/> <e/> <f/> </r>',
    '<r> <w> <a\tid="k">1</a> <b/> <c/> <d/> <e/> <f/> </w> </r>',
    '<r> <a\tid="k">2</a> <b/> <c/> <d/> <e/> <f/> </r>',
  ].map(lines);
  const { run, read, write } = stopped({ plain: true }, versions);
  const marked = read('a.xml');
  const wanted = versions[1].replace('1', '2');
  assert.equal([run('resolve --prefer theirs').status, read('a.xml')], [0, wanted]);
  write('a.xml', marked.replace('<d/>', '<typed/>'));
  assert.equal([run('resolve --prefer theirs').status, read('a.xml')], [0, wanted.replace('<d/>', '<typed/>')]);
  write('a.xml', marked.replace('>2<', '>3<'));
  assert.equal([run('resolve --prefer theirs').status, read('a.xml')], [0, wanted.replace('2', '3')]);
  const cut = marked.replace('</w>', '</v>');
  write('a.xml', cut);
  assert.equal([run('resolve --prefer theirs').status, read('a.xml')], [2, cut]);
});

/** `a b2` is a list of two records, of which the second has the value 2. */
const list = (items) => `<r>\n${items.replace(/(\w)(\d?) ?/g, (_, id, v) => `<i id="${id}" v="${v || 0}"/>\n`)}</r>\n`;
const keepingOurs = (text, id) =>
  text.replace(new RegExp(`<{7}.*\n((?:<i .*\n)*<i id="${id}".*\n)={7}\n(?:<i .*\n)*>{7}.*\n`), '$1');

/** The status and the file after an edit by hand and `resolve`. A refusal must leave the file as it was. */
function afterEdit(versions, edit, flags, rule = {}) {
  const { run, read, write } = stopped({ plain: true }, versions);
  write('xupdiff.json', JSON.stringify({ rules: [{ files: ['*'], ...rule }] }));
  const edited = edit(read('a.xml'));
  assert.is.not(edited, read('a.xml'));
  write('a.xml', edited);
  const { status } = run(`resolve ${flags}`);
  return status === 2 && read('a.xml') === edited ? 'refused' : status === 0 && read('a.xml');
}

test('if lines have moved a record without its edit, the edit is kept', () => {
  const versions = ['a b c d e f g', 'b c d e a f g1', 'a7 b c d e f g2'].map(list);
  const typed = (text) => `${text}<!--typed-->\n`;
  assert.is(afterEdit(versions, typed, '--prefer ours'), typed(list('b c d e a7 f g1')));
  assert.is(
    afterEdit(versions, (text) => keepingOurs(text, 'g'), '--prefer theirs'),
    list('b c d e a7 f g1'),
  );
});

test('a move of which one half is settled by hand is refused', () => {
  const versions = ['a b c d e f', 'b c d e a2 f', 'a3 b c d e f9'].map(list);
  assert.is(
    afterEdit(versions, (text) => keepingOurs(text, 'f'), '--prefer ours'),
    'refused',
  );
});

test('so is one that could as well be the move of its neighbour', () => {
  const versions = ['a b c d e f g h i j', 'a b1 c d f g h e i j', 'a b2 d e c f g h i j'].map(list);
  const { run, read, write } = stopped({ plain: true }, versions, '-c merge.conflictStyle=diff3 ');
  const halfDone = read('a.xml').replace(/<{7}.*\n\|{7}.*\n.*\n={7}\n(.*\n.*\n)>{7}.*\n/, '$1');
  write('a.xml', halfDone);
  assert.match(run('resolve --prefer ours').stderr, 'one end of a move');
  assert.is(read('a.xml'), halfDone);
});

test('a deletion by hand does not take with it a new record that then looks like a replacement', () => {
  const versions = ['a b c d e f g', 'a b c1 x g1 d e f', 'a b d e f g2'].map(list);
  const result = afterEdit(versions, (text) => text.replace(/<i id="d".*\n/, ''), '--prefer theirs');
  assert.ok(result === 'refused' || (result.includes('"x"') && !result.includes('"d"')), result);
});

const MOVED_TWICE = ['a b c d e f g h', 'a2 b c h d e f g', 'a3 b c d e h f g'].map(list);

test('a record that lines have doubled is neither lost nor left twice after an edit beside it', () => {
  for (const edit of [(text) => text.replace(/<i id="h".*\n/, ''), (text) => text.replace('"d" v="0"', '"d" v="9"')])
    assert.is(afterEdit(MOVED_TWICE, edit, '--prefer ours'), 'refused');
});

for (const options of [{ plain: true }, {}]) {
  test(`what one run has settled stays, though its hunks are then those of lines: ${JSON.stringify(options)}`, () => {
    const outside = MOVED_TWICE.map((text) => `<p>\n${text.replace(/<r>\n(.*\n)/, '$1<r>\n')}</p>\n`);
    const { run, read } = stopped(options, outside);
    assert.is(run('resolve --ours-at //r').status, 1);
    assert.equal([run('resolve --prefer theirs').status, read('a.xml')], [0, outside[1].replace('2', '3')]);
  });
}

test('after a hunk is settled by hand, a new reference still follows a renumbering', () => {
  const scene = (value, [cloud, tree], more = '') =>
    list(`a${value} b c d${value} e`).replace(
      '</r>',
      `<img n="${cloud}" f="cloud"/>\n<img n="${tree}" f="tree"/>\n<x/>\n${more}</r>`,
    );
  const versions = [scene(0, [1, 2]), scene(1, [1, 2], '<elm uses="2"/>\n'), scene(2, [2, 1])].map((text) =>
    text.replace('<i id="c"', '<y/>\n<z/>\n<w/>\n$&'),
  );
  const rule = { ids: ['//@n'], refs: ['//@uses'] };
  assert.match(
    afterEdit(versions, (text) => keepingOurs(text, 'a'), '--prefer ours', rule),
    /n="1" f="tree".*uses="1"/s,
  );
});

test('a file with what is left of a marker is refused', () => {
  const { run, write } = stopped();
  write('a.xml', doc('1\n=======\n2', 1, 1, 2));
  assert.match(run('resolve').stderr, 'a part of a conflict marker');
});

test('UTF-16, which git takes for binary, is merged too', () => {
  const wide = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  const { run, path, write } = stopped({ plain: true }, VERSIONS.map(wide));
  assert.is(run('resolve --ours-at /r/a').status, 1);
  assert.is(run('resolve --prefer theirs').status, 0);
  assert.ok(readFileSync(path('a.xml')).equals(wide(doc(1, 2, 1, 2))));
  write('a.xml', wide(doc(1, 1, 1, 0, '<typed/>')));
  assert.match(run('resolve').stderr, 'still lacks changes of theirs');
});

test('in a rebase it says that theirs is your own commit', () => {
  const { git, run } = forked(...VERSIONS, { plain: true });
  git('rebase other');
  assert.match(run('resolve --prefer theirs').stderr, /theirs is your own commit.*git rebase --continue/s);
});

test('a file that is not XML is left, and one that is not unmerged is refused', () => {
  const { run, read } = stopped({ plain: true }, ['zero\n', 'one\n', 'two\n']);
  const marked = read('a.xml');
  assert.equal([run('resolve --prefer ours').status, read('a.xml')], [2, marked]);
  assert.match(run('resolve other.xml').stderr, 'does not list it as unmerged');
});

/** Runs resolve on a pseudo-terminal, and at each question types the next of some keys, or calls it first. */
async function answering({ folder }, keys) {
  const terminal = spawn('script', ['-qec', `"${process.execPath}" "${BIN}" resolve`, '/dev/null'], {
    cwd: folder,
    env,
  });
  let [shown, asked] = ['', 0];
  terminal.stdout.on('data', (chunk) => {
    shown += chunk;
    for (; asked < shown.split('ater? ').length - 1; asked++) terminal.stdin.write(keys[asked].call?.() ?? keys[asked]);
  });
  const [status] = await once(terminal, 'close');
  return { status, shown };
}

test('on a terminal it shows the record and the values, and offers both only where that is well-formed', async () => {
  const space = stopped();
  const { status, shown } = await answering(space, ['x\n', 'b\n', 'theirs\n']);
  assert.match(
    shown,
    /base: {3}0\s+ours: {3}1\s+theirs: 2\s+within:\s+<a>1<\/a>\s+Keep \[o\]urs, \[t\]heirs, \[b\]oth,/,
  );
  assert.match(shown, 'Keep [o]urs, [t]heirs, or decide');
  assert.equal([status, space.read('a.xml')], [0, doc('1</a>\n<a>2', 2, 1, 2)]);
});

test('a question says what each answer would remove', async () => {
  const list = (item) => `<r>\n<i id="a"/>\n${item}</r>\n`;
  const space = stopped({ plain: true }, [list('<i id="b" n="1"/>\n'), list(''), list('<i id="b" n="2"/>\n')]);
  const { shown } = await answering(space, ['o\n']);
  assert.equal(shown.match(/\w+ would remove [^\r]*/g), ["ours would remove their /r/i[@id='b']"]);
});

test('later and Ctrl-D leave a conflict marked, and the answers stay', async () => {
  for (const keys of [
    ['o\n', 'l\n'],
    ['b\n', '\x04'],
  ]) {
    const space = stopped();
    assert.is((await answering(space, keys)).status, 1);
    assert.is(space.run('resolve --prefer theirs').status, 0);
    assert.is(space.read('a.xml'), doc(keys[0] === 'o\n' ? 1 : '1</a>\n<a>2', 2, 1, 2));
  }
});

test('Ctrl-C leaves the file as it was, and so does an edit while it asks', async () => {
  const space = stopped();
  const marked = space.read('a.xml');
  assert.equal([(await answering(space, ['o\n', '\x03'])).status, space.read('a.xml')], [130, marked]);
  const editing = () => space.write('a.xml', `${marked}<!--typed-->`) ?? 'o\n';
  assert.equal([(await answering(space, ['o\n', editing])).status, space.read('a.xml')], [2, `${marked}<!--typed-->`]);
});

const APART = [doc(0, 0, 0, 0), doc(0, 0, 1, 0), doc(0, 0, 0, 2)];

test('a file is merged if the driver could not be started, but not if the user has picked a side', () => {
  const missing = forked(...APART);
  missing.spawn('git', ['config', 'merge.xupdiff.driver', 'no-such-program %A'], { env });
  assert.is(missing.merge().text, APART[1]);
  assert.equal([missing.run('resolve').status, missing.read('a.xml')], [0, doc(0, 0, 1, 2)]);
  const picked = stopped({ plain: true }, APART);
  picked.git('checkout --ours a.xml');
  const { status, stderr } = picked.run('resolve');
  assert.equal([status, picked.read('a.xml')], [0, APART[1]]);
  assert.match(stderr, 'exactly ours, with no change of the other side');
});

test('a gzipped file is merged, by resolve or by the driver, and stays gzipped', () => {
  for (const plain of [true, false]) {
    const { merge, run, path } = forked(...APART.map((text) => gzipSync(text)), { plain });
    assert.is(merge().status, Number(plain));
    assert.is(run('resolve').status, 0);
    assert.is(gunzipSync(readFileSync(path('a.xml'))).toString(), doc(0, 0, 1, 2));
  }
});

test("what is typed into a side of a hunk is that side's, even if it is the base's", () => {
  for (const [prefer, typed] of [
    ['ours', '<a>1<'],
    ['theirs', '<a>2<'],
  ]) {
    const { run, read, write } = stopped(
      { plain: true },
      [0, 1, 2].map((a) => doc(a, 0, 0, 0)),
    );
    write('a.xml', read('a.xml').replace(typed, '<a>0<'));
    assert.is(run('resolve').status, 1);
    assert.equal([run(`resolve --prefer ${prefer}`).status, read('a.xml')], [0, doc(0, 0, 0, 0)]);
  }
});

test('markers are found although their size has changed since', () => {
  const { run, write } = stopped(
    { plain: true },
    [0, 1, 2].map((value) => `<r><![CDATA[\nx=${value}\n]]></r>\n`),
  );
  write('.gitattributes', '*.xml conflict-marker-size=20\n');
  assert.is(run('resolve').status, 1);
});

test('a line of equals signs within a hunk may be text', () => {
  const versions = ['', 'A', 'B'].map((mark) => `<d><![CDATA[\nTitle${mark}\n=======\nx${mark}\n]]></d>\n`);
  const { run, read } = stopped({ plain: true }, versions);
  assert.is(run('resolve').status, 1);
  assert.equal([run('resolve --prefer theirs').status, read('a.xml')], [0, versions[2]]);
});

test("git's $Id$ makes no conflict", () => {
  const { write, merge, run, read } = forked(...APART.map((text) => `<!-- $Id$ -->\n${text}`), { plain: true });
  write('.git/info/attributes', '*.xml ident\n');
  merge();
  assert.equal([run('resolve').status, read('a.xml')], [0, `<!-- $Id$ -->\n${doc(0, 0, 1, 2)}`]);
});

test('files that are not XML get one count, and one that is named in any spelling exits 1', () => {
  const space = repository({ 'a.txt': '0', 'b.txt': '0' }, { plain: true });
  for (const [branch, text] of [
    ['-b other', '1'],
    ['main', '2'],
  ]) {
    space.git(`checkout ${branch}`);
    space.commit({ 'a.txt': text, 'b.txt': text });
  }
  space.git('merge other');
  assert.match(space.run('resolve').stderr, '2 files are not XML');
  assert.is(space.run('resolve ./a.txt').status, 1);
});

(process.platform === 'linux' ? test : test.skip)('a name need not be UTF-8', () => {
  const { git, commit, run, folder } = repository({}, { plain: true });
  const name = Buffer.from(`${folder}/caf\xe9.xml`, 'latin1');
  for (const [at, branch] of ['main', '-b other', 'main'].entries()) {
    git(`checkout ${branch}`);
    writeFileSync(name, APART[at]);
    commit({});
  }
  git('merge other');
  assert.match(run('resolve').stderr, "git add $'caf\\xe9.xml'");
  assert.is(readFileSync(name, 'utf8'), doc(0, 0, 1, 2));
});

test('a cherry-pick within a rebase is named as one', () => {
  const { git, spawn, run } = forked(...APART, { plain: true });
  spawn('git', ['rebase', '-i', 'HEAD~'], { env: { ...env, GIT_SEQUENCE_EDITOR: 'sed -i.old s/^pick/edit/' } });
  git('cherry-pick other');
  assert.match(run('resolve').stderr, 'git cherry-pick --continue');
});

test.run();
