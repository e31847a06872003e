import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, XupdiffError } from '../../../dist/index.js';
import { contentOf } from '../../support/canonical.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';
import { histories, merged, recordsIn, STYLES, sorted, xmlOf } from '../../support/records.js';
import { refuses } from '../../support/scripts.js';

const anchored = (oldXml, newXml, options) => createPatch(oldXml, newXml, { anchored: true, ...options });
const list = (...lines) => `<r>\n${lines.map((line) => `  ${line}\n`).join('')}</r>\n`;
const user = (id, role = 'view') => `<user id="${id}"><role>${role}</role></user>`;
const [A, B, C, D, E] = ['a', 'b', 'c', 'd', 'e'].map((id) => user(id));
const entity = (value, content) => `<!DOCTYPE r [<!ENTITY e "${value}">]>${list(...content)}`;
const LINE = 'A paragraph that is known by its first words';

test('on its own base an anchored patch gives what a positional one does, and on its result nothing more', () =>
  holds(pair, ([oldXml, newXml]) => {
    const patch = anchored(oldXml, newXml, { verify: false });
    assert.equal(contentOf(applyPatch(oldXml, patch)), contentOf(newXml), patch);
    assert.equal(contentOf(applyPatch(newXml, patch)), contentOf(newXml), patch);
  }));

test('on a base that has changed, it gives what was meant or refuses', () => {
  let [fitted, possible] = [0, 0];
  holds(fc.tuple(fc.constantFrom(...Object.keys(STYLES)), histories), ([style, versions]) => {
    const [base, ours, theirs] = versions.map((version) => xmlOf(version, style));
    const [patch, wanted] = [anchored(base, ours), merged(...versions)];
    if (wanted) possible++;
    let result;
    try {
      result = applyPatch(theirs, patch);
    } catch (error) {
      return assert.is(error.code, 'CONFLICT');
    }
    fitted++;
    const story = [base, ours, theirs, result].map((xml) => xml.replace(/\s+/g, ' ')).join('\n');
    assert.equal(sorted(recordsIn(result, style)), wanted && sorted(wanted), story);
  });
  assert.ok(fitted > 0.4 * possible, `only ${fitted} of ${possible} fitted`);
});

for (const [what, oldXml, newXml, other, expected] of [
  ['finds its record', list(A, B), list(A, user('b', 'admin')), list(C, B, A), list(C, user('b', 'admin'), A)],
  ['removes a record wherever it stands', list(A, B, C), list(A, C), list(B, C, D), list(C, D)],
  [
    'adds beside a comment that someone else has reworded',
    list(A, '<!--old-->', B),
    list(A, '<!--old-->', C, B),
    list(A, '<!--new-->', B),
    list(A, '<!--new-->', C, B),
  ],
  ['adds beside what someone else has added', list(A, B), list(A, B, C), list(A, B, D), list(A, B, C, D)],
  [
    'passes over a value that is set',
    list(A, B),
    list(user('a', 'x'), user('b', 'y')),
    list(user('a', 'x'), B),
    list(user('a', 'x'), user('b', 'y')),
  ],
  ['passes over a record that is there', list(A, B), list(A, B, C), list(A, B, C, D), list(A, B, C, D)],
  ['passes over a record that is gone', list(A, B, C), list(A, C), list(A, C, D), list(A, C, D)],
  [
    'passes over attributes that have come and gone',
    '<r a="1"/>',
    '<r b="2"/>',
    '<r b="2" c="3"/>',
    '<r b="2" c="3"/>',
  ],
  [
    'fits a copy without indentation',
    list(A, B, C),
    list(A, user('c', 'x')),
    `<r>${A}${B}${C}</r>`,
    `<r>${A}${user('c', 'x')}</r>`,
  ],
  [
    'leaves the other indentation of a copy',
    list(A, B),
    list(A, B).replaceAll('  ', '    '),
    list(A, B).replaceAll('  ', '\t'),
    list(A, B).replaceAll('  ', '\t'),
  ],
  [
    'finds a paragraph by its words',
    list('<p>One</p>', `<p>${LINE}, then <b>old</b></p>`),
    list('<p>One</p>', `<p>${LINE}, then <b>new</b></p>`),
    list('<p>Zero</p>', '<p>One</p>', `<p>${LINE}, then <b>old</b></p>`),
    list('<p>Zero</p>', '<p>One</p>', `<p>${LINE}, then <b>new</b></p>`),
  ],
  [
    'counts twins from the nearest record',
    list(A, '<v>0</v>', '<v>0</v>', B),
    list(A, '<v>0</v>', '<v>1</v>', B),
    list('<v>0</v>', A, '<v>0</v>', '<v>0</v>', B),
    list('<v>0</v>', A, '<v>0</v>', '<v>1</v>', B),
  ],
  [
    'finds a value by its leader',
    ...[
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ].map(([more, value]) =>
      list(...(more ? ['<key>z</key><n>0</n>'] : []), '<key>a</key><n>0</n>', `<key>b</key><n>${value}</n>`),
    ),
  ],
  [
    'quotes any key',
    ...[
      [0, 1],
      [0, 2],
      [1, 1],
      [1, 2],
    ].map(([more, value]) => list(...(more ? [C] : []), A, user(`']&quot;|//*`, value))),
  ],
]) {
  test(`an anchored patch ${what}`, () => assert.is(applyPatch(other, anchored(oldXml, newXml)), expected));
}

