import { statSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { workspace } from '../support/cli.js';
import { script } from '../support/scripts.js';

const POM = '<p xmlns="urn:p">\n\t<v>1</v>\n\t<d><b:x xmlns:b="urn:b">7</b:x></d>\n</p>';

test('groups of flags are changes in turn, and their script gives the same', () => {
  const space = workspace({ 'p.xml': POM });
  const line =
    'edit p.xml -s /_:p --append <n><m/></n> -s //_:m --set-attribute a=1=2 --set-attribute b:c=< -s //b:x --nth 1 --set 8 --indent';
  const wanted = POM.replace('7', '8').replace(
    '\n</p>',
    '\n\t<n>\n\t\t<m xmlns:b="urn:b" a="1=2" b:c="&lt;"/>\n\t</n>\n</p>',
  );
  const sorted = (xml) => xml.split(/[ /]/).sort();
  assert.equal(sorted(space.run(line).stdout), sorted(wanted));
  space.write('p.xu', space.run(`${line} --print-patch`).stdout);
  assert.is(space.run('apply p.xml p.xu --indent').stdout, space.run(line).stdout);
});

test('a path that is printed can be pasted back with --any-ns, and a miss says so', () => {
  const space = workspace({ 'p.xml': POM });
  const [path] = space.run('query p.xml //b:x').stdout.split('\t');
  assert.is(space.run(`query p.xml --any-ns string(${path})`).stdout, '7\n');
  assert.match(space.run(`query p.xml ${path}`).stderr, '--any-ns');
  assert.is(space.run('query p.xml //absent').stderr, '');
});

test('several files all change, or none does', () => {
  const space = workspace({ a: '<r><v/></r>', b: '<r>\r\n<v/></r>', c: '<r/>' });
  assert.match(space.run('edit a c -i -s //v --set 2').stderr, /^xupdiff: c: .*nothing matches/);
  assert.match(space.run('edit a b -s //v --set 2').stderr, '--in-place');
  assert.is(space.read('a'), '<r><v/></r>');
  assert.is(space.run('edit a b -i -s //v --set 2').status, 0);
  assert.equal([space.read('a'), space.read('b')], ['<r><v>2</v></r>', '<r>\r\n<v>2</v></r>']);
});

test('slips get a word, and are then taken as typed', () => {
  const space = workspace({ a: '<r/>' });
  const { stdout, stderr } = space.run('edit a -s /r --set --in-place');
  assert.equal([stdout, /--in-place is taken as the value of --set/.test(stderr)], ['<r>--in-place</r>', true]);
  assert.is(space.run('edit a -s /r --set=--in-place').stderr, '');
  assert.match(space.run('a a -o report.html').stderr, 'add --format html');
});

test('apply --base merges, and marks conflicts', () => {
  const space = workspace({
    old: '<r a="1" b="1"/>',
    new: '<r a="2" b="1"/>',
    moved: '<r a="1" b="2"/>',
    other: '<r a="3" b="1"/>',
  });
  space.run('old new -o p.xu');
  assert.match(space.run('apply moved p.xu').stderr, /--base.*--anchored/);
  assert.is(space.run('apply moved p.xu --base old').stdout, '<r a="2" b="2"/>');
  const { status, stdout } = space.run('apply other p.xu --base old');
  assert.equal([status, stdout.startsWith('<<<<<<< ours\n<r a="3"')], [1, true]);
});

test('--check only says whether a file would change, and --in-place leaves one that would not alone', () => {
  const space = workspace({ a: '<r/>', 'none.xu': script('') });
  const ensure = 'edit a -s /r/port[@n="443"] --create';
  assert.equal([space.run(`${ensure} --check`).status, space.read('a')], [1, '<r/>']);
  assert.equal([space.run(`${ensure} -i`).status, space.read('a')], [0, '<r><port n="443"/></r>']);
  const { ino } = statSync(space.path('a'));
  for (const line of [`${ensure} --check`, `${ensure} -i`, 'apply a none.xu -i', 'apply a none.xu --check'])
    assert.equal([space.run(line).status, statSync(space.path('a')).ino], [0, ino]);
});

test('the script of --create and --set-from gives what they do', () => {
  const space = workspace({ a: '<r><p>5</p><p>7</p></r>' });
  const line = 'edit a -s /r/sum --create --set-from sum(../p) -s //p --set-from .*2';
  space.write('p.xu', space.run(`${line} --print-patch`).stdout);
  for (const each of [line, 'apply a p.xu'])
    assert.is(space.run(each).stdout, '<r><p>10</p><p>14</p><sum>12</sum></r>');
});

test('a file that is named twice is edited once', () => {
  const space = workspace({ a: '<r>1</r>' });
  assert.is(space.run('edit a ./a ./a -s /r --set-from .+1 --in-place').status, 0);
  assert.is(space.run('query a string(/r)').stdout, '2\n');
});

test.run();
