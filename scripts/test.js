// Runs the tests under tests/ with uvu, or those whose path matches the first argument.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const uvu = join(dirname(createRequire(import.meta.url).resolve('uvu')), '../bin.js');
const [filter = '', folder = 'tests'] = process.argv.slice(2);
const run = spawn(process.execPath, [uvu, folder, `${filter}.*\\.test\\.js$`, '--color=false'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
let report = '';
run.stdout.on('data', (chunk) => {
  report += chunk;
  process.stdout.write(chunk);
});
const [status] = await once(run, 'close');
const count = (label) => Number(new RegExp(`${label}:\\s+(\\d+)`).exec(report)?.[1] ?? 0);
console.log(`${count('Passed')} passed, ${count('Total') - count('Passed')} failed`);
process.exitCode = status === 0 && count('Total') > 0 ? 0 : 1;
