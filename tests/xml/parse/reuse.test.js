import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { read } from '../../../dist/modules/xml/parse/read.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';

const COLUMNS = ['kinds', 'flags', 'hashes', 'parents', 'subtreeEnds', 'sourceStarts', 'sourceEnds'];

function nodesOf(tree) {
  return Array.from({ length: tree.count }, (_, node) => [
    tree.name(node).identity,
    [...tree.scope(node).bindings()],
    ...COLUMNS.map((column) => tree[column][node]),
  ]);
}

function assertNoTrace(model, xml) {
  assert.equal(nodesOf(read(xml, 'new', {}, read(model, 'old'))), nodesOf(read(xml, 'new')));
}

const withEntity = (value, root) => `<!DOCTYPE r [<!ENTITY e "${value}">]>${root}`;
const rows = (count, changed) =>
  `<r>${Array.from({ length: count }, (_, at) => `\n<a n="${at === changed ? 'x' : at}"><b/></a>`).join('')}</r>`;

for (const [what, model, xml] of [
  ['a text that goes on after equal siblings', '<r><a/><b/>t</r>', '<r><a/><b/>tt</r>'],
  ['an empty CDATA section between equal siblings', '<r><a/><![CDATA[]]><b/></r>', '<r><a/><![CDATA[]]><b/><c/></r>'],
  ['an entity that is redefined', withEntity(1, '<r><a/><b>&e;</b></r>'), withEntity(2, '<r><a/><b>&e;</b></r>')],
  ['a prefix that is bound anew', '<r xmlns:p="urn:1"><p:a/></r>', '<r xmlns:p="urn:2"><p:a/></r>'],
  ['a change in the middle of a long list', rows(500), rows(500, 300)],
  ['a list that ends early', rows(500), rows(300)],
]) {
  test(`parsing beside a model gives the same nodes despite ${what}`, () => assertNoTrace(model, xml));
}

test('a second root is refused though the model, read as a fragment, has it', () => {
  const model = read('<a/><b/>', 'old', { lenient: true });
  assert.throws(() => read('<a/><b/>', 'new', {}, model), /nothing after the root/);
});

test('parsing beside any model gives the same nodes', () => holds(pair, ([model, xml]) => assertNoTrace(model, xml)));

test.run();
