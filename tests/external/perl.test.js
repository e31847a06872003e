import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createPatch, query } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { CASES } from '../support/cases.js';
import { ROOT, sample, workspace } from '../support/cli.js';
import { INSTRUCTIONS } from '../support/instructions.js';
import { item, items, script } from '../support/scripts.js';

function replay(document, patch) {
  const { status, stdout, stderr } = workspace({ document, patch }).spawn('perl', [
    join(ROOT, 'tests/external/replay.pl'),
    'document',
    'patch',
  ]);
  assert.is(status, 0, stderr);
  return stdout;
}

/** That processor trims attribute values, comments and processing instructions, and places declarations as it likes. */
function keepable(node) {
  if (typeof node === 'string') return node;
  if (!node.name) return JSON.stringify([node.target, (node.comment ?? node.body).trim()]);
  const attributes = Object.fromEntries(Object.entries(node.attributes).map(([name, value]) => [name, value.trim()]));
  return {
    name: node.name,
    uri: node.scope[/^[^:]*(?=:)/.exec(node.name) ?? ''],
    attributes,
    children: node.children.map(keepable),
  };
}

const long = (word) => `😀 ${'some unchanged words, '.repeat(20)}${word}${' and more of them'.repeat(20)}`;
const run = (...numbers) => numbers.map((n) => `\n ${n > 100 ? item(n - 100, 0) : item(n)}`).join('');
const PAIRS = [
  // It cannot replace the root element, or change a prefix or a DOCTYPE.
  ...CASES.filter(
    ({ name, before }) =>
      !['root-becomes-child', 'all-constructors', 'prefix-renamed'].includes(name) && !before.includes('<!DOCTYPE'),
  ),
  { name: 'the samples', before: sample('old.xml'), after: sample('new.xml') },
  {
    name: 'a long text',
    before: `<r>${long('old')}<b/>${long('a')}</r>`,
    after: `<r>${long('"it\'s"\n')}<b/>${long('b')}</r>`,
  },
  {
    name: 'a run that moves back',
    before: `<r><p/><q>${run(1, 2, 3, 4)}</q></r>`,
    after: `<r><p>${run(2, 103, 4)}</p><q>${run(1)}</q></r>`,
  },
  {
    name: 'like edits',
    before: `<r>${items(1, 2)}</r>`,
    after: `<r>${items(1, 2).replaceAll('sku', 'code').replaceAll('<note', '<note xml:lang="en"')}</r>`,
  },
];

for (const { name, before, after } of PAIRS) {
  test(`the Perl processor replays our patch for ${name}`, () => {
    const wanted = contentOf(query(after, '/')[0].xml);
    deepStrictEqual(contentOf(replay(before, createPatch(before, after))).map(keepable), wanted.map(keepable));
  });
}

for (const { name, document, body, attributes, expected } of INSTRUCTIONS.filter(({ onlyOurs }) => !onlyOurs)) {
  test(`the Perl processor agrees that ${name}`, () => {
    deepStrictEqual(
      contentOf(replay(document, script(body, attributes))).map(keepable),
      contentOf(expected).map(keepable),
    );
  });
}

test.run();
