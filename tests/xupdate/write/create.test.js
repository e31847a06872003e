import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, verifyPatch } from '../../../dist/index.js';
import { read } from '../../../dist/modules/xml/parse/read.js';
import { verifyOwn } from '../../../dist/modules/xupdate/verify.js';
import { CASES } from '../../support/cases.js';
import { instructionsOf, item, items, refuses, script } from '../../support/scripts.js';

for (const { name, before, after, most } of CASES) {
  test(`the case ${name} survives a round trip, in content and in bytes`, () => {
    const patch = createPatch(before, after);
    assert.ok(diff(applyPatch(before, patch), after).equal, patch);
    assert.ok(instructionsOf(patch).length <= most, patch);
    assert.ok(after.equals(applyPatch(before, createPatch(before, after, { bytes: true }))));
  });
}

for (const [what, oldXml, newXml, expected] of [
  ['equal documents', '<r a="1" b="2"></r>', "<r b='2' a='1'/>", []],
  ['a move', `<r>${items(1, 2, 3)}</r>`, `<r>${items(2, 3, 1)}</r>`, ['variable', 'append', 'remove']],
  [
    'siblings that move together',
    `<r><p>${items(1, 2, 3, 4)}</p><q/></r>`,
    `<r><p>${items(1)}</p><q>${items(2, 3, 4)}</q></r>`,
    ['variable', 'update', 'remove'],
  ],
  ['the move of something small', `<r><a/>${items(1)}</r>`, `<r>${items(1)}<a/></r>`, ['append', 'remove']],
  [
    'a list that is all new',
    `<r><p><a>1</a><b>2</b><c>3</c></p>${items(1)}</r>`,
    `<r><p><a>4</a><b>5</b><c>6</c></p>${items(1)}</r>`,
    ['update'],
  ],
  [
    'the same change in several places',
    `<r>${items(1, 2, 3)}</r>`,
    `<r>${item(1, 9)}${item(2, 9)}${item(3, 9)}</r>`,
    ['update'],
  ],
  ['a renamed attribute', `<r a="1">${items(1)}</r>`, `<r b="1">${items(1)}</r>`, ['rename']],
]) {
  test(`the script for ${what} is ${expected.join(', ') || 'empty'}`, () => {
    assert.equal(instructionsOf(createPatch(oldXml, newXml)), expected);
  });
}

test('a long list that is shuffled is told by moves', () => {
  const numbers = Array.from({ length: 400 }, (_, at) => at);
  const [oldXml, newXml] = [numbers, numbers.map((at) => (at * 37) % 400)].map((order) => `<r>${items(...order)}</r>`);
  const patch = createPatch(oldXml, newXml);
  assert.ok(patch.length < newXml.length * 0.6);
  assert.is(applyPatch(oldXml, patch), newXml);
});

test('small changes in a long text cost about their own size, counted in code points', () => {
  const lines = Array.from({ length: 2000 }, (_, at) => `line ${at * 7919} 😀 of the text`);
  const changed = lines.map((line, at) => (at % 500 === 250 ? `it's "new" <here>` : line));
  const [oldXml, newXml] = [lines, changed].map((each) => `<r><![CDATA[${each.join('\n')}]]></r>`);
  const patch = createPatch(oldXml, newXml);
  assert.ok(patch.length < 700, patch);
  assert.is(applyPatch(oldXml, patch), newXml);
});

test('a patch is never much larger than the new document, even where every element needs a constructor', () => {
  const newXml = script('<xu:remove select="/r"/>'.repeat(500));
  const patch = createPatch('<r/>', newXml);
  assert.ok(patch.length < newXml.length + 1024);
  assert.is(applyPatch('<r/>', patch), newXml);
});

test("a script's prefixes clash with none of the documents'", () => {
  const xml = (value) =>
    `<xu:r xmlns:xu="urn:a" xmlns:n="urn:b" xmlns="urn:c"><xd:a xmlns:xd="urn:d"/><v>${value}</v></xu:r>`;
  assert.match(
    createPatch(xml(1), xml(2)),
    /<xu1:modifications .*xmlns:n1="urn:c".* xd1:base=.*\n<xu1:update select="\/\*\/n1:v">2</,
  );
});

test('without a fingerprint, an ordinary script has nothing of ours', () => {
  assert.not.match(createPatch('<r>1</r>', '<r>2</r>', { fingerprint: false }), 'urn:xupdiff');
});

test('verification catches a script that gives something else, or does not run', () => {
  const [before, after] = [read('<r><a>1</a><b/></r>', 'old'), read('<r>\n<a>2</a><b/></r>', 'new')];
  const verify = (body, bytes = false) => verifyOwn(before, Buffer.from(script(body)), after, { bytes });
  const right = '<xu:update select="/r" xml:space="preserve">\n<a>2</a><b></b></xu:update>';
  verify(right);
  for (const [body, exact, pattern] of [
    [right.replace('2', '3'), false, /differs at \/r\[1\]\/a\[1\]\/text\(\)\[1\], line 2/],
    ['<xu:remove select="/r/z"/>', false, /cannot be applied/],
    [right, true, /differs at byte 15/],
  ]) {
    assert.throws(
      () => verify(body, exact),
      (error) => error.code === 'VERIFY_FAILED' && pattern.test(error.message),
    );
  }
});

test('verifyPatch judges a script by content, by bytes or under options', () => {
  const patch = script('<xu:update select="/r/a">2</xu:update>');
  assert.equal(verifyPatch('<r><a>1</a></r>', patch, '<r ><a>2</a></r>'), { equal: true });
  assert.is(verifyPatch('<r><a>1</a></r>', patch, '<r ><a>2</a></r>', { bytes: true }).equal, false);
  assert.match(verifyPatch('<r><a>1</a></r>', patch, '<r><a>2</a><!--c--></r>').difference, '/r[1]');
  assert.is(verifyPatch('<r><a>1</a></r>', patch, '<r><a>2</a><!--c--></r>', { ignoreComments: true }).equal, true);
  refuses(() => verifyPatch('<r/>', patch, '<r/>'), 'NO_MATCH');
});

test('a long path that several instructions share is written once, as a variable', () => {
  const name = 'a-long-name-for-a-section';
  const rows = (value) => [0, 1, 2].map((at) => `<i v="${value}${at}">${`text ${at} that stays `.repeat(20)}</i>`);
  const xml = (value) => `<r>${`<${name}>`.repeat(3)}${rows(value).join('')}${`</${name}>`.repeat(3)}</r>`;
  const patch = createPatch(xml('a'), xml('b'), { verify: false });
  assert.equal(instructionsOf(patch), ['variable', 'update', 'update', 'update']);
  assert.match(patch, 'select="$v0/i[2]/@v"');
  assert.is(applyPatch(xml('a'), patch), xml('b'));
});

test.run();
