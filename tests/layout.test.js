import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as core from '../dist/core.js';
import * as library from '../dist/index.js';
import { ROOT } from './support/cli.js';

/** By folder, those that it may import besides itself, `types`, `base`, `options` and `platform`. */
const MAY_IMPORT = {
  types: [],
  base: [],
  options: ['xml'],
  platform: [],
  kernel: [],
  xml: ['kernel'],
  'xpath-eval': ['xml'],
  diff: ['kernel', 'xml', 'xpath-eval'],
  xupdate: ['xml', 'xpath-eval', 'diff'],
  'xml-patch': ['xml', 'xpath-eval', 'diff', 'xupdate'],
  workers: ['xml', 'api'],
  report: ['xml', 'xpath-eval', 'diff'],
  merge: ['xml', 'xpath-eval', 'diff'],
  stream: ['kernel', 'xml', 'xpath-eval', 'diff', 'report'],
  tidy: ['xml', 'xpath-eval', 'diff'],
  api: ['xml', 'xpath-eval', 'diff', 'xupdate', 'report', 'merge', 'tidy'],
  cli: ['index.ts', 'api', 'xml', 'diff', 'xupdate', 'merge', 'report', 'stream'],
};

/** By room, the rooms beside it that it may import. A folder's own files are open to all of its rooms. */
const ROOMS = {
  'xml/encoding': [],
  'xml/tree': ['encoding', 'parse', 'edit'],
  'xml/parse': ['encoding', 'tree'],
  'xml/edit': ['tree'],
  'xml/serialize': ['encoding', 'tree', 'parse', 'edit'],
  'diff/sequence': [],
  'diff/rules': ['sequence', 'identity'],
  'diff/identity': ['rules', 'sequence'],
  'diff/match': ['identity', 'sequence'],
  'diff/search': ['identity', 'match', 'rules', 'sequence'],
  'merge/match': [],
  'merge/decide': ['match'],
  'merge/assemble': ['match', 'decide'],
  'merge/print': ['match', 'decide', 'assemble'],
  'diff/pick': ['rules', 'ids', 'embedded'],
  'diff/ids': ['rules'],
  'diff/expect': ['rules', 'identity', 'ids'],
  'diff/embedded': ['rules', 'sequence', 'expect'],
  'xupdate/apply': [],
  'xupdate/edit': ['apply', 'write'],
  'xupdate/write': ['apply', 'anchored'],
  'xupdate/anchored': ['write'],
};
const MOST_FILES_IN_A_FOLDER = 20;

const FILES = new Map(
  readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((name) => /\.c?ts$/.test(name))
    .map((name) => [name.replaceAll(sep, '/').replace('.d.ts', '.ts'), readFileSync(join(ROOT, 'src', name), 'utf8')]),
);

const importsOf = (file) =>
  Array.from(FILES.get(file).matchAll(/(?:from|import) '(\.[^']*)js'/g), ([, path]) =>
    posix.join(posix.dirname(file), `${path}ts`),
  );

test('data flows one way, between folders and between rooms', () => {
  for (const file of [...FILES.keys()].filter((name) => name.includes('/'))) {
    const [folder, room] = posix.dirname(file).split('/');
    for (const target of importsOf(file)) {
      const [otherFolder, otherRoom, otherFile] = target.split('/');
      assert.ok(
        [folder, 'types', 'base', 'options', 'platform', ...MAY_IMPORT[folder]].includes(otherFolder),
        `${file} imports ${target}`,
      );
      const neighbours = folder === otherFolder && otherFile && ROOMS[`${folder}/${room}`];
      if (neighbours) assert.ok([room, ...neighbours].includes(otherRoom), `${file} imports ${target}`);
    }
  }
});

test('no imports go in a circle, not even those of types', () => {
  const done = new Set();
  const visit = (file, path) => {
    assert.not.ok(path.includes(file), [...path.slice(path.indexOf(file)), file].join(' > '));
    if (done.has(file)) return;
    for (const target of importsOf(file)) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of FILES.keys()) visit(file, []);
});

test('a folder fits on one screen', () => {
  const folders = [...FILES.keys()].map(posix.dirname);
  for (const folder of new Set(folders)) {
    assert.ok(folders.filter((each) => each === folder).length <= MOST_FILES_IN_A_FOLDER, folder);
  }
});

test('only the command line, the workers and the platform know Node', () => {
  for (const [file, text] of FILES) {
    if (/^(cli\/|platform\/|worker)/.test(file)) continue;
    assert.not.match(text, /'node:|\bBuffer[.[]|: Buffer\b|\bprocess\.[a-z]|\bfetch\(|\brequire\(/, file);
  }
});

test('the library exports what it has promised, and no more', () => {
  assert.equal(Object.keys(library).sort(), [
    'XupdiffError',
    'applyPatch',
    'applyWhatFits',
    'assertXmlEqual',
    'createPatch',
    'describePatch',
    'diff',
    'edit',
    'merge',
    'optionsFor',
    'parse',
    'patchDom',
    'pick',
    'query',
    'render',
    'tidy',
    'verifyPatch',
  ]);
  assert.equal({ ...core }, { ...library });
});

test.run();
