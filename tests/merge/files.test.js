import { deepStrictEqual } from 'node:assert';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';
import { refuses } from '../support/scripts.js';

// What concerns a file as a whole: markers, namespaces, entities, encodings, and having no base.

const clean = (document) => ({ document, conflicts: [] });
const deps = (version) =>
  `<deps>\n<dep id="tea">\n<v>1</v>\n</dep>\n<dep id="jam">\n<v>${version}</v>\n</dep>\n</deps>\n`;

test('a conflict gives its record by its key, and the line of its marker', () => {
  assert.equal(merge(deps(1), deps(2), deps(3)).conflicts, [
    {
      kind: 'value',
      path: '/deps[1]/dep[2]/v[1]',
      base: '1',
      ours: '2',
      theirs: '3',
      address: "/deps/dep[@id='jam']/v",
      line: 6,
    },
  ]);
  assert.not('line' in merge(deps(1), deps(2), deps(3), { prefer: 'ours' }).conflicts[0]);
});

test("markers take the versions' names, each on one line, and the file's line ends", () => {
  const versions = [1, 2, 3].map((version) => deps(version).replaceAll('\n', '\r\n'));
  const { document } = merge(...versions, { diff3: true, oursName: 'HEAD', baseName: 'a\nb', theirsName: 'topic' });
  assert.match(
    document,
    '\r\n<<<<<<< HEAD\r\n<v>2</v>\r\n||||||| a b\r\n<v>1</v>\r\n=======\r\n<v>3</v>\r\n>>>>>>> topic\r\n</dep>',
  );
});

test('two wrappers around a long list are one hunk', () => {
  const rows = Array.from({ length: 40 }, (_, at) => `<row id="r${at}"/>\n`).join('');
  const { document, conflicts } = merge(
    `<r>\n${rows}</r>`,
    `<r>\n<a>\n${rows}</a>\n</r>`,
    `<r>\n<b>\n${rows}</b>\n</r>`,
  );
  assert.is(conflicts.length, 1);
  assert.is(document, `<r>\n<<<<<<< ours\n<a>\n${rows}</a>\n=======\n<b>\n${rows}</b>\n>>>>>>> theirs\n</r>`);
});

test('a line in conflict is as its side wrote it, and other lines merge', () => {
  const text = (first, word, last) => `<p>\n${first} line\nkept\none ${word} three four five six ${last}\n</p>`;
  const { document } = merge(text('a', 'two', 'end'), text('A', '2', 'END'), text('a', 'II', 'end'));
  assert.is(
    document,
    '<p>\nA line\nkept\n<<<<<<< ours\none 2 three four five six END\n=======\none II three four five six end\n>>>>>>> theirs\n</p>',
  );
});

test('lines of code merge, with their indentation', () => {
  const code = (first, last) => `<r><![CDATA[\nif a:\n${first}b()\nc()\n${last}\n]]></r>`;
  assert.equal(merge(code('  ', 'd()'), code('    ', 'd()'), code('  ', 'e()')), clean(code('    ', 'e()')));
});

test('a container that both add has the children of both', () => {
  const r = (...names) => `<r><a/><images>${names.map((name) => `<image name="${name}"/>`).join('')}</images></r>`;
  assert.equal(merge('<r><a/></r>', r('cat', 'cow'), r('dog', 'cow')), clean(r('cat', 'dog', 'cow')));
});

test('rebinding a prefix loses no attribute', () => {
  const r = (declarations, content = '') => `<r ${declarations}>${content}</r>`;
  const both = 'xmlns:p="u:1" xmlns:q="u:2"';
  const { document } = merge(r(both), r(both, '<i p:k="1" q:k="2"/>'), r('xmlns:q="u:1"'));
  assert.is(document, r('xmlns:q="u:1"', '<i p:k="1" q:k="2" xmlns:p="u:1" xmlns:q="u:2"/>'));
  assert.equal(
    merge('<r xmlns:p="u:1" p:k="1"/>', '<r xmlns:p="u:2" p:k="1"/>', '<r xmlns:p="u:1" p:k="2"/>'),
    clean('<r xmlns:p="u:2" p:k="2"/>'),
  );
});

test('one attribute that both add under two prefixes is there once', () => {
  const r = (attribute) => `<r xmlns:p="u" xmlns:q="u"${attribute}/>`;
  assert.equal(merge(r(''), r(' p:k="1"'), r(' q:k="1"')), clean(r(' p:k="1"')));
  assert.is(merge(r(''), r(' p:k="1"'), r(' q:k="2"')).conflicts.length, 1);
});

