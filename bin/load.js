// Loads the bundled command with the bytecode that the build saved, which spares compiling it at every start.
// Another version of Node rejects that bytecode, and compiles the source.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const filename = join(__dirname, '../dist/cli.cjs');
const cache = join(__dirname, '../dist/cli.cache');

exports.load = () => {
  const script = new Script(readFileSync(filename, 'utf8'), {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  const bundle = {};
  script.runInThisContext()(bundle, require, pathToFileURL(filename).href);
  return { main: bundle.exports.main, saveBytecode: () => writeFileSync(cache, script.createCachedData()) };
};
