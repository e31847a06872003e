// Builds dist/. docs/internals/architecture.md says what is in it, and why.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { buildKernel, COMPILED } from './build-kernel.js';
import { mendFontoxpath } from './mends/fontoxpath.js';
import { mendXpath } from './mends/xpath.js';

const require = createRequire(import.meta.url);
const PORTABLE_ENTRIES = ['index', 'core'];
const ENTRIES = [...PORTABLE_ENTRIES, 'async'];
const PACKAGES = readdirSync('src/platform/packages').map((file) => basename(file, '.cts'));
/** Gives CommonJS what an ES module has in `import.meta.url`. */
const FROM_OWN_URL = {
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
};
/** The folders of the packages that end up inside our files. */
const bundled = new Set();

const packageOf = (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

/** Each file ends with the licences of the packages in it, as a comment of the kind that a user's bundler keeps. */
async function bundle(options) {
  const plugins = [...options.plugins, redirect(/^\.\/compiled\.js$/, () => ({ path: resolve(COMPILED) }))];
  const { metafile } = await build({
    bundle: true,
    target: 'es2023',
    logLevel: 'error',
    metafile: true,
    ...options,
    plugins,
  });
  for (const [file, { inputs }] of Object.entries(metafile.outputs)) {
    const folders = [...new Set(Object.keys(inputs).map(packageOf))].filter(Boolean).sort();
    for (const folder of folders) bundled.add(folder);
    const notices = folders
      .map(licenceOf)
      .join('\n')
      .replaceAll('*/', '* /')
      .replace(/[^\n -~]/g, '');
    if (notices) appendFileSync(file, `\n/*! Bundled packages:\n\n${notices}*/\n`);
  }
}

/** A plugin that gives the imports which match a pattern another target. */
function redirect(filter, target) {
  return { name: String(filter), setup: (bundler) => bundler.onResolve({ filter }, target) };
}

/** A plugin that gives a module this source. */
function standIn(name, contents) {
  return {
    name,
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({ path: name, namespace: name }));
      bundler.onLoad({ filter: /./, namespace: name }, () => ({ contents }));
    },
  };
}

/** A plugin that leaves the loaders of the large packages out, to be found in this folder. */
const loadersIn = (folder) =>
  redirect(/\/packages\/[\w-]+\.cjs$/, ({ path }) => ({ path: `${folder}/${basename(path)}`, external: true }));

/** A plugin that leaves out only the packages themselves, for a bundle that has a real `require`. */
const copiesIn = (folder) =>
  redirect(new RegExp(`^(${PACKAGES.join('|')})$`), ({ path }) => ({
    path: `${folder}/${path}.copy.cjs`,
    external: true,
  }));

function compile() {
  const typescript = require.resolve('typescript/package.json');
  execFileSync(process.execPath, [join(dirname(typescript), require(typescript).bin.tsc)], { stdio: 'inherit' });
}

/** Copies the declarations that the entries lead to. As CommonJS, they serve both kinds of importer. */
function publishTypes() {
  const reached = new Set(ENTRIES);
  for (const name of reached) {
    const declarations = readFileSync(`dist/modules/${name}.d.ts`, 'utf8');
    for (const [, path] of declarations.matchAll(/(?:from|import) '(\.[^']*)\.js'/g))
      reached.add(join(dirname(name), path));
    cpSync(`dist/modules/${name}.d.ts`, `dist/types/${name}.d.ts`);
  }
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const name of ENTRIES) {
    for (const ending of ['d.ts', 'd.cts'])
      writeFileSync(`dist/${name}.${ending}`, `export * from './types/${name}.js';\n`);
  }
}

/** The copies require nothing, not even of Node: in a user's bundle that is an ES module, they could not. */
async function buildPackages() {
  const plugins = [standIn('buffer', 'exports.Buffer = globalThis.Buffer;'), mendFontoxpath, mendXpath];
  for (const name of PACKAGES) {
    const outfile = `dist/packages/${name}.copy.cjs`;
    await bundle({ entryPoints: [require.resolve(name)], outfile, format: 'cjs', minify: true, plugins });
    writeFileSync(`dist/packages/${name}.cjs`, `module.exports = () => require('./${name}.copy.cjs');\n`);
  }
  cpSync('dist/packages', 'dist/modules/platform/packages', { recursive: true });
}

