import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { item, items, refuses } from '../support/scripts.js';

const DTD = '<!DOCTYPE r [<!ENTITY v "1">]>';
const r = (content) => `<r>${content}</r>`;

for (const [what, base, ours, theirs, expected, options] of [
  [
    'two attributes of an element',
    '<r a="1" b="1" c="1"/>',
    '<r a="2" b="1" c="1"/>',
    '<r a="1" b="2" d="1"/>',
    '<r a="2" b="2" d="1"/>',
  ],
  [
    'words of one text',
    r('one a b c d e f three'),
    r('1 a b c d e f three'),
    r('one a b c d e f 3'),
    r('1 a b c d e f 3'),
  ],
  ['lines of one comment', r('<!--a\nb\nc-->'), r('<!--A\nb\nc-->'), r('<!--a\nb\nC-->'), r('<!--A\nb\nC-->')],
  [
    'new markup and an edit of the text around it',
    r('one two three four five six seven'),
    r('one <b>two</b> three four five six seven'),
    r('one two three four five six 7'),
    r('one <b>two</b> three four five six 7'),
  ],
  [
    'a move and an edit inside it',
    r(`<p>${items(1, 2)}</p><q/>`),
    r(`<p>${items(2)}</p><q>${items(1)}</q>`),
    r(`<p>${item(1, 9)}${item(2)}</p><q/>`),
    r(`<p>${items(2)}</p><q>${item(1, 9)}</q>`),
  ],
  [
    'an unwrapping and an edit inside it',
    r(`<w>${items(1)}</w>`),
    r(items(1)),
    r(`<w>${item(1, 9)}</w>`),
    r(item(1, 9)),
  ],
  [
    'a rename and an edit',
    r(`<p>${items(1)}</p>`),
    r(`<q>${items(1)}</q>`),
    r(`<p>${item(1, 9)}</p>`),
    r(`<q>${item(1, 9)}</q>`),
  ],
  [
    'a reformatting and an edit',
    r('<a k="1">1</a><b/>'),
    r('\n <a\n  k="1">1</a>\n <b></b>\n'),
    r('<a k="2">2</a><b/>'),
    r('\n <a\n  k="2">2</a>\n <b></b>\n'),
  ],
  ['a reformatting and a removal', r('<a><b/></a><c/>'), r('\n<a>\n<b/>\n</a>\n<c/>\n'), r('<c/>'), r('\n<c/>\n')],
  ['new line ends and an insertion', r('\n<a/>\n'), r('\r\n<a/>\r\n'), r('\n<a/>\n<b/>\n'), r('\r\n<a/>\r\n<b/>\r\n')],
  ['the same change and one more', r('<a>1</a>'), r('<a>2</a><b/>'), r('<a>2</a><b/><c/>'), r('<a>2</a><b/><c/>')],
  [
    'the same move and an edit',
    r(items(1, 2, 3)),
    r(items(2, 3, 1)),
    r(item(2, 9) + items(3, 1)),
    r(item(2, 9) + items(3, 1)),
  ],
  ['the same new record in two places', r('<a/>'), r('<i id="1"/><a/>'), r('<a/><i id="1"/>'), r('<i id="1"/><a/>')],
  ['neighbouring removals', r('\n<a/>\n<b/>\n<c/>\n'), r('\n<b/>\n<c/>\n'), r('\n<a/>\n<c/>\n'), r('\n<c/>\n')],
  [
    'the same removal among twins',
    r('<a/><t/><t/><b/>'),
    r('<a x="1"/><t/><b/>'),
    r('<a/><t/><b x="1"/>'),
    r('<a x="1"/><t/><b x="1"/>'),
  ],
  [
    'a copy and a move to the same place',
    r('<g><x>1</x></g><h><y/></h>'),
    r('<g><x>1</x></g><h><y/><x>1</x></h>'),
    r('<h><y/><x>1</x></h>'),
    r('<h><y/><x>1</x></h>'),
  ],
  ['the same insertion beside a removal', r('<a/><b>1</b>'), r('<a/><n/>'), r('<a/><b>1</b><n/>'), r('<a/><n/>')],
  [
    'the same wrapper and an edit in it',
    r(item(1)),
    r(`<w>${item(1)}</w>`),
    r(`<w>${item(1, 9)}</w>`),
    r(`<w>${item(1, 9)}</w>`),
  ],
  [
    'a new declaration and a new comment',
    '<!--a-->\n<r/>',
    '<!--b-->\n<r/>',
    '<?xml version="1.0"?>\n<!--a-->\n<r/>',
    '<?xml version="1.0"?>\n<!--b-->\n<r/>',
  ],
  [
    'words around a reference',
    `${DTD}${r('a c d &v; e f b')}`,
    `${DTD}${r('A c d &v; e f b')}`,
    `${DTD}${r('a c d &v; e f B')}`,
    `${DTD}${r('A c d &v; e f B')}`,
  ],
  [
    'lines of a DOCTYPE',
    '<!DOCTYPE r [\n<!--a-->\n\n<!--b-->\n]><r/>',
    '<!DOCTYPE r [\n<!--A-->\n\n<!--b-->\n]><r/>',
    '<!DOCTYPE r [\n<!--a-->\n\n<!--B-->\n]><r/>',
    '<!DOCTYPE r [\n<!--A-->\n\n<!--B-->\n]><r/>',
  ],
  [
    'a new namespace and edits below it',
    '<r xmlns="1"><a/><b>1</b><d/></r>',
    '<r xmlns="2"><a/><b>1</b><d/></r>',
    '<r xmlns="1"><a/><c/><b>2</b></r>',
    '<r xmlns="2"><a/><c/><b>2</b></r>',
  ],
  [
    'a value and a new layout of its tag',
    '<r a="1" b="1"/>',
    '<r a="2" b="1"/>',
    `<r\n b='1'\n a='1'/>`,
    `<r\n b='1'\n a='2'/>`,
  ],
  ['a declaration and a DOCTYPE', '<r/>', '<r xmlns:p="u"/>', '<!DOCTYPE r>\n<r/>', '<!DOCTYPE r>\n<r xmlns:p="u"/>'],
  [
    'untouched spelling',
    "<r><a k='&#49;'></a><![CDATA[<]]><b>1</b> <c>1</c></r>",
    "<r><a k='&#49;'></a><![CDATA[<]]><b>2</b> <c>1</c></r>",
    "<r><a k='&#49;'></a><![CDATA[<]]><b>1</b> <c>2</c></r>",
    "<r><a k='&#49;'></a><![CDATA[<]]><b>2</b> <c>2</c></r>",
  ],
  [
    'two orders that do not count',
    r('<a/><b/><c/>'),
    r('<b/><c/><a/>'),
    r('<b/><a/><c/><d/>'),
    r('<a/><b/><c/><d/>'),
    { unordered: true },
  ],
]) {
  test(`a merge combines ${what}`, () => {
    assert.equal(merge(base, ours, theirs, options), { document: expected, conflicts: [] });
    assert.equal(merge(base, theirs, ours, options).conflicts, []);
  });
}

