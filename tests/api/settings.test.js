import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, optionsFor } from '../../dist/index.js';
import { ROOT, sample } from '../support/cli.js';
import { refuses } from '../support/scripts.js';

test('patterns are as in .gitattributes', () => {
  for (const [pattern, matching, others] of [
    ['*.ui', ['a.ui', 'x/y/.ui', './a.ui', 'x\\a.ui'], ['a.UI', 'a.ui/b', 'a.uix']],
    ['/a.xml', ['a.xml'], ['x/a.xml']],
    ['ui/*', ['ui/a'], ['ui/x/a', 'x/ui/a']],
    ['models/**', ['models/a', 'models/x/y'], ['models', 'x/models/a']],
    ['**/res/v*/?.xml', ['res/v/a.xml', 'x/res/values/é.xml'], ['res/v/ab.xml']],
    ['a/**/b', ['a/b', 'a/x/y/b'], ['a/xb']],
    ['[!a-c][12].x', ['d1.x'], ['b1.x', 'd3.x']],
    [`${'*a'.repeat(40)}b`, [], ['a'.repeat(200)]],
  ]) {
    const matches = (path) => optionsFor({ rules: [{ files: [pattern], ignoreCase: true }] }, path).ignoreCase;
    assert.equal([...matching, ...others].filter(matches), matching, pattern);
  }
});

test('every rule that matches applies in order, and lists and maps add up', () => {
  const rules = [
    { files: ['*'], ignore: ['//a'], keys: { a: '@x', b: '@x' }, tolerance: 1, ignoreCase: true, unordered: true },
    { files: ['*.no'], ignore: ['//no'] },
    { files: ['*.xml'], ignore: ['//b'], keys: { b: '@y' }, tolerance: 2, ignoreCase: false, unordered: ['//c'] },
  ];
  assert.equal(optionsFor(`\uFEFF${JSON.stringify({ rules }, null, 1).replaceAll('\n', '\r\n')}`, 'f.xml'), {
    ignore: ['//a', '//b'],
    keys: { a: '@x', b: '@y' },
    tolerance: 2,
    ignoreCase: false,
    unordered: true,
  });
});

for (const [text, pattern] of [
  ['"files": ["*"],\n"ignor": []', /^settings:3: .*did you mean "ignore"/],
  ['"files": ["*"], "ignore-whitespace": true', /did you mean "ignoreWhitespace"/],
  ['"files": ["*"], "maxDepth": 9999', /cannot have "maxDepth"; give it as a flag/],
  ['"files": ["*"], "output": "x"', /cannot have "output"/],
  ['"files": ["*"], "ignore": "//a"', /"ignore" takes an array/],
  ['"files": ["*"], "ignore": [], "ignore": []', /twice/],
  ['"files": ["*"],\n', /^settings:3: expected a name/],
  ['"files": ["*"] // why', /a comment, which JSON does not allow/],
  ['"ignore": []', /needs "files"/],
  ['"files": ["ui/"]', /write "ui\/\*\*"/],
  ['"files": ["*.{a,b}"]', /braces/],
  ['"files": ["!a"]', /negated/],
]) {
  test(`settings with ${text.replace('\n', ' ')} are refused, even for another file`, () =>
    refuses(() => optionsFor(`{"rules": [\n{${text}}]}`, 'other'), 'BAD_OPTION', pattern));
}

test('settings take each option of the schema, and no callback, limit or variable', () => {
  const schema = JSON.parse(readFileSync(join(ROOT, 'xupdiff.schema.json'), 'utf8'));
  const { files: _, description: __, ...options } = schema.properties.rules.items.properties;
  const example = ({ anyOf, type, enum: choices }) =>
    choices?.[0] ??
    { boolean: true, string: 'a', number: 1, integer: 1, array: ['a'], object: { a: 'a' } }[type] ??
    example(anyOf[0]);
  const rule = Object.fromEntries(Object.entries(options).map(([name, each]) => [name, example(each)]));
  assert.equal(optionsFor({ rules: [{ files: ['*'], ...rule }] }, 'a.xml'), rule);
  assert.ok('ignore' in rule && 'prefer' in rule && 'sortOnly' in rule);
  for (const name of ['onWarning', 'maxSize', 'variables', 'force']) assert.not.ok(name in options, name);
});

test('each rule of the sample can be used', () => {
  const text = sample('xupdiff.json');
  for (const { files } of JSON.parse(text).rules) {
    const options = optionsFor(text, files[0].replaceAll('*', 'x'));
    const document = `<r>${Object.keys(options.keys ?? {})
      .map((name) => `<${name}/>`)
      .join('')}</r>`;
    assert.ok(diff(document, document.replace('<r>', '<r>\n'), options).equal, files[0]);
  }
});

test('a pattern takes an escape in brackets', () => {
  const matches = (pattern, name) =>
    'ignoreCase' in optionsFor({ rules: [{ files: [pattern], ignoreCase: true }] }, name);
  assert.equal(
    ['v1', 'v2', 'v-', 'v\\'].map((name) => matches('v[1\\-3]', name)),
    [true, false, true, false],
  );
  assert.equal(
    ['v]', 'va'].map((name) => matches('v[a\\]]', name)),
    [true, true],
  );
});

test.run();
