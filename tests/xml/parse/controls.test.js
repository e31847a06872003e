import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, edit, merge, parse, query, render, tidy } from '../../../dist/index.js';
import { refuses } from '../../support/scripts.js';

const job = (content, version = '1.1') => `<?xml version="${version}"?>\n<job>${content}</job>\n`;
const LENIENT = { lenient: true };

test('XML 1.1 may refer to a control character, but not to NUL or half a pair; 1.0 to none of them', () => {
  assert.equal(query(job('a&#x1b;b'), 'string(/job)'), ['a\x1bb']);
  for (const xml of [job('&#0;'), job('&#55357;'), job('&#xFFFF;'), job('\x1b'), job('&#x1b;', '1.0')])
    refuses(() => parse(xml), 'ILL_FORMED');
  refuses(() => diff(job('<a>&#1;</a>'), job('<a>&#1;</a>', '1.0')), 'ILL_FORMED');
});

test('lenient reads any reference, and a surrogate pair as its character', () => {
  assert.equal(query('<r a="&#55357;&#56838;&#0;&#55357;"/>', 'string(/r/@a)', LENIENT), ['😆\0\ud83d']);
  assert.ok(diff('<r>&#55357;&#56838;</r>', '<r>😆</r>', LENIENT).equal);
});

test('no two contents get one fingerprint, although the canonical form uses controls as marks', () => {
  const contents = ['<a>x</a>y', '<a>x&#2;&#5;y</a>', '<a>x&amp;#x2;&amp;#x5;y</a>', '<a>x&#2;&#6;y</a>'];
  const baseOf = (content) => /base="([^"]*)"/.exec(createPatch(job(content), job('')))[1];
  assert.is(new Set(contents.map(baseOf)).size, contents.length);
  assert.is(baseOf('&#27;'), baseOf('&#x001b;'));
});

test('a patch carries such references, and raises the version where it must', () => {
  const fresh = job('<a b="&#x1B;">&#x1B;[1m</a>');
  for (const old of [job('<a b="&#x1;">&#x2;</a>'), job(''), job('<a>x</a>', '1.0')])
    for (const options of [{}, { anchored: true }, { bytes: true }])
      assert.is(applyPatch(old, createPatch(old, fresh, options)), fresh);
});

test('a merge and tidying keep them, and no view holds the control itself', () => {
  const versions = [
    ['a', 'b'],
    ['A', 'b'],
    ['a', '&#x7;'],
  ].map(([a, b]) => job(`<a>&#x1b; ${a}</a><b>${b}</b>`));
  assert.is(merge(...versions).document, job('<a>&#x1b; A</a><b>&#x7;</b>'));
  assert.match(tidy(versions[2]), '<b>&#x7;</b>');
  for (const format of ['text', 'json', 'html', 'markdown', 'redline', 'merged', 'marked'])
    assert.not.match(render(diff(versions[0], versions[2]), format), /[^\P{Cc}\n\t]|[\uFFFE\uFFFF]/u, format);
  for (const format of ['merged', 'marked'])
    assert.match(render(diff(versions[0], versions[2]), format), /^<.xml version="1.1"/);
});

test('to XPath a control is one character', () => {
  assert.equal(query(job('x&#x1b;y'), 'string-length(/job)'), [3]);
  assert.is(edit(job('x&#x1b;y'), { select: '/job', setFrom: 'substring(., 2)' }), job('&#x1B;y'));
});

test.run();
