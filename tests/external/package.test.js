import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT, workspace } from '../support/cli.js';

const PROGRAM = `import { applyPatch, createPatch, diff, query, render, XupdiffError } from 'xupdiff';
import { type ParsedDocument, parse } from 'xupdiff/async';
const parsed: ParsedDocument = await parse('<r>1</r>', { signal: AbortSignal.timeout(60_000) });
const text: string = applyPatch('<r>1</r>', createPatch(parsed, '<r>2</r>'));
// @ts-expect-error Bytes come back as bytes.
const wrong: string = applyPatch(new TextEncoder().encode('<r/>'), createPatch('<r/>', '<r/>'));
const functions = { twice: (value: string): string => value + value };
const values = (['1.0', '3.1'] as const).flatMap((xpath) => query(text, 'twice(//r)', { xpath, functions }));
const paths = diff(text, '<r/>', { ignore: undefined }).changes.map((change) => (change.kind === 'insert' ? change.new : change.old).address);
query(text, 'half(4)', { functions: { half: (value) => Number(value.valueOf()) / paths.length } });
console.log(text, values.join(), render(diff(text, '<r/>'), 'stat').trim(), typeof wrong, XupdiffError.name);`;

/** For `--module node16`, as CommonJS, and with the browser's types. */
const REQUIRING = `import { applyPatch } from 'xupdiff';
import { createPatch } from 'xupdiff/core';
export const patched = (page: Document): Document => applyPatch(page, createPatch(page, '<r/>'));
console.log(applyPatch('<r>1</r>', createPatch('<r>1</r>', '<r>2</r>')));`;

function succeed(space, program, ...args) {
  const { status, stdout, stderr } = space.spawn(program, args);
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

/** A copy of the sources as a repository, so that packing leaves the build that is under test alone. */
function checkout() {
  const space = workspace();
  for (const name of readdirSync(ROOT).filter((each) => !['node_modules', 'dist', '.git'].includes(each))) {
    cpSync(join(ROOT, name), space.path(name), { recursive: true });
  }
  succeed(
    space,
    'sh',
    '-c',
    'git init -q && git add -A && git -c user.name=Test -c user.email=test@example.org commit -qm copy',
  );
  return space;
}

function tryInstalled(source, nodes = []) {
  const space = workspace({
    'package.json': '{"type":"module"}',
    'main.ts': PROGRAM,
    'old.cts': REQUIRING,
    'a.xml': '<r>é</r>',
  });
  succeed(space, 'npm', 'install', '--prefer-offline', source);
  assert.is(
    succeed(space, space.path('node_modules/.bin/xupdiff'), 'query', 'a.xml', '--xpath', '3.1', 'upper-case(/r)'),
    'É\n',
  );
  // The user has no types of Node's, and checks ours.
  succeed(
    space,
    join(ROOT, 'node_modules/.bin/tsc'),
    '--pretty',
    'false',
    '--strict',
    '--exactOptionalPropertyTypes',
    '--module',
    'nodenext',
    'main.ts',
  );
  assert.is(succeed(space, process.execPath, 'main.js'), '<r>2</r> 22,22 1 deleted object XupdiffError\n');
  succeed(space, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'node16', 'old.cts');
  assert.is(succeed(space, process.execPath, 'old.cjs'), '<r>2</r>\n');
  for (const [at, version] of nodes.entries()) {
    succeed(
      space,
      'npm',
      'install',
      '--prefer-offline',
      '--no-bin-links',
      `node${at}@npm:node-linux-${process.arch}@${version}`,
    );
    const node = space.path(`node_modules/node${at}/bin/node`);
    assert.is(succeed(space, node, 'node_modules/xupdiff/bin/xupdiff.js', 'query', 'a.xml', 'string(/r)'), 'é\n');
    assert.match(succeed(space, node, 'main.js'), '<r>2</r> 22,22');
  }
}

test('the command and the typed library work when installed from npm pack, on the oldest Node and the newest', () => {
  const { engines } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const nodes = process.platform === 'linux' ? [`${engines.node.replace('>=', '')}.0`, 'latest'] : [];
  const space = checkout();
  succeed(space, 'sh', '-c', 'npm ci --prefer-offline && npm pack');
  tryInstalled(space.path(readdirSync(space.folder).find((name) => name.endsWith('.tgz'))), nodes);
});

test('they work when installed from a git URL', () => tryInstalled(`git+${pathToFileURL(checkout().folder)}`));

test('Jest can require every entry with no settings', () => {
  const space = workspace({
    'package.json': '{}',
    'a.xml': '<r></r>',
    'a.test.js': `test('entries', async () => {
      const bytes = require('node:fs').readFileSync('a.xml');
      require('xupdiff').assertXmlEqual(bytes, '<r/>');
      expect(require('xupdiff/core').query(bytes, 'count(/r)')).toEqual([1]);
      expect(await require('xupdiff/async').query(bytes, 'name(/*)')).toEqual(['r']);
    });`,
  });
  succeed(space, 'npm', 'install', '--prefer-offline', `git+${pathToFileURL(checkout().folder)}`, 'jest@30');
  succeed(space, space.path('node_modules/.bin/jest'));
});

test.run();
