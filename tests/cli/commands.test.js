import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sample, workspace } from '../support/cli.js';
import { script } from '../support/scripts.js';

const FILES = {
  'old.xml': sample('old.xml'),
  'new.xml': sample('new.xml'),
  'bad.xml': '<r>\n  <a>\n</r>',
  'ab.xml': '<r><a/><b/></r>',
  true: '<r><a/><b/></r>',
  'ba.xml': '<r><b/><a/></r>',
  'pom.xml': '<p xmlns="urn:pom" xmlns:x="urn:x"><d><v>1</v></d><d x:k="1"><v>2</v></d></p>',
  'misfit.xu': script('\n<xu:remove select="//z"/>'),
};
const shared = workspace(FILES);

const SKIPPED = 'xupdiff: warning: misfit.xu:2:1: nothing matches //z, so the instruction is skipped\n';

for (const [args, status, pattern, warning = ''] of [
  ['old.xml old.xml', 0, /^<xu:modifications [^\n]*\n<\/xu:modifications>\n$/],
  ['diff -u -f -w old.xml new.xml', 1, /<xu:variable/],
  ['old.xml new.xml --no-fingerprint --no-verify', 1, /^(?!.*xd:base)/],
  ['--stat old.xml new.xml', 1, /^1 inserted, 1 deleted, 4 updated, 1 moved/],
  ['-q old.xml new.xml', 1, /^$/],
  ['-m ab.xml ba.xml', 1, /md:node="moved-here"/],
  ['-e -a -p ./node() ab.xml ba.xml', 1, /di:n="3"/],
  ['-q -e -t - ab.xml ba.xml', 1, /^region nodes=3/],
  ['--format json old.xml new.xml', 1, /^{\n {2}"version": 1/],
  ['--format text --color ab.xml ba.xml', 1, /^.\[1m--- ab.xml/],
  ['--format text ab.xml ba.xml', 1, /^--- ab.xml/],
  ['-q --unordered ab.xml ba.xml', 0, /^$/],
  ['-q ab.xml --unordered ba.xml', 0, /^$/],
  ['-q ab.xml ba.xml --unordered', 0, /^$/],
  ['-q --unordered /r --unordered //a ab.xml ba.xml', 0, /^$/],
  ['-q --unordered //a ab.xml ba.xml', 1, /^$/],
  ['-q --ignore //a --ignore //b ab.xml ba.xml', 0, /^$/],
  ['apply --allow-no-match ab.xml misfit.xu', 0, /^<r><a\/><b\/><\/r>$/, SKIPPED],
  ['query pom.xml //@x:k', 0, /^\/p\[1\]\/d\[2\]\/@x:k\t1\n$/],
  ['query pom.xml --xpath 3.1 --default-ns urn:pom --var n=2 //v[.=$n]/string()', 0, /^2\n$/],
  ['query ab.xml //b --format xml', 0, /^<b\/>\n$/],
  ['--stat true ab.xml', 0, /^no changes/],
  ['-q -p./node() -t- -e ab.xml ba.xml', 1, /^region/],
  ['edit ab.xml -s//a --set -s5', 0, /<a>-s5</],
  ['query ab.xml number(/) --format json', 0, /"NaN"/],
  ['apply -o out.xml --undo-patch - --allow-no-match ab.xml misfit.xu', 0, /^<xu:modifications/, SKIPPED],
  ['help apply', 0, /^xupdiff apply/],
  ['--version', 0, /^\d+\.\d+\.\d+\n$/],
  ['--help', 0, /xupdiff apply DOC.*Examples:/s],
  ...['diff', 'apply', 'verify', 'edit', 'query', 'merge', 'git-diff', 'git-merge'].map((name) => [
    `${name} --help`,
    0,
    /Examples:\n {2}# /,
  ]),
]) {
  test(`xupdiff ${args} exits ${status}`, () => {
    const result = shared.run(args);
    assert.equal([result.status, result.stderr], [status, warning]);
    assert.match(result.stdout, pattern);
  });
}

for (const [args, pattern] of [
  ['old.xml bad.xml', /^xupdiff: bad.xml:3:1: expected the end of <a> from line 2.* \[ILL_FORMED\]\n$/],
  ['old.xml absent.xml', /^xupdiff: absent.xml: no such file/],
  ['query . /', /is a directory/],
  ['--ignore-whitspace ab.xml ba.xml', /did you mean --ignore-whitespace\?/],
  ['aply ab.xml misfit.xu', /did you mean apply\?/],
  ['query //a ab.xml', /the document comes first/],
  ['--tolerance -1 ab.xml ba.xml', /number from 0 up/],
  ['apply ab.xml misfit.xu --undo-patch ./ab.xml', /needs a file of its own/],
  ['apply ab.xml misfit.xu --prefer ours', /--base/],
  [`query old.xml --timeout 0.3 ${'//node()['.repeat(12)}0${']'.repeat(12)}`, /more than 0.3 s.*\[TIMEOUT\]/],
  ['old.xml', /takes OLD NEW/],
  ['- -', /only be read once/],
  ['--frobnicate old.xml new.xml', /frobnicate/],
  ['--format yaml old.xml new.xml', /yaml/],
  ['-m -a old.xml new.xml', /choose one format/],
  ['--max-size 10 old.xml new.xml', /^xupdiff: old.xml: .*--max-size/],
  ['--max-depth many old.xml new.xml', /whole number/],
  ['-e --max-states 1 ab.xml ba.xml', /--max-states/],
  ['--key nameless old.xml new.xml', /NAME=XPATH/],
  ['apply ab.xml misfit.xu', /^xupdiff: misfit.xu:2:1: remove select="\/\/z"/],
  ['apply misfit.xu ab.xml', /wrong order/],
  ['verify ab.xml misfit.xu ba.xml', /misfit.xu:2:1/],
  ['edit ab.xml -s //a -s //b --remove', /for each --select/],
  ['--stat -a.xml ab.xml', /put -- before/],
  ['edit ab.xml --select //a', /exactly one of/],
  ['edit ab.xml --select //a --append <x>', /--append takes well-formed XML/],
  ['edit ab.xml --select //a --append </xu:append><xu:append>', /well-formed/],
  ['edit pom.xml --select //v --remove', /use --any-ns, or write \/\/_:v /],
  ['merge bad.xml ab.xml ba.xml -o ab.xml', /^xupdiff: bad.xml:3:1: /],
  ['git-merge ab.xml ab.xml ba.xml many name', /marker size/],
  ['query ab.xml \x1b[2J', /\\u001b\[2J/],
]) {
  test(`xupdiff ${JSON.stringify(args)} is trouble, told in one line`, () => {
    const { status, stdout, stderr } = shared.run(args);
    assert.equal([status, stdout, stderr.split('\n').length], [2, '', 2], stderr);
    assert.match(stderr, pattern);
  });
}

for (const [args, expected] of [
  [['--replace', '<w/>'], '<d><w/></d><d x:k="1"><w/></d>'],
  [['--nth', '2', '--insert-before', '<x:w/>'], '<d><v>1</v></d><d x:k="1"><x:w/><v>2</v></d>'],
  [['--nth', '1', '--insert-after', ' <!--c-->'], '<d><v>1</v> <!--c--></d><d x:k="1"><v>2</v></d>'],
  [['--append', '<i/>'], '<d><v>1<i/></v></d><d x:k="1"><v>2<i/></v></d>'],
  [['--prepend', '0'], '<d><v>01</v></d><d x:k="1"><v>02</v></d>'],
  [['--set', '-<5> & "6"'], '<d><v>-&lt;5&gt; &amp; "6"</v></d><d x:k="1"><v>-&lt;5&gt; &amp; "6"</v></d>'],
  [['--set', ''], '<d><v></v></d><d x:k="1"><v></v></d>'],
  [['--rename', 'w'], '<d><w>1</w></d><d x:k="1"><w>2</w></d>'],
  [['--nth', '2', '--remove'], '<d><v>1</v></d><d x:k="1"></d>'],
]) {
  test(`edit ${args.join(' ')} changes the file, and so does its printed patch`, () => {
    const { run, read, write } = workspace(FILES);
    const common = ['edit', 'pom.xml', '--ns', 'm=urn:pom', '--var', 'n=v', '--select', '//m:*[name()=$n]', ...args];
    const wanted = `<p xmlns="urn:pom" xmlns:x="urn:x">${expected}</p>`;
    write('edit.xu', run([...common, '--print-patch']).stdout);
    assert.is(run('apply pom.xml edit.xu').stdout, wanted);
    assert.is(run([...common, '--in-place']).status, 0);
    assert.is(read('pom.xml'), wanted);
  });
}

test('diff, apply and verify work together, on standard input and on odd file names', () => {
  const { run, read } = workspace({ ...FILES, 'é 1.xml': FILES['old.xml'], '1e3': FILES['new.xml'] });
  assert.is(run(['-', '1e3', '-o', 'the patch'], { input: FILES['old.xml'] }).status, 1);
  assert.is(run(['apply', 'é 1.xml', '-'], { input: read('the patch') }).stdout, FILES['new.xml']);
  assert.is(run(['verify', 'old.xml', 'the patch', 'new.xml']).status, 0);
  const wrong = run(['verify', 'old.xml', 'the patch', 'old.xml']);
  assert.equal([wrong.status, /differs at \/stock\[1\]/.test(wrong.stderr)], [1, true]);
  assert.match(run(['apply', 'new.xml', 'the patch']).stderr, /^xupdiff: new.xml: .*\[ALREADY_APPLIED\]/);
});

test('a chain applies wholly or not at all, and its undo patch gives the old bytes back', () => {
  const { run, read, write } = workspace({ ...FILES, 'doc.xml': "<r ><a  k='1'/></r>\r\n" });
  write('1.xu', run('doc.xml ab.xml').stdout);
  write('2.xu', run('ab.xml ba.xml').stdout);
  assert.is(run('apply -i doc.xml 1.xu 2.xu misfit.xu --undo-patch undo.xu').status, 2);
  assert.is(read('doc.xml'), "<r ><a  k='1'/></r>\r\n");
  assert.throws(() => read('undo.xu'));
  assert.is(run('apply -i doc.xml 1.xu 2.xu --undo-patch undo.xu').status, 0);
  assert.is(run('doc.xml ba.xml').status, 0);
  assert.is(run('apply doc.xml undo.xu').stdout, "<r ><a  k='1'/></r>\r\n");
});

test('an instruction without its prefix gets a warning', () => {
  const { status, stderr } = workspace({ ...FILES, 'slip.xu': script('\n<remove select="//a"/>') }).run(
    'apply ab.xml slip.xu',
  );
  assert.is(status, 0);
  assert.match(stderr, /^xupdiff: warning: slip.xu:2:1: <remove> is skipped/);
});

test('merge exits 1 on a conflict and names it, and 0 when told whom to prefer', () => {
  const { run } = workspace({ b: '<r k="1"/>', o: '<r k="2"/>', t: '<r k="3"/>' });
  const { status, stdout, stderr } = run('merge b o t');
  assert.equal([status, stdout], [1, '<<<<<<< ours\n<r k="2"/>\n=======\n<r k="3"/>\n>>>>>>> theirs\n']);
  assert.match(
    stderr,
    /^xupdiff: line 1: conflict \(value\) at \/r\/@k\n {2}base: {3}1\n {2}ours: {3}2\n {2}theirs: 3\n.*--prefer.*\n$/,
  );
  assert.match(run('merge b o t -o m.xml').stderr, 'm.xml:1: conflict');
  const settled = run('merge b o t --prefer theirs');
  assert.equal([settled.status, settled.stdout], [0, '<r k="3"/>']);
});

test('merge takes two files with --no-base, and three without', () => {
  const { run } = workspace({ a: '<r j="1" k="1"/>', b: '<r k="2"/>' });
  assert.is(run('merge --no-base --unordered a b --prefer theirs').stdout, '<r j="1" k="2"/>');
  assert.equal([run('merge a b').status, run('merge --no-base a a b').status], [2, 2]);
});

test('with --bytes, another spelling is a difference', () => {
  const { run } = workspace({ 'a.xml': '<r/>', 'b.xml': '<r></r>' });
  assert.equal([run('a.xml b.xml').status, run('--bytes a.xml b.xml').status], [0, 1]);
  assert.match(run('--bytes --stat a.xml b.xml').stderr, 'only in their spelling');
});

test('-h fits in 30 lines for every command, and points to --help', () => {
  for (const name of ['', ...'diff review apply verify edit query merge resolve tidy git-diff git-merge'.split(' ')]) {
    const { status, stdout } = workspace().run(`${name} -h`.trim());
    assert.ok(status === 0 && stdout.split('\n').length <= 31 && stdout.includes('--help'), name);
  }
});

test('the time limit stops a placeholder whose regular expression never ends', () => {
  const { run } = workspace({ a: '<r>{{/(a+)+b/}}</r>', b: `<r>${'a'.repeat(99)}</r>` });
  assert.match(run('-q --placeholders --timeout 0.3 a b').stderr, '[TIMEOUT]');
});

test.run();