/** The entries share their code, so that a program with both has one class of error. */
async function buildLibrary() {
  const entries = (names) => ({ entryPoints: names.map((name) => `src/${name}.ts`), format: 'esm', splitting: true });
  const plugins = [loadersIn('./packages')];
  await bundle({
    ...entries([...ENTRIES, 'worker']),
    outdir: 'dist',
    chunkNames: 'shared-[hash]',
    platform: 'node',
    packages: 'external',
    plugins,
  });
  const portable = redirect(/^\.\/node\.js$/, ({ resolveDir }) =>
    basename(resolveDir) === 'platform' ? { path: join(resolveDir, 'portable.ts') } : undefined,
  );
  await bundle({
    ...entries(PORTABLE_ENTRIES),
    outdir: 'dist/portable',
    chunkNames: 'shared-[hash]',
    minify: true,
    plugins: [portable, mendFontoxpath, mendXpath],
  });
  await buildCommonJs('dist', ENTRIES, { ...FROM_OWN_URL, platform: 'node', packages: 'external', plugins });
  await buildCommonJs('dist/portable', PORTABLE_ENTRIES, {
    minify: true,
    plugins: [portable, mendFontoxpath, mendXpath],
  });
}

/** For Jest, which cannot require an ES module. Node and bundlers can, and get the very same functions as by `import`. */
async function buildCommonJs(folder, names, options) {
  const contents = names.map((name) => `export * as ${name} from './${name}.ts';`).join('\n');
  await bundle({ stdin: { contents, resolveDir: 'src' }, outfile: `${folder}/all.cjs`, format: 'cjs', ...options });
  for (const name of names) writeFileSync(`${folder}/${name}.cjs`, `module.exports = require('./all.cjs').${name};\n`);
}

/** Only help needs all of yargs, so that is kept out of what every run has to read. */
async function buildYargs() {
  await bundle({
    entryPoints: [require.resolve('yargs')],
    outfile: 'dist/yargs.cjs',
    platform: 'node',
    format: 'cjs',
    minify: true,
    legalComments: 'none',
    ...FROM_OWN_URL,
    // yargs measures its help with string-width, which takes longer to load than all else. Our help is plain ASCII.
    plugins: [standIn('string-width', 'export default (text) => text.length;')],
  });
}

async function buildCommand() {
  await bundle({
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.cjs',
    platform: 'node',
    format: 'cjs',
    minify: true,
    legalComments: 'none',
    define: { 'import.meta.url': 'moduleUrl' },
    // The file is one function expression, which bin/load.js calls with a `require` of its own.
    banner: { js: `(function (module, require, moduleUrl) {'use strict';` },
    footer: { js: '})' },
    plugins: [copiesIn('../dist/packages'), redirect(/^yargs$/, () => ({ path: '../dist/yargs.cjs', external: true }))],
  });
  execFileSync(process.execPath, ['scripts/warm-up.js'], { stdio: ['ignore', 'ignore', 'inherit'] });
}

async function writeSchema() {
  const { namesWith, OPTIONS } = await import('../dist/modules/options/table.js');
  const object = (required, properties) => ({ type: 'object', required, additionalProperties: false, properties });
  const settings = namesWith('setting').map((name) => {
    const { takes, groups, help, helpIn } = OPTIONS[name];
    // No setting is for running a script, so `indent` is described as it serves tidy.
    return [name, { ...takes.schema, description: groups.includes('running') ? helpIn.tidying : help }];
  });
  const rule = object(['files'], {
    description: { type: 'string', description: 'Why the rule is there' },
    files: {
      type: 'array',
      minItems: 1,
      items: { type: 'string' },
      description: 'Patterns as in .gitattributes, relative to this file',
    },
    ...Object.fromEntries(settings),
  });
  const rules = { type: 'array', description: 'Every rule that matches a file applies, in order', items: rule };
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Settings for xupdiff',
    ...object(['rules'], { $schema: { type: 'string' }, rules }),
  };
  writeFileSync('xupdiff.schema.json', `${JSON.stringify(schema, null, 2)}\n`);
}

function writeLicences() {
  const licences = [...bundled].sort().map(licenceOf);
  writeFileSync('dist/licenses.txt', `The packages that are bundled in this folder.\n\n${licences.join('\n\n')}`);
}

rmSync('dist', { recursive: true, force: true });
compile();
await buildKernel();
publishTypes();
await writeSchema();
await buildPackages();
await Promise.all([buildLibrary(), buildYargs(), buildCommand()]);
writeLicences();
