import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { ROOT } from '../support/cli.js';

// Each folder has three versions. With a `want.xml` they merge to that; without one they conflict. A file named
// `may-conflict` allows either.

const folder = join(ROOT, 'tests/fixtures/merges');

for (const name of readdirSync(folder)) {
  const read = (file) => (existsSync(join(folder, name, file)) ? readFileSync(join(folder, name, file), 'utf8') : null);
  const want = read('want.xml');
  test(`${name} ${want === null ? 'conflicts' : 'merges'}`, () => {
    const { document, conflicts } = merge(read('base.xml'), read('ours.xml'), read('theirs.xml'));
    if (conflicts.length === 0) assert.is(document, want);
    else {
      assert.ok(want === null || read('may-conflict') !== null, document);
      assert.match(document, /^<{7} ours\r?$/m);
    }
  });
}

test.run();
