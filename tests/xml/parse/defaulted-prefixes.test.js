import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, query } from '../../../dist/index.js';
import { refuses, script } from '../../support/scripts.js';

const DTD = `<!DOCTYPE s [<!ENTITY u "urn:"><!ATTLIST s id ID #IMPLIED xmlns:l CDATA #FIXED "&u;link">
<!ATTLIST t xmlns:l CDATA 'urn:other'><!ATTLIST s xmlns:l CDATA "urn:late">]>`;
const urisIn = (xml) =>
  query(xml, '//*[contains(name(), ":")]|//@*', {})
    .map(({ path }) => path)
    .map((_, at) => query(xml, `namespace-uri((//*[contains(name(), ":")]|//@*)[${at + 1}])`)[0]);

for (const [what, content, uris] of [
  ['an attribute below', '<s><u l:to="a"/></s>', ['urn:link']],
  ['the element itself', '<s l:to="a"/>', ['urn:link']],
  ['the nearest element with a default', '<s l:to="a"><t><l:a/></t><l:b/></s>', ['urn:link', 'urn:other', 'urn:link']],
  ['nothing that declares it itself', '<s xmlns:l="urn:own"><t l:to="a"/></s>', ['urn:own']],
]) {
  test(`an ATTLIST's default binds a prefix for ${what}`, () => assert.equal(urisIn(DTD + content), uris));
}

test('a default binds nothing outside its element', () => {
  refuses(() => query(`${DTD}<r><s/><l:a/></r>`, '/'), 'ILL_FORMED', /prefix "l" is not declared/);
});

test('a default that no name needs has no effect', () => {
  assert.equal(query(`${DTD}<s/>`, 'count(/s/namespace::l)'), [0]);
  assert.is(diff(`${DTD}<s/>`, `${DTD}<s xmlns:l="urn:link"/>`).equal, false);
});

test('patches lead from each such document to each other one', () => {
  const documents = [
    '<s/>',
    '<s><u l:to="a"/></s>',
    '<s><u l:to="b"/><l:v><l:w/></l:v></s>',
    '<s><t><u l:to="a"/></t></s>',
    '<s xmlns:l="urn:link"><u l:to="a"/></s>',
    '<r><u xmlns:l="urn:link" l:to="a"/></r>',
  ].map((xml) => DTD + xml);
  documents.push('<s><u xmlns:l="urn:link" l:to="a"/></s>');
  for (const before of documents) {
    for (const after of documents) {
      assert.equal(urisIn(applyPatch(before, createPatch(before, after))), urisIn(after));
      assert.is(applyPatch(before, createPatch(before, after, { bytes: true })), after);
    }
  }
});

test('an edit or a merge writes no declaration that the DOCTYPE supplies', () => {
  const xml = (to, text) => `${DTD}<s><u l:to="${to}">${'text '.repeat(40)}</u><v>${text}</v></s>`;
  assert.is(applyPatch(xml('a', 1), createPatch(xml('a', 1), xml('b', 2))), xml('b', 2));
  assert.is(merge(xml('a', 1), xml('b', 1), xml('a', 2)).document, xml('b', 2));
});

test('a name keeps its namespace when the element with the default is renamed', () => {
  const renamed = applyPatch(`${DTD}<s><u l:to="a"/></s>`, script('<xu:rename select="/s">t</xu:rename>'));
  assert.is(renamed, `${DTD}<t><u xmlns:l="urn:link" l:to="a"/></t>`);
});

test.run();
