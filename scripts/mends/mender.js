import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';

/**
 * A plugin for esbuild that changes a package's main file as it is bundled. A mend says what it is for, the text to
 * find, and its replacement, in which `$&` stands for that text. The build fails unless the text is there exactly once.
 */
export function mender(name, mends, preamble = '') {
  const file = basename(createRequire(import.meta.url).resolve(name));
  const mend = (text, [what, found, replacement]) => {
    if (text.split(found).length !== 2) throw new Error(`the mend for ${what} does not fit this version of ${name}`);
    return text.replace(found, replacement);
  };
  return {
    name: `mend ${name}`,
    setup(bundler) {
      bundler.onLoad({ filter: new RegExp(`node_modules.${name}.*\\b${file}$`) }, ({ path }) => ({
        contents: preamble + mends.reduce(mend, readFileSync(path, 'utf8')),
      }));
    },
  };
}