test('different insertions at one point are both kept, ours first', () => {
  assert.is(merge(r('\n<a/>\n'), r('\n<a/>\n<o/>\n'), r('\n<a/>\n<t/>\n')).document, r('\n<a/>\n<o/>\n<t/>\n'));
});

const [p, q] = [(inner = '') => `<p>${items(1)}${inner}</p>`, (inner = '') => `<q>${items(2)}${inner}</q>`];

for (const [what, base, ours, theirs, expected, options] of [
  ['two values for an attribute', '<r k="1"/>', '<r k="2"/>', '<r k="3"/>', ['value', '/r[1]/@k', '1', '2', '3']],
  ['two edits of one word', r('1.2.3'), r('1.3.3'), r('1.2.4'), ['value', '/r[1]', '1.2.3', '1.3.3', '1.2.4']],
  [
    'a word that both insert, with another change',
    r('the cat'),
    r('the big cat'),
    r('the big dog'),
    ['value', '/r[1]', 'the cat', 'the big cat', 'the big dog'],
  ],
  ['two blank values', r(' '), r('  '), r('   '), ['value', '/r[1]', ' ', '  ', '   ']],
  [
    'two orders',
    r('<a/><b/><c/>'),
    r('<b/><a/><c/>'),
    r('<a/><c/><b/>'),
    ['move', '/r[1]', 'a[1] b[1] c[1]', 'b[1] a[1] c[1]', 'a[1] c[1] b[1]'],
  ],
  [
    'one key among text',
    r('a b c'),
    r('a <i id="1">o</i> b c'),
    r('a b <i id="1">t</i> c'),
    ['value', '/r[1]', 'a b c', 'a <i id="1">o</i> b c', 'a b <i id="1">t</i> c'],
  ],
  ['two texts for an empty element', '<r></r>', r('a'), r('b'), ['value', '/r[1]', '', 'a', 'b']],
  ['two names', `<a>${items(1)}</a>`, `<b>${items(1)}</b>`, `<c>${items(1)}</c>`, ['value', '/a[1]', 'a', 'b', 'c']],
  [
    'two replacements',
    r('<a>1</a>'),
    r('<b>2</b>'),
    r('<c>3</c>'),
    ['value', '/r[1]/a[1]', '<a>1</a>', '<b>2</b>', '<c>3</c>'],
  ],
  [
    'two DOCTYPEs',
    '<r/>',
    '<!DOCTYPE a>\n<r/>',
    '<!DOCTYPE b>\n<r/>',
    ['value', '/', null, '<!DOCTYPE a>', '<!DOCTYPE b>'],
  ],
  [
    'the removal of an attribute that changes',
    '<r k="1"/>',
    '<r/>',
    '<r k="2"/>',
    ['removal', '/r[1]/@k', '1', null, '2'],
  ],
  [
    'a removal against an edit below it',
    r('<a><b>1</b></a>'),
    r(''),
    r('<a><b>2</b></a>'),
    ['removal', '/r[1]/a[1]', '<a><b>1</b></a>', null, '<a><b>2</b></a>'],
  ],
  [
    'a removal against a move into it',
    r(p() + items(3)),
    r(items(3)),
    r(p(items(3))),
    ['removal', '/r[1]/p[1]', p(), null, p(items(3))],
  ],
  [
    'two destinations',
    r(items(3) + p() + q()),
    r(p(items(3)) + q()),
    r(p() + q(items(3))),
    ['move', '/r[1]/item[1]', '/r[1]/item[1]', '/r[1]/p[1]/item[2]', '/r[1]/q[1]/item[2]'],
  ],
  [
    'a cycle',
    r(p() + q()),
    r(q(p())),
    r(p(q())),
    ['cycle', '/r[1]/p[1]', '/r[1]/p[1]', '/r[1]/q[1]/p[1]', '/r[1]/p[1]'],
  ],
  [
    'one customary key',
    r('<a/>'),
    r('<i id="1">o</i><a/>'),
    r('<a/><i id="1">t</i>'),
    ['key', '/r[1]', null, '<i id="1">o</i>', '<i id="1">t</i>'],
  ],
  [
    "one key of the user's",
    r(''),
    r('<d><n>x</n><v>1</v></d>'),
    r('<d><n>x</n><v>2</v></d>'),
    ['key', '/r[1]', null, '<d><n>x</n><v>1</v></d>', '<d><n>x</n><v>2</v></d>'],
    { keys: { d: 'n' } },
  ],
]) {
  test(`a merge reports ${what}, and a preference settles it`, () => {
    const { document, conflicts } = merge(base, ours, theirs, options);
    assert.equal(Object.values(conflicts[0]).slice(0, 5), expected);
    assert.match(document, /^<{7} ours\n.*^={7}\n.*^>{7} theirs\n/ms);
    const settled = (prefer) => merge(base, ours, theirs, { ...options, prefer }).document.replace('></r>', '/>');
    assert.equal(
      [settled('ours'), settled('theirs')],
      [ours, theirs].map((xml) => xml.replace('></r>', '/>')),
    );
  });
}

