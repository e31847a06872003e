import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse, verifyPatch } from '../../../dist/index.js';
import { parse as parseTree } from '../../../dist/modules/xml/parse/parse.js';
import { sameSource } from '../../../dist/modules/xml/tree/equal.js';
import { script } from '../../support/scripts.js';

test('the same bytes are not the same source under other namespaces', () => {
  const [a, b, c] = ['urn:a', 'urn:a', 'urn:c'].map((uri) =>
    parseTree({ text: Buffer.from(`<r xmlns:p="${uri}"><p:i/></r>`) }, 'document', {}),
  );
  assert.equal([sameSource(a, 2, b, 2), sameSource(a, 2, c, 2)], [true, false]);
});

test('a result with another DOCTYPE is not the document', () => {
  const verdict = verifyPatch('<!DOCTYPE r SYSTEM "a"><r/>', script(''), '<!DOCTYPE r SYSTEM "b"><r/>');
  assert.equal(verdict, { equal: false, difference: 'the result has another DOCTYPE' });
});

test('the order of many attributes does not count in a fingerprint', () => {
  const element = (count, turn) =>
    `<e${turn(Array.from({ length: count }, (_, at) => ` a${at}="${count}"`)).join('')}/>`;
  const [forward, backward] = [(list) => list, (list) => list.toReversed()].map(
    (turn) => `<r>${element(30, turn)}${element(20, turn)}</r>`,
  );
  assert.is(parse(forward).fingerprint, parse(backward).fingerprint);
  for (let at = 0; at < 20; at++)
    assert.is.not(parse(forward.replace(` a${at}="20"`, ` a${at}="x"`)).fingerprint, parse(forward).fingerprint);
});

test('in any order, children with one hash are still told apart', () => {
  // These two words have one FNV-1a hash.
  const xml = (...words) => `<r>${words.map((word) => `<a>${word}</a>`).join('')}</r>`;
  const isEqualTo = (fresh) => verifyPatch(xml('costarring', 'liquid'), script(''), fresh, { unordered: true }).equal;
  assert.equal([xml('liquid', 'costarring'), xml('liquid', 'liquid')].map(isEqualTo), [true, false]);
});

test.run();
