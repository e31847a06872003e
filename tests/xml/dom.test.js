import { deepStrictEqual } from 'node:assert';
import { DOMImplementation, DOMParser, XMLSerializer } from '@xmldom/xmldom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, query, verifyPatch } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { sample } from '../support/cli.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses, script } from '../support/scripts.js';

const dom = (xml) => new DOMParser().parseFromString(xml, 'text/xml');
const text = (document) => new XMLSerializer().serializeToString(document);

test('every function takes a Document, and a result is a new one', () => {
  const [before, after] = [dom(sample('old.xml')), dom(sample('new.xml'))];
  const saved = text(before);
  const patch = dom(createPatch(before, after));
  const patched = applyPatch(before, patch);
  assert.is(patched.nodeType, 9);
  deepStrictEqual(contentOf(text(patched)), contentOf(sample('new.xml')));
  assert.equal(query(after, 'count(//item)'), [5]);
  assert.ok(verifyPatch(before, patch, after).equal);
  assert.ok(diff(merge(before, before, after).document, after).equal);
  refuses(() => applyPatch(before, script('<xu:remove select="//item"/><xu:remove select="//item"/>')), 'NO_MATCH');
  assert.is(text(before), saved);
});

test('a Document has the content of its text, going in and coming out', () => {
  holds(
    pair,
    ([oldXml, newXml]) => assert.ok(diff(applyPatch(dom(oldXml), createPatch(oldXml, newXml)), newXml).equal),
    100,
  );
});

test('a DOCTYPE survives', () => {
  for (const doctype of [
    '<!DOCTYPE r>',
    '<!DOCTYPE r SYSTEM "r.dtd">',
    `<!DOCTYPE r PUBLIC "-//X//r" 'r.dtd' [<!ELEMENT r ANY>]>`,
  ]) {
    const patched = applyPatch(dom(`${doctype}<r/>`), createPatch(`${doctype}<r/>`, `${doctype}<r>x</r>`));
    assert.is(text(patched), `${doctype}<r>x</r>`);
    assert.is(patched.doctype.name, 'r');
  }
});

test('a patch made from text fits the Document of that text, however its DOCTYPE is spaced', () => {
  const xml = (value) => `<!--c--><!DOCTYPE r PUBLIC "a"\n  "b"[<!ELEMENT r ANY>]><r>${value}</r>`;
  assert.match(text(applyPatch(dom(xml(1)), createPatch(xml(1), xml(2)))), /^<!--c--><!DOCTYPE r PUBLIC.*<r>2<\/r>$/);
});

test('a Document that was built by hand gets the declarations that it needs', () => {
  const document = new DOMImplementation().createDocument('urn:a', 'a:r');
  document.documentElement.setAttributeNS('urn:b', 'b:k', 'x\r');
  document.documentElement.appendChild(document.createTextNode('<\r'));
  assert.ok(diff(document, '<a:r xmlns:a="urn:a" xmlns:b="urn:b" b:k="x&#13;">&lt;&#13;</a:r>').equal);
  document.documentElement.appendChild(document.createComment('--><injected/><!--'));
  refuses(() => diff(document, '<r/>'), 'ILL_FORMED', /comment/);
});

test.run();
