import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { item, items } from '../support/scripts.js';

const MERGED = 'http://xmldesign.de/XML/diff/merged/0.1';
const MARK = 'http://xmldesign.de/XML/diff/mark/0.1';
const view = (format, oldXml, newXml) => render(diff(oldXml, newXml), format);
const unescaped = (uri, reserved) => (uri.startsWith(reserved) ? uri.slice(0, -1) : uri);
const prefixFor = (nodes, uri) =>
  Object.entries(nodes.find(({ scope }) => scope).scope).find((binding) => binding[1] === uri)[0];

function joinText(nodes, node) {
  nodes.push(typeof node === 'string' && typeof nodes.at(-1) === 'string' ? nodes.pop() + node : node);
  return nodes;
}

/** One version from the merged view, by the rules in docs/reference/views.md. */
function recover(merged, version) {
  const top = contentOf(merged);
  const md = prefixFor(top, MERGED);
  const absent =
    version === 'old' ? /^(ins|[tc]-inserted|([tc]-)?moved-here)$/ : /^(del|[tc]-deleted|([tc]-)?moved-away)$/;
  const own = (node) => (node.name?.startsWith(`${md}:`) ? node.name.slice(md.length + 1) : undefined);
  const nodesOf = (nodes, written, scope) =>
    nodes
      .flatMap((node) => {
        if (!node.name) return node;
        if (absent.test(own(node) ?? node.attributes[`${md}:node`]) || own(node)?.startsWith('attr-')) return [];
        return own(node) ? nodesOf(node.children, node.scope, scope) : element(node, written, scope);
      })
      .reduce(joinText, []);
  const element = (node, written, outer) => {
    const note = (name) => node.attributes[`${md}:${name}`];
    const dropped = (version === 'old' ? ['a-inserted', 'a-moved-here'] : ['a-deleted']).flatMap(
      (name) => note(name)?.split(';') ?? [],
    );
    const carried = version === 'old' ? node.children.filter((child) => own(child)?.startsWith('attr-')) : [];
    const kept = Object.entries(node.attributes).filter(
      ([name]) => !name.startsWith(`${md}:`) && !dropped.includes(name),
    );
    const changed = Object.entries({ '': '', ...node.scope }).filter(
      ([prefix, uri]) => prefix !== md && (written[prefix] ?? '') !== uri,
    );
    const declared = note(`${version}-xmlns`) ? JSON.parse(note(`${version}-xmlns`)) : changed;
    const bindings = Object.entries({
      ...outer,
      ...Object.fromEntries(declared.map(([prefix, uri]) => [prefix, unescaped(uri, MERGED)])),
    });
    const scope = Object.fromEntries(bindings.filter(([, uri]) => uri));
    const attributes = Object.fromEntries([...kept, ...carried.flatMap((child) => Object.entries(child.attributes))]);
    return {
      name: (version === 'old' && note('old-name')) || node.name,
      scope,
      attributes,
      children: nodesOf(node.children, node.scope, scope),
    };
  };
  return nodesOf(top, {}, {});
}

/** A document of the marked view, without its marks. */
function unmark(xml) {
  const top = contentOf(xml);
  const di = prefixFor(top, MARK);
  const strip = (node) =>
    node.name
      ? {
          name: node.name,
          scope: Object.fromEntries(
            Object.entries(node.scope).flatMap(([prefix, uri]) =>
              prefix === di ? [] : [[prefix, unescaped(uri, MARK)]],
            ),
          ),
          attributes: Object.fromEntries(
            Object.entries(node.attributes).filter(([name]) => !name.startsWith(`${di}:`)),
          ),
          children: node.children.map(strip),
        }
      : node;
  return top.map(strip);
}

function assertRecoverable(oldXml, newXml, options) {
  const result = diff(oldXml, newXml, options);
  const wanted = [contentOf(oldXml), contentOf(newXml)];
  deepStrictEqual(
    ['old', 'new'].map((version) => recover(render(result, 'merged'), version)),
    wanted,
  );
  deepStrictEqual(
    render(result, 'marked')
      .split(/(?=<\?xml )/)
      .map(unmark),
    wanted,
  );
}

test('both versions can be recovered from the merged view and from the marked one', () => {
  holds(fc.tuple(pair, fc.constantFrom(undefined, './/@*')), ([versions, relation]) =>
    assertRecoverable(...versions, { relation }),
  );
});

test('so they can when the input is itself such a view', () => {
  const merged = ['<r a="2">y</r>', '<r><b/></r>'].map((xml) => view('merged', '<r a="1">x</r>', xml));
  assertRecoverable(...merged);
  assertRecoverable(...view('marked', '<r>x<a/></r>', '<r><a/>y</r>').split(/(?=<\?xml )/));
});

test("the merged view uses SSDDiff's marks", () => {
  const merged = view(
    'merged',
    `<r a="1" b="2"><x/><p>old</p>${items(1, 2, 3)}</r>`,
    `<r b="3" c="4"><p>new</p>${items(2, 3, 1)}<y/></r>`,
  );
  assert.match(
    merged,
    `<r xmlns:md="${MERGED}" a="1" b="3" c="4" md:a-deleted="a" md:a-inserted="b;c"><md:attr-old b="2"/><x md:node="del"/>`,
  );
  assert.match(
    merged,
    '<p><md:t-deleted>old</md:t-deleted><md:t-inserted>new</md:t-inserted></p><item md:node="moved-away"',
  );
  assert.match(merged, /<item md:node="moved-here".*<y md:node="ins"\/>/);
  assert.ok(merged.includes(item(2)));
});

test('the merged view holds two DOCTYPEs, and references that only one allows', () => {
  const merged = view('merged', '<!DOCTYPE r SYSTEM "r.dtd"><r>&e;</r>', '<r>e</r>');
  assert.match(merged, /md:old-doctype="&lt;!DOCTYPE r SYSTEM &quot;r.dtd&quot;>" md:new-doctype="".*&e;/);
  assert.ok(diff(merged, merged).equal);
});

test('the marked view numbers partners, and text by the element before it or else its parent', () => {
  const header = `<?xml version="1.0" encoding="UTF-8"?>\n<r xmlns:di="${MARK}" di:n="1" di:c="2">`;
  assert.is(
    view('marked', '<r>x<a/>y</r>', '<r>x<b/><a/>y</r>'),
    `${header}x<a di:n="3" di:f="4"/>y</r>\n${header}x<b/><a di:n="3" di:f="4"/>y</r>\n`,
  );
});

test.run();
