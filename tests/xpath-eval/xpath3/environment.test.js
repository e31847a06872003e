import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { XmlNode } from '../../../dist/modules/xml/edit/node.js';
import { read } from '../../../dist/modules/xml/parse/read.js';
import { environmentFor } from '../../../dist/modules/xpath-eval/options.js';
import { evaluateXPath3 } from '../../../dist/modules/xpath-eval/xpath3/evaluate.js';
import { cases, evaluate } from './cases.js';

const XML = '<r xmlns="urn:d" xmlns:map="urn:m" k="1"><a>x</a><map:b map:c="2">y</map:b></r>';

cases(
  'names follow the namespaces given',
  [
    ['//a/string(), //d:a/string(), count(//Q{}a), //@k/string()', 'x', 'x', 0, '1'],
    ['//map:b/string(), //map:*/string(), //@map:*/string(), //element(map:b)/string()', 'y', 'y', '2', 'y'],
    ['map:size(map { 1: 2 })', 1],
  ],
  XML,
  { defaultNamespace: 'urn:d', namespaces: { d: 'urn:d' } },
);

cases(
  'variables keep their types',
  [
    ['1 to $n', 1, 2],
    ['$big instance of xs:integer, $big + 1, $half instance of xs:double', true, 2 ** 40 + 1, true],
    ['$text || $yes', "it'strue"],
    ['(for $n in 7 return $n), $n', 7, 2],
  ],
  XML,
  { variables: { n: 2, big: 2 ** 40, half: 0.5, text: "it's", yes: true } },
);

const functions = {
  list: (...args) => JSON.stringify(args),
  two: () => 2,
  '{urn:f}twice': (text) => text + text,
  reverse: () => 'mine',
  broken() {
    throw new Error('no');
  },
  nothing: () => undefined,
};

cases(
  "users' functions can be called",
  [
    ['list(), list(//*:a, /*/@k, (), (1, 2), true(), xs:date("2020-01-02"))', '[]', '["x","1","",1,true,"2020-01-02"]'],
    ['1 to two()', 1, 2],
    ['f:twice("a"), "b" => Q{urn:f}twice(), for-each("c", f:twice#1)', 'aa', 'bb', 'cc'],
    ['reverse(1), fn:reverse(1)', 'mine', 1],
    ['broken()', /^the function broken\(\) threw: no$/],
    ['nothing()', /must return a string/],
    ['list#33', /at most 32 arguments/],
  ],
  XML,
  { functions, namespaces: { f: 'urn:f' } },
);

test('a function belongs to one call', () => {
  assert.equal(evaluate('f()', XML, { functions: { f: () => 1 } }), [1]);
  assert.equal(
    evaluate('f()', XML, { functions: { f: () => evaluate('f()', XML, { functions: { f: () => 2 } })[0] } }),
    [2],
  );
  assert.throws(() => evaluate('f()'), /XPST0017/);
});

test('a variable can hold a sequence of any items, and no expression changes it', () => {
  const document = XmlNode.of(read(XML, 'document'), 0);
  const items = [document.firstChild.attributeMap.get('k'), 'a', 3, { nodeType: [1] }];
  const environment = { ...environmentFor({}), version: '3.1' };
  environment.variables.set('v', items);
  const found = evaluateXPath3('count(reverse($v)), $v', document, environment);
  assert.is(found[1], items[0]);
  assert.equal([found[0], ...found.slice(2)], [4, 'a', 3, { nodeType: [1] }]);
});

test('others who use fontoxpath neither see our functions nor lend us theirs', () => {
  const shared = createRequire(import.meta.url)('fontoxpath');
  const name = { namespaceURI: 'http://www.w3.org/2005/xpath-functions', localName: 'theirs' };
  shared.registerCustomXPathFunction(name, [], 'xs:string', () => 'a');
  assert.throws(() => evaluate('theirs()'), /XPST0017/);
  assert.throws(() => shared.evaluateXPath('Q{urn:xupdiff:xpath}matches("a", "a")'), /XPST0017/);
});

test('the engine loads at first use, and trace() prints nothing', () => {
  const script = `
    import { createRequire } from 'node:module';
    import { query } from '${new URL('../../../dist/index.js', import.meta.url)}';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('fontoxpath.copy'));
    console.log(loaded(), query('<r/>', 'trace(1, "label")', { xpath: '3.1' })[0], loaded());`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { env: { NO_COLOR: '1' } });
  assert.is(String(output), 'false 1 true\n');
});

test.run();
