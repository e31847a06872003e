// Runs the tests with uvu and ends with their counts. Usage: test.js [--external] [--no-wasm] [PATTERN]
// --external adds tests/external, which needs Chromium, xsltproc, Debian's XUpdate processor and the npm registry.
// tests/git runs wherever git is installed.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

const uvu = join(dirname(createRequire(import.meta.url).resolve('uvu')), '../bin.js');
const args = process.argv.slice(2);
const pattern = `${args.find((arg) => !arg.startsWith('--')) ?? ''}.*\\.test\\.js$`;
const skipped = [
  ...(args.includes('--external') ? [] : ['^external']),
  ...(args.includes('--external') || spawnSync('git', ['--version']).status === 0 ? [] : ['^git']),
];
const ignored = skipped.flatMap((folder) => ['--ignore', folder]);
const run = spawn(process.execPath, [uvu, 'tests', pattern, ...ignored], {
  stdio: ['ignore', 'pipe', 'inherit'],
  env: {
    ...process.env,
    NO_COLOR: '1',
    FORCE_COLOR: undefined,
    ...(args.includes('--no-wasm') && {
      NODE_OPTIONS: `--require ${JSON.stringify(resolve('tests/support/no-wasm.cjs'))}`,
    }),
  },
});
let report = '';
run.stdout.on('data', (chunk) => {
  report += chunk;
  process.stdout.write(chunk);
});
const [status] = await once(run, 'close');
const count = (label) => Number(new RegExp(`^ +${label}: +(\\d+)`, 'm').exec(report)?.[1] ?? 0);
console.log(`${count('Passed')} passed, ${count('Total') - count('Passed')} failed`);
process.exitCode = status === 0 && count('Total') > 0 ? 0 : 1;
