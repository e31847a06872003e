import { DOMParser, XMLSerializer } from '@xmldom/xmldom';
import { JSDOM } from 'jsdom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, edit, parse, patchDom } from '../../dist/core.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses, script } from '../support/scripts.js';

const { window } = new JSDOM();
const xmldom = (xml) => new DOMParser().parseFromString(xml, 'text/xml');
const jsdom = (xml, type = 'text/xml') => new window.DOMParser().parseFromString(xml, type);
const text = (node) => new XMLSerializer().serializeToString(node);
const XHTML = 'http://www.w3.org/1999/xhtml';

for (const [name, dom] of Object.entries({ xmldom, jsdom })) {
  test(`a DOM of ${name} that is patched in place is the new document, and can be patched back`, () => {
    holds(
      pair.filter((documents) => !documents.join().includes('<!DOCTYPE')),
      (documents) => {
        const [old, fresh] = documents.map((xml) => parse(dom(xml)));
        const document = dom(documents[0]);
        patchDom(document, createPatch(old, fresh));
        assert.is(parse(document).fingerprint, fresh.fingerprint);
        patchDom(document, createPatch(fresh, old));
        assert.is(parse(document).fingerprint, old.fingerprint);
      },
      200,
    );
  });

  test(`${name} keeps the nodes that stay or move`, () => {
    const old = '<r><g id="a"><c id="c" v="1">one<![CDATA[two]]></c></g><g id="b"/></r>';
    const document = dom(old);
    const nodes = () => ['g', 'c'].flatMap((tag) => Array.from(document.getElementsByTagName(tag)));
    const [elements, words] = [nodes(), nodes()[2].lastChild];
    patchDom(document, createPatch(old, '<r><g id="a"/><g id="b"><w><c id="c" v="2">onetwo</c></w></g></r>'));
    assert.ok(nodes().every((node, at) => node === elements[at]) && nodes()[2].lastChild === words);
    assert.is(nodes()[2].parentNode.nodeName, 'w');
  });

  test(`${name} follows changes around the root`, () => {
    const versions = ['<r/>', '<!DOCTYPE r><!--a--><r/>', '<!--a--><!DOCTYPE s SYSTEM "s"><s><r/></s>', '<r/><?p x?>'];
    const document = dom(versions[0]);
    for (const [at, version] of versions.slice(1).entries()) {
      patchDom(document, createPatch(versions[at], version));
      assert.ok(diff(document, version).equal, version);
    }
  });
}

test('a patch that fails, or that an element cannot follow, changes nothing', () => {
  const document = xmldom('<r><a>1</a></r>');
  const update = '<xu:update select="//a">2</xu:update>';
  refuses(() => patchDom(document, script(`${update}<xu:remove select="//none"/>`)), 'NO_MATCH');
  refuses(
    () => patchDom(document.documentElement, script(`${update}<xu:rename select="/r">s</xu:rename>`)),
    'BAD_RESULT',
  );
  refuses(() => patchDom('<r/>', script('')), 'NOT_XML');
  assert.is(text(document), '<r><a>1</a></r>');
});

test('an element is a document, with the namespaces in scope', () => {
  const document = xmldom('<r xmlns="urn:d" xmlns:p="urn:p"><a type="p:t">1</a></r>');
  const element = document.documentElement.firstChild;
  const alone = (value) => `<a xmlns="urn:d" xmlns:p="urn:p" type="p:t">${value}</a>`;
  const patch = createPatch(alone(1), alone(2));
  assert.is(applyPatch(element, patch).nodeType, 1);
  patchDom(element, patch);
  assert.is(text(document), '<r xmlns="urn:d" xmlns:p="urn:p"><a type="p:t">2</a></r>');
});

test('a template keeps its content, and an HTML document its names', () => {
  const source = (row) =>
    `<html xmlns="${XHTML}"><head/><body><template><p class="a">${row}</p></template></body></html>`;
  const document = jsdom('<body><template><P CLASS=a>row</template>', 'text/html');
  assert.ok(diff(document, source('row')).equal);
  const edited = edit(document, { select: '//@class', set: 'b' });
  assert.is(edited.querySelector('template').content.firstChild.className, 'b');
  patchDom(document, createPatch(source('row'), source('<b>cell</b>')));
  assert.is(document.body.innerHTML, '<template><p class="a"><b>cell</b></p></template>');
});

test.run();