for (const [what, oldXml, newXml, other, message] of [
  [
    'a value that has changed',
    list(A, B),
    list(A, user('b', 'x')),
    list(A, user('b', 'y')),
    /user\[@id='b'\]\/role\n +expected "view"\n +found "y"/,
  ],
  ['to edit a record that is gone', list(A, B), list(A, user('b', 'x')), list(A), /found none/],
  ['to choose between two records with its key', list(A, B), list(A, user('b', 'x')), list(A, B, B), /found 2/],
  ['to remove what was edited', list(A, B), list(A), list(A, user('b', 'x')), /found <user id="b"><role>x/],
  ['to take a record with a new key for removed', list(A, B, C), list(A, C), list(A, D, C), /found <user id="d">/],
  [
    'to take a record that has moved away for removed',
    list('<g>', A, B, '</g>'),
    list('<g>', A, '</g>'),
    list('<g>', A, '</g>', B),
    /elsewhere/,
  ],
  ['to add a key twice', list(A, B), list(A, B, C), list(user('c', 'x'), A, B), /no such record yet/],
  ['to add an attribute that has another value', '<r/>', '<r a="1"/>', '<r a="2"/>', /no @a\n +found "2"/],
  ['to bring back what it moves', list(A, B, C, D), list(B, C, D, A), list(B, C, D), /both ends of a move/],
  ['to follow a neighbour that has moved', list(A, B, C), list(A, B, C, D), list(C, A, B), /nothing between/],
  ['to leave a new record outside its wrapper', list(A, B), list('<g>', A, B, '</g>'), list(A, E, B), /user id="e"/],
  [
    'to count twins that have changed',
    list('<v>0</v>', '<v>0</v>'),
    list('<v>0</v>', '<v>1</v>'),
    list('<v>0</v>', '<v>0</v>', '<v>0</v>'),
    /found <v>0/,
  ],
  [
    "to edit a sole rule that is someone else's",
    ...['guest" allow="no', 'guest" allow="yes', 'root" allow="no'].map((rule) => `<acl><rule user="${rule}"/></acl>`),
    /found none/,
  ],
  [
    'to undo the indentation of code',
    ...['  log()\n  send()', '  note()\n  send()', '  log()\nsend()'].map(
      (code) => `<s><![CDATA[if ok:\n${code}]]></s>`,
    ),
    /expected "if ok/,
  ],
  [
    'to remove code that someone else has indented anew',
    list(A, '<s><![CDATA[if ok:\n  send()]]></s>'),
    list(A),
    list(A, '<s><![CDATA[if ok:\nsend()]]></s>'),
    /indented in another way/,
  ],
  [
    'to remove a namesake that someone else has added elsewhere',
    list(A, '<note>old</note>', B),
    list(A, '<hr/>', B),
    list(A, '<note>old</note>', B, '<note>old</note>'),
    /the content that the patch was made for/,
  ],
  [
    'to overwrite markup that someone else has put into a value',
    list('<note>one two</note>'),
    list('<note>three</note>'),
    list('<note>one <b>two</b></note>'),
    /found <note>one <b>two/,
  ],
  [
    'to write an entity that has been redefined',
    entity(1, [A]),
    entity(1, [A, '<n>&e;</n>']),
    entity(2, [A]),
    /doctype/,
  ],
  [
    'to redefine an entity that has new uses',
    entity(1, ['<m>&e;</m>']),
    entity(2, ['<m>&e;</m>']),
    entity(1, ['<m>&e;</m>', '<n>&e;</n>']),
    /1 references/,
  ],
]) {
  test(`an anchored patch refuses ${what}`, () =>
    refuses(() => applyPatch(other, anchored(oldXml, newXml)), 'CONFLICT', message));
}

