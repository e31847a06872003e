import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch } from '../../../dist/index.js';
import { script } from '../../support/scripts.js';

function warningsOf(xml, instructions, options) {
  const reasons = [];
  applyPatch(xml, script(instructions), { ...options, onWarning: ({ reason }) => reasons.push(reason) });
  return reasons;
}

const updating = (select, options) =>
  warningsOf('<r><a n="1">2</a></r>', `<xu:update select="//a"><xu:value-of select="${select}"/></xu:update>`, options);

test('a value-of that only makes sense at a match gets a warning that names the part', () => {
  const parts = {
    '@n': '@n',
    'price * 2': 'price',
    "concat('a', ../b)": '..',
    '. + 1': '.',
    'name()': 'name()',
    'self::a': 'self::',
  };
  for (const [select, part] of Object.entries(parts)) assert.match(updating(select).join(), `"${part}"`);
});

test('one that makes sense at the document gets none', () => {
  for (const select of ['/r/a/@n', 'string(r/a)', 'count(.//a)', '//a[@n = .]/@n div 2', "'@n'", 'name(*)'])
    assert.equal(updating(select), [], select);
  for (const select of [
    'for $x in //a return $x/@n',
    'if (/r) then 1 else 2',
    '//a ! string(.)',
    '1 cast as xs:string',
  ])
    assert.equal(updating(select, { xpath: '3.1' }), [], select);
});

test('an element that leaves the default namespace under anyNamespace gets a warning', () => {
  const inserting = (content) =>
    warningsOf('<r xmlns="u"><a/></r>', `<xu:insert-before select="/r/a">${content}</xu:insert-before>`, {
      anyNamespace: true,
    });
  assert.match(inserting('<b/>').join(), 'gets xmlns=""');
  assert.equal(inserting('<b xmlns="u"/>'), []);
});

test.run();
