// Runs the tests under c8, and reports on the files of src/. Usage: coverage.js [--external] [PATTERN]
// A bundle drops unused code, which c8 would then count as run. So for this run the library's entries and the command
// lead to dist/modules, which has one file and one source map for each source file. At the end dist/ is built anew.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

const require = createRequire(import.meta.url);
const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

function unbundle() {
  const typescript = require.resolve('typescript/package.json');
  node(join(dirname(typescript), require(typescript).bin.tsc), '--sourceMap');
  // The loaders of the large packages must lead to our own copies.
  cpSync('dist/packages', 'dist/modules/platform/packages', { recursive: true });
  writeFileSync('dist/modules/cli/load-yargs.cjs', "module.exports = () => require('../../yargs.cjs').default;\n");
  // The command reads its version from the folder above its own.
  const { type, version } = JSON.parse(readFileSync('package.json', 'utf8'));
  writeFileSync('dist/modules/package.json', JSON.stringify({ type, version }));
  // The pool looks for the worker beside itself.
  writeFileSync('dist/modules/workers/worker.js', "import '../worker.js';\n");
  for (const name of ['index', 'core', 'async']) {
    writeFileSync(`dist/${name}.js`, `export * from './modules/${name}.js';\n`);
  }
}

node('scripts/build.js');
try {
  unbundle();
  const preload = `--require ${JSON.stringify(resolve('scripts/unbundled-command.cjs'))}`;
  const tests = [process.execPath, 'scripts/test.js', ...process.argv.slice(2)];
  const { status } = spawnSync(process.execPath, [require.resolve('c8/bin/c8.js'), ...tests], {
    stdio: 'inherit',
    env: { ...process.env, NODE_OPTIONS: preload },
  });
  process.exitCode = status ?? 1;
} finally {
  node('scripts/build.js');
}
