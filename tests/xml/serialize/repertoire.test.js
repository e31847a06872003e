import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, merge } from '../../../dist/index.js';
import { refuses, script } from '../../support/scripts.js';

const saved = (encoding, xml) => iconv.encode(`<?xml version="1.0" encoding="${encoding}"?>${xml}`, encoding);
const withText = (text) => `<r k="${text}"><a>${text}</a></r>`;
const reference = (character) => `&#${character.codePointAt(0)};`;

for (const [encoding, vendors, standard] of [
  ['GB2312', '國', '国'],
  ['GB2312', 'ⅰ', '①'],
  ['GBK', '€', '國'],
  ['Shift_JIS', '①', 'あ'],
  ['Shift_JIS', '髙', 'ｱ'],
  ['EUC-JP', '①', '丂'],
  ['EUC-KR', '똠', '가'],
  ['Big5', '碁', '國'],
]) {
  test(`in ${encoding}, ${vendors} is written as a reference and ${standard} as itself`, () => {
    const text = vendors + standard;
    const [before, wanted] = [withText('a'), withText(reference(vendors) + standard)].map((xml) =>
      saved(encoding, xml),
    );
    for (const patch of [
      script(`<xu:update select="//a|//@k">${text}</xu:update>`),
      createPatch(before, withText(text)),
      createPatch(before, wanted, { fingerprint: false }),
    ]) {
      assert.ok(wanted.equals(applyPatch(before, patch)), patch);
    }
  });
}

test("a vendor's own label allows its codes", () => {
  const patch = script('<xu:update select="/r">①</xu:update>');
  assert.ok(saved('windows-31j', '<r>①</r>').equals(applyPatch(saved('windows-31j', '<r>a</r>'), patch)));
});

test("a new file's own vendor codes come through a patch and a merge", () => {
  const [before, after] = [withText('a'), withText('①')].map((xml) => saved('Shift_JIS', xml));
  for (const options of [{}, { bytes: true }, { bytes: true, fingerprint: false }]) {
    assert.ok(after.equals(applyPatch(before, createPatch(before, after, options))));
  }
  const [base, ours, theirs, merged] = ['<a/><b/>', '<a>1</a><b/>', '<a/><b>①</b>', '<a>1</a><b>①</b>'].map((xml) =>
    saved('Shift_JIS', `<r>${xml}</r>`),
  );
  assert.ok(merged.equals(merge(base, ours, theirs).document));
});

test('a stored patch keeps its vendor code, with a warning', () => {
  const stored = `<xu:modifications version="1.0" xmlns:xu="http://www.xmldb.org/xupdate" xml:space="preserve">
<xu:update select="/*">①</xu:update>
</xu:modifications>`;
  const warnings = [];
  const result = applyPatch(saved('Shift_JIS', '<r>a</r>'), stored, { onWarning: (each) => warnings.push(each) });
  assert.ok(saved('Shift_JIS', '<r>①</r>').equals(result));
  assert.match(warnings[0].reason, 'other parsers may refuse');
});

test('a comment cannot take a vendor code, unless the file has one already', () => {
  const patch = script('<xu:append select="/r"><!--①--></xu:append>');
  refuses(() => applyPatch(saved('Shift_JIS', '<r>a</r>'), patch), 'ENCODING', /U\+2460 in a comment/);
  assert.ok(saved('Shift_JIS', '<r>②<!--①--></r>').equals(applyPatch(saved('Shift_JIS', '<r>②</r>'), patch)));
});

test('a generated patch gives the file the new encoding for such a comment', () => {
  const [before, after] = [saved('Shift_JIS', '<r>a</r>'), Buffer.from('<r>a<!--①--></r>')];
  assert.ok(after.equals(applyPatch(before, createPatch(before, after))));
});

test('XML 1.1 gets its controls and line ends as references', () => {
  const xml11 = (xml) => `<?xml version="1.1"?>${xml}`;
  const [before, wanted] = [xml11(withText('a')), xml11(withText('&#127;&#133;&#146;&#8232;'))];
  const text = '\x7f\x85\x92\u2028';
  assert.is(applyPatch(before, script(`<xu:update select="//a|//@k">${text}</xu:update>`)), wanted);
  assert.is(applyPatch(before, createPatch(before, withText(text))), wanted);
  assert.is(applyPatch(before, createPatch(before, wanted)), wanted);
  refuses(() => applyPatch(before, script('<xu:append select="/r"><!--\x92--></xu:append>')), 'ENCODING', /XML 1\.1/);
});

test.run();
