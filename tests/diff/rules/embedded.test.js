import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, render } from '../../../dist/index.js';
import { refuses } from '../../support/scripts.js';

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const holding = (...values) => `<r>${values.map((value) => `<v>${escaped(value)}</v>`).join('')}</r>`;
const compared = (old, fresh, options) => diff(holding(old), holding(fresh), { embedded: ['//v'], ...options });
const viewOf = (...args) =>
  render(compared(...args), 'text')
    .split('\n')
    .slice(3, -1);

test('inner XML is a document of its own, under the same options', () => {
  assert.ok(
    diff(holding('<q a="1" b="2"/>'), "<r><v>\n<![CDATA[<q b='2' a='1'></q>]]>\n</v></r>", { embedded: ['//v'] }).equal,
  );
  assert.not(compared('<q/>', '<Q/>', { ignoreCase: true }).equal);
  for (const [old, fresh, options] of [
    ['<q><s>1</s></q>', '<q><s>2</s></q>', { ignore: ['//s'] }],
    ['<s>1</s>', '<s>2</s>', { ignore: ['//s'] }],
    ['<q xmlns:p="u" p:k="1"/>', '<q xmlns:p="u" p:k="2"/>', { ignore: ['//@p:k'] }],
    ['<q>1</q>', '<q>1.01</q>', { tolerance: 0.1 }],
    ['<q>{{number}}</q>', '<q k="1">7</q>', { placeholders: true, allowExtra: true }],
    [holding('<z a="1" b="2"/>'), holding('<z b="2" a="1"/>'), {}],
  ]) {
    assert.ok(compared(old, fresh, { ...options, onWarning: ({ reason }) => assert.unreachable(reason) }).equal, old);
  }
});

test('inner documents are found among unordered siblings, and are under the same limits', () => {
  const options = { embedded: ['//v'], unordered: true };
  assert.ok(diff(holding('<a/>', '{"k":1}'), holding('{ "k": 1 }', '<a></a>'), options).equal);
  refuses(() => compared('<a><a><a><a/></a></a></a>', '<a/>', { maxDepth: 3 }), 'LIMIT', /embedded/);
});

test('in JSON the order of members does not count, that of items does, and numbers are exact', () => {
  assert.ok(compared('{"a": 1.0, "b": "\\u0041"}', '{"b":"A","a":1e0}').equal);
  for (const [old, fresh] of [
    ['[1, 2]', '[2, 1]'],
    ['9007199254740993', '9007199254740992'],
    ['{"a": 1}', '{"a": "1"}'],
    ['{"a": 1, "a": 2}', '{"a": 2}'],
  ])
    assert.not(compared(old, fresh, { unordered: true }).equal, old);
});

test('the views show the inner change', () => {
  const [old, fresh] = ['<q><s>1</s><u>qa</u></q>', '<q><s>942</s><u>ops</u></q>'];
  assert.equal(viewOf(old, fresh, { ignore: ['//s'] }), ['  update /q/u @@ -1 +1', '  - qa', '  + ops']);
  assert.not.match(
    render(compared(old, fresh, { ignore: ['//s'] }), 'html')
      .split('<main>')[1]
      .split('</main>')[0],
    '942',
  );
  assert.equal(viewOf('{"a": [1, {"b c": 2}], "z": 0}', '{"z": 0, "a": [1, {"b c": 3}, 4]}'), [
    '- $.a[1]["b c"]: 2',
    '+ $.a[1]["b c"]: 3',
    '+ $.a[2]: 4',
  ]);
});

test('a value that does not parse is compared as text, with a warning', () => {
  const warnings = [];
  assert.not(compared('<a>', '{"a": 1,}', { onWarning: (warning) => warnings.push(warning) }).equal);
  assert.equal(
    warnings.map(({ input, line, reason }) => [input, line, /compared as text/.test(reason)]),
    [
      ['old', 1, true],
      ['new', 1, true],
    ],
  );
});

test('a patch leaves an equal value as it is written', () => {
  const [old, fresh] = [holding('{"a":1}', '[1]'), holding('{ "a": 1 }', '[2]')];
  assert.is(applyPatch(old, createPatch(old, fresh, { embedded: ['//v'] })), holding('{"a":1}', '[2]'));
});

test('`only` takes a value in whose XML it selects something', () => {
  const changesOf = (only) =>
    diff(`<r k="1">${holding('<q><s>1</s></q>')}</r>`, `<r k="2">${holding('<q><s>2</s></q>')}</r>`, {
      embedded: ['//v'],
      only,
    }).changes.length;
  assert.equal([changesOf(['//s']), changesOf(['//s', '//@k'])], [1, 2]);
});

test.run();
