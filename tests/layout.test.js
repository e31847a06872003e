import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as library from '../dist/index.js';
import { ROOT } from './support/cli.js';

const SOURCE = join(ROOT, 'src');
const MAY_IMPORT = {
  types: [],
  base: [],
  platform: [],
  xml: [],
  'xpath-eval': ['xml'],
  diff: ['xml', 'xpath-eval'],
  xupdate: ['xml', 'xpath-eval', 'diff'],
  report: ['xml', 'diff'],
  merge: ['xml', 'diff'],
  api: ['xml', 'xpath-eval', 'diff', 'xupdate', 'report', 'merge'],
  cli: ['index.js', 'xml', 'report'],
};

test('data flows one way, and only the command line touches files or the process', () => {
  for (const file of readdirSync(SOURCE, { recursive: true }).filter(
    (name) => name.endsWith('.ts') && name !== 'index.ts',
  )) {
    const [folder] = file.split(sep);
    const text = readFileSync(join(SOURCE, file), 'utf8');
    for (const [, path] of text.matchAll(/from '(\.[^']*)'/g)) {
      const [target] = relative(SOURCE, join(SOURCE, dirname(file), path)).split(sep);
      assert.ok(
        target === folder || ['types', 'base', 'platform'].includes(target) || MAY_IMPORT[folder].includes(target),
        `${file} imports ${path}`,
      );
    }
    if (folder !== 'cli')
      assert.not.match(text, /'node:(fs|net|https?|child_process)|\bprocess\.[a-z]|\bfetch\(/, file);
  }
});

test('the library exports what it has promised, and no more', () => {
  assert.equal(Object.keys(library).sort(), [
    'XupdiffError',
    'applyPatch',
    'createPatch',
    'diff',
    'merge',
    'query',
    'render',
    'verifyPatch',
  ]);
});

test.run();
