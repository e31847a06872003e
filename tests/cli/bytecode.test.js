import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT, workspace } from '../support/cli.js';

/** Whether a copy of the command takes its saved bytecode, once `change` has had its way with the copy. */
function usesBytecode(change = () => {}, prelude = '') {
  const space = workspace();
  for (const name of ['bin', 'dist/cli.cjs', 'dist/cli.cache', 'dist/packages'])
    cpSync(join(ROOT, name), space.path(name), { recursive: true });
  change(space);
  const { stdout } = space.spawn(process.execPath, [
    '-p',
    `${prelude}; String(require('./bin/load.js').load().usesBytecode)`,
  ]);
  return JSON.parse(stdout);
}

test('bytecode is used by the runtime and the source that made it', () => assert.is(usesBytecode(), true));

test('it is not used after an edit of the source that keeps its length', () => {
  const edit = ({ read, write }) => write('dist/cli.cjs', read('dist/cli.cjs').replace('no changes', 'NO CHANGES'));
  assert.is(usesBytecode(edit), false);
});

test('it is not used by another release of Node with the same V8', () => {
  assert.is(usesBytecode(undefined, "Object.defineProperty(process.versions, 'node', { value: '20.0.0' })"), false);
});

test('it is not used when damaged', () => {
  const damage = ({ path, write }) => write('dist/cli.cache', readFileSync(path('dist/cli.cache')).fill(1, 9000, 9100));
  assert.is(usesBytecode(damage), false);
});

test.run();
