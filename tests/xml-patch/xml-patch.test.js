import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, render, verifyPatch } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { pair } from '../support/documents.js';
import { manifest, UPDATES } from '../support/manifests.js';
import { holds } from '../support/property.js';
import { refuses } from '../support/scripts.js';

const patchOf = (operations) => `<diff>${operations}</diff>`;
const RFC = { format: 'rfc5261' };

for (const [xml, operations, expected] of [
  ['<r><a/></r>', '<add sel="r"> <b/></add>', '<r><a/> <b/></r>'],
  [
    '<r><a/></r>',
    '<add sel="r" pos="prepend">x</add><add sel="r/a" pos="before">y</add><replace sel="r/text()">z</replace>',
    '<r>z<a/></r>',
  ],
  [
    '<r><a/></r>',
    '<add sel="/*/a" pos="after"><!--c--></add><add sel="r" pos="before"><?p?></add>',
    '<?p?>\n<r><a/><!--c--></r>',
  ],
  ["<r a='1'/>", '<add sel="r" type="@b">2</add><replace sel="r/@a">3</replace>', "<r a='3' b='2'/>"],
  [
    '<r a="1"><?p 1?><?q?></r>',
    `<remove sel="r/@a"/><replace sel="r/processing-instruction('p')"><?p 2?></replace>`,
    '<r><?p 2?><?q?></r>',
  ],
  ['<r> <a/> <b/> </r>', '<remove sel="r/a" ws="before"/><remove sel="r/b" ws="both"/>', '<r></r>'],
  [
    '<r><a id="x"/><a><n>y</n></a></r>',
    `<remove sel="id('x')"/><replace sel="r/a[n='y']"> <b/> </replace>`,
    '<r><b/></r>',
  ],
  ['<r/>', '<add sel="r" type="namespace::p">urn:p</add>', '<r xmlns:p="urn:p"/>'],
  ['<r xmlns:p="urn:p"/>', '<remove sel="r/namespace::p"/>', '<r/>'],
  ['<r xmlns:p="urn:p"><p:a/></r>', '<replace sel="r/namespace::p">urn:q</replace>', '<r xmlns:p="urn:q"><p:a/></r>'],
  [
    '<r xmlns:p="urn:p"/>',
    '<add sel="r" xmlns:q="urn:p"><q:a q:b="1"/></add>',
    '<r xmlns:p="urn:p"><p:a p:b="1"/></r>',
  ],
  [
    '<r xmlns="urn:r"><div/><div/></r>',
    '<remove sel="n:r/n:div[position() mod 2 = 0]" xmlns:n="urn:r"/>',
    '<r xmlns="urn:r"><div/></r>',
  ],
]) {
  test(`RFC 5261: ${operations}`, () => assert.is(applyPatch(xml, patchOf(operations)), expected));
}

for (const [operations, code, name] of [
  ['<remove sel="r/z"/>', 'NO_MATCH', 'unlocated-node'],
  ['<remove sel="r/a"/>', 'NO_MATCH', 'unlocated-node'],
  ['<remove sel="r"/>', 'BAD_RESULT', 'invalid-root-element-operation'],
  ['<add sel="r" pos="after"><b/></add>', 'BAD_RESULT', 'invalid-root-element-operation'],
  ['<add sel="r" pos="after">x</add>', 'BAD_RESULT', 'invalid-xml-prolog-operation'],
  ['<remove sel="r/a[1]" ws="after"/>', 'BAD_RESULT', 'invalid-whitespace-directive'],
  ['<replace sel="r/a[1]">x</replace>', 'BAD_RESULT', 'invalid-node-types'],
  ['<add sel="r" type="@p:k" xmlns:p="urn:p">2</add>', 'BAD_RESULT', 'invalid-attribute-value'],
  ['<remove sel="r/namespace::p"/>', 'BAD_RESULT', 'invalid-namespace-prefix'],
  ['<add sel="r" type="namespace::q"/>', 'BAD_RESULT', 'invalid-namespace-uri'],
  ['<add sel="r" pos="inside"/>', 'BAD_SCRIPT', 'invalid-attribute-value'],
  ['<remove sel="r/a[1]" if="x"/>', 'BAD_SCRIPT', 'invalid-diff-format'],
  ['<remove sel="r/a[1]"/><move sel="r"/>', 'BAD_SCRIPT', 'invalid-patch-directive'],
]) {
  test(`RFC 5261 refuses ${operations}`, () =>
    refuses(() => applyPatch('<r xmlns:p="urn:p" p:k="1"><a/><a/></r>', patchOf(operations)), code, new RegExp(name)));
}

