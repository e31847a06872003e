// Diffs, applies and verifies the samples with the real command, in a temporary folder.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'xupdiff-'));

function run(line, expected) {
  console.log(`\n$ xupdiff ${line}`);
  const { status } = spawnSync(process.execPath, [resolve('bin/xupdiff.js'), ...line.split(' ')], {
    cwd: folder,
    stdio: 'inherit',
  });
  if (status !== expected) throw new Error(`the command ended with ${status}, not ${expected}`);
}

try {
  for (const name of ['old.xml', 'new.xml']) cpSync(join('samples', name), join(folder, name));
  run('--format text old.xml new.xml', 1);
  run('old.xml new.xml -o change.xu', 1);
  console.log(readFileSync(join(folder, 'change.xu'), 'utf8').trimEnd());
  run('apply old.xml change.xu -o patched.xml', 0);
  run('diff --stat patched.xml new.xml', 0);
  run('verify old.xml change.xu new.xml', 0);
  console.log('\nThe patch turns old.xml into new.xml.');
} finally {
  rmSync(folder, { recursive: true });
}
