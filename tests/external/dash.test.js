import { readFileSync } from 'node:fs';
import { JSDOM } from 'jsdom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createPatch } from '../../dist/index.js';
import { workspace } from '../support/cli.js';
import { manifest, UPDATES } from '../support/manifests.js';

/** The parser and the patcher of dash.js, the reference player. It is large, and so is installed only here. */
function player() {
  const space = workspace({ 'package.json': '{}' });
  assert.is(space.spawn('npm', ['install', '--prefer-offline', '--ignore-scripts', 'dashjs@5.3.0']).status, 0);
  const { window } = new JSDOM('', { runScripts: 'outside-only', url: 'http://localhost/' });
  Object.assign(window, { TextDecoder, TextEncoder });
  window.eval(readFileSync(space.path('node_modules/dashjs/dist/modern/umd/dash.all.min.js'), 'utf8'));
  const { FactoryMaker } = window.dashjs;
  const debug = { getLogger: () => ({ info() {}, warn: assert.unreachable }) };
  return {
    parser: FactoryMaker.getClassFactoryByName('DashParser')({}).create({ debug }),
    adapter: FactoryMaker.getSingletonFactoryByName('DashAdapter')({}).getInstance(),
  };
}

const OF_THE_XML_PARSER = /^(__children|childNodes|attributes|nodeName|nodeValue|parentElement|prefix|localName)$/;

/** What the player plays from. Numbers must be numbers, and single objects no arrays. */
function modelOf(value) {
  if (Array.isArray(value)) return Array.from(value, modelOf);
  if (typeof value?.getTime === 'function') return value.toISOString();
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([key]) => !OF_THE_XML_PARSER.test(key));
  // dash.js reads `startNumber` with parseInt.
  return Object.fromEntries(entries.map(([key, each]) => [key, key === 'startNumber' ? Number(each) : modelOf(each)]));
}

test('after each patch, dash.js holds what it would after loading the new manifest', () => {
  const { parser, adapter } = player();
  for (const [what, update] of Object.entries(UPDATES)) {
    const [old, fresh] = [manifest({}), manifest({ second: 2, ...update })];
    const [held, patch] = [parser.parse(old), parser.parse(createPatch(old, fresh, { format: 'dash' }))];
    assert.ok(adapter.isPatchValid(held, patch), what);
    adapter.applyPatchToManifest(held, patch);
    assert.equal(modelOf(held), modelOf(parser.parse(fresh)), what);
  }
});

test.run();
