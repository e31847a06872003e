import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, describePatch, merge, parse } from '../../dist/index.js';
import { refuses, script } from '../support/scripts.js';

const [A, B] = [parse('<r k="1">1</r>'), parse('<r k="1">2</r>')];
const about = (...given) => describePatch(createPatch(...given));

test('a patch says what it is', () => {
  for (const format of ['xupdate', 'rfc5261']) {
    const { result, ...rest } = about(A, B, { format });
    assert.equal(rest, { format, base: A.fingerprint, anchored: false, empty: false });
    assert.ok(B.fingerprint.startsWith(result) && !A.fingerprint.startsWith(result));
  }
  assert.equal(about(A, B, { anchored: true }), {
    format: 'xupdate',
    base: null,
    result: null,
    anchored: true,
    empty: false,
  });
  assert.is(describePatch('<Patch xmlns="urn:mpeg:dash:schema:mpd-patch:2020"/>').format, 'dash');
  refuses(() => describePatch('<r/>'), 'BAD_SCRIPT');
});

test('a patch is empty only if it changes no byte', () => {
  const empties = [A, "<r k='1'>1</r>"].map((fresh) => about(A, fresh, { bytes: true }).empty);
  assert.equal([about(A, A).empty, ...empties], [true, true, false]);
});

test('the wrong base names the right one', () => {
  assert.throws(
    () => applyPatch('<r/>', createPatch(A, B)),
    ({ code, base }) => code === 'WRONG_BASE' && base === A.fingerprint,
  );
});

test('an instruction that is skipped is reported', () => {
  for (const patch of [script('<xu:remove select="/r/none"/>'), '<diff><remove sel="/r/none"/></diff>']) {
    const seen = [];
    applyPatch(A, patch, { allowNoMatch: true, onWarning: ({ xpath, input }) => seen.push([xpath, input]) });
    assert.equal(seen, [['/r/none', 'patch']]);
  }
});

test('`choose` may give a third value, which stays text', () => {
  const choose = () => ({ value: `<'&€` });
  const version = (n) => `<?xml version="1.0" encoding="ISO-8859-1"?><r k='${n}'><v>${n}</v></r>`;
  const { document, conflicts } = merge(...[5, 7, 8].map((n) => Buffer.from(version(n))), { choose });
  assert.is(parse(document).fingerprint, parse(version('&lt;&apos;&amp;€').replace('ISO-8859-1', 'UTF-8')).fingerprint);
  assert.equal(
    conflicts.map(({ settled, line }) => [settled, line]),
    Array(2).fill(['value', undefined]),
  );
  refuses(() => merge(...[5, 7, 8].map(version), { choose: () => ({ value: '\0' }) }), 'BAD_OPTION');
  refuses(() => merge('<r><a>1</a></r>', '<r/>', '<r><a>2</a></r>', { choose }), 'BAD_OPTION');
});

test('a third value for an indented text keeps the indentation', () => {
  const version = (n) => `<r>\n  ${n}\n</r>`;
  assert.is(merge(...[1, 2, 3].map(version), { choose: () => ({ value: '4' }) }).document, version(4));
});

test.run();
