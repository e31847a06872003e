// Faults are put into a copy of the library, to show that verification notices them.
import { join } from 'node:path';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { read } from '../../dist/modules/xml/parse/read.js';
import { verifyOwn } from '../../dist/modules/xupdate/verify.js';
import { ROOT } from '../support/cli.js';
import { script } from '../support/scripts.js';

const { outputFiles } = await build({
  entryPoints: [join(ROOT, 'dist/modules/core.js')],
  bundle: true,
  platform: 'node',
  format: 'esm',
  write: false,
});
const LIBRARY = outputFiles[0].text;

function libraryWith(right, wrong) {
  assert.is(LIBRARY.split(right).length, 2, `the library has "${right}" once`);
  return import(`data:text/javascript,${encodeURIComponent(LIBRARY.replace(right, wrong))}`);
}

const [OLD, NEW] = ['<r><a>1</a><b k="1"/></r>', '<r><d>1</d><b k="22"/></r>'].map((xml) =>
  xml.replace('<b', `${'<c/>'.repeat(30)}<b`),
);
const failsVerification = (error) => error.code === 'VERIFY_FAILED';

for (const [what, right, wrong] of [
  [
    'the fingerprint of another document',
    'FINGERPRINT_TAG + fingerprint(before)',
    'FINGERPRINT_TAG + fingerprint(after)',
  ],
  ['a writer that leaves out an edit', 'return this.instructions;', 'return this.instructions.slice(1);'],
]) {
  test(`createPatch refuses the script that comes of ${what}`, async () => {
    const { createPatch } = await libraryWith(right, wrong);
    for (const options of [{}, { ignoreComments: true }]) {
      assert.throws(() => createPatch(OLD, NEW, options), failsVerification);
      assert.type(createPatch(OLD, NEW, { ...options, verify: false }), 'string');
    }
  });
}

test('a remainder that makes up for a missing instruction does not pass', async () => {
  const { createPatch } = await libraryWith('return this.instructions;', 'return this.instructions.slice(1);');
  assert.throws(() => createPatch(OLD, NEW, { bytes: true }), failsVerification);
});

test('a result whose hashes all agree is still compared', () => {
  // These two words have one FNV-1a hash.
  for (const shape of ['<r k="_"/>', '<r>_</r>', '<_/>', '<r _="1"/>', '<r xmlns:p="_"/>', '<r><!--_--></r>']) {
    const [before, after] = ['costarring', 'liquid'].map((word) => read(shape.replace('_', word), 'xml'));
    assert.is(before.hashes[0], after.hashes[0]);
    assert.throws(() => verifyOwn(before, Buffer.from(script('')), after, {}), failsVerification);
  }
});

test.run();
