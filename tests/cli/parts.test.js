import Zip from 'adm-zip';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { workspace } from '../support/cli.js';

test('--exclude refuses a range that runs backwards', () => {
  const { status, stderr } = workspace({ 'a/x.xml': '<r/>', 'b/x.xml': '<r/>' }).run('a b --exclude [z-a]');
  assert.equal([status, stderr], [2, 'xupdiff: --exclude takes a glob, not "[z-a]"\n']);
});

test.run();
