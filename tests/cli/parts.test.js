import Zip from 'adm-zip';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { workspace } from '../support/cli.js';

test('--exclude refuses a range that runs backwards', () => {
  const { status, stderr } = workspace({ 'a/x.xml': '<r/>', 'b/x.xml': '<r/>' }).run('a b --exclude [z-a]');
  assert.equal([status, stderr], [2, 'xupdiff: --exclude takes a glob, not "[z-a]": a range runs backwards\n']);
});

test('the parts of an archive count against the limit together', () => {
  const zipOf = (digit) => {
    const zip = new Zip();
    for (const name of ['p.xml', 'q.xml']) zip.addFile(name, Buffer.from(`<r>${digit.repeat(30_000)}</r>`));
    return zip.toBuffer();
  };
  const { run } = workspace({ 'a.zip': zipOf('1'), 'b.zip': zipOf('2') });
  const { status, stderr } = run('-q --max-size 50K a.zip b.zip');
  assert.is(status, 2);
  assert.match(stderr, /a\.zip: unpacked, it exceeds/);
  assert.is(run('-q --max-size 70K a.zip b.zip').status, 1);
});

test('--exclude matches a whole name, and not its start or its end', () => {
  const names = ['log', 'catalog', 'logs'];
  const files = names.flatMap((name) => [
    [`a/${name}/x.xml`, '<r>1</r>'],
    [`b/${name}/x.xml`, '<r>2</r>'],
  ]);
  const { stdout } = workspace(Object.fromEntries(files)).run('a b --stat --exclude log');
  assert.equal(stdout.match(/\w+\/x\.xml/g), ['catalog/x.xml', 'logs/x.xml']);
});

test.run();
