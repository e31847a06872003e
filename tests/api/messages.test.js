import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, query, render, verifyPatch } from '../../dist/index.js';
import { refuses, script } from '../support/scripts.js';

const calls = [
  (options) => diff('<r/>', '<s/>', options),
  (options) => createPatch('<r/>', '<s/>', options),
  (options) => render(diff('<r/>', '<s/>'), 'text', options),
  (options) => applyPatch('<r/>', script(''), options),
  (options) => verifyPatch('<r/>', script(''), '<r/>', options),
  (options) => query('<r/>', '/', options),
  (options) => merge('<r/>', '<r/>', '<r/>', options),
];

for (const options of [
  { ignore: '//a' },
  { keys: new Map([['a', '@k']]) },
  { keys: { a: 1 } },
  { namespaces: { p: 1 } },
  { variables: { v: {} } },
  { functions: { f: 'code' } },
  { trace: 'file' },
  { encoding: 8 },
  { oldName: 1 },
  { force: 'false' },
  { maxSize: '10' },
  { maxDepth: 10n },
  { defaultNamespace: Symbol('s') },
  { xpath: 3.1 },
]) {
  const [name] = Object.keys(options);
  test(`a wrong type for ${name} is refused by name`, () => {
    for (const call of calls) refuses(() => call(options), 'BAD_OPTION', new RegExp(`^\`${name}\` takes `));
  });
}

test('options must be an object, in which null is as good as nothing', () => {
  for (const call of calls) {
    for (const options of [null, 'text', []]) refuses(() => call(options), 'BAD_OPTION', /must be an object/);
    call({ ignore: null, keys: null, trace: null, color: 0, unknown: 1 });
  }
});

test('maxSize counts the bytes of a string', () => {
  assert.equal(query('<r>é</r>', 'string(/)', { maxSize: 9 }), ['é']);
  refuses(() => query('<r>é</r>', '/', { maxSize: 8 }), 'LIMIT', /with `maxSize`$/);
});

test('a result with too many nodes is told without a line', () => {
  const patch = script('<xu:append select="//*"><a><b/><b/></a></xu:append>'.repeat(3));
  refuses(() => applyPatch('<r/>', patch, { maxNodes: 40 }), 'LIMIT', /^in the result: /);
});

for (const [xpath, ending] of [
  ['//a[@k', 'the [ at character 4 is never closed'],
  ['count(//a))', 'the ) at character 11 closes nothing'],
  ["//a[.='x]", "the ' at character 7 is never closed"],
  ['//a//', 'this is not valid XPath 1.0'],
  ['cuont(//a)', 'XPath 1.0 has no function cuont()'],
  ['upper-case(/r)', "add `xpath: '3.1'`"],
  ['for $a in //a return $a', "add `xpath: '3.1'`"],
]) {
  test(`the error for ${xpath} ends with: ${ending}`, () => {
    const { message } = refuses(() => query('<r/>', xpath), 'BAD_XPATH');
    assert.ok(message.endsWith(ending), message);
  });
}

test.run();
