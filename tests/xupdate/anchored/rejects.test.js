import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, applyWhatFits, createPatch } from '../../../dist/index.js';
import { workspace } from '../../support/cli.js';

const anchored = (old, fresh) => createPatch(old, fresh, { anchored: true });
const config = (pool, level) => `<c><db pool="${pool}"/><log level="${level}"/></c>`;

test('what fits is made, and the rest is a patch of its own', () => {
  const patch = anchored(config(5, 'warn'), config(9, 'info'));
  const { document, rejects, misfits } = applyWhatFits(config(5, 'error'), patch);
  assert.equal([document, misfits.map(({ found }) => found)], [config(9, 'error'), ['"error"']]);
  assert.is(applyPatch(config(5, 'warn'), rejects), config(5, 'info'));
  assert.equal(applyWhatFits(config(5, 'warn'), patch), { document: config(9, 'info'), misfits: [] });
});

for (const [what, moved] of [
  ['a record', '<i id="m" v="1"/>'],
  ['a comment', '<!--v="1"-->'],
]) {
  test(`the move of ${what} is never made by half`, () => {
    const doc = (left, right, n = 0) =>
      `<r n="${n}"><a><x/>${left}<y/></a>${right === undefined ? '' : `<b><z/>${right}</b>`}</r>`;
    const patch = anchored(doc(moved, ''), doc('', moved, 1));
    for (const [left, right] of [
      [moved, undefined],
      [moved.replace('1', '2'), ''],
    ]) {
      const { document, rejects } = applyWhatFits(doc(left, right), patch);
      assert.is(document, doc(left, right, 1));
      assert.is(applyPatch(doc(moved, ''), rejects), doc('', moved));
    }
  });
}

test('a record that the match does not follow is known by its id or name, and is not moved by half', () => {
  const kept = '<dep id="keep"><v>1.0</v></dep>';
  for (const [leaving, arriving] of [
    ['<string name="ok">Okay then</string>', '<string name="ok">Fine</string>'],
    [`<g id="old">${kept}<dep id="x"/></g>`, `<g id="new">${kept}</g>`],
  ]) {
    const base = `<r><x>${leaving}<y/></x><l><a/><b/></l></r>`;
    const patch = anchored(base, `<r><x><y/></x><l><a/>${arriving}<b/></l></r>`);
    assert.is(applyWhatFits(base.replace('<b/>', ''), patch).document, base.replace('<b/>', ''));
  }
});

test('the command writes both files and exits 1, and never writes the rest over an input', () => {
  const { run, read } = workspace({ doc: config(5, 'error'), p: anchored(config(5, 'warn'), config(9, 'info')) });
  for (const line of ['doc p', 'doc p --rejects p', 'doc p --rejects doc'])
    assert.is(run(`apply -i ${line}`).status, 2, line);
  const { status, stderr } = run('apply -i doc p --rejects rest');
  assert.equal(
    [status, read('doc'), applyPatch(config(5, 'warn'), read('rest'))],
    [1, config(9, 'error'), config(5, 'info')],
  );
  assert.match(stderr, '1 edit of p did not fit; see rest');
});

test.run();
