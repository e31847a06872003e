import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, query, render } from '../../dist/index.js';
import { limitOf } from '../../dist/modules/base/limits.js';
import { refuses, script } from '../support/scripts.js';

const nested = (depth, inner = '', name = 'a') => `<${name}>`.repeat(depth) + inner + `</${name}>`.repeat(depth);

function laughs(leaf, body) {
  const levels = Array.from({ length: 10 }, (_, at) => `<!ENTITY e${at + 1} "${`&e${at};`.repeat(10)}">`);
  return `<!DOCTYPE r [<!ENTITY e0 "${leaf}">${levels.join('')}]>${body}`;
}

const times = (count, body) => script(body.repeat(count));

for (const [what, call, pattern] of [
  ['size', () => diff('<r/>', '<r>long</r>', { maxSize: 8 }), /^new: .*8 bytes.*`maxSize`/],
  ['nodes', () => diff('<r/>', nested(101), { maxNodes: 100 }), /^new: .*100 nodes.*`maxNodes`/],
  ['children', () => diff('<r/>', `<r><a>${'<b/>'.repeat(26)}</a></r>`, { maxNodes: 100 }), /^new:1:4: .*25 children/],
  ['nesting', () => diff(nested(1001), '<r/>'), /^old:1:3001: .*`maxDepth`/],
  [
    'nesting in a result',
    () => applyPatch(nested(1000), script('<xu:append select="//a[not(*)]"><a/></xu:append>')),
    /`maxDepth`/,
  ],
  ['expansion in text', () => query(laughs('ha', '<r>&e10;</r>'), '/'), /`maxExpansion`/],
  ['expansion in an attribute', () => query(laughs('ha', '<r a="&e10;"/>'), '/'), /`maxExpansion`/],
  ['expansion of markup', () => query(laughs('<a/>', '<r>&e10;</r>'), '/'), /`maxExpansion`/],
  ['expansion of nothing', () => query(laughs('', '<r>&e10;</r>'), '/'), /`maxExpansion`/],
  [
    'expansion by many references',
    () => query(laughs('ha', `<r>${'&e2;'.repeat(50)}</r>`), '/', { maxExpansion: 5000 }),
    /`maxExpansion`/,
  ],
  [
    'growth by copying',
    () =>
      applyPatch('<r/>', times(40, '<xu:append select="/r"><xu:value-of select="/r"/></xu:append>'), {
        maxGrowth: 1e6,
      }),
    /`maxGrowth`/,
  ],
  [
    'growth by many matches',
    () => applyPatch('<r/>', times(40, '<xu:append select="//*"><a/></xu:append>'), { maxGrowth: 1e6 }),
    /`maxGrowth`/,
  ],
  [
    'growth of a value',
    () =>
      applyPatch('<r/>', times(40, '<xu:variable name="v" select="concat($v, $v)"/>'), {
        variables: { v: 'x' },
        maxGrowth: 1e6,
      }),
    /`maxGrowth`/,
  ],
  ["Node's own stack", () => createPatch(nested(50_000, 'x'), nested(50_000, 'y'), { maxDepth: 1e6 }), /too deep/],
]) {
  test(`the limit on ${what} is enforced`, () => refuses(call, 'LIMIT', pattern));
}

test('a limit must be a positive number', () =>
  refuses(() => diff('<r/>', '<r/>', { maxDepth: Number.NaN }), 'BAD_OPTION'));

test('everything works at the full depth', () => {
  for (const [oldXml, newXml] of [
    [nested(1000, 'x'), nested(1000, 'y')],
    [nested(999, '<b/>'), `<w>${nested(998, '<c/>')}</w>`],
    ['<r/>', nested(1000, '<!--c-->', 'text')],
  ]) {
    for (const options of [{}, { ignoreComments: true, unordered: true }]) {
      const result = diff(oldXml, newXml, options);
      for (const format of ['xupdate', 'text', 'json', 'html', 'merged', 'marked']) assert.ok(render(result, format));
    }
    assert.is(merge(oldXml, newXml, `<!--c-->${oldXml}`).conflicts.length, 0);
    assert.is(query(newXml, '(//*)[last()]').length, 1);
  }
});

test('an element can have 100,000 attributes', () => {
  const element = (value) => `<r${Array.from({ length: 100_000 }, (_, at) => ` a${at}="${value(at)}"`).join('')}/>`;
  const [oldXml, newXml] = [element(() => 0), element((at) => (at % 100 ? 0 : at))];
  assert.ok(applyPatch(oldXml, createPatch(oldXml, newXml)) === newXml);
});

test('the limit on nodes follows a size that is raised, unless it is given', () => {
  const limits = [{}, { maxSize: 1000 }, { maxSize: 480e6 }, { maxSize: 480e6, maxNodes: 5 }];
  assert.equal(
    limits.map((each) => limitOf(each, 'maxNodes')),
    [20e6, 20e6, 60e6, 5],
  );
});

test.run();
