import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, pick, query, render, verifyPatch } from '../../../dist/index.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';

const RULES = [
  { ignoreWhitespace: true },
  { ignoreComments: true },
  { ignorePrefixes: true },
  { ignoreNamespaces: true },
  { normalizeSpace: true },
  { ignoreCase: true },
  { tolerance: 1 },
  { ignore: ['//@v', '/*//c'] },
  { split: ['//@*', '//a'] },
  { textOnly: ['/*//b', '//far'] },
  { unordered: true },
  { unordered: ['//a'] },
  { keys: { a: '@id' } },
];
const rule = fc.constantFrom(...RULES);
const cases = fc.tuple(pair, rule, rule).map(([documents, one, other]) => [...documents, { ...one, ...other }]);

test('under any two rules, the verdict is the same both ways, and the changes and the patch agree with it', () => {
  holds(cases, ([old, fresh, options]) => {
    const result = diff(old, fresh, options);
    assert.is(diff(fresh, old, options).equal, result.equal);
    assert.is(result.changes.length === 0, result.equal);
    const patch = render(result, 'xupdate');
    assert.equal(verifyPatch(old, patch, fresh, options), { equal: true });
    assert.is(applyPatch(old, patch) === old, result.equal);
  });
});

test('under any two rules, `only` changes its own part and no other', () => {
  const inParts = (chosen, other) => `<r><chosen>${chosen}</chosen><other>${other}</other></r>`;
  const partOf = (xml, name) => query(xml, `/r/${name}`)[0].xml;
  holds(fc.tuple(cases, fc.constantFrom('far', 'away')), ([[old, fresh, rules], renamed]) => {
    const other = (name, word) => `<${name} n="${word}">rest<i>kept</i></${name}><last>${word}</last>`;
    const [before, after] = [inParts(old, other('far', 'one')), inParts(fresh, other(renamed, 'two'))];
    const options = { ...rules, only: ['/r/chosen'] };
    const patched = applyPatch(before, createPatch(before, after, options));
    assert.is(partOf(patched, 'other'), partOf(before, 'other'));
    assert.ok(diff(patched, after, options).equal);
  });
});

test('a change that `only` leaves out stays out of a `textOnly` element', () => {
  const options = { only: ['//v'], textOnly: ['//b'] };
  const old = '<r><v>1</v><b>x</b></r>';
  assert.is(applyPatch(old, createPatch(old, '<r><v>2</v><c>x</c></r>', options)), '<r><v>2</v><b>x</b></r>');
});

test('the changes in a `textOnly` element are picked together', () => {
  const result = diff('<r><b>the old text</b></r>', '<r><i>the old text!</i></r>', { textOnly: ['/r/*'] });
  deepStrictEqual(
    result.changes.map(({ kind }) => kind),
    ['rename', 'update'],
  );
  assert.throws(() => pick(result, result.changes.slice(1)), /needs the rename/);
});

test('`textOnly` with `normalizeSpace` keeps the spaces between words', () => {
  const areEqual = (one, other) =>
    diff(`<p>${one}</p>`, `<p>${other}</p>`, { textOnly: ['//p'], normalizeSpace: true }).equal;
  assert.not(areEqual('Press <b>Save</b> now', 'Press<b>Save</b>now'));
  assert.not(areEqual('<b>north</b>\n<i>quay</i>', 'northquay'));
  assert.ok(areEqual('\n<b>north</b>\n<i>quay</i>\n', 'north quay'));
  assert.ok(areEqual('\n<b/>\n', ''));
});

test('an idle `only` and an unbound prefix are fields of the error', () => {
  const fails = (options, fields) =>
    assert.throws(
      () => diff('<r><a b="1"/></r>', '<r/>', options),
      (error) => Object.entries(fields).every(([name, value]) => error[name] === value),
    );
  fails({ only: ['//a', '//z'] }, { code: 'NO_MATCH', xpath: '//z' });
  for (const xpath of ['1.0', '3.1'])
    for (const ignored of ['//w:a', '//a[not(@w:b) and 1 = 1]'])
      fails({ ignore: [ignored], xpath }, { code: 'BAD_XPATH', prefix: 'w' });
  fails({ ignore: ['//a['] }, { code: 'BAD_XPATH', prefix: undefined });
});

test.run();
