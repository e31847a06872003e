import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, render, verifyPatch } from '../../../dist/index.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';

for (const [old, fresh, options, isEqual] of [
  ['a b', ' a  b ', {}, true],
  ['a b', 'b a', {}, false],
  ['a b', 'b a', { unordered: true }, true],
  ['a b', 'b a', { unordered: ['//@v'] }, true],
  ['a b', 'b a', { unordered: ['/r/*'] }, false],
  ['a a b', 'a b b', { unordered: true }, false],
  ['color: red; top: 0', 'top:0;color:red;', { unordered: true }, true],
  ['a: 1 2; b: 3 4', 'a: 1 4; b: 3 2', { unordered: true }, false],
  ['Ann Lee, Bo Kim', 'Ann Kim, Bo Lee', { unordered: true }, false],
  ['1,2 3,4', '3,4 1,2', { unordered: true }, true],
  ['1,2 3,4', '1,4 3,2', { unordered: true }, false],
  ['M1.0,2.5L3-4', 'M 1 2.5001 L 3.0 -4', { tolerance: 0.001 }, true],
  ['M1,2L3-4', 'M1,2L3 4', { tolerance: 0.001 }, false],
  ['rotate(8.11)', 'rotate(8.12)', { tolerance: 0.001 }, false],
  ['fill:#001122', 'fill:#1122', { tolerance: 0.001 }, false],
  ['a,,b', ',a,b', {}, false],
  ['a,,b', 'a, , b', {}, true],
  ['1,,2', ',1,2', {}, false],
  ['1,2,', '1,2', {}, false],
  ['a;;b', 'b;a', { unordered: true }, false],
  ['a,b', 'a b', {}, false],
  ['10.0.0.1', '10.0.0.10', { tolerance: 0 }, false],
  ['v1.2.3 beta', 'v1.20.3 beta', { tolerance: 0.1 }, false],
  ['m1.5.5l2 3', 'm1.5 0.5 l2 3', { tolerance: 0 }, true],
  ['1.0 9 20', '20.05 1.05 9', { tolerance: 0.1, unordered: true }, true],
]) {
  test(`split with ${JSON.stringify(options)}: "${old}" ${isEqual ? 'equals' : 'differs from'} "${fresh}"`, () => {
    const [oldXml, newXml] = [old, fresh].map((value) => `<r v="${value}"/>`);
    assert.is(diff(oldXml, newXml, { ...options, split: ['//@v'] }).equal, isEqual);
    assert.not(diff(oldXml, newXml, options).equal);
  });
}

test('a patch leaves a split value that is equal, and takes one that is not', () => {
  const [old, fresh] = ['<r><a>x,y</a><b>x,y</b></r>', '<r><a>y, x</a><b>y, z</b></r>'];
  assert.is(
    applyPatch(old, createPatch(old, fresh, { split: ['/r/*'], unordered: true })),
    '<r><a>x,y</a><b>y, z</b></r>',
  );
});

test('with textOnly, markup is no change, and a patch takes the whole element whose text differs', () => {
  const old = '<d><p rev="1"><t>One </t><t>two</t></p><p><t>Three</t></p></d>';
  const fresh = '<d><p rev="2">One <b>two</b></p><p rev="2"><t>Three</t><t> more</t></p></d>';
  const options = { textOnly: ['//p'] };
  assert.equal(
    diff(old, fresh, options).changes.map((change) => [change.old.path, change.new.value]),
    [['/d[1]/p[2]', 'Three more']],
  );
  assert.is(
    applyPatch(old, createPatch(old, fresh, options)),
    '<d><p rev="1"><t>One </t><t>two</t></p><p rev="2"><t>Three</t><t> more</t></p></d>',
  );
});

test('under these options, any two documents give a patch that verifies, and every view', () => {
  const choices = [
    { split: ['//@*', '//*'], unordered: true },
    { split: ['//text()'], tolerance: 1 },
    { textOnly: ['/*/*'] },
    { textOnly: ['//a'], ignoreWhitespace: true },
  ];
  holds(fc.tuple(pair, fc.constantFrom(...choices)), ([[old, fresh], options]) => {
    const result = diff(old, fresh, options);
    assert.ok(verifyPatch(old, render(result, 'xupdate'), fresh, options).equal);
    for (const format of ['text', 'json', 'html', 'merged', 'marked']) render(result, format);
  });
});

test('with textOnly, the text of an ignored element is left out', () => {
  const xml = (word, note) => `<d><p>${word} <b>two<note>${note}</note></b></p></d>`;
  const options = { textOnly: ['//p'], ignore: ['//note'] };
  assert.ok(diff(xml('One', 'old'), xml('One', 'new'), options).equal);
  const { changes } = diff(xml('One', 'old'), xml('Uno', 'new'), options);
  assert.equal(
    changes.map((change) => [change.old.value, change.new.value]),
    [['One two', 'Uno two']],
  );
});

test('the views show a value as it is written, not as it is compared', () => {
  const options = { split: ['//b', "//c[@s='x']/@v"], tolerance: 0.1, ignoreCase: true };
  const result = diff('<r><b>Up  1.0</b><c s="x" v="1 2"/></r>', '<r><b>Up  1.0</b><c s="y" v="1 2"/></r>', options);
  for (const format of ['merged', 'marked']) assert.match(render(result, format), '>Up  1.0<');
  assert.not.match(render(result, 'text'), 'u000');
});

test.run();
