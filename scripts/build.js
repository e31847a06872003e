// Compiles src/ to dist/, and bundles the library and the command so that they start quickly.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const typescript = require.resolve('typescript/package.json');

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [join(dirname(typescript), require(typescript).bin.tsc)], { stdio: 'inherit' });
rmSync('dist/cli', { recursive: true });

// yargs measures its help with string-width, which takes longer to load than all else. Our help is plain ASCII.
const plainWidths = {
  name: 'plain-widths',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ path }) => ({ path, namespace: 'plain' }));
    bundler.onLoad({ filter: /./, namespace: 'plain' }, () => ({ contents: 'export default (text) => text.length;' }));
  },
};

const common = { bundle: true, platform: 'node', target: 'node20', logLevel: 'error' };

// One file loads many times faster than the compiler's many. Those stay for the tests, and are not published.
await build({
  ...common,
  entryPoints: ['src/index.ts'],
  outfile: 'dist/index.js',
  format: 'esm',
  packages: 'external',
});

const { metafile } = await build({
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  ...common,
  format: 'cjs',
  minify: true,
  legalComments: 'none',
  metafile: true,
  define: { 'import.meta.url': 'moduleUrl' },
  // The file is one function expression, which bin/load.js calls.
  banner: { js: `(function (module, require, moduleUrl) {'use strict';` },
  footer: { js: '})' },
  plugins: [plainWidths],
});

execFileSync(process.execPath, ['scripts/warm-up.js'], { stdio: ['ignore', 'ignore', 'inherit'] });

const bundled = new Set(Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []));
const licences = [...bundled].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(join(folder, file), 'utf8')}`;
});
writeFileSync('dist/cli.licenses.txt', `The packages bundled in cli.cjs.\n\n${licences.join('\n\n')}`);