test('every edit that does not fit is listed, in the order of the document', () => {
  const patch = anchored('<r><a>1</a><b>1</b><c>1</c></r>', '<r><a>2</a><b>2</b><c>2</c></r>');
  assert.throws(
    () => applyPatch('<r><a>3</a><b>1</b></r>', patch),
    (error) => {
      assert.instance(error, XupdiffError);
      assert.equal(error.misfits, [
        { line: 5, edit: 'update /r/a', expected: '"1"', found: '"3"' },
        { line: 3, edit: 'update /r/c', expected: 'one such node', found: 'none' },
      ]);
      return true;
    },
  );
});

test('an expectation is never passed over in silence', () => {
  const patch = anchored('<r>1</r>', '<r>2</r>');
  refuses(
    () => applyPatch('<r>3</r>', patch.replace('<xd:anchored/>', '')),
    'BAD_SCRIPT',
    /needs the element "anchored"/,
  );
  refuses(() => applyPatch('<r>3</r>', patch.replace('xd:was', 'xd:wsa')), 'BAD_SCRIPT', /not known/);
});

test('an anchored patch can give exact bytes, and leave ignored parts alone', () => {
  assert.is(applyPatch('<r a="1"/>', anchored('<r a="1"/>', "<r  a='2' />", { bytes: true })), "<r  a='2' />");
  const patch = anchored('<r at="1">a</r>', '<r at="2">b</r>', { ignore: ['//@at'] });
  assert.is(applyPatch('<r at="3">a</r>', patch), '<r at="3">b</r>');
});

test('given the old base, any patch is merged into a document that has moved on', () => {
  const [base, patch] = [list(A, B), createPatch(list(A, B), list(A, user('b', 'x')))];
  refuses(() => applyPatch(list(C, A, B), patch), 'WRONG_BASE', /`base`.*`anchored`/);
  assert.is(applyPatch(list(C, A, B), patch, { base }), list(C, A, user('b', 'x')));
  const edited = list(A, user('b', 'y'));
  refuses(() => applyPatch(edited, patch, { base }), 'CONFLICT', /was "view", is "y", the patch gives "x"/);
  assert.is(applyPatch(edited, patch, { base, prefer: 'ours' }), edited);
});

test('an attribute gets another prefix in a document that has drifted, unless its value has changed', () => {
  const xml = (content) => `<r xmlns:p="u" xmlns:q="u">${content}</r>`;
  const patch = createPatch(xml('<a p:k="1"/>'), xml('<a q:k="1"/>'), { anchored: true });
  assert.is(applyPatch(xml('<n/><a p:k="1"/>'), patch), xml('<n/><a q:k="1"/>'));
  refuses(() => applyPatch(xml('<a p:k="2"/>'), patch), 'CONFLICT');
});

test('a removal is not taken as done if someone else has only moved the row', () => {
  const table = (...rows) => `<table><tr><th>Name</th><th>City</th></tr>${rows.join('')}</table>`;
  const [ann, rob] = ['Annabel', 'Roberto'].map((name) => `<tr><td>${name}</td><td>${name}town</td></tr>`);
  const patch = anchored(table(ann, rob), table(rob));
  refuses(() => applyPatch(table(rob, ann), patch), 'CONFLICT');
  assert.is(applyPatch(table(rob), patch), table(rob));
});

test('a moved pair of a property list is not doubled, nor brought back', () => {
  const dict = (text) => `<dict>${text.replace(/(\w+)=(\w+) ?/g, '<key>$1</key><string>$2</string>')}</dict>`;
  const patch = anchored(dict('mango=yes night=no olive=yes pearl=no'), dict('pearl=no mango=yes night=no olive=yes'));
  for (const drifted of ['mango=yes pearl=no night=no olive=yes', 'mango=yes night=no olive=yes'])
    refuses(() => applyPatch(dict(drifted), patch), 'CONFLICT');
});

test('a new record is refused if the copy has another with its id, although the ids count up', () => {
  const orders = (...totals) => list(...totals.map((total, at) => `<order id="${at + 1}" state="${total}"/>`));
  const patch = anchored(orders('paid', 'open', 'late'), orders('paid', 'open', 'late', 'fresh'));
  refuses(() => applyPatch(orders('paid', 'open', 'late', 'other'), patch), 'CONFLICT');
});

test('an id that counts up is not tied to a date', () => {
  const users = (day, last) =>
    list(...['Al', 'Bea', last].map((name, at) => `<u id="${at + 1}" n="${name}" seen="2026-0${at + 1}-0${day}"/>`));
  assert.is(applyPatch(users(2, 'Cy'), anchored(users(1, 'Cy'), users(1, 'Cyd'))), users(2, 'Cyd'));
});

test.run();
