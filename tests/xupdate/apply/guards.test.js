import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch } from '../../../dist/index.js';
import { refuses, script } from '../../support/scripts.js';

const update = (select, value) => script(`<xu:update select="${select}">${value}</xu:update>`);

test('a text that has a bare > keeps it bare, except after ]]', () =>
  assert.is(applyPatch('<r>a > b</r>', update('/r/text()', 'c > ]]&gt;')), '<r>c > ]]&gt;</r>'));

test('a comment cannot be made to end with a hyphen', () =>
  refuses(() => applyPatch('<r><!--a--></r>', update('//comment()', 'b-')), 'BAD_RESULT', /end with "-"/));

test('a node that a sequence holds twice is changed once', () => {
  const patch = script('<xu:append select="(/r, /r)"><a/></xu:append>');
  assert.is(applyPatch('<r/>', patch, { xpath: '3.1' }), '<r><a/></r>');
});

test('the few children of one name in a long list are found again after each change', () => {
  const patch = script(`${'<xu:remove select="/r/none"/>'.repeat(3)}
    ${'<xu:append select="/r/k"><x/></xu:append>'.repeat(40)}<xu:append select="/r"><k/></xu:append>
    <xu:update select="/r/k">z</xu:update>`);
  const list = '<i/>'.repeat(300);
  assert.is(applyPatch(`<r>${list}<k/></r>`, patch, { allowNoMatch: true }), `<r>${list}<k>z</k><k>z</k></r>`);
});

test('an ASCII file is written in the encoding that overrides its own', () => {
  const result = applyPatch(Buffer.from('<r>a</r>'), update('/r', 'é'), { encoding: 'ISO-8859-1' });
  assert.is(Buffer.from(result).toString('latin1'), '<r>é</r>');
});

test('pieces of a long text are never cut within a character', () => {
  const words = Array.from({ length: 300 }, (_, at) => `w${at}`).join(' ');
  // The two characters end in the same UTF-16 unit.
  const [before, after] = ['\u{1F600}', '\u{1FA00}'].map((mark) => `<r>${words}${mark}${words}</r>`);
  assert.is(applyPatch(before, createPatch(before, after)), after);
});

test('exact bytes that were edited into other content are refused', () => {
  const wide = (code) => Buffer.from(`<?xml version="1.0" encoding="Windows-31J"?><r>${code}</r>`, 'latin1');
  const [before, after] = [wide('a'), wide('\x87\x90')];
  const patch = String(createPatch(before, after, { bytes: true }));
  assert.ok(Buffer.from(applyPatch(before, patch)).equals(after));
  refuses(() => applyPatch(before, patch.replace('raw="[[0,47]', 'raw="[[0,46]')), 'BAD_SCRIPT', /damaged/);
});

test('positions stay right while thousands of children are put into one list', () => {
  const numbered = (count, item) => Array.from({ length: count }, (_, at) => item(at)).join('');
  const inserts = numbered(5000, (at) => `<xu:insert-after select="/r/i[${40 + at}]"><i>${at}</i></xu:insert-after>`);
  const olds = '<i/>'.repeat(40);
  assert.is(
    applyPatch(`<r>${olds}${olds}</r>`, script(inserts)),
    `<r>${olds}${numbered(5000, (at) => `<i>${at}</i>`)}${olds}</r>`,
  );
});

test.run();