test('the names of a DASH patch mean those of its manifest, which must be the right one', () => {
  const mpd = (time, more = '') =>
    `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" id="m" publishTime="${time}"><Period id="1"/>${more}</MPD>`;
  const patch = `<Patch xmlns="urn:mpeg:dash:schema:mpd-patch:2020" mpdId="m" originalPublishTime="1">
    <replace sel="/MPD/@publishTime">2</replace><add sel="/MPD/Period[@id='1']" pos="after"><Period id="2"/></add></Patch>`;
  assert.is(applyPatch(mpd(1), patch), mpd(2, '<Period id="2"/>'));
  assert.ok(verifyPatch(mpd(1), patch, mpd(2, '<Period id="2"/>')).equal);
  refuses(() => applyPatch(mpd(3), patch), 'WRONG_BASE', /publishTime/);
});

test("a written patch keeps to the RFC's selectors, and gives the new document", () =>
  holds(fc.tuple(pair, fc.boolean()), ([[oldXml, newXml], anchored]) => {
    const patch = createPatch(oldXml, newXml, { ...RFC, anchored, verify: false });
    for (const [, sel] of patch.matchAll(/ sel="([^"]*)"/g))
      assert.not.match(
        sel.replace(/'[^']*'|&quot;.*?&quot;/g, ''),
        /[|$]|position|node\(|sibling|contains|concat|^\/$/,
      );
    assert.equal(contentOf(applyPatch(oldXml, patch)), contentOf(newXml), patch);
  }));

test('it selects by position and checks its base, or else by key', () => {
  const [oldXml, newXml] = [1, 2].map((value) => `<r><a id="x"/><a id="y" v="${value}"/></r>`);
  const patch = render(diff(oldXml, newXml), 'rfc5261');
  assert.match(patch, '\n<replace sel="/r/a[2]/@v">2</replace>\n');
  refuses(() => applyPatch('<r/>', patch), 'WRONG_BASE');
  assert.is(
    createPatch(oldXml, newXml, { ...RFC, anchored: true }),
    `<diff>\n<replace sel="/r/a[@id='y']/@v">2</replace>\n</diff>\n`,
  );
});

test('a record is not selected by a key that an earlier operation has taken out', () => {
  const part = (fields) => `<r><p>${fields}</p><p><n>tea</n><v>1</v></p></r>`;
  const [oldXml, newXml] = [part('<v>2</v><n>jam</n>'), part('<n>jam</n><v>1</v><v>2</v>')];
  assert.is(applyPatch(oldXml, createPatch(oldXml, newXml, { ...RFC, anchored: true, verify: false })), newXml);
});

test('what the RFC cannot say is left to XUpdate', () => {
  const external = (content) => `<!DOCTYPE r SYSTEM "r.dtd"><r>${content}</r>`;
  for (const args of [
    ['<r/>', external(''), RFC],
    [external(''), external('&e;'), RFC],
    ['<r/>', '<r />', { ...RFC, bytes: true }],
  ])
    refuses(() => createPatch(...args), 'BAD_OPTION', /XUpdate can/);
});

test('a namespace is replaced in the selected declaration alone, which may only repeat an outer one', () => {
  const xml = (outer, inner) => `<x xmlns:a="${outer}"><a:i/><y xmlns:a="${inner}"><a:j/></y></x>`;
  const replacing = (path) =>
    applyPatch(xml('u:old', 'u:old'), patchOf(`<replace sel="${path}/namespace::a">u:new</replace>`));
  assert.equal([replacing('/x'), replacing('/x/y')], [xml('u:new', 'u:old'), xml('u:old', 'u:new')]);
});

for (const [what, operation, message] of [
  [
    'a rebinding that makes two attributes one',
    '<replace sel="/r/namespace::a">u:2</replace>',
    /would be one attribute/,
  ],
  ['an operation in a foreign namespace', '<x:remove xmlns:x="u:x" sel="/r/i"/>', /another namespace/],
  ['content in a removal', '<remove sel="/r/i">x</remove>', /takes no content/],
  ['a position for an attribute', '<add sel="/r/i" type="@k" pos="after">1</add>', /pos is not allowed for/],
]) {
  test(`${what} is an error`, () =>
    assert.throws(
      () => applyPatch('<r xmlns:a="u:1" xmlns:b="u:2" a:k="1" b:k="2"><i/></r>', patchOf(operation)),
      message,
    ));
}

test('a DASH patch gives the new manifest, and sets no attribute but those of the MPD and startNumber', () => {
  for (const [what, update] of Object.entries(UPDATES)) {
    const [old, fresh] = [manifest({}), manifest({ second: 2, ...update })];
    const patch = createPatch(old, fresh, { format: 'dash', verify: false });
    assert.match(
      patch,
      /^<Patch xmlns="urn:mpeg:dash:schema:mpd-patch:2020".* mpdId="live" originalPublishTime=".*" publishTime=".*">/,
    );
    assert.not.match(patch, /sel="\/MPD\/[^"]+\/@(?!startNumber)|<replace sel="[^"]*Period[^/"]*"|text\(\)/, what);
    assert.ok(verifyPatch(old, patch, fresh, { ignoreWhitespace: true, ignoreComments: true }).equal, what);
    refuses(() => applyPatch(old.replace(' id="live"', ''), patch), 'WRONG_BASE', /has none/);
  }
});