test('a reference to an entity stays while one side redefines it, and is written out if the entity goes', () => {
  const r = (entity, content) => `<!DOCTYPE r [${entity && `<!ENTITY e "${entity}">`}]><r><a>${content}</a></r>`;
  assert.equal(
    merge(r('<b>1</b>', '&e;'), r('<b>1</b>', '&e; and more'), r('<b>2</b>', '&e;')),
    clean(r('<b>2</b>', '&e; and more')),
  );
  assert.equal(merge(r('1 &lt; 2', ''), r('', ''), r('1 &lt; 2', '&e;')), clean(r('', '1 &#60; 2')));
});

test('a character that the new encoding lacks becomes a reference, or an error where XML has none', () => {
  const r = (encoding, content) => Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><r>${content}</r>`);
  const merged = (content) => Buffer.from(merge(r('UTF-8', ''), r('ISO-8859-1', ''), r('UTF-8', content)).document);
  assert.equal(merged('€<![CDATA[a€]]>'), r('ISO-8859-1', '&#8364;<![CDATA[a]]>&#8364;<![CDATA[]]>'));
  refuses(() => merged('<!--€-->'), 'ENCODING');
});

test('without a base, records are united, and only two values for one thing conflict', () => {
  const c = (db, ...users) => `<c>\n  <db ${db}/>\n${users.map((user) => `  <user name=${user}/>\n`).join('')}</c>`;
  const files = [c('host="a" pool="5"', '"ann"', '"bo"'), c('host="b"', '"bo" role="admin"', '"cy"')];
  assert.equal(
    merge(null, ...files).conflicts.map(({ path, address, base }) => [path, address, base]),
    [['/c[1]/db[1]/@host', '/c/db/@host', null]],
  );
  assert.is(
    merge(null, ...files, { prefer: 'theirs' }).document,
    c('host="b" pool="5"', '"ann"', '"bo" role="admin"', '"cy"'),
  );
  assert.is(merge(null, '<a/>', '<b/>', { prefer: 'theirs' }).document, '<b/>');
});

test('without a base, a file and its copy give that file, and any two give a document', () => {
  holds(pair, ([one, other]) => {
    const { document, conflicts } = merge(null, one, one);
    assert.equal(conflicts, []);
    deepStrictEqual(contentOf(document), contentOf(one));
    for (const prefer of ['ours', 'theirs']) assert.ok(contentOf(merge(null, one, other, { prefer }).document));
  });
});

test('a name keeps its namespace where the other side only moves or drops a declaration', () => {
  const r = (first, second) => `<r><g xmlns:p="u:1">${first}</g><h xmlns:p="u:2">${second}</h></r>`;
  const item = (more = '') => `<i id="1"${more}>one</i>`;
  assert.equal(
    merge(r(item(), ''), r('', item()), r(item(' p:k="v"'), '')),
    clean(r('', item(' p:k="v" xmlns:p="u:1"'))),
  );
  for (const use of ['<a p:k="1"/>', '<a type="p:Cat"/>', '<a>p:Cat</a>']) {
    const { document } = merge('<r xmlns:p="u"><a/></r>', '<r><a/></r>', `<r xmlns:p="u">${use}</r>`, {
      lenient: true,
    });
    assert.is(document, `<r>${use.replace(/\/?>/, ' xmlns:p="u"$&')}</r>`);
  }
});

test('two attributes stay two when the other side rebinds both their prefixes to one namespace', () => {
  const r = (p, q, content = '') => `<r xmlns:p="${p}" xmlns:q="${q}">${content}</r>`;
  const { document } = merge(r(1, 2), r(1, 2, '<i p:k="a" q:k="b"/>'), r(3, 3));
  assert.is(document, r(3, 3, '<i p:k="a" q:k="b" xmlns:p="1" xmlns:q="2"/>'));
});

test('new content keeps its namespace where the other side gives its prefix to another', () => {
  const [old, fresh] = ['<r xmlns:a="u:1"><a:e/>', '<r xmlns:b="u:1" xmlns:a="u:2"><b:e/>'];
  for (const added of ['<a:f/>', '<f type="a:T"/>']) {
    const { document } = merge(`${old}</r>`, `${fresh}</r>`, `${old}${added}</r>`);
    assert.is(document, `${fresh}${added.replace('/>', ' xmlns:a="u:1"/>')}</r>`);
  }
});

test.run();
