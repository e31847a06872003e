import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Model } from '../../../dist/modules/xml/parse/model.js';
import { read } from '../../../dist/modules/xml/parse/read.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';

const COLUMNS = ['kinds', 'flags', 'hashes', 'parents', 'subtreeEnds', 'sourceStarts', 'sourceEnds'];

const nodesOf = (tree) =>
  Array.from({ length: tree.count }, (_, node) => [
    ...COLUMNS.map((name) => tree[name][node]),
    tree.name(node).identity,
  ]);

/** Parses `xml`, and claims that both its start and its end were copied from `old`. */
function besideModel(old, xml, options) {
  const tree = read(old, 'old');
  const half = tree.bytes.length >> 1;
  const to = Math.max(1, Buffer.byteLength(xml) - (tree.bytes.length - half));
  const copies = [
    { start: 0, stop: half, to: 0 },
    { start: half, stop: tree.bytes.length, to },
  ];
  return read(xml, 'new', { ...options, model: new Model(tree, copies) });
}

const assertNoTrace = (old, xml) => assert.equal(nodesOf(besideModel(old, xml)), nodesOf(read(xml, 'new')));
const PAD = '<pad/>'.repeat(20);

for (const [what, old, xml] of [
  ['another namespace', `<r xmlns="a">${PAD}</r>`, `<r xmlns="b">${PAD}</r>`],
  [
    'another entity',
    `<!DOCTYPE r [<!ENTITY e "a">]><r>${PAD}<i>&e;</i></r>`,
    `<!DOCTYPE r [<!ENTITY e "b">]><r>${PAD}<i>&e;</i></r>`,
  ],
  ['other bytes', `<r><a/>${PAD}</r>`, `<r><b/>${PAD}</r>`],
  ['source that gives no node', `<r><a/><![CDATA[]]>${PAD}</r>`, `<r><a/><![CDATA[]]>${PAD}</r>`],
  ['a text that has grown', `<r>${PAD}<a/>b</r>`, `<r>${PAD}<a/>bc</r>`],
]) {
  test(`parsing beside a model gives the same nodes despite ${what}`, () => assertNoTrace(old, xml));
}

test('parsing beside any model gives the same nodes', () => holds(pair, ([old, xml]) => assertNoTrace(old, xml)));

test('nodes that are copied count against the limits', () => {
  const old = `<r>${PAD}<a><b/></a></r>`;
  assert.throws(() => besideModel(old, old, { maxNodes: 22 }), /more than 22 nodes/);
  assert.throws(() => besideModel(old, `<q><r>${PAD}<a><b/></a></q>`, { maxDepth: 3 }), /more than 3 deep/);
});

test.run();