test('what a DASH player cannot be told is an error that says to reload', () => {
  const later = manifest({ second: 2 });
  for (const fresh of [
    manifest({ second: 2, root: 'type="static" mediaPresentationDuration="PT9S"' }),
    later.replace('Radio', 'News'),
    later.replace('id="live"', 'id="other"'),
    manifest({ key: 'two' }),
  ])
    refuses(() => createPatch(manifest({}), fresh, { format: 'dash' }), 'BAD_OPTION', /reload/);
  refuses(() => createPatch('<r/>', later, { format: 'dash' }), 'BAD_OPTION', /needs an MPD/);
});

test('an attribute cannot be added to a text', () =>
  refuses(
    () => applyPatch('<r>t</r>', patchOf('<add sel="r/text()" type="@k">1</add>')),
    'BAD_RESULT',
    /invalid-node-types/,
  ));

test('a DASH patch does not select by an id that a player takes for the same number as another', () => {
  const removalAmong = (...events) => {
    const fresh = manifest({ second: 2, events: events.toSpliced(1, 1) });
    return /<remove sel="[^"]*(Event\[[^"]*)"/.exec(createPatch(manifest({ events }), fresh, { format: 'dash' }))[1];
  };
  assert.is(removalAmong('1', '3', '2'), "Event[@id='3']");
  assert.is(removalAmong('1', '01', '2'), 'Event[2]');
});

test('a period without an id cannot be patched, since Shaka Player would stall', () => {
  const [old, fresh] = [manifest({}), manifest({ second: 2, start: 2 })].map((each) => each.replace(' id="p1"', ''));
  refuses(() => createPatch(old, fresh, { format: 'dash' }), 'BAD_OPTION', /send the whole manifest/);
});

test('once a repeated declaration is removed, the names below it follow the outer one', () => {
  const operations = '<remove sel="/x/y/namespace::a"/><replace sel="/x/namespace::a">u:2</replace>';
  assert.is(
    applyPatch('<x xmlns:a="u:1"><y xmlns:a="u:1"><a:j/></y></x>', patchOf(operations)),
    '<x xmlns:a="u:2"><y><a:j/></y></x>',
  );
});

test.run();
