import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, parse, query, render, verifyPatch } from '../../dist/index.js';
import { triple } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses, script } from '../support/scripts.js';

test('every function gives for a parsed document what it gives for its text', () =>
  holds(
    triple,
    (texts) => {
      const [base, ours, theirs] = texts;
      const parsed = texts.map((text) => parse(text));
      const patch = createPatch(base, ours);
      assert.is(createPatch(parsed[0], parsed[1]), patch);
      const patched = applyPatch(parsed[0], parse(patch));
      assert.is(patched.toString(), applyPatch(base, patch));
      assert.is(patched.fingerprint, parsed[1].fingerprint);
      assert.is(createPatch(patched, theirs), createPatch(String(patched), theirs));
      assert.ok(verifyPatch(parsed[0], patch, parsed[1]).equal);
      assert.is(render(diff(parsed[0], parsed[2]), 'json'), render(diff(base, theirs), 'json'));
      assert.equal(query(patched, '//*'), query(String(patched), '//*'));
      const [merged, wanted] = [merge(...parsed), merge(...texts)];
      assert.equal({ ...merged, document: merged.document.toString() }, wanted);
      assert.equal(parsed.map(String), texts);
    },
    150,
  ));

test('a parsed document keeps its bytes, and shares none with its caller', () => {
  const latin = (text) => Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>\r\n<r>${text}</r>`, 'latin1');
  const input = latin('é');
  const document = parse(input);
  input.fill(0);
  document.toBytes().fill(0);
  assert.equal(document.toBytes(), latin('é'));
  assert.equal(applyPatch(document, createPatch(document, '<r>è</r>')).toBytes(), latin('è'));
  assert.equal(Reflect.ownKeys(document), []);
  assert.ok(Object.isFrozen(document));
  assert.match(createPatch(document, '<r/>'), `xd:base="${document.fingerprint}"`);
});

test('it stays valid after a failed patch, and is named in errors by its place in the call', () => {
  const document = parse('<r><a/></r>');
  refuses(() => applyPatch(document, script('<xu:remove select="//a"/><xu:remove select="//b"/>')), 'NO_MATCH');
  assert.equal(query(document, 'count(//a)'), [1]);
  refuses(() => verifyPatch(document, createPatch('<x/>', '<y/>'), '<y/>'), 'WRONG_BASE', /^old:/);
  refuses(() => query(document, '/', { maxNodes: 1 }), 'LIMIT');
});

test('a merge with markers can be read, but not used', () => {
  const { document } = merge('<r>1</r>', parse('<r>2</r>'), '<r>3</r>');
  assert.match(document.toString(), '<<<<<<<');
  refuses(() => query(document, '/'), 'NOT_XML');
});

test('a chain applies wholly or not at all, and names the patch that fails', () => {
  const [first, second] = [1, 2].map((value) => createPatch(`<r>${value}</r>`, `<r>${value + 1}</r>`));
  assert.is(applyPatch('<r>1</r>', [first, second]), '<r>3</r>');
  assert.is(applyPatch('<r>1</r>', []), '<r>1</r>');
  refuses(() => applyPatch('<r>1</r>', [first, first]), 'ALREADY_APPLIED', /^document: at patch\[1\]/);
  refuses(() => applyPatch('<r>1</r>', [first, '<x']), 'ILL_FORMED', /^patch\[1\]:1:/);
});

test('under `bytes`, a string that declares another encoding is saved in that', () => {
  const doc = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?><r>${text}</r>`;
  const [old, fresh] = [doc('UTF-8', 'e'), doc('ISO-8859-1', 'é')];
  const patch = createPatch(parse(Buffer.from(old)), fresh, { bytes: true });
  assert.equal([...applyPatch(Buffer.from(old), patch)], [...Buffer.from(fresh, 'latin1')]);
  assert.is(applyPatch(old, patch), fresh);
});

test.run();
