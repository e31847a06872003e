import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { JSDOM } from 'jsdom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as library from '../../dist/index.js';
import * as portable from '../../dist/portable/index.js';
import { bundled, PROGRAM, SEEN } from '../support/bundle.js';
import { CASES } from '../support/cases.js';
import { workspace } from '../support/cli.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';

function run(name, code) {
  const { stdout, stderr } = workspace({ [name]: code }).spawn(process.execPath, [name], { env: {} });
  assert.is(stderr, '');
  return JSON.parse(stdout);
}

for (const [format, name] of [
  ['esm', 'main.mjs'],
  ['cjs', 'main.cjs'],
]) {
  test(`a bundle for Node as ${format} works away from node_modules`, async () => {
    const code = await bundled(`${PROGRAM} console.log(JSON.stringify(seen));`, { platform: 'node', format });
    assert.equal(run(name, code), SEEN);
  });
}

test('require gives the very same functions', () => {
  assert.equal({ ...createRequire(import.meta.url)('xupdiff') }, { ...library });
});

test("using the library leaves a program's own copy of xpath alone", () => {
  const xpath = createRequire(import.meta.url)('xpath');
  assert.equal(library.query('<r/>', 'count(//r)'), [1]);
  assert.not.match(String(xpath.XNodeSet.prototype.add), 'members');
});

test('a program that diffs and patches with the core is under 155 KB gzipped, which names the full entry for what it lacks', async () => {
  const code = await bundled(
    `import { applyPatch, createPatch, query } from 'xupdiff/core';
    const calls = [['<r/>', 'count(//r)'], ['<r/>', '/r', { xpath: '3.1' }], [Buffer.from('<?xml version="1.0" encoding="KOI8-R"?><r/>'), '/r']];
    globalThis.all = [applyPatch, createPatch];
    console.log(JSON.stringify(calls.map((args) => { try { return query(...args); } catch (error) { return error.message; } })));`,
    { platform: 'browser' },
  );
  assert.ok(gzipSync(code).length < 155_000, `${gzipSync(code).length} bytes`);
  assert.equal(run('main.cjs', code), [
    [1],
    "XPath 3.1 is not in 'xupdiff/core'; import from 'xupdiff' instead",
    `document: the encoding "KOI8-R" is not in 'xupdiff/core'; import from 'xupdiff' instead`,
  ]);
});

function assertSameOnBothHosts(before, after) {
  const results = [library, portable].map(({ createPatch, applyPatch, render, diff }) => {
    const patches = [{}, { bytes: true }].map((options) => createPatch(before, after, options));
    const applied = patches.map((patch) => Buffer.from(applyPatch(before, patch)).toString('hex'));
    return [patches, applied, render(diff(before, after), 'html')];
  });
  assert.equal(results[1], results[0]);
}

test('the portable build gives the same patches, bytes and pages as the one for Node', () => {
  for (const { before, after } of CASES) assertSameOnBothHosts(before, after);
  const wide = (text) => Buffer.from(`\uFEFF<r>${text}\uFEFF😀</r>`, 'utf16le').swap16();
  assertSameOnBothHosts(wide('a'.repeat(20_000)), wide('b'));
  holds(pair, ([before, after]) => assertSameOnBothHosts(before, after), 100);
});

test('it refuses the same bytes in the same words', () => {
  for (const bytes of [
    Buffer.from('<r>\n\xe9</r>', 'latin1'),
    Buffer.from('\uFEFF<r>\uD800</r>', 'utf16le'),
    Buffer.from('PK\x03\x04'),
  ]) {
    const [ours, theirs] = [library, portable].map(({ query }) => {
      try {
        return assert.unreachable(query(bytes, '/'));
      } catch (error) {
        return [error.code, error.message];
      }
    });
    assert.equal(theirs, ours);
    assert.match(ours[0], /ENCODING|NOT_XML/);
  }
});

test("jsdom's Document goes in, and one of its kind comes out", () => {
  const { window } = new JSDOM();
  const xml = (value) => `<!DOCTYPE r PUBLIC "-//X" "r.dtd"><r xmlns="urn:r" xmlns:p="urn:p" p:k="1">${value}</r>`;
  const patched = library.applyPatch(
    new window.DOMParser().parseFromString(xml(1), 'text/xml'),
    library.createPatch(xml(1), xml(2)),
  );
  assert.is(new window.XMLSerializer().serializeToString(patched), xml(2));
});

test.run();