test('taking something out of what both sides remove is a conflict, since the other side removes that too', () => {
  const { conflicts } = merge(r(`<p>${items(1)}<z/></p><q/>`), r('<q/>'), r(`<q>${items(1)}</q>`));
  assert.equal(
    conflicts.map(({ kind, path }) => `${kind} ${path}`),
    ['removal /r[1]/p[1]/item[1]'],
  );
});

test('markers surround only the lines in conflict', () => {
  const xml = (a, b) => r(`\n<a>${a}</a>\n<b>${b}</b>\n`);
  const marked = '<r>\n<a>2</a>\n<<<<<<< ours\n<b>2</b>\n=======\n<b>3</b>\n>>>>>>> theirs\n</r>';
  assert.is(merge(xml(1, 1), xml(1, 2), xml(2, 3)).document, marked);
});

test('the base can be shown between longer markers, without the lines that merged cleanly', () => {
  const xml = (a, b) => r(`\n<a>${a}</a>\n<b>${b}</b>\n`);
  const marked =
    '<r>\n<a>2</a>\n<<<<<<<< ours\n<b>2</b>\n|||||||| base\n<b>1</b>\n========\n<b>3</b>\n>>>>>>>> theirs\n</r>';
  assert.is(merge(xml(1, 1), xml(1, 2), xml(2, 3), { diff3: true, markerSize: 8 }).document, marked);
  const removed = merge(xml(1, 1), r('\n<a>1</a>\n'), xml(1, 3), { diff3: true }).document;
  assert.match(removed, '<<<<<<< ours\n||||||| base\n<b>1</b>\n=======\n<b>3</b>\n>>>>>>> theirs\n');
});

test('keys with one hash are two keys', () => {
  const a = (id, v, text) => r(`<a id="${id}" v="${v}">${text}</a>`);
  const [base, replaced] = [a('costarring', 1, 'one of many'), a('liquid', 1, 'two and more')];
  assert.is(merge(base, replaced, a('costarring', 9, 'one of many')).conflicts.length, 1);
});

test('a move and another new element with the same hash are both kept', () => {
  const [base, moved] = [r('<g><x>costarring</x></g><h><y/></h>'), r('<g/><h><y/><x>costarring</x></h>')];
  const { document } = merge(base, moved, r('<g><x>costarring</x></g><h><y/><x>liquid</x></h>'));
  for (const word of ['costarring', 'liquid']) assert.match(document, word);
});

test('a bad preference is refused', () =>
  refuses(() => merge('<r/>', '<r/>', '<r/>', { prefer: 'both' }), 'BAD_OPTION'));

test('words that would combine into an ill-formed comment are a conflict', () => {
  const { conflicts } = merge(...[' a ', '- ', ' a'].map((text) => `<r><!--${text}--></r>`));
  assert.equal(
    conflicts.map(({ kind, path }) => [kind, path]),
    [['value', '/r[1]/comment()[1]']],
  );
});

test.run();
