// Loads the bundled command, with the bytecode that the build saved if that is safe. Bytecode spares compiling at every
// start. V8 checks only its own version and the source's length, and crashes on bytecode from a sibling release of Node.
// So the file ends with a seal over the runtime, the source and the bytecode, and is used only if that matches.
const { createHash } = require('node:crypto');
const { existsSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const filename = join(__dirname, '../dist/cli.cjs');
const cache = join(__dirname, '../dist/cli.cache');
const SEAL_LENGTH = 20;

function seal(source, bytecode) {
  // The size of the executable tells two builds of one release apart.
  const runtime = JSON.stringify([process.versions, process.platform, process.arch, statSync(process.execPath).size]);
  // It guards against accidents, not forgery, so the quickest digest will do.
  return createHash('sha1').update(runtime).update(source).update(bytecode).digest();
}

function savedBytecode(source) {
  if (!existsSync(cache)) return undefined;
  const saved = readFileSync(cache);
  const bytecode = saved.subarray(0, -SEAL_LENGTH);
  return seal(source, bytecode).equals(saved.subarray(-SEAL_LENGTH)) ? bytecode : undefined;
}

exports.load = () => {
  const source = readFileSync(filename);
  // The bundle is ASCII, which this decodes fastest.
  const script = new Script(source.toString('latin1'), { filename, cachedData: savedBytecode(source) });
  const bundle = {};
  script.runInThisContext()(bundle, require, pathToFileURL(filename).href);
  return {
    main: bundle.exports.main,
    usesBytecode: script.cachedDataRejected === false,
    saveBytecode() {
      const bytecode = script.createCachedData();
      writeFileSync(cache, Buffer.concat([bytecode, seal(source, bytecode)]));
    },
  };
};
